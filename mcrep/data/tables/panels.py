"""The rows of one series in a panel: a file that lists several series in the same columns."""

import re

import numpy as np
import pandas as pd

from mcrep.data.cells.content import Content
from mcrep.data.cells.words import fold
from mcrep.data.tables.body import Body
from mcrep.data.tables.choice import listing, names_series
from mcrep.data.tables.headers import Field
from mcrep.data.tables.time_columns import TimeColumns
from mcrep.errors import InputError, shorten

_MOST_IDENTIFIERS = 8
_DECIMALS = re.compile(r"[.,]0*[1-9]")


def identifiers(fields: list[Field], time_columns: TimeColumns) -> list[Field]:
    """The columns that may tell the series apart. The first rows cannot show which does."""
    stamps = set(
        zip(*(field.sample for field in time_columns.days + time_columns.clock), strict=True)
    )
    named, others = [], []
    for field in fields:
        size, distinct = len(field.sample), len(set(field.sample))
        is_whole = field.content is Content.NUMBER and not any(map(_DECIMALS.search, field.sample))
        is_code = field.content is Content.TEXT or (is_whole and not field.role)
        comes_again = distinct < size or 0 < len(stamps) < size
        if names_series(field) and (comes_again or size == 1 or fold(field.header) != "id"):
            named.append(field)
        elif is_code and (distinct <= size / 2 or 0 < len(stamps) < 0.7 * size):
            others.append(field)
    return (named + others)[:_MOST_IDENTIFIERS]


def rows_of_ticker(
    body: Body, fields: list[Field], time_columns: TimeColumns, ticker: str | None, runs_on: bool
) -> Body:
    """`runs_on` says that the values may be one series in the order of the file."""
    columns = [pd.factorize(np.array(body.cells[f.position], dtype=object)) for f in fields]
    names = [sorted({name.strip() for name in distinct} - {""}) for _, distinct in columns]
    if ticker is not None:
        for codes, distinct in columns:
            for spelling in (fold, _bare):
                matches = np.array([spelling(name) == spelling(ticker) for name in distinct])
                if matches.any():
                    return body.only(matches[codes])
    several = [at for at in range(len(fields)) if len(names[at]) > 1]
    found = [at for at in several if at == 0 and names_series(fields[at])]
    times = time_columns.days + time_columns.clock or [
        f for f in time_columns.counters if f not in fields
    ]
    if several and not found and times:
        parts = [body.cells[field.position] for field in times]
        stamps, days = pd.factorize(np.array([*map(" ".join, zip(*parts, strict=True))], object))
        for at in sorted(several, key=lambda at: len(names[at])):
            codes = columns[at][0]
            pairs = len(pd.unique(stamps * (codes.max() + 1) + codes))
            # Numbers that take turns may count the periods of a day, or the weeks of a year.
            takes_turns = fields[at].content is Content.NUMBER and np.diff(codes).all()
            tells_apart = pairs > max(1.1 * len(days), 0.9 * len(codes), 3 * len(names[at]))
            if tells_apart and not (runs_on and takes_turns):
                found.append(at)
    if ticker is not None:
        known = found or [at for at, field in enumerate(fields) if names_series(field)]
        remedy = f"Give --ticker as {listing(names[known[0]])}" if known else "Leave out --ticker"
        raise InputError(f"it has no ticker {shorten(ticker)}. {remedy}.")
    if found:
        raise InputError(
            f"column {shorten(fields[found[0]].name)} names several series: "
            f"{listing(names[found[0]])}. Choose one with --ticker."
        )
    return body


def _bare(code: str) -> str:
    """A spreadsheet drops the leading zeros of a code, and pandas may add a decimal."""
    return fold(code).removesuffix(".0").lstrip("0")
