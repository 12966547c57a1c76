"""Which column to read, and whether it holds prices or returns."""

import numpy as np

from mcrep.data.cells.content import Content
from mcrep.data.cells.numerals import Floats, persistence
from mcrep.data.cells.words import PRICES, RETURNS, Role, fold, role, tokens
from mcrep.data.tables.headers import Field
from mcrep.errors import InputError, shorten, unknown


def listing(names: list[str], most: int = 12) -> str:
    shown = ", ".join(shorten(name, 40) for name in names[:most])
    return shown + (f" and {len(names) - most:,} more" if len(names) > most else "")


def under_label(fields: list[Field], label: str) -> list[Field]:
    """The columns that have this ticker in some row of their header."""
    return [f for f in fields if fold(label) in map(fold, (f.header, *f.labels))]


def names_series(field: Field) -> bool:
    """Whether a column holds tickers. One headed "stock" may hold prices instead."""
    if field.role is not Role.TICKER:
        return False
    return field.content is not Content.NUMBER or not (field.numbers % 1).any()


def choose_field(fields: list[Field], column: str | None, kind: str | None) -> Field:
    """`fields` are the columns that do not give the time."""
    found = _likeliest(fields, kind) if column is None else _named(fields, column, kind)
    if len(found) == 1:
        return found[0]
    if not found:
        raise InputError("it has no column of prices or returns. Export the prices again.")
    names = [field.name for field in found]
    if len(set(names)) == len(names):
        raise InputError(
            f"it is not clear which column to read: {listing(names)}. Name one with --column."
        )
    places = [f"{field.position + 1} {' '.join((field.name, *field.labels))}" for field in found]
    by_ticker = ", or its ticker with --ticker" if len({f.labels for f in found}) > 1 else ""
    raise InputError(
        f"several columns have the same name: {listing(places)}. "
        f"Give the number of one with --column{by_ticker}."
    )


def _named(fields: list[Field], column: str, kind: str | None) -> list[Field]:
    found = (
        [field for field in fields if field.name == column]
        or [field for field in fields if tokens(field.name) == tokens(column)]
        or [field for field in fields if str(field.position + 1) == column]
        or [field for field in fields if field.name.endswith(f" {column}") and field.labels]
    )
    if not found and (labelled := under_label(fields, column)):
        found = labelled if len(labelled) == 1 else _likeliest(labelled, kind)
    if not found:
        names = dict.fromkeys(field.name for field in fields[:40] if any(field.sample))
        raise InputError(f"--column: {unknown('column', column, names)}")
    return found


def _likeliest(fields: list[Field], kind: str | None) -> list[Field]:
    numeric = [field for field in fields if field.content is Content.NUMBER]
    preferred = (*RETURNS, *PRICES) if kind == "returns" else (*PRICES, *RETURNS)
    for meaning in (*preferred, Role.VALUE):
        # A close that is empty or unreadable is an error, not a reason to read something else.
        named = [field for field in fields if field.role is meaning]
        if meaning is Role.PRICE and any(field.role is Role.OTHER_PRICE for field in fields):
            named = named or [field for field in fields if field.header == "P"]  # not a ticker
        if named:
            return [field for field in named if field in numeric] or named
    series = [
        field for field in numeric if field.role is not Role.ASIDE and not names_series(field)
    ]
    if series:
        return series
    if numeric:
        raise InputError(
            f"no column is named as prices or returns; it has {listing([f.name for f in numeric])}"
            ". Name one with --column."
        )
    return [field for field in fields if field.header or any(field.sample)]


def decide_kind(field: Field, values: Floats) -> str:
    """Prices wander and stay above zero; returns scatter around it."""
    meaning = field.role or next(filter(None, map(role, field.labels)), None)
    is_short = np.isnan(staying := persistence(values))
    wanders = staying > 0.7
    negative = float(np.mean(values < 0))
    remedy = "If it is the right column, give --kind prices or --kind returns."
    if meaning not in RETURNS and {"log", "ln"} & set(tokens(field.header)):
        problem = "seems to hold logarithms, not prices"
        remedy = "Give the prices or their returns. If it does hold prices, give --kind prices."
    elif meaning in (*PRICES, Role.OTHER_PRICE):
        return "prices"
    elif not (negative or wanders or is_short) and abs(np.median(values) - 1) < 0.05:
        problem = "seems to hold gross returns, which scatter around 1"
        remedy = "Subtract 1 from each. If it does hold prices, give --kind prices."
    elif meaning in RETURNS:
        if (negative or len(values) < 20) and (is_short or staying < 0.9):
            return "returns"
        problem = "is named as returns but wanders like a price or is never below zero"
    elif negative > 0.15 and not wanders:
        return "returns"
    elif negative <= 0.15 and (wanders or is_short) and "%" not in "".join(field.sample):
        return "prices"
    else:
        problem = "looks neither like prices nor like returns"
    raise InputError(f"column {shorten(field.name)} {problem}. {remedy}")
