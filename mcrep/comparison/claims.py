"""A claim's comparisons, their Monte Carlo errors, and the verdict that follows.

Errors come from resampling the replications. Estimators that saw the same series share a
resample, so their differences are paired. The bootstrap also copes with an absolute bias near
zero, where the delta method fails.
"""

import math
from collections.abc import Iterator, Sequence
from statistics import NormalDist
from typing import Literal, NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.cache.keys import digest
from mcrep.spec.cells.cell import Cell
from mcrep.spec.cells.selection import address, selects, variants
from mcrep.spec.form.report_schema import Claim
from mcrep.spec.form.schema import DataSpec
from mcrep.spec.quantities import Entry
from mcrep.statistics.draws import RESAMPLES
from mcrep.study.columns import Columns
from mcrep.study.results import Result

WITHIN = 3.0  # Monte Carlo errors
FEWEST = 30  # replications; with fewer, the error is itself too uncertain to decide by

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


def outcome(claim: Claim, difference: float, error: float, among: int = 1) -> str:
    """Whether all, or none, of the values within a margin would satisfy the claim.

    The margin is three errors for one comparison. It widens with the number that it is `among`,
    so that chance decides any of them no more often than it would decide one (Bonferroni).
    """
    margin = -NormalDist().inv_cdf(NormalDist().cdf(-WITHIN) / among) * error
    excess = {"below": difference, "above": -difference, "near": abs(difference)}[claim.expect]
    if excess + margin < claim.tolerance:
        return "for"
    return "against" if excess - margin > claim.tolerance else "open"


def verdict(outcomes: Sequence[str], on_average: str) -> Verdict:
    if not outcomes:
        return "not tested"
    evidence = {*outcomes, on_average}
    if "against" in evidence:
        return "mixed" if "for" in evidence else "fails"
    return "holds" if on_average == "for" else "undecided"


class ClaimTester:
    def __init__(self, columns: Columns, results: Sequence[Result]) -> None:
        self._columns, self._results = columns, results
        self._on_data = isinstance(columns.study.spec, DataSpec)
        self._size = max((placed.replications for placed in columns.plan.cells.values()), default=1)

    def test(self, claim: Claim) -> Tested:
        comparisons, total = [], np.zeros(1 + RESAMPLES)
        with np.errstate(all="ignore"):  # a resample may hold no usable fit
            for name, cell, rival, ours, other in self._pairs(claim):
                if math.isfinite((differences := ours - other)[0]):
                    error = _error(differences)
                    comparisons.append(Comparison(name, cell, rival, ours[0], other[0], error, ""))
                    total += differences
        comparisons = [
            c._replace(outcome=outcome(claim, c.ours - c.other, c.error, len(comparisons)))
            for c in comparisons
        ]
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
            return [np.full(1 + RESAMPLES, figure.value) for figure in figures]
        entries = [item for item in items if isinstance(item, Entry)]
        draws = [self._columns.draws(entry, statistic, self._size) for entry in entries]
        if len(found := [each for each in draws if each is not None]) < len(entries):
            return [np.full(1 + RESAMPLES, np.nan)] * len(entries)
        reduce = entries[0].definitions[statistic].reduce
        placed = (self._columns.plan.cells[entry.cell] for entry in entries)
        series = [digest(place.job.series.description) for place in placed]
        if len(series) > len(set(series)):  # a pair counts only if both of its fits do
            both = ~np.isnan(reduce(found[0]).terms + reduce(found[1]).terms)
            found = [each.only(both) for each in found]
        sides = []
        for reduced, key in zip(map(reduce, found), series, strict=True):
            sides.append(reduced.resampled(key))
            if np.count_nonzero(~np.isnan(reduced.terms)) < FEWEST:
                sides[-1][1:] = np.nan
        return sides


def _error(draws: Array) -> float:
    with np.errstate(all="ignore"):
        return float(np.std(draws[1:] - draws[0]))
