"""The highest peak of a likelihood that has several."""

from collections.abc import Iterator

from mcrep.estimation.likelihood.climb import Climb, best_of
from mcrep.estimation.likelihood.step import quadratic_form
from mcrep.models.likelihood import Groups, Likelihood, Point
from mcrep.models.parameters import Box

_SURVEYED = 0.05  # the headroom at which a peak's height is known well enough to compare it
_SAME_PEAK = 5.0  # squared distance, in standard errors, within which two ascents have merged
_OPTIMISM = 3.0  # an ascent is dropped once this many times its headroom cannot catch the best
_NEW_GROUND = 2.0  # a round of restarts that gains this much earns another
_ROUNDS, _SURVEY_STEPS = 3, 40
_AS_GOOD = 2.0  # in log-likelihood
_OTHER_STORY = {"d": 0.2, "p11": 0.3, "p22": 0.3}


class Search:
    def __init__(self, likelihood: Likelihood, box: Box, max_steps: int | None = None) -> None:
        self._likelihood, self._box, self._max_steps = likelihood, box, max_steps
        self._climbs: list[Climb] = []

    def highest_peak(self, also: Groups) -> Climb | None:
        """Survey the model's starts, then its restarts from the best so far; finish the winner."""
        likelihood, box = self._likelihood, self._box
        self._survey(also + likelihood.starts(box))
        if not self._climbs:
            return None
        tried: set[bytes] = set()
        for _ in range(_ROUNDS):
            best = self._best
            groups = likelihood.restarts(box, best.point, best.information)
            self._survey([group for group in groups if group[0].tobytes() not in tried])
            tried |= {group[0].tobytes() for group in groups}
            if self._best.point.loglik < best.point.loglik + _NEW_GROUND:
                break
        (best := self._best).finish()
        return best

    def rivals(self) -> list[Point]:
        """Other peaks that are nearly as high as the best and tell another story, highest first."""
        return sorted(self._rivals(), key=lambda point: -point.loglik) if self._climbs else []

    def _rivals(self) -> Iterator[Point]:
        best, model = self._best, self._likelihood.model
        for climb in self._climbs:
            if climb.headroom < _SURVEYED and climb.point.loglik > best.point.loglik - _AS_GOOD:
                ours, theirs = (
                    self._likelihood.labelled(c.point, self._box) for c in (best, climb)
                )
                gaps = abs(ours.x - theirs.x)
                differs = any(model.value(gaps, name) > gap for name, gap in _OTHER_STORY.items())
                if differs and not _merged(climb, best):
                    yield climb.point

    @property
    def _best(self) -> Climb:
        return max(self._climbs, key=lambda climb: climb.point.loglik)

    def _survey(self, groups: Groups) -> None:
        """Climb from the best point of each group, as long as that may lead somewhere new."""
        starts = [start for g in groups if (start := best_of(self._likelihood, self._box, g))]
        for start in sorted(starts, key=lambda point: -point.loglik):
            climb = Climb(self._likelihood, self._box, start, self._max_steps)
            for _ in range(_SURVEY_STEPS):
                if climb.ended or climb.headroom < _SURVEYED or self._is_outdone(climb):
                    break
                climb.step()
            self._climbs.append(climb)

    def _is_outdone(self, climb: Climb) -> bool:
        here = climb.point.loglik
        return any(
            here + _OPTIMISM * climb.headroom < other.point.loglik or _merged(climb, other)
            for other in self._climbs
            if other.point.loglik > here
        )


def _merged(climb: Climb, other: Climb) -> bool:
    return quadratic_form(other.information, climb.point.x - other.point.x) < _SAME_PEAK
