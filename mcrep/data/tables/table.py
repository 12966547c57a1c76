"""From a file to the cells of one series and of its dates."""

from dataclasses import dataclass
from pathlib import Path

from mcrep.data.cells.content import Content
from mcrep.data.cells.numerals import persistence
from mcrep.data.cells.words import RETURNS
from mcrep.data.tables import rows
from mcrep.data.tables.body import Body, collect, data_rows
from mcrep.data.tables.choice import choose_field, under_label
from mcrep.data.tables.headers import Field, find_layout
from mcrep.data.tables.panels import identifiers, rows_of_ticker
from mcrep.data.tables.time_columns import (
    TimeColumns,
    column_groups,
    find_time_columns,
    refuse_unknown_dates,
)


@dataclass(frozen=True)
class Table:
    body: Body
    value: Field
    time_columns: TimeColumns
    returns: Field | None  # another column, by which prices can be checked
    neighbours: list[str]
    separator: str
    notes: list[str]


def find_table(
    path: Path,
    column: str | None,
    kind: str | None,
    dates: str | None,
    sheet_name: str | None,
    ticker: str | None,
) -> Table:
    sheet = rows.open_sheet(path, sheet_name)
    layout = find_layout(sheet)
    groups = [
        (fields, find_time_columns(fields, column)) for fields in column_groups(layout.fields)
    ]
    others = [field for fields, times in groups for field in fields if field not in times.fields]
    if dates != "ignore" and not any(times.days for _, times in groups):
        refuse_unknown_dates(layout.fields)
    labelled = under_label(others, ticker) if ticker else []
    value = choose_field(labelled or others, column, kind)
    group, time_columns = next((fields, times) for fields, times in groups if value in fields)
    beside = [
        f for f in group if f is not value and f not in time_columns.days + time_columns.clock
    ]
    tickers = [] if labelled else identifiers(beside, time_columns)
    stated = [f for f in beside if f.role in RETURNS or f.header.lower() == "retx"]
    returns = next((field for field in stated if field.labels == value.labels), None)
    key = next(iter(time_columns.days + time_columns.counters), value)
    needed = [layout.fields[0], *time_columns.fields, value, returns or value, *tickers]
    body = collect(sheet, layout, needed, value)
    body, notes = data_rows(body, layout, key, value, any_date=dates == "ignore")
    if not labelled:
        runs_on = dates == "ignore" or persistence(value.numbers) > 0.8
        body = rows_of_ticker(body, tickers, time_columns, ticker, runs_on)
    if len(body.numbers) > rows.MAX_ROWS:
        raise rows.too_many_rows()
    chosen = (("sheet", sheet.name), ("ticker", ticker))
    notes = [f"{what} '{name}'" for what, name in chosen if name] + notes
    if len(groups) > 1:
        notes.append(f"dates from column {key.position + 1}")
    if sheet.split_anew:
        notes.append(f"another separator is read from row {sheet.split_anew[0]}")
    neighbours = [cell for f in others[:20] if f.content is Content.NUMBER for cell in f.sample]
    return Table(body, value, time_columns, returns, neighbours, sheet.separator, notes)
