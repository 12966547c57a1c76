"""How far some figures of ours lie from the printed ones, and how much of that may be chance."""

import copy
import math
import statistics
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import erf

from mcrep.arrays import Array
from mcrep.comparison.arithmetic import follows_from_bias_and_se
from mcrep.explaining.halves import series_of
from mcrep.explaining.places import Lines, Name
from mcrep.grouping import grouped
from mcrep.spec.cells.cell import Cell
from mcrep.spec.cells.selection import address
from mcrep.spec.published import Printed, PublishedTable
from mcrep.spec.study import Study
from mcrep.tables.lines import Line

_UNJUDGED = ("unreadable", "other-data", "incomparable")
_CAP_IN_MEDIANS, _CAP_IN_ERRORS, _WILD_FIGURES = (4, 20), 6, 3
# With this allowance, |z| - _ALLOWANCE exp(-z^2 / 2) has a mean of zero for a standard normal z.
_ALLOWANCE = 2 / math.sqrt(math.pi)
BEYOND_NOISE, PLAINLY = 2.0, 3.0  # standard deviations of a distance
FAR, _STRAY_SHARE = 4.0, 0.05  # standard errors of a stray figure, and the share of such rows
_STEEPEST, _SPREAD = 1.7, 0.9  # that function's largest slope, and its standard deviation


def beyond_chance(gaps: Array, noise: Array | float) -> Array:
    """The size of each gap, less an allowance that makes it zero on average if it is only noise."""
    terms: Array = np.abs(gaps) - _ALLOWANCE * noise * np.exp(-((gaps / noise) ** 2) / 2)
    return terms


class Target(NamedTuple):
    """A printed figure that counts in the distance."""

    name: Name
    home: Cell  # among the stated spec's
    printed: float
    rounding: float  # as a standard error; on real data, the whole of that
    their_se: float = math.nan  # the spread of the estimates, if that is printed
    sampling: float = 0.0  # its Monte Carlo error
    unit: float = math.nan

    @property
    def error(self) -> float:
        return math.hypot(self.sampling, self.rounding)


@dataclass(frozen=True)
class Gaps:
    """Ours less the printed figures, and the errors of each, all in the targets' units."""

    gaps: Array
    ours: Array
    theirs: Array
    clusters: Array  # figures that share their luck have the same number
    homes: Array  # and those of one cell
    cells: int
    replications: int

    @cached_property
    def _terms(self) -> Array:
        return beyond_chance(self.gaps, np.hypot(self.ours, self.theirs))

    @cached_property
    def excess(self) -> float:
        """The distance, which chance may take a little below zero."""
        return float(np.mean(self._terms))

    @property
    def distance(self) -> float:
        return max(self.excess, 0.0)

    @property
    def chance(self) -> float:
        """The standard deviation of `excess`, were the printed figures made in this way."""
        return self._of_the_mean(_SPREAD * np.hypot(self.ours, self.theirs))

    @property
    def unseen(self) -> float:
        """The gap in every figure at which a test of this distance would nearly always fail."""
        noise, sizes = np.hypot(self.ours, self.theirs)[:, None], np.geomspace(0.01, 1e4, 600)
        z = sizes / noise
        folded = z * erf(z / math.sqrt(2)) + math.sqrt(2 / math.pi) * (
            np.exp(-(z**2) / 2) - np.exp(-(z**2) / 4)
        )  # the mean of a term, allowance included, where the true gap is z
        expected = np.mean(noise * folded, axis=0)
        return float(np.interp((PLAINLY + BEYOND_NOISE) * self.chance, expected, sizes))

    def is_nearer(self, other: "Gaps", deviations: float = BEYOND_NOISE) -> bool:
        gain = other.excess - self.excess
        return other.distance > 0 and gain > deviations * self.noise_against(other)

    def noise_against(self, other: "Gaps") -> float:
        """The standard deviation of the difference between two distances, on the high side."""
        # The error of a printed figure cancels where both are well to one side of it.
        aside = np.where(self.gaps * other.gaps > 0, np.fmin(abs(self.gaps), abs(other.gaps)), 0)
        ours, theirs = self.ours**2 + other.ours**2, 2 * self.theirs**2
        apart = np.sqrt(ours + theirs * np.exp(-(aside**2) / (ours + theirs)))
        # Figures that are alike, as when an option leaves their cell alone, have the same luck.
        shared = _STEEPEST * (np.abs(self.gaps - other.gaps) + np.abs(self.ours - other.ours))
        return self._of_the_mean(np.minimum(apart, shared))

    def sampling_against(self, other: "Gaps", among: int) -> float:
        """The further noise in that difference, where these cells stand in for so many."""
        differences = self._terms - other._terms
        sums = np.bincount(self.homes, differences - differences.mean())
        unseen = (1 - self.cells / among) * self.cells / max(self.cells - 1, 1)
        return float(np.linalg.norm(sums)) * math.sqrt(unseen) / differences.size

    def _of_the_mean(self, spreads: Array) -> float:
        return float(np.linalg.norm(np.bincount(self.clusters, spreads)) / spreads.size)


class Metric:
    """The unit of each gap, and their cap. The stated spec sets them for all the combinations, so
    that none gains by being noisy."""

    def __init__(self, study: Study, lines: Lines) -> None:
        self._their_count = their_count(study)
        found = _on_data(study, lines) if study.observed else _simulated(study, lines)
        self.targets = {target.name: target for target in found}
        self._set_by(lines, self.targets)
        self._luck: dict[Cell, Hashable] = {
            cell: cell if study.observed else series_of(cell) for cell in study.cells
        }

    def _set_by(self, lines: Lines, names: Iterable[Name]) -> None:
        targets = dict(self.targets)
        for name in (name for name in names if name in lines and name in targets):
            targets[name] = targets[name]._replace(sampling=self._sampling(name, lines[name]))
        for alike in grouped(targets.values(), lambda target: target.name[1:]).values():
            # A figure whose own error is tiny would otherwise outweigh the rest.
            usual = statistics.median_low(target.error for target in alike)
            targets |= {t.name: t._replace(unit=max(t.error, usual)) for t in alike}
        self.targets = targets
        self._cap = _cap(np.nan_to_num(np.abs(self.gaps(lines, lines.keys() & targets)), nan=0.0))

    def _sampling(self, name: Name, line: Line) -> float:
        target, ours = self.targets[name], line.figure
        if ours.of is None:
            return 0.0
        se = ours.mcse * math.sqrt(ours.n) if math.isnan(target.their_se) else target.their_se
        noise = ours.of.noise(target.printed, ours, se)
        of_one = abs(noise.of_one_draw) or noise.yardstick  # a share of 0 or 1 is not exact
        return of_one / math.sqrt(self._their_count) if math.isfinite(of_one) else 0.0

    def set_by(self, lines: Lines, names: Iterable[Name] | None = None) -> "Metric":
        """As it would be, were these the stated spec's figures: all of them, or those named."""
        other = copy.copy(self)
        other._set_by(lines, self.targets if names is None else names)
        other._cap = other._cap if names is None else self._cap
        return other

    def within(self, cells: Collection[Cell]) -> list[Name]:
        chosen = set(cells)
        return [name for name, target in self.targets.items() if target.home in chosen]

    def gaps(self, lines: Lines, names: Iterable[Name]) -> Array:
        found = [
            (lines[t.name].figure.value if t.name in lines else math.nan, t.printed, t.unit)
            for t in map(self.targets.__getitem__, names)
        ]
        ours, printed, unit = np.reshape(found, (-1, 3)).T
        with np.errstate(over="ignore"):
            gaps: Array = (ours - printed) / unit
        return gaps

    def measure(self, lines: Lines, names: Sequence[Name], replications: int) -> Gaps:
        """No gap counts for more than a cap, and a figure that we lack counts for that."""
        targets = [self.targets[name] for name in names]
        fewer = math.sqrt(self._their_count / replications)
        cap = max(self._cap, _CAP_IN_ERRORS * math.hypot(1, fewer))
        gaps = np.clip(np.nan_to_num(self.gaps(lines, names), nan=cap), -cap, cap)
        mcse = [lines[name].figure.mcse if name in lines else math.nan for name in names]
        sampling, error, unit = np.array([(t.sampling, t.error, t.unit) for t in targets]).T
        # A few replications often understate their own error, and wild ones hide any gap in it.
        with np.errstate(over="ignore"):
            ours = np.minimum(np.fmax(mcse, fewer * sampling) / unit, cap / 3)
        clusters = _numbered((self._luck[t.home], t.name[2]) for t in targets)
        homes = _numbered(target.home for target in targets)
        return Gaps(gaps, ours, error / unit, clusters, homes, int(homes.max()) + 1, replications)

    def passes(
        self, lines: Lines, names: Sequence[Name], replications: int, misprints: float = 1
    ) -> bool:
        """The test of agreement: the distance is within chance, and few rows are far off.

        So many rows may be `misprints`, however few there are in all.
        """
        gaps = self.measure(lines, names, replications)
        allowed = max(_STRAY_SHARE * len({name[:2] for name in names}), misprints)
        rows = {name[:2] for name in strays(lines, names)}
        return gaps.excess <= PLAINLY * gaps.chance and len(rows) <= allowed


def strays(lines: Lines, names: Iterable[Name]) -> list[Name]:
    return [name for name in names if name not in lines or not abs(lines[name].z) <= FAR]


def _cap(sizes: Array) -> float:
    """The largest gap but for a tenth of them or one row, within limits that the median sets."""
    if sizes.size <= _WILD_FIGURES:
        return 0.0
    tame = np.sort(sizes)[-max(sizes.size // 10, _WILD_FIGURES) - 1]
    return float(np.clip(tame, *np.multiply(_CAP_IN_MEDIANS, np.median(sizes))))


def _numbered(labels: Iterable[Hashable]) -> Array:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels])


def their_count(study: Study) -> int:
    assert study.spec.published
    return 0 if study.observed else study.spec.published.replications or study.spec.replications


def is_judged(line: Line) -> bool:
    return bool(line.printed) and line.statistic != "true_value" and line.verdict not in _UNJUDGED


def _simulated(study: Study, lines: Lines) -> list[Target]:
    assert study.spec.published
    table, found = PublishedTable(study.spec.published), []
    for name, line in lines.items():
        row, value = table.row(line.cell.facts, line.parameter), line.published_value
        if all((*name[:2], statistic) in lines for statistic in ("bias", "se")) and (
            line.implied is not None
            or follows_from_bias_and_se(row, line.statistic, their_count(study))
        ):
            continue  # it would count the bias and the SE again
        if is_judged(line) and line.figure.of and math.isfinite(value):
            rounding = Printed(line.printed).last_digit / math.sqrt(12)
            found.append(Target(name, line.cell, value, rounding, row.get("se", Printed("")).value))
    return found


def _on_data(study: Study, lines: Lines) -> list[Target]:
    """The estimates that are printed with a standard error or, if there are none, every figure."""
    assert study.spec.published
    table, estimates, others = PublishedTable(study.spec.published), list[Target](), list[Target]()
    for name, line in lines.items():
        if not is_judged(line):
            continue
        home = next(cell for cell in study.cells if address(cell.keys) <= name[0])
        row = table.row(line.cell.facts, line.parameter)
        target = Target(name, home, line.published_value, line.error)
        erred = line.statistic == "estimate" and row.get("std_error", Printed("")).text
        (estimates if erred else others).append(target)
    return estimates or others
