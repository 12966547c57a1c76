"""The figures of a table on real data: estimates, tests, correlations and forecast accuracy."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from mcrep.arrays import Array
from mcrep.diagnostics import forecasts, homogeneity, named
from mcrep.errors import InputError
from mcrep.spec.cells.cell import Cell
from mcrep.spec.cells.observed import on_days
from mcrep.spec.form.schema import DataSpec, Forecasts
from mcrep.spec.quantities import Entry
from mcrep.statistics.catalogue import Figure
from mcrep.study.columns import Columns
from mcrep.study.results import Result

_NO_VALUE = (math.nan, math.nan)


class Empirical:
    def __init__(self, columns: Columns, spec: DataSpec) -> None:
        self._columns, self._spec = columns, spec
        self._subject = cache(self._find_subject)

    def results(self, entry: Entry) -> Iterator[Result]:
        try:
            if self._spec.forecasts:
                yield from self._forecast_accuracy(entry, self._spec.forecasts)
            elif entry.kind == "recorded":
                yield from self._recorded(entry)
            elif (subject := self._subject(entry.cell)) is None:
                yield _result(entry, _NO_VALUE, 0)
            elif entry.kind == "test":
                test = named.measure(entry.quantity, *subject)
                yield _result(entry, (test.statistic, test.p_value), subject[0].size)
            elif entry.quantity == "correlation":
                yield from self._correlations(entry)
            else:
                yield from self._intervals(entry, _standardised(subject))
        except InputError as error:
            raise InputError(str(error), "table", "show", entry.name) from None

    def _find_subject(self, cell: Cell) -> tuple[Array, Array] | None:
        """What the tests describe, as residuals and variances; None after a failed fit."""
        values = cell.observed.values
        if cell.estimator is None:
            return values, np.ones(values.size)
        if self._columns.fits(cell).statuses["failed"]:
            return None
        fit = self._columns.plan.cells[cell].restore(self._columns.store)
        if self._spec.describe == "variance":
            return fit.variance, np.ones(values.size)
        return fit.residuals, fit.variance

    def _recorded(self, entry: Entry) -> Iterator[Result]:
        if (values := self._columns.estimates(entry)) is not None:
            wanted = "std_error" in entry.statistics
            error = self._columns.std_errors(entry)[0] if wanted else math.nan
            yield _result(entry, (values[0], error), entry.cell.observed.values.size)

    def _correlations(self, entry: Entry) -> Iterator[Result]:
        """With the models so far on the same series; without models, with each later series."""
        cell, key = entry.cell, "model" if self._spec.fit else "series"
        for other in self._columns.study.cells:
            alike = all(other.keys[k] == value for k, value in cell.keys.items() if k != key)
            later = other.ranks[key] > cell.ranks[key]
            if not alike or later == (key == "model") or other.estimates_d_alone:
                continue
            first, second = self._subject(cell), self._subject(other)
            pairs = np.empty((2, 0))
            if first and second:
                pairs = _paired(cell, _standardised(first), other, _standardised(second))
            value = np.ravel(np.corrcoef(pairs))[1] if pairs.shape[1] > 2 else math.nan
            keyed = _keyed(entry, "other", str(other.keys[key]), other.ranks[key])
            yield _result(keyed, (value, math.nan), pairs.shape[1])

    def _intervals(self, entry: Entry, values: Array) -> Iterator[Result]:
        """On the intervals that the spec lists, or else on those that the search finds."""
        times = entry.cell.observed.times
        found: dict[str, tuple[float, int]] = {}
        for span in self._spec.intervals:
            first, last = span.first, span.last
            label = span.name or f"{first or 'the start'} to {last or 'the end'}"
            if times is None or not (inside := np.flatnonzero(on_days(times, first, last))).size:
                raise InputError(f"the series has no dates in the interval '{label}'; remove it.")
            statistic = homogeneity.homogeneity_statistic(values, inside[0], inside[-1] + 1)
            found[label] = statistic, inside.size
        names = np.arange(1, values.size + 1) if times is None else times.astype("datetime64[D]")
        for interval in () if found else homogeneity.homogeneity_intervals(values):
            label = f"{names[interval.start]} to {names[interval.stop - 1]}"
            found[label] = interval.statistic, interval.stop - interval.start
        for rank, (label, (statistic, size)) in enumerate(found.items()):
            yield _result(_keyed(entry, "other", label, rank), (statistic, math.nan), size)

    def _forecast_accuracy(self, entry: Entry, asked: Forecasts) -> Iterator[Result]:
        columns, longest = self._columns, max(asked.horizons)
        count = columns.plan.cells[entry.cell].replications
        stored = columns.of_task(columns.plan.values(columns.study, entry), count).values
        predicted = np.transpose(list(stored.values()) or np.full((longest, count), np.nan))
        future = entry.cell.observed.realised[-asked.held_back :]
        realised = np.lib.stride_tricks.sliding_window_view(future, longest)[:count]
        usable = np.isfinite(predicted).all(axis=1)
        for rank, horizon in enumerate(dict.fromkeys(asked.horizons)):
            measures = forecasts.accuracy(predicted[usable], realised[usable], horizon)
            keyed = _keyed(entry, "horizon", horizon, rank)
            yield _result(keyed, measures[entry.quantity], int(usable.sum()))


def _standardised(subject: tuple[Array, Array]) -> Array:
    return np.asarray(subject[0] / np.sqrt(subject[1]))


def _paired(cell: Cell, values: Array, other: Cell, others: Array) -> Array:
    """Two series side by side. Those of different clocks are summed by day, on the days of both."""
    times, other_times = cell.observed.times, other.observed.times
    if times is None or other_times is None or np.array_equal(times, other_times):
        return np.array([values, others]) if values.size == others.size else np.empty((2, 0))
    days, sums = [], []
    for when, what in ((times, values), (other_times, others)):
        distinct, position = np.unique(when.astype("datetime64[D]"), return_inverse=True)
        days.append(distinct)
        sums.append(np.bincount(position, what))
    _, here, there = np.intersect1d(days[0], days[1], return_indices=True)
    return np.array([sums[0][here], sums[1][there]])


def _keyed(entry: Entry, key: str, value: str | int, rank: int) -> Entry:
    cell = entry.cell
    keys, facts = {**cell.keys, key: value}, {**cell.facts, key: value}
    return entry._replace(
        cell=replace(cell, keys=keys, facts=facts, ranks={**cell.ranks, key: rank})
    )


def _result(entry: Entry, numbers: tuple[float, float], size: int) -> Result:
    """`numbers` are the quantity, and its standard error or p-value."""
    figures = {
        statistic: Figure(float(numbers[statistic in ("std_error", "p_value")]), math.nan, size)
        for statistic in entry.statistics
    }
    return Result(entry.cell, entry.name, figures, math.nan)
