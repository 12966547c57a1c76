"""How far some figures of ours lie from the printed ones, and how much of that may be chance."""

import math
import statistics
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mcrep.analysis.printed.published import Printed, PublishedTable
from mcrep.analysis.verdicts import Line
from mcrep.arrays import Array
from mcrep.explaining.halves import series_of
from mcrep.grouping import grouped
from mcrep.running.study import Study
from mcrep.spec.cells.cell import Cell
from mcrep.spec.cells.selection import address

_UNJUDGED = ("unreadable", "other-data", "incomparable")
_CAP_IN_MEDIANS, _CAP_IN_ERRORS, _WILD_FIGURES = (4, 20), 6, 3
# With this allowance, |z| - _ALLOWANCE exp(-z^2 / 2) has a mean of zero for a standard normal z.
_ALLOWANCE = 2 / math.sqrt(math.pi)
_STEEPEST, _SPREAD = 1.7, 0.9  # that function's largest slope, and its standard deviation

Name = tuple[frozenset[tuple[str, object]], str, str]  # a cell's keys, a parameter and a statistic
Lines = Mapping[Name, Line]


def by_name(lines: Sequence[Line]) -> dict[Name, Line]:
    return {(address(line.cell.keys), line.parameter, line.statistic): line for line in lines}


class Target(NamedTuple):
    """A printed figure that counts in the distance."""

    name: Name
    home: Cell  # among the stated spec's
    printed: float
    sampling: float  # its Monte Carlo error
    error: float  # the same with its rounding; on real data, its standard error
    unit: float = math.nan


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
        noise = np.hypot(self.ours, self.theirs)
        chance = _ALLOWANCE * noise * np.exp(-((self.gaps / noise) ** 2) / 2)
        terms: Array = np.abs(self.gaps) - chance
        return terms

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


class Yardstick:
    """It is set by the stated spec alone, so no combination gains by being noisy."""

    def __init__(self, study: Study, lines: Lines) -> None:
        self._their_count = _their_count(study)
        found = _on_data(study, lines) if study.observed else _simulated(study, lines)
        self.targets: list[Target] = []
        for alike in grouped(found, lambda target: target.name[1:]).values():
            # A figure whose own error is tiny would otherwise outweigh the rest.
            usual = statistics.median_low(target.error for target in alike)
            self.targets += [t._replace(unit=max(t.error, usual)) for t in alike]
        self._cap = _cap(np.nan_to_num(np.abs(_gaps(self.targets, lines)), nan=0.0))
        self._luck: dict[Cell, Hashable] = {
            cell: cell if study.observed else series_of(cell) for cell in study.cells
        }

    def within(self, cells: Collection[Cell]) -> list[Target]:
        chosen = set(cells)
        return [target for target in self.targets if target.home in chosen]

    def measure(self, lines: Lines, cells: Collection[Cell], replications: int) -> Gaps:
        """No gap counts for more than a cap, and a figure that we lack counts for that."""
        targets, fewer = self.within(cells), math.sqrt(self._their_count / replications)
        cap = max(self._cap, _CAP_IN_ERRORS * math.hypot(1, fewer))
        gaps = np.clip(np.nan_to_num(_gaps(targets, lines), nan=cap), -cap, cap)
        mcse = [lines[t.name].figure.mcse if t.name in lines else math.nan for t in targets]
        sampling, error, unit = np.array([(t.sampling, t.error, t.unit) for t in targets]).T
        # A few replications often understate their own error, and wild ones hide any gap in it.
        with np.errstate(over="ignore"):
            ours = np.minimum(np.fmax(mcse, fewer * sampling) / unit, cap / 3)
        clusters = _numbered((self._luck[t.home], t.name[2]) for t in targets)
        homes = _numbered(target.home for target in targets)
        return Gaps(gaps, ours, error / unit, clusters, homes, len(cells), replications)


def _cap(sizes: Array) -> float:
    """The largest gap but for a tenth of them or one row, within limits that the median sets."""
    if sizes.size <= _WILD_FIGURES:
        return 0.0
    tame = np.sort(sizes)[-max(sizes.size // 10, _WILD_FIGURES) - 1]
    return float(np.clip(tame, *np.multiply(_CAP_IN_MEDIANS, np.median(sizes))))


def _numbered(labels: Iterable[Hashable]) -> Array:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels])


def _gaps(targets: Sequence[Target], lines: Lines) -> Array:
    values = [lines[t.name].figure.value if t.name in lines else math.nan for t in targets]
    with np.errstate(over="ignore"):
        gaps: Array = (np.array(values) - [t.printed for t in targets]) / [t.unit for t in targets]
    return gaps


def _their_count(study: Study) -> int:
    assert study.spec.published
    return 0 if study.observed else study.spec.published.replications or study.spec.replications


def is_judged(line: Line) -> bool:
    return bool(line.printed) and line.statistic != "true_value" and line.verdict not in _UNJUDGED


def _simulated(study: Study, lines: Lines) -> list[Target]:
    assert study.spec.published
    table, found = PublishedTable(study.spec.published), []
    for name, line in lines.items():
        implied = all((*name[:2], statistic) in lines for statistic in ("bias", "se"))
        row = table.row(line.cell.facts, line.parameter)
        if line.statistic in ("rmse", "mse") and implied and {"bias", "se"} <= row.keys():
            continue  # it would count the bias and the SE again
        if not is_judged(line) or line.figure.of is None:
            continue
        printed, ours = Printed(line.printed), line.figure
        value = line.published_value
        their_se = row.get("se", Printed("")).value
        their_se = ours.mcse * math.sqrt(ours.n) if math.isnan(their_se) else their_se
        noise = line.figure.of.noise(value, ours, their_se)
        sampling = abs(noise.of_one_draw) or noise.yardstick  # a share of 0 or 1 is not exact
        sampling = sampling / math.sqrt(_their_count(study)) if math.isfinite(sampling) else 0.0
        error = math.hypot(sampling, printed.last_digit / math.sqrt(12))
        if math.isfinite(value):
            found.append(Target(name, line.cell, value, sampling, error))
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
        target = Target(name, home, line.published_value, 0.0, line.error)
        erred = line.statistic == "estimate" and row.get("std_error", Printed("")).text
        (estimates if erred else others).append(target)
    return estimates or others
