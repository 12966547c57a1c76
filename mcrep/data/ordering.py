"""The rows' dates, and their order in time. Only what surely gives the time may sort them."""

import numpy as np

from mcrep.data.cells.content import content_of_shape
from mcrep.data.cells.dates import Instants, Integers, disorder
from mcrep.data.cells.numerals import Floats, read_numbers
from mcrep.data.cells.shapes import CellError, Positions, Shapes
from mcrep.data.cells.words import Role, fold, tokens
from mcrep.data.tables.headers import Field
from mcrep.data.tables.table import Table
from mcrep.data.tables.timestamps import read_timestamps
from mcrep.errors import InputError, shorten


def row_order(
    table: Table, dates: str | None, values: Floats
) -> tuple[Instants | None, Positions, list[str]]:
    """The rows' instants if they have any; their positions, oldest first; and notes."""
    as_filed = np.arange(len(values))
    counters = [field for field in table.time_columns.counters if fold(field.header) == "t"]
    source = next(iter(table.time_columns.days + counters), None)
    if source is None:
        return None, as_filed, []
    if dates == "ignore":
        return None, as_filed, _against_the_dates(table, source, values)
    when = _when(table, source, dates, values)
    if isinstance(when, Instants):
        order, notes = _oldest_first(when.microseconds, values, table, source)
        return when, order, when.notes + notes
    is_count = source.role in (Role.YEAR, Role.COUNTER) and set(np.diff(np.unique(when))) == {1}
    if disorder(when) and not is_count:
        signs = np.sign(np.diff(when))
        raise table.body.error(
            (signs == (-1 if signs.sum() >= 0 else 1)).argmax() + 1,
            source,
            "is out of order, and the column is not dates in a known form. Write dates as "
            "2024-01-31, or give --dates ignore if the rows are one series, oldest first.",
        )
    order, notes = _oldest_first(when, values, table, source)
    if table.time_columns.days and np.median(when) > 3000:
        notes.append(f"column {shorten(source.name)} gives the order, but its dates are not clear")
    return None, order, notes


def _when(table: Table, source: Field, dates: str | None, values: Floats) -> Instants | Floats:
    days, cells = table.time_columns.days, table.body.cells
    try:
        if days:
            return read_timestamps(days, _clock(table, values), cells, dates)
        return read_numbers(cells[source.position], None, [], "")[0]
    except CellError as error:
        raise table.body.error(error.position, source, str(error)) from None


def _against_the_dates(table: Table, source: Field, values: Floats) -> list[str]:
    try:
        when = _when(table, source, None, values)
    except InputError:
        return []
    backwards = np.diff(when.microseconds if isinstance(when, Instants) else when) < 0
    if not backwards.any():
        return []
    row = table.body.numbers[backwards.argmax() + 1]
    return [f"rows kept in the file's order, though the dates go back at row {row}"]


def _clock(table: Table, values: Floats) -> list[Field]:
    """The columns that give the time of day, unless the dates do without them."""
    clock, cells = table.time_columns.clock, table.body.cells
    if not clock:
        return []
    days = list(zip(*(cells[field.position] for field in table.time_columns.days), strict=True))
    has_time = any(":" in day[0].removesuffix(" 00:00:00") for day in days[:100])
    is_a_detail = len(tokens(clock[0].header)) > 1 and len(set(days)) == len(days)  # "open time"
    if has_time or is_a_detail:
        return []
    for field in clock:
        shapes = Shapes.of(cells[field.position])
        bad = shapes.where([content_of_shape(s) is not field.content for s in shapes.distinct])
        bad &= ~np.isnan(values)
        if bad.any():
            raise table.body.error(bad.argmax(), field, "is not a time of day. Correct it.")
    return clock


def _oldest_first(
    stamps: Integers | Floats, values: Floats, table: Table, source: Field
) -> tuple[Positions, list[str]]:
    """The positions of the rows, with one row for each stamp."""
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
            source,
            f"is also in row {table.body.numbers[earlier[at]]}, with another value. "
            + _remedy_for_repeats(stamps, values, int(conflicts.sum())),
        )
    if len(repeats):
        notes.append(f"{len(repeats):,} repeated row{'s' * (len(repeats) > 1)} left out")
    return np.delete(order, repeats), notes


def _remedy_for_repeats(stamps: Integers | Floats, values: Floats, count: int) -> str:
    """--dates ignore is offered only where the file's order may be that of one series."""
    if count < 3:
        return "Remove one of them."
    steps, moves = np.diff(stamps), np.abs(np.diff(values))
    within = moves[(steps == 0) & ~np.isnan(moves)]
    run = int(np.median(np.unique(stamps, return_counts=True)[1]))
    across = np.nan_to_num(np.abs(values[run:] - values[:-run]))
    if disorder(stamps) or (len(within) and np.median(within) > 2 * np.median(across)):
        return (
            f"{count:,} dates repeat, so the file seems to hold several series or tables. "
            "Keep one of them, or add a column of tickers."
        )
    if (steps < 0).any():
        return f"{count:,} dates repeat, newest first. Add a column with the time of day."
    return "Add the time of day, or give --dates ignore if the rows are one series, oldest first."
