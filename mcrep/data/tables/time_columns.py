"""Which columns say when a row is from, whether as text, as numbers or in parts."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mcrep.data.cells.content import Content, content
from mcrep.data.cells.dates import disorder
from mcrep.data.cells.words import DATE_PARTS, OTHER_EVENTS, Role, tokens
from mcrep.data.tables.headers import Field
from mcrep.data.tables.timestamps import COMPACT, decimal_months, in_one_unit
from mcrep.errors import InputError, shorten


@dataclass(frozen=True)
class TimeColumns:
    days: list[Field]  # one column, or year, month and day; none if there is no such column
    clock: list[Field]
    counters: list[Field]

    @property
    def fields(self) -> list[Field]:
        return self.days + self.clock + self.counters


def column_groups(fields: list[Field]) -> list[list[Field]]:
    """The columns in groups, each of one or more series and the dates that go with them."""
    dated = [f for f in fields if _gives_dates(f) and not OTHER_EVENTS & set(tokens(f.header))]
    if len(dated) < 2:
        return [fields]
    variety = {f.position: _variety(f) for f in dated}
    values = [
        f.position
        for f in fields
        if f.content is Content.NUMBER and f.position not in variety
        if f.role not in (Role.DATE, Role.TIME, Role.MINUTE, *DATE_PARTS)
    ]
    # Dates that seldom change are expiries or the like.
    own = [at for at in variety if variety[at] >= max(variety.values()) / 2]
    if values and values[0] < own[0] and values[-1] < own[-1]:  # the dates follow their values
        cuts = [a + 1 for a, b in pairwise(own) if any(a < at < b for at in values)]
    else:
        cuts = [b for a, b in pairwise(own) if any(a < at < b < values[-1] for at in values)]
    return [fields[start:end] for start, end in pairwise([0, *cuts, len(fields)])]


def _gives_dates(field: Field) -> bool:
    if field.content is not Content.NUMBER:
        return field.content is Content.DATE
    is_compact = not field.role and all(re.fullmatch(COMPACT, c) for c in field.sample if c)
    return is_compact or field.role in (Role.DATE, Role.YEAR)


def _variety(field: Field) -> float:
    cells = [cell for cell in field.sample if content(cell) is field.content]
    return len(set(cells)) / max(len(cells), 1)


def find_time_columns(fields: list[Field], wanted: str | None) -> TimeColumns:
    numeric = [field for field in fields if field.content is Content.NUMBER]
    days = _day_fields(fields, numeric)
    counters = [
        field
        for field in numeric
        if field not in days and len(numeric) > 1 and field.header != wanted and _counts(field)
    ]
    clock = [field for field in fields if field.content is Content.TIME][:1]
    if days and not clock:
        for part in (Role.TIME, Role.MINUTE):
            named = [f for f in numeric if f.role is part and f not in days]
            clock += [f for f in named if f.numbers.max(initial=0) <= 240_000][:1]
    return TimeColumns(days, clock, counters)


def _day_fields(fields: list[Field], numeric: list[Field]) -> list[Field]:
    written = [field for field in fields if field.content is Content.DATE]
    written = [f for f in written if not OTHER_EVENTS & set(tokens(f.header))] or written
    if written:
        # Of several, the one that changes most is the row's own; the others are expiries.
        return [max(written, key=lambda field: len(set(field.sample)))]
    if parts := _date_parts(fields, numeric):
        return parts
    if len(numeric) < 2:
        return [field for field in numeric if field.role is Role.DATE]
    for meaning in (Role.DATE, Role.TIME, *DATE_PARTS):
        for field in numeric:
            if field.role is meaning:
                return [field]
    return [field for field in numeric if not field.role and _looks_like_dates(field)][:1]


def _date_parts(fields: list[Field], numeric: list[Field]) -> list[Field]:
    """Year, month or quarter, and day: known by their names, or else by their values."""

    def named(meaning: Role) -> Field | None:
        return next((field for field in fields if field.role is meaning), None)

    def within(candidates: list[Field], low: int, tops: range) -> Field | None:
        for field in candidates:
            values = field.numbers
            if field.role in (None, Role.DATE) and len(values) and not (values % 1).any():
                comes_again = len(set(values)) < len(values) / 2
                if comes_again and values.min() >= low and int(values.max()) in tops:
                    return field
        return None

    year = named(Role.YEAR) or within(numeric[:4], 1700, range(1700, 2100))
    if year is None:
        return []
    repeats = len(set(year.sample)) < len(year.sample) / 2
    near = [f for f in numeric if repeats and 0 < abs(f.position - year.position) <= 2]
    lettered = next((f for f in fields if re.fullmatch(r"[MQ]\d\d?", f.sample[0])), None)
    month = named(Role.MONTH) or named(Role.QUARTER) or lettered or within(near, 1, range(2, 13))
    day = named(Role.DAY) or within([f for f in near if f is not month], 1, range(13, 32))
    return [year, month, *filter(None, [day])] if month else []


def _counts(field: Field) -> bool:
    values = field.numbers
    if field.role is Role.COUNTER:
        return True
    if field.role or not len(values) or (values % 1).any():
        return False
    is_row_name = field.position == 0 and not field.header and len(set(values)) == len(values)
    return is_row_name or bool((np.abs(np.diff(values)) == 1).all() and len(values) > 2)


def _looks_like_dates(field: Field) -> bool:
    values = field.numbers
    if len(values) < 2 or len(set(values)) < 2:
        return False
    if np.mean([bool(re.fullmatch(COMPACT, f"{value:.15g}")) for value in values]) > 0.8:
        return True
    if len(values) >= 12 and decimal_months(values):
        return True
    steps = np.diff(values := in_one_unit(values))
    if field.position or disorder(values) or not steps.all():
        return False
    is_serial = values.min() > 10_000 and values.max() < 80_000 and (np.abs(steps) != 1).any()
    return bool(is_serial or values.min() > 1e8)


def refuse_unknown_dates(fields: list[Field]) -> None:
    """Dates that we cannot read may run backwards, which would reverse every return."""
    for field in fields:
        if field.content is not Content.NUMBER:
            with_digits = [cell for cell in field.sample if re.search(r"\d\D+\d|\d{4}", cell)]
            varies = len(set(with_digits)) > len(field.sample) / 2
            if field.role is Role.DATE or (varies and field.role in (None, Role.TIME, *DATE_PARTS)):
                raise InputError(
                    f"column {shorten(field.name)} holds {shorten(field.sample[0])}, which is not "
                    "a date in a known form. Write dates as 2024-01-31, or give --dates ignore "
                    "if the rows are oldest first."
                )
