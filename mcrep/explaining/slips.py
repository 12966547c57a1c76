"""Slips of printing: ways in which right figures come to stand wrongly on the page."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from mcrep.comparison.verdicts import judged_alone
from mcrep.explaining.places import Lines, Name, heading, place, varied_keys
from mcrep.grouping import grouped
from mcrep.spec.study import Study
from mcrep.statistics.catalogue import Figure, Noise
from mcrep.tables.lines import Line
from mcrep.text import describe

KINDS = (
    "a statistic scaled by a power of ten or by the root of the sample size; a variance or an RMSE "
    "printed as the SE; an MSE printed as the RMSE, or the reverse; the mean printed as the bias; "
    "the opposite sign; and two statistics, rows, columns or panels swapped"
)
_POWERS_OF_TEN = (1, 2, 3, 4, -1, -2, -3)
# The statistic in the heading, the one of ours that stands under it, and its power.
_MISTAKEN = {
    "the variance printed as the SE": ("se", "se", 2.0),
    "the RMSE printed as the SE": ("se", "rmse", 1.0),
    "the MSE printed as the RMSE": ("rmse", "rmse", 2.0),
    "the RMSE printed as the MSE": ("mse", "mse", 0.5),
    "the mean printed as the bias": ("bias", "mean", 1.0),
}
_SUSPECTS = 10  # the rows or columns farthest off, each of which is tried against every other


@dataclass(frozen=True)
class Slip:
    says: str
    # For each printed figure that it touches, the figure of ours that stands there and its factor.
    sources: Mapping[Name, tuple[Name, float]] = field(compare=False)
    power: float = 1.0

    def values(self, lines: Lines, names: Iterable[Name]) -> Iterator[float]:
        """What would be printed there."""
        for source, factor in map(self.sources.__getitem__, names):
            value = lines[source].figure.value if source in lines else math.nan
            yield factor * _raised(value, self.power)

    def rows(self, lines: Lines) -> list[Name]:
        """The figures in the rows that it touches, whose noise the printed SE no longer tells."""
        touched = {name[:2] for name in self.sources}
        return [name for name, line in lines.items() if name[:2] in touched and line.printed]

    def applied(self, lines: Lines, study: Study) -> Lines:
        assert study.spec.published
        slipped = dict(lines)
        for name in self.rows(lines):
            source, factor = self.sources.get(name, (name, 1.0))
            power = self.power if name in self.sources else 1.0
            if source in lines:
                figure = _converted(lines[source].figure, factor, power)
                slipped[name] = judged_alone(lines[name], figure, study.spec.published)
        return slipped


def _raised(value: float, power: float) -> float:
    return value if power == 1 else min(abs(value), 1e100) ** power


def _converted(ours: Figure, factor: float, power: float) -> Figure:
    """With the noise of a printed figure that was made in the same way."""

    def slope(at: float) -> float:
        return abs(factor) * power * _raised(at, power) / at if at else abs(factor)

    def noise(theirs: float, *_: object) -> Noise:
        assert ours.of
        meant = _raised(theirs / factor, 1 / power)
        found = ours.of.noise(meant, ours, ours.mcse * math.sqrt(ours.n))
        return Noise(*(slope(meant) * part for part in found))

    value, mcse = factor * _raised(ours.value, power), slope(ours.value) * ours.mcse
    return ours._replace(value=value, mcse=mcse, of=ours.of and replace(ours.of, noise=noise))


def of_statistics(printed: Mapping[Name, Line]) -> Iterator[Slip]:
    """Those that touch a statistic wherever it is printed."""
    columns = grouped(printed, lambda name: name[2])
    scopes = {f"the {heading(printed[names[0]])}": names for names in columns.values()}
    if len(columns) > 1:
        scopes["every figure"] = list(printed)
    sizes = {n: line.cell.facts.get("T", line.cell.facts.get("n")) for n, line in printed.items()}
    roots = {name: size**0.5 for name, size in sizes.items() if type(size) is int and size > 0}
    for words, names in scopes.items():
        yield Slip(f"{words} printed with the opposite sign", {n: (n, -1.0) for n in names})
        for factor in (10.0**power for power in _POWERS_OF_TEN):
            # Anything that is small enough rounds to a printed zero.
            if factor > 1 or 2 * sum(printed[n].published_value == 0 for n in names) < len(names):
                yield Slip(f"{words} printed times {factor:g}", {n: (n, factor) for n in names})
        for verb, power in (("times", 1), ("over", -1)) if roots.keys() >= {*names} else ():
            sources = {name: (name, roots[name] ** power) for name in names}
            yield Slip(f"{words} printed {verb} the root of the sample size", sources)
    for says, (shown, other, exponent) in _MISTAKEN.items():
        if shown in columns:
            yield Slip(says, {n: ((*n[:2], other), 1.0) for n in columns[shown]}, exponent)
    for one, other in itertools.combinations(columns, 2):
        first, second = (heading(printed[columns[statistic][0]]) for statistic in (one, other))
        pairs = [(name, (*name[:2], other)) for name in columns[one]]
        yield _swap(f"the {first} and the {second} swapped", pairs)


def of_places(printed: Mapping[Name, Line], off: Mapping[Name, float], study: Study) -> list[Slip]:
    """Swaps of two rows, columns or panels. `off` is how far some figures are from ours."""
    layout, places = study.layout, {name: place(name) for name in printed}
    varied = varied_keys(printed)
    column = [key for key in varied if key not in (*layout.panels, *layout.rows)]
    axes = [layout.panels, layout.rows, layout.columns, column, *([key] for key in varied)]
    axes += [[*layout.panels, *layout.rows], [*layout.panels, *column]]
    found: dict[frozenset[Any], Slip] = {}
    for keys in dict.fromkeys(tuple(k for k in varied if k in axis) for axis in axes):
        parts: dict[tuple[Any, ...], dict[frozenset[Any], Name]] = {}
        for name, at in places.items() if keys not in ((), ("statistic",)) else ():
            rest = frozenset(item for item in at.items() if item[0] not in keys)
            parts.setdefault(tuple(map(at.get, keys)), {})[rest] = name
        worst = {at: max(off.get(n, 0) for n in part.values()) for at, part in parts.items()}
        suspects = sorted(filter(worst.get, parts), key=lambda at: -worst[at])[:_SUSPECTS]
        for one, other in itertools.product(suspects, parts):
            pairs = [
                (n, parts[other][rest]) for rest, n in parts[one].items() if rest in parts[other]
            ]
            moved = {key for key, a, b in zip(keys, one, other, strict=True) if a != b}
            if pairs and moved and ("statistic" not in moved or len(moved) == 1):
                labels = sorted(describe(places[name], keys, layout.labels) for name in pairs[0])
                slip = _swap(f"the figures for ({labels[0]}) and ({labels[1]}) swapped", pairs)
                found.setdefault(frozenset(slip.sources.items()), slip)
    return list(found.values())


def _swap(says: str, pairs: Sequence[tuple[Name, Name]]) -> Slip:
    return Slip(says, {at: (by, 1.0) for pair in pairs for at, by in (pair, pair[::-1])})
