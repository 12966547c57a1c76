"""From a file to the cells of one series and of its dates."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from mcrep.data import rows
from mcrep.data.body import Body, collect, data_rows
from mcrep.data.choice import choose_field, listing, names_series, under_label
from mcrep.data.fields import Content
from mcrep.data.layout import Field, find_layout
from mcrep.data.timeline import Timeline, find_timeline
from mcrep.data.words import fold
from mcrep.errors import InputError, shorten


@dataclass(frozen=True)
class Table:
    body: Body
    value: Field
    timeline: Timeline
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
    timeline = find_timeline(layout.fields, column, dates == "ignore")
    others = [field for field in layout.fields if field not in timeline.fields]
    labelled = under_label(others, ticker) if ticker else []
    value = choose_field(labelled or others, column, kind)
    tickers = _ticker_field([field for field in others if field is not value], timeline)
    key = next(iter(timeline.days + timeline.counters), value)
    needed = [*timeline.days, *timeline.clock, key, value, tickers or value]
    needed += layout.fields[:1] if key is value else []
    body, notes = data_rows(collect(sheet, layout, needed, value), layout, key, value)
    if not labelled:
        body = _rows_of_ticker(body, tickers, ticker)
    if len(body.numbers) > rows.MAX_ROWS:
        raise rows.too_many_rows()
    chosen = (("sheet", sheet.name), ("ticker", ticker))
    notes = [f"{what} '{name}'" for what, name in chosen if name] + notes
    neighbours = [cell for f in others[:20] if f.content is Content.NUMBER for cell in f.sample]
    return Table(body, value, timeline, neighbours, sheet.separator, notes)


def _ticker_field(fields: list[Field], timeline: Timeline) -> Field | None:
    """The column that tells the series of a file in long form apart."""
    for field in fields:
        is_row_id = len(set(field.sample)) == len(field.sample) > 1 and fold(field.header) == "id"
        if names_series(field) and not is_row_id:
            return field
    stamps = list(zip(*(f.sample for f in timeline.days + timeline.clock), strict=True))
    for field in fields:
        if field.content is Content.TEXT and stamps:
            pairs = set(zip(stamps, field.sample, strict=True))
            if len(pairs) > 1.4 * len(set(stamps)):
                return field
    return None


def _rows_of_ticker(body: Body, field: Field | None, ticker: str | None) -> Body:
    if field is None:
        if ticker is not None:
            raise InputError(f"it has no ticker {shorten(ticker)}. Leave out --ticker.")
        return body
    codes, distinct = pd.factorize(np.array(body.cells[field.position], dtype=object))
    names = sorted({name.strip() for name in distinct} - {""})
    if ticker is None:
        if len(names) > 1:
            raise InputError(
                f"column {shorten(field.name)} names several series: {listing(names)}. "
                "Choose one with --ticker."
            )
        return body
    matches = np.array([fold(name) == fold(ticker) for name in distinct])
    if not matches.any():
        raise InputError(f"it has no ticker {shorten(ticker)}. Give --ticker as {listing(names)}.")
    return body.only(matches[codes])
