"""A claim's comparisons, their Monte Carlo errors, and the verdict that follows.

Errors come from resampling the replications. Estimators that saw the same series share a
resample, so their differences are paired. The bootstrap also copes with an absolute bias near
zero, where the delta method fails.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from mcrep.analysis.columns import Columns
from mcrep.analysis.statistics import Result, rejections
from mcrep.arrays import Array
from mcrep.cache.keys import digest
from mcrep.spec.cell import Cell
from mcrep.spec.report_schema import Claim
from mcrep.spec.schema import DataSpec
from mcrep.spec.selection import address, selects, variants
from mcrep.spec.table_plan import Entry

WITHIN = 3.0  # Monte Carlo errors
FEWEST = 30  # replications; with fewer, the error is itself too uncertain to decide by
_RESAMPLES, _MOST_BLOCKS = 1000, 1000
_KEPT_NUMBERS = 10_000_000  # claims share cells, and reading one from the store is slow

Verdict = Literal["holds", "mixed", "fails", "undecided", "not tested"]


class Comparison(NamedTuple):
    name: str
    cell: Cell
    rival: Cell | None
    ours: float
    other: float
    error: float  # of the difference; zero on real data
    outcome: str  # for, against or open


class Tested(NamedTuple):
    comparisons: list[Comparison]
    difference: float  # averaged over the comparisons
    error: float
    verdict: Verdict


def outcome(claim: Claim, difference: float, error: float) -> str:
    """Whether all, or none, of the values within three errors would satisfy the claim."""
    excess = {"below": difference, "above": -difference, "near": abs(difference)}[claim.expect]
    if excess + WITHIN * error < claim.tolerance:
        return "for"
    return "against" if excess - WITHIN * error > claim.tolerance else "open"


def verdict(outcomes: Sequence[str], on_average: str) -> Verdict:
    if not outcomes:
        return "not tested"
    evidence = {*outcomes, on_average}
    if "against" in evidence:
        return "mixed" if "for" in evidence else "fails"
    return "holds" if on_average == "for" else "undecided"


class Tester:
    def __init__(self, columns: Columns, results: Sequence[Result]) -> None:
        self._columns, self._results = columns, results
        self._on_data = isinstance(columns.study.spec, DataSpec)
        kept = _KEPT_NUMBERS // columns.study.replications
        self._estimates = lru_cache(maxsize=kept)(columns.estimates)

    def test(self, claim: Claim) -> Tested:
        comparisons, total = [], np.zeros(1 + _RESAMPLES)
        for name, cell, rival, ours, other in self._pairs(claim):
            if math.isfinite((differences := ours - other)[0]):
                error = _error(differences)
                judged = outcome(claim, differences[0], error)
                comparisons.append(Comparison(name, cell, rival, ours[0], other[0], error, judged))
                total += differences
        average = total / len(comparisons) if comparisons else total * math.nan
        on_average = outcome(claim, average[0], error := _error(average))
        outcomes = [comparison.outcome for comparison in comparisons]
        return Tested(comparisons, average[0], error, verdict(outcomes, on_average))

    def _pairs(self, claim: Claim) -> Iterator[tuple[str, Cell, Cell | None, Array, Array]]:
        """Each side is its statistic, followed by that of each resample."""
        study = self._columns.study
        items: Sequence[Entry | Result] = self._results if self._on_data else study.entries
        found = {(address(item.cell.keys), item.name): item for item in items}
        baselines = {entry.cell for entry in study.baselines}
        for item in items:
            keys = item.cell.keys
            if item.name not in claim.of or item.cell in baselines:
                continue
            if not selects(claim.where, keys):
                continue
            if isinstance(claim.against, float):
                (ours,) = self._sides(claim.statistic, item)
                yield item.name, item.cell, None, ours, np.array([claim.against])
            for other in variants(keys, claim.rivals):
                if rival := found.get((other, item.name)):
                    ours, theirs = self._sides(claim.statistic, item, rival)
                    yield item.name, item.cell, rival.cell, ours, theirs

    def _sides(self, statistic: str, *items: Entry | Result) -> list[Array]:
        if self._on_data:
            figures = (item.figures[statistic] for item in items if isinstance(item, Result))
            return [np.full(1 + _RESAMPLES, figure.value) for figure in figures]
        entries = [item for item in items if isinstance(item, Entry)]
        values = np.array([self._values(statistic, entry) for entry in entries])
        placed = (self._columns.plan.cells[entry.cell] for entry in entries)
        series = [digest(place.job.series.description) for place in placed]
        if len(set(series)) == 1:  # a pair counts only if both of its fits succeeded
            values[:, ~np.isfinite(values).all(axis=0)] = np.nan
        return [
            resampled(statistic, row, entry.cell.truth.get(entry.quantity, math.nan), key)
            for row, entry, key in zip(values, entries, series, strict=True)
        ]

    def _values(self, statistic: str, entry: Entry) -> Array:
        """One for each replication that the study allows; NaN where there is none."""
        values = np.full(self._columns.study.replications, np.nan)
        if (found := self._estimates(entry)) is None:
            return values
        if statistic == "frac_rej":
            found = rejections(found, self._columns.std_errors(entry))
        values[: found.size] = found
        return values


def resampled(statistic: str, values: Array, truth: float, series: str) -> Array:
    """The statistic, then its value in each resample of the replications of this series."""
    usable = np.isfinite(values)
    if not usable.any():
        return np.full(1 + _RESAMPLES, np.nan)
    centre = values[usable].mean()
    deviations = np.where(usable, values - centre, 0.0)
    starts = np.linspace(0, values.size, min(values.size, _MOST_BLOCKS), endpoint=False)
    with np.errstate(all="ignore"):  # a resample may hold no usable fit
        powers = np.array([usable, deviations, deviations**2])
        sums = np.add.reduceat(powers, starts.astype(int), axis=1)
        # Not a matrix product, whose threads cost more than they save here.
        count, first, second = np.einsum("rb,pb->pr", _weights(series, starts.size), sums)
        shift = first / count
        mean, variance = centre + shift, np.maximum(second / count - shift**2, 0)
        result: Array = {
            "bias": mean - truth,
            "abs_bias": np.abs(mean - truth),
            "rmse": np.sqrt(variance + (mean - truth) ** 2),
            "se": np.sqrt(variance),
        }.get(statistic, mean)
    if usable.sum() < FEWEST:
        result[1:] = np.nan
    return result


@lru_cache(maxsize=8)
def _weights(series: str, blocks: int) -> Array:
    """How often each resample draws each block; the first row is the sample itself."""
    rng = np.random.default_rng(list(series.encode()))
    draws = rng.integers(blocks, size=(_RESAMPLES, blocks))
    draws += blocks * np.arange(_RESAMPLES)[:, None]
    counts = np.bincount(draws.ravel(), minlength=draws.size)
    return np.vstack((np.ones(blocks), counts.reshape(draws.shape)))


def _error(draws: Array) -> float:
    with np.errstate(all="ignore"):
        return float(np.std(draws[1:] - draws[0]))
