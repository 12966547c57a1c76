"""Read one column of prices or returns from a file."""

from __future__ import annotations

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from mcrep.data.cells.date_forms import ORDERS
from mcrep.data.cells.numerals import Floats, numeral, persistence, read_numbers
from mcrep.data.cells.shapes import CellError, Positions, Shapes
from mcrep.data.cells.words import RETURNS
from mcrep.data.ordering import row_order
from mcrep.data.plausibility import contradictions, missing_codes, plausibility_notes
from mcrep.data.tables.choice import decide_kind
from mcrep.data.tables.table import Table, find_table
from mcrep.errors import InputError, shorten, unknown

KINDS = ("prices", "returns")
DATES = (*ORDERS, "ignore")
DECIMALS = ("point", "comma")

_LETTER_CODES = frozenset("ABCDE")  # CRSP's reasons for a missing return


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
    decisions: tuple[str, ...] = ()

    @property
    def notes(self) -> tuple[str, ...]:
        """What was decided in reading, and what is implausible in the result."""
        times = None if self.times is None else self.times.tz_localize(None).to_numpy()
        return (*self.decisions, *plausibility_notes(self.kind, self.values, times))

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

    def returns(self) -> pd.Series[float]:
        """Percent log returns from prices, or the returns as they stand."""
        values, times = self.values, self.times
        if self.kind == "prices":
            values, times = 100 * np.diff(np.log(values)), None if times is None else times[1:]
        series = pd.Series(values, index=times, name=self.name, copy=True)
        series.attrs.update(
            column=self.name, first=self.first, last=self.last, dropped=self.dropped, kind=self.kind
        )
        series.attrs["notes"] = list(self.notes)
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
) -> pd.Series[float]:
    r"""Read the returns in a CSV, TSV or xlsx file of prices or returns.

    The table, its dates and its column are found by themselves. A keyword is needed only where the
    file is ambiguous, and the error then names the one to give.

    Parameters
    ----------
    path : str or path-like
        The file.
    column : str, optional
        The header of the column to read, or its number counted from 1.
    kind : {"prices", "returns"}, optional
        What the column holds.
    dates : {"day-first", "month-first", "year-first", "ignore"}, optional
        How to read a date such as 01/02/03. "ignore" takes the rows as they stand, oldest first.
    decimal : {"point", "comma"}, optional
        How to read a number such as 1,234.
    sheet : str, optional
        Which sheet of a workbook to read.
    ticker : str, optional
        Which of several series to read.

    Returns
    -------
    pandas.Series
        Oldest first, under their dates if the file has any. Prices become percent log returns, and
        returns stay as they are. `attrs` holds the `column`, its `kind`, the `first` and `last`
        date, the number of rows `dropped`, and `notes` on what was decided or is implausible.

    Raises
    ------
    InputError
        If the file is ambiguous or damaged. The message gives the place and the remedy.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import mcrep
    >>> rows = ["Date,Close", "2024-01-04,101", "2024-01-03,102", "2024-01-02,100"]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "prices.csv")
    ...     _ = path.write_text("\n".join(rows))
    ...     returns = mcrep.read_returns(path)
    >>> returns.round(2).tolist()
    [1.98, -0.99]
    >>> returns.attrs["notes"]
    ['newest first in the file']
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
    """The prices or returns in a file, with notes on how they were read."""
    flags = (("kind", kind, KINDS), ("dates", dates, DATES), ("decimal", decimal, DECIMALS))
    for flag, given, choices in flags:
        if given is not None and given not in choices:
            raise InputError(unknown(f"--{flag}", given, choices))
    column, sheet, ticker = (x if x is None else str(x) for x in (column, sheet, ticker))
    try:
        table = find_table(Path(path), column, kind, dates, sheet, ticker)
        return _read_table(Path(path), table, column is not None, kind, dates, decimal)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _read_table(
    path: Path, table: Table, named: bool, kind: str | None, dates: str | None, decimal: str | None
) -> Column:
    body, field = table.body, table.value
    no_values = InputError(
        f"column {shorten(field.name)} has too few values to give a return. "
        "Fill it, or name another with --column."
    )
    if not len(body.numbers):
        raise no_values
    cells = body.cells[field.position]
    letters = sorted(_LETTER_CODES.intersection(cells)) if field.role in RETURNS else []
    if letters:
        cells = ["" if cell in _LETTER_CODES else cell for cell in cells]
    try:
        values, notes = read_numbers(cells, decimal, table.neighbours, table.separator)
    except CellError as error:
        raise body.error(error.position, field, str(error)) from None
    if np.isnan(values).all():
        raise no_values
    when, order, order_notes = row_order(table, dates, values)
    notes += order_notes

    coded = missing_codes(values)
    plain = values[order][~np.isnan(values[order]) & ~coded[order]]
    if not len(plain):
        raise no_values
    kind = kind or decide_kind(field, plain)
    if kind == "returns" and (letters or coded.any()):
        codes = [*letters, *(f"{code:g}" for code in np.unique(values[coded]))]
        what = "missing values" if codes[1:] else "a missing value"
        notes.append(f"{', '.join(codes)} taken as {what}")
        values[coded] = np.nan
    is_missing = np.isnan(values[order])
    used, missing = order[~is_missing], order[is_missing]
    if len(used) < (2 if kind == "prices" else 1):
        raise no_values
    if kind == "prices":
        _check_positive(values, table)
        notes += _against_the_returns(values, order, table, named)
    times = missing_times = None
    if when is not None:
        index = pd.DatetimeIndex(when.microseconds.view("datetime64[us]"), name="date")
        index = index.tz_localize("UTC") if when.in_utc else index
        times, missing_times = index[used], index[missing]
    all_notes = (*table.notes, *notes)
    return Column(
        path, field.name, kind, values[used], times, len(missing), missing_times, all_notes
    )


def _against_the_returns(prices: Floats, order: Positions, table: Table, named: bool) -> list[str]:
    """A note if the file's own returns contradict prices that the user named, or else an error."""
    if table.returns is None:
        return []
    shapes = Shapes.of(table.body.cells[table.returns.position])
    cells = np.where(shapes.where([*map(numeral, shapes.distinct)]), shapes.cells, "")
    try:
        returns, _ = read_numbers(cells.tolist(), None, table.neighbours, "\t")
    except CellError:
        return []
    rows = order[contradictions(prices[order], returns[order])]
    if not len(rows):
        return []
    other = table.returns.name
    problem = f"is a jump that column {shorten(other)} does not show, as at a split"
    if named:
        return [f"the price in row {table.body.numbers[rows[0]]} {problem}"]
    raise table.body.error(
        rows[0], table.value, f"{problem}. Read the returns with --column {shorten(other)}."
    )


def _check_positive(values: Floats, table: Table) -> None:
    bad = np.flatnonzero(values <= 0)
    if len(bad):
        stamp = [
            table.body.cells[field.position][bad[0]].strip() for field in table.time_columns.days
        ]
        day = f"on {'-'.join(stamp)} " if stamp else ""
        others = f" (the first of {len(bad):,})" if len(bad) > 1 else ""
        remedy = "Remove the row, or give --kind returns if the column holds returns."
        if persistence(np.abs(values[~np.isnan(values)])) > 0.8:
            remedy = "Correct the price, or remove the row."  # returns would not wander
        raise table.body.error(
            bad[0],
            table.value,
            f"{day}is a price of zero or below{others}, so it has no log return. {remedy}",
        )
