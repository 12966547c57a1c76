"""Read one column of prices or returns from a file."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from mcrep.data.choice import decide_kind
from mcrep.data.date_forms import ORDERS
from mcrep.data.dates import Instants, Integers, disorder
from mcrep.data.fields import content_of_shape
from mcrep.data.numerals import Floats, read_numbers
from mcrep.data.shapes import CellError, Positions, Shapes
from mcrep.data.table import Table, find_table
from mcrep.data.timeline import read_times
from mcrep.data.words import fold
from mcrep.errors import InputError, shorten, unknown

KINDS = ("prices", "returns")
DATES = (*ORDERS, "ignore")
DECIMALS = ("point", "comma")

_MISSING_RETURN_CODES = (-99.99, -999, -9999)


@dataclass(frozen=True, eq=False)
class Column:
    """Prices or returns, oldest first, without the rows that have no value."""

    path: Path
    name: str
    kind: str
    values: Floats
    times: pd.DatetimeIndex | None
    dropped: int
    missing_times: pd.DatetimeIndex | None
    notes: tuple[str, ...] = ()

    @property
    def first(self) -> str | None:
        return self._iso(0)

    @property
    def last(self) -> str | None:
        return self._iso(-1)

    def _iso(self, position: int) -> str | None:
        if self.times is None:
            return None
        time = self.times[position]
        return time.date().isoformat() if self.times.is_normalized else time.isoformat()

    def describe(self) -> str:
        """One sentence on what was read and what was decided."""
        span = "without dates" if self.times is None else f"from {self.first} to {self.last}"
        dropped = f"{self.dropped:,} row{'' if self.dropped == 1 else 's'} without a value dropped"
        read = f"Read column '{self.name}' of {self.path} as {len(self.values):,} {self.kind}"
        return "; ".join((f"{read} {span}", dropped, *self.notes)) + "."

    def returns(self) -> "pd.Series[float]":
        """Percent log returns from prices, or the returns as they stand."""
        values, times = self.values, self.times
        if self.kind == "prices":
            values, times = 100 * np.diff(np.log(values)), None if times is None else times[1:]
        series = pd.Series(values, index=times, name=self.name, copy=True)
        series.attrs.update(
            column=self.name, first=self.first, last=self.last, dropped=self.dropped, kind=self.kind
        )
        return series


def read_returns(
    path: str | PathLike[str],
    *,
    column: str | None = None,
    kind: str | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    ticker: str | None = None,
) -> "pd.Series[float]":
    """The returns in a CSV, TSV or xlsx file, oldest first; from prices, percent log returns.

    The keywords are needed only where the file is ambiguous, and the InputError
    then names the one to give. `attrs` holds column, first, last, dropped and kind.
    """
    return read_column(
        path, column=column, kind=kind, dates=dates, decimal=decimal, sheet=sheet, ticker=ticker
    ).returns()


def read_column(
    path: str | PathLike[str],
    *,
    column: str | None = None,
    kind: str | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    ticker: str | None = None,
) -> Column:
    """The prices or returns in a file, with an account of how they were read."""
    flags = (("kind", kind, KINDS), ("dates", dates, DATES), ("decimal", decimal, DECIMALS))
    for flag, given, choices in flags:
        if given is not None and given not in choices:
            raise InputError(unknown(f"--{flag}", given, choices))
    column, sheet, ticker = (x if x is None else str(x) for x in (column, sheet, ticker))
    try:
        table = find_table(Path(path), column, kind, dates, sheet, ticker)
        return _read_table(Path(path), table, kind, dates, decimal)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _read_table(
    path: Path, table: Table, kind: str | None, dates: str | None, decimal: str | None
) -> Column:
    body, field = table.body, table.value
    no_values = InputError(
        f"column {shorten(field.name)} has too few values to give a return. "
        "Fill it, or name another with --column."
    )
    if not len(body.numbers):
        raise no_values
    try:
        cells = body.cells[field.position]
        values, notes = read_numbers(cells, decimal, table.neighbours, table.separator)
    except CellError as error:
        raise body.error(error.position, field, str(error)) from None
    if np.isnan(values).all():
        raise no_values
    when = None if dates == "ignore" else _when(table, dates, values)
    order = np.arange(len(values))
    if when is not None:
        stamps = when.microseconds if isinstance(when, Instants) else when
        order, order_notes = _chronological(stamps, values, table)
        notes += (when.notes if isinstance(when, Instants) else []) + order_notes

    kind = kind or decide_kind(field, values[order][~np.isnan(values[order])])
    if kind == "returns" and (coded := np.isin(values, _MISSING_RETURN_CODES)).any():
        notes.append(f"{values[coded][0]:g} taken as a missing value")
        values[coded] = np.nan
    is_missing = np.isnan(values[order])
    used, missing = order[~is_missing], order[is_missing]
    if len(used) < (2 if kind == "prices" else 1):
        raise no_values
    if kind == "prices":
        _check_positive(values, table)
    times = missing_times = None
    if isinstance(when, Instants):
        index = pd.DatetimeIndex(when.microseconds.view("datetime64[us]"), name="date")
        index = index.tz_localize("UTC") if when.in_utc else index
        times, missing_times = index[used], index[missing]
    all_notes = (*table.notes, *notes)
    return Column(
        path, field.name, kind, values[used], times, len(missing), missing_times, all_notes
    )


def _when(table: Table, dates: str | None, values: Floats) -> Instants | Floats | None:
    timeline, body = table.timeline, table.body
    source = next(iter(timeline.days + timeline.counters), None)
    try:
        if timeline.days:
            _check_clock(table, values)
            return read_times(timeline, body.cells, dates)
        if source and fold(source.header) == "t":
            return read_numbers(body.cells[source.position], None, [], "")[0]
    except CellError as error:
        assert source is not None
        raise body.error(error.position, source, str(error)) from None
    return None


def _check_clock(table: Table, values: Floats) -> None:
    for field in table.timeline.clock:
        shapes = Shapes.of(table.body.cells[field.position])
        bad = shapes.where([content_of_shape(s) is not field.content for s in shapes.distinct])
        bad &= ~np.isnan(values)
        if bad.any():
            raise table.body.error(bad.argmax(), field, "is not a time of day. Correct it.")


def _chronological(
    stamps: Integers | Floats, values: Floats, table: Table
) -> tuple[Positions, list[str]]:
    """The positions of the rows, oldest first, with one row for each stamp."""
    notes = []
    if disorder(stamps):
        notes.append("rows sorted by date")
    elif stamps[0] > stamps[-1]:
        notes.append("newest first in the file")
    order = np.lexsort((np.isnan(values), stamps))
    repeats = np.flatnonzero(np.diff(stamps[order]) == 0) + 1
    earlier, later = order[repeats - 1], order[repeats]
    conflicts = ~np.isnan(values[later]) & (values[later] != values[earlier])
    if conflicts.any():
        at = conflicts.argmax()
        raise table.body.error(
            later[at],
            table.timeline.fields[0],
            f"is also in row {table.body.numbers[earlier[at]]}, with another value. Remove one "
            "of them, or give --dates ignore if the rows are one series, oldest first.",
        )
    if len(repeats):
        notes.append(f"{len(repeats):,} repeated row{'s' * (len(repeats) > 1)} left out")
    return np.delete(order, repeats), notes


def _check_positive(values: Floats, table: Table) -> None:
    bad = np.flatnonzero(values <= 0)
    if len(bad):
        stamp = [table.body.cells[field.position][bad[0]].strip() for field in table.timeline.days]
        day = f"on {'-'.join(stamp)} " if stamp else ""
        others = f" (as are {len(bad) - 1:,} more)" if len(bad) > 1 else ""
        raise table.body.error(
            bad[0],
            table.value,
            f"{day}is a price of zero or below{others}, so it has no log return. "
            "Remove the row, or give --kind returns if the column holds returns.",
        )
