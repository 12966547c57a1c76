"""The global maximum of a likelihood that has several."""

import math
from collections.abc import Callable
from operator import attrgetter

import numpy as np

from mcrep.estimation.likelihood.local_search import LocalSearch, best_of
from mcrep.models.likelihood import Likelihood, Point
from mcrep.models.parameters import Box
from mcrep.models.recursion import Groups

_SURVEYED = 0.05  # the decrement at which a maximum's height is known well enough to compare it
# A search is dropped once this many times its decrement cannot catch the best. Among many low
# maxima the decrement says less of what is to come.
_OPTIMISM, _SCATTERED_OPTIMISM = 3.0, 10.0
_NEW_GROUND = 2.0  # a round of restarts that gains this much earns another
_ROUNDS, _SURVEY_STEPS = 3, 40
_AS_GOOD, _IN_DOUBT = 2.0, 8.0  # in log-likelihood below the best
_OTHER_STORY = {"d": 0.2, "p11": 0.3, "p22": 0.3}


class GlobalSearch:
    def __init__(self, likelihood: Likelihood, box: Box, max_steps: int | None = None) -> None:
        self._likelihood, self._box, self._max_steps = likelihood, box, max_steps
        self._searches: list[LocalSearch] = []
        self._basins = np.empty((0, box.lower.size))  # where each ended, and the information there
        self._surveyed: list[LocalSearch] = []  # those that reached a maximum of their own
        self._tried: set[bytes] = set()
        self.rival: Point | None = None

    def global_maximum(self, also: Groups, profile: Callable[[], Groups]) -> LocalSearch | None:
        """Survey the model's starts, then its restarts from the best so far; finish the winner.

        `profile` gives the best points with d held on a grid, where the model asks for them.
        """
        likelihood, box = self._likelihood, self._box
        self._survey(also + likelihood.starts(box))
        if not self._searches:
            return None
        self._restart()
        best, value = self._best.point, likelihood.model.value
        near = (c.point for c in self._searches if c.point.loglik > best.loglik - _IN_DOUBT)
        if any(abs(value(point.x - best.x, "d")) > _OTHER_STORY["d"] for point in near):
            self._survey(likelihood.wide_starts(box, best))
        if "d" in likelihood.model.index and likelihood.recursion.memory_is_elusive(
            best.x, likelihood.shares(best)
        ):
            self._survey(profile())
        self._survey(likelihood.scattered_starts(self._best.point), _SCATTERED_OPTIMISM)
        if self._best.point.loglik > best.loglik + _SURVEYED:
            self._restart()
        (winner := self._best).finish()
        self.rival = self._rival(winner)
        if self._best.point.loglik > winner.point.loglik:  # finishing has changed their order
            self.rival = winner.point if self.rival else None
        return self._best

    def _restart(self) -> None:
        for _ in range(_ROUNDS):
            best = self._best
            self._survey(self._likelihood.restarts(self._box, best.point, best.information))
            if self._best.point.loglik < best.point.loglik + _NEW_GROUND:
                break

    def _rival(self, best: LocalSearch) -> Point | None:
        """Another maximum that is nearly as high as the best, and tells another story."""
        for local in sorted(self._surveyed, key=lambda local: -local.point.loglik):
            near = local is not best and local.point.loglik > best.point.loglik - _AS_GOOD
            if near and self._differs(local, best):
                local.finish()  # it may have been on its way along a flat ridge
                if self._differs(local, best):
                    return local.point
        return None

    def _differs(self, local: LocalSearch, best: LocalSearch) -> bool:
        """By much, and by more than the best's standard errors already allow."""
        likelihood, box = self._likelihood, self._box
        ours, theirs = (likelihood.labelled(c.point, box) for c in (best, local))
        gaps, index = abs(ours.x - theirs.x), likelihood.model.index
        far = [index[n] for n, gap in _OTHER_STORY.items() if n in index and gaps[index[n]] > gap]
        if not far:
            return False
        free = box.lower < box.upper
        information = likelihood.score(ours)[1] * np.outer(free, free)
        information += np.diag(1e-8 * likelihood.typical_information(ours.x))
        return bool((gaps[far] ** 2 > 9 * np.linalg.inv(information).diagonal()[far]).any())

    @property
    def _best(self) -> LocalSearch:
        return max(self._searches, key=attrgetter("point.loglik"))

    def _survey(self, groups: Groups, optimism: float = _OPTIMISM) -> None:
        """Search from the best point of each group, as long as that may lead somewhere new."""
        groups = [group for group in groups if group[0].tobytes() not in self._tried]
        self._tried |= {group[0].tobytes() for group in groups}
        enough = self._best.point.loglik - self._likelihood.near if self._searches else math.inf
        starts = [s for g in groups if (s := best_of(self._likelihood, self._box, g, enough))]
        for start in sorted(starts, key=lambda point: -point.loglik):
            local = LocalSearch(self._likelihood, self._box, start, self._max_steps)
            highest = self._best.point.loglik if self._searches else -math.inf
            merged = local.advance(_SURVEY_STEPS, _SURVEYED, highest, optimism, self._basins)
            if not merged and local.decrement < _SURVEYED:
                self._surveyed.append(local)
            elif local.point.loglik < highest:  # it will not go on, and its work is large
                local.point = Point(local.point.x, local.point.loglik)
            self._searches.append(local)
            self._basins = np.concatenate((self._basins, local.basin))
