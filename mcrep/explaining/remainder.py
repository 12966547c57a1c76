"""What the gaps that remain look like: the keys that they follow, lone ones, and the print's own
roughness. These describe the gaps, and test no cause."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import chi2

from mcrep.explaining.distance import FAR, beyond_chance
from mcrep.explaining.matching import Candidate
from mcrep.explaining.places import Name, place, varied_keys
from mcrep.grouping import grouped

_LEVEL, _LEAST_SHARE = 0.01, 0.25
_STANDS_OUT = 3.0  # times the usual step between neighbours


class Pattern(NamedTuple):
    """The gaps of one statistic of one parameter."""

    names: list[Name]
    median: float
    follows: dict[str, float]  # the share of the gaps' variance that goes with each key


class Roughness(NamedTuple):
    key: str
    printed: float
    ours: float


def scores(chosen: Candidate, names: Sequence[Name]) -> dict[Name, float]:
    """Ours less the printed figure, in standard errors of the difference."""
    found = {name: chosen.lines[name].z for name in names if name in chosen.lines}
    return {name: float(np.clip(z, -1e6, 1e6)) for name, z in found.items() if not math.isnan(z)}


def _runs(names: Sequence[Name], key: str) -> list[list[Name]]:
    """Figures that differ in this key alone, in its order if it is a number."""
    having = [name for name in names if key in place(name)]
    runs = grouped(having, lambda name: tuple(v for k, v in place(name).items() if k != key))
    if all(type(place(name)[key]) in (int, float) for name in having):
        return [sorted(run, key=lambda name: place(name)[key]) for run in runs.values()]
    return list(runs.values())


def lone(gaps: Mapping[Name, float]) -> list[Name]:
    """Far figures that stand out from all their neighbours to one side, as misprints would.

    A step between neighbours is measured from the same step in the other rows.
    """
    steps: dict[Name, list[float]] = {name: [] for name in gaps}
    for alike in grouped(gaps, lambda name: name[1:]).values():
        for key in varied_keys(alike):
            pairs = [pair for run in _runs(alike, key) for pair in pairwise(run)]
            unusual: dict[tuple[Name, Name], float] = {}
            for same in grouped(pairs, lambda pair: tuple(place(n)[key] for n in pair)).values():  # noqa: B023
                rises = np.array([gaps[after] - gaps[before] for before, after in same])
                unusual |= dict(zip(same, rises - np.median(rises) * (len(same) > 2), strict=True))
            usual = max(1.48 * np.median(np.abs([*unusual.values()] or 0)), math.sqrt(2))
            for (before, after), rise in unusual.items():
                steps[before].append(-rise / usual)
                steps[after].append(rise / usual)
    found = [
        name
        for name, z in gaps.items()
        if abs(z) > FAR and len(sided := np.sign(z) * np.array(steps[name])) > 1
        if sided.min() > 1 and np.median(sided) > _STANDS_OUT
    ]
    return sorted(found, key=lambda name: -abs(gaps[name]))


def patterns(gaps: Mapping[Name, float]) -> Iterator[Pattern]:
    kinds = grouped(gaps, lambda name: name[1:])
    for names in kinds.values():
        z, keys = np.array([gaps[name] for name in names]), varied_keys(names)
        shares = {
            key: _share(z, [place(n).get(key) for n in names], len(kinds) * len(keys))
            for key in keys
        }
        follows = {key: share for key, share in shares.items() if share >= _LEAST_SHARE}
        yield Pattern(
            names, float(np.median(z)), dict(sorted(follows.items(), key=lambda i: -i[1]))
        )


def _share(z: Any, values: Sequence[Any], looks: int) -> float:
    """Omega squared of a one-way analysis of variance, or zero if noise could part the means."""
    groups = [z[at] for at in grouped(range(z.size), values.__getitem__).values()]
    between = sum(group.size * (group.mean() - z.mean()) ** 2 for group in groups)
    if len(groups) == z.size or chi2.sf(between, len(groups) - 1) > _LEVEL / looks:
        return 0.0
    total = z.size * z.var()
    within = (total - between) / (z.size - len(groups))
    return float((between - (len(groups) - 1) * within) / (total + within))


def roughness(chosen: Candidate, names: Sequence[Name]) -> Roughness | None:
    """The distance of figures from the line through their two neighbours, printed and ours.

    It is taken along the key in which ours are smoothest, so that little of it is real curvature.
    """
    targets, found = chosen.metric.targets, []
    usable = list(scores(chosen, names))
    gaps = dict(zip(usable, chosen.gaps(usable).gaps, strict=True)) if usable else {}
    cap = max(map(abs, gaps.values()), default=0.0)
    for key in varied_keys(usable):
        bends = []
        for run in _runs(usable, key):
            x = [place(name)[key] for name in run]
            for i in range(1, len(run) - 1) if {*map(type, x)} <= {int, float} else ():
                share, trio = (x[i] - x[i - 1]) / (x[i + 1] - x[i - 1]), run[i - 1 : i + 2]
                weights = np.array([share - 1, 1, -share])
                figures = [(targets[n].printed, chosen.lines[n].figure.value) for n in trio]
                unit = np.linalg.norm(weights * [targets[name].unit for name in trio])
                bends.append(np.clip(weights @ np.array(figures) / unit, -cap, cap))
        if len(bends) >= len(usable) / 4:
            printed, ours = np.maximum(beyond_chance(np.array(bends), 1.0).mean(axis=0), 0)
            found.append(Roughness(key, float(printed), float(ours)))
    return min(found, key=lambda one: (round(one.ours, 1), one.printed), default=None)
