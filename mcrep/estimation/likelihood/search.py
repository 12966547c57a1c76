"""The highest peak of a likelihood that has several."""

import math
from collections.abc import Iterable

from mcrep.arrays import Array
from mcrep.estimation.likelihood.climb import Climb, made_feasible
from mcrep.estimation.likelihood.step import quadratic_form
from mcrep.models.base import Likelihood, Point
from mcrep.models.parameters import Box

_SURVEYED = 0.05  # the headroom at which a peak's height is known well enough to compare it
_NEARLY_THERE = 1e-4  # the headroom at which exact derivatives take over
_SAME_PEAK = 5.0  # squared distance, in standard errors, within which two ascents have merged
_OPTIMISM = 3.0  # an ascent is dropped once this many times its headroom cannot catch the best
_NEW_GROUND = 2.0  # a round of restarts that gains this much earns another
_ROUNDS, _SURVEY_STEPS = 3, 40


def find_peak(likelihood: Likelihood, box: Box) -> Climb | None:
    """Survey the model's starts, then its restarts from the best so far; finish the winner."""
    climbs: list[Climb] = []
    survey(likelihood, box, likelihood.starts(box), climbs)
    if not climbs:
        return None
    best = _highest(climbs)
    tried: set[bytes] = set()
    for _ in range(_ROUNDS):
        height = best.point.loglik
        groups = likelihood.restarts(box, best.point, best.information)
        survey(likelihood, box, [g for g in groups if g[0].tobytes() not in tried], climbs)
        tried |= {group[0].tobytes() for group in groups}
        best = _highest(climbs)
        if best.point.loglik < height + _NEW_GROUND:
            break
    _continue(best, _NEARLY_THERE, likelihood.patience)
    best.make_exact()
    _continue(best, likelihood.tolerance, likelihood.patience)
    return best


def survey(
    likelihood: Likelihood, box: Box, groups: Iterable[list[Array]], climbs: list[Climb]
) -> None:
    """Climb from the best point of each group, as long as that may lead somewhere new."""
    starts = [start for group in groups if (start := _best_of(likelihood, box, group))]
    for start in sorted(starts, key=lambda point: -point.loglik):
        climb = Climb(likelihood, box, start)
        for _ in range(_SURVEY_STEPS):
            if climb.stuck or climb.headroom < _SURVEYED or _is_outdone(climb, climbs):
                break
            climb.step()
        climbs.append(climb)


def _continue(climb: Climb, tolerance: float, steps: int) -> None:
    for _ in range(steps):
        if climb.stuck or climb.headroom < tolerance:
            return
        climb.step()


def _best_of(likelihood: Likelihood, box: Box, group: list[Array]) -> Point | None:
    feasible = (made_feasible(likelihood, box, x) for x in group)
    points = (likelihood.evaluate(x) for x in feasible if x is not None)
    best = max(points, key=lambda point: point.loglik, default=None)
    return best if best is not None and best.loglik > -math.inf else None


def _highest(climbs: list[Climb]) -> Climb:
    return max(climbs, key=lambda climb: climb.point.loglik)


def _is_outdone(climb: Climb, others: list[Climb]) -> bool:
    here = climb.point
    return any(
        here.loglik + _OPTIMISM * climb.headroom < other.point.loglik
        or quadratic_form(other.information, here.x - other.point.x) < _SAME_PEAK
        for other in others
        if other.point.loglik > here.loglik
    )
