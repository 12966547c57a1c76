"""Which columns say when a row is from, whether as text, as numbers or in parts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mcrep.data.dates import DAY, SECOND, Instants, disorder, read_dates
from mcrep.data.fields import Content, content
from mcrep.data.layout import Field
from mcrep.data.numerals import Floats, read_numbers
from mcrep.data.shapes import CellError
from mcrep.data.words import Role
from mcrep.errors import InputError, shorten

_PARTS = (Role.YEAR, Role.MONTH, Role.DAY)
_SERIAL_OF_1970 = 25_569
_COMPACT = r"(1[6-9]|2\d)\d\d(0[1-9]|1[0-2])(([0-2]\d|3[01])(\d{4}|\d{6})?)?"


@dataclass(frozen=True)
class Timeline:
    days: list[Field]  # one column, or year, month and day; none if there is no such column
    clock: list[Field]
    counters: list[Field]

    @property
    def fields(self) -> list[Field]:
        return self.days + self.clock + self.counters


def find_timeline(fields: list[Field], wanted: str | None, ignore_dates: bool) -> Timeline:
    numeric = [field for field in fields if field.content is Content.NUMBER]
    days = _day_fields(fields, numeric)
    counters = [
        field
        for field in numeric
        if field not in days and len(numeric) > 1 and field.header != wanted and _counts(field)
    ]
    if not days and not ignore_dates:
        _refuse_unknown_dates(fields)
    clock = [field for field in fields if field.content is Content.TIME][:1]
    if days and not clock:
        for part in (Role.TIME, Role.MINUTE):
            clock += [f for f in numeric if f.role is part and f not in days and _is_clock(f)][:1]
    return Timeline(days, clock, counters)


def _day_fields(fields: list[Field], numeric: list[Field]) -> list[Field]:
    written = [field for field in fields if field.content is Content.DATE]
    if written:
        # Of several, the one that changes most is the row's own; the others are expiries.
        return [max(written, key=lambda field: len(set(field.sample)))]
    parts = [next((field for field in fields if field.role is part), None) for part in _PARTS]
    if parts[0] and parts[1]:
        return [part for part in parts if part]
    if len(numeric) < 2:
        return [field for field in numeric if field.role is Role.DATE]
    for meaning in (Role.DATE, Role.TIME, *_PARTS):
        for field in numeric:
            if field.role is meaning:
                return [field]
    return [field for field in numeric if not field.role and _looks_like_dates(field)][:1]


def _sample_numbers(field: Field) -> Floats:
    cells = [cell for cell in field.sample if content(cell) is Content.NUMBER]
    try:
        return read_numbers(cells, None, [], "")[0] if cells else np.empty(0)
    except CellError:  # it is reported with its row if the column is read
        return np.empty(0)


def _counts(field: Field) -> bool:
    values = _sample_numbers(field)
    if field.role is Role.COUNTER:
        return True
    if field.role or not len(values) or (values % 1).any():
        return False
    is_row_name = field.position == 0 and not field.header and len(set(values)) == len(values)
    return is_row_name or bool((np.abs(np.diff(values)) == 1).all() and len(values) > 2)


def _looks_like_dates(field: Field) -> bool:
    values = _sample_numbers(field)
    if len(values) < 2 or len(set(values)) < 2:
        return False
    if np.mean([bool(re.fullmatch(_COMPACT, f"{value:.15g}")) for value in values]) > 0.8:
        return True
    steps = np.diff(values)
    if field.position or disorder(values) or not steps.all():
        return False
    is_serial = values.min() > 10_000 and values.max() < 80_000 and (np.abs(steps) != 1).any()
    return bool(is_serial or values.min() > 1e8)


def _is_clock(field: Field) -> bool:
    return bool(_sample_numbers(field).max(initial=0) <= 240_000)


def _refuse_unknown_dates(fields: list[Field]) -> None:
    """Dates that we cannot read may run backwards, which would reverse every return."""
    for field in fields:
        if field.content is not Content.NUMBER:
            with_digits = [cell for cell in field.sample if re.search(r"\d\D+\d|\d{4}", cell)]
            varies = len(set(with_digits)) > len(field.sample) / 2
            if field.role is Role.DATE or (varies and field.role in (None, Role.TIME, *_PARTS)):
                raise InputError(
                    f"column {shorten(field.name)} holds {shorten(field.sample[0])}, which is not "
                    "a date in a known form. Write dates as 2024-01-31, or give --dates ignore "
                    "if the rows are oldest first."
                )


def read_times(
    timeline: Timeline, cells: dict[int, list[str]], order: str | None
) -> Instants | Floats:
    """The rows' instants, or mere numbers that put the rows in order."""
    days = cells[timeline.days[0].position]
    if len(timeline.days) > 1:
        days = _joined_parts([cells[field.position] for field in timeline.days])
        order = "year-first"
    elif timeline.days[0].content is Content.NUMBER:
        numbers, _ = read_numbers(days, None, [], "")
        written = _numbers_as_text(numbers, timeline.days[0])
        if written is None:
            return _counted_instants(numbers, timeline, cells)
        days = written
    if timeline.clock:
        clock = _clock_text(timeline.clock, cells)
        days = [
            f"{day.removesuffix(' 00:00:00')} {time}" for day, time in zip(days, clock, strict=True)
        ]
    return read_dates(days, order)


def _joined_parts(parts: Sequence[list[str]]) -> list[str]:
    end = "-1" if len(parts) == 2 else ""
    return [
        "-".join(part.strip().removesuffix(".0") for part in row) + end
        for row in zip(*parts, strict=True)
    ]


def _numbers_as_text(numbers: Floats, field: Field) -> list[str] | None:
    """Numbers such as 20240131 or 202401 as dates in writing; None for other numbers."""
    if (numbers % 1).any() or numbers.min() < 0 or numbers.max() >= 1e14:
        return None
    whole = numbers.astype(np.int64)
    middle = int(np.median(whole))
    if 160_000 < middle < 220_000 and ((whole % 100 >= 1) & (whole % 100 <= 12)).all():
        return [f"{number // 100}-{number % 100:02}" for number in whole.tolist()]
    if 1_000_000 < middle < 32_000_000 and field.role in (Role.DATE, None):
        return [f"{number:08}" for number in whole.tolist()]
    if all(re.fullmatch(_COMPACT, str(number)) for number in whole[:50]) and middle > 10**7:
        return [str(number) for number in whole.tolist()]
    padded = all(len(cell) == 6 for cell in field.sample if content(cell) is Content.NUMBER)
    if field.role is Role.DATE and padded and ((whole % 100 >= 1) & (whole % 10_000 < 3200)).all():
        return [f"{number:06}" for number in whole.tolist()]
    return None


def _counted_instants(
    numbers: Floats, timeline: Timeline, cells: dict[int, list[str]]
) -> Instants | Floats:
    """Spreadsheet serials count days since 1900, and Unix stamps time since 1970."""
    middle = float(np.median(np.abs(numbers)))
    if middle > 1e8:
        per_second = next(unit for unit in (1, 1e3, 1e6, 1e9, np.inf) if middle / unit < 1e10)
        microseconds, note = np.round(numbers * (SECOND / per_second)), "dates as Unix time"
    elif 3000 < middle < 80_000 and not (np.abs(numbers) <= 1).any():
        microseconds = np.round((numbers - _SERIAL_OF_1970) * (DAY / SECOND)) * SECOND
        note = "dates as spreadsheet serial numbers"
    else:
        return numbers
    outlandish = np.abs(microseconds) > 500 * 365 * DAY
    if outlandish.any():
        raise CellError(outlandish.argmax(), "is not a date. Correct it, or remove the row.")
    if timeline.clock and not (microseconds % DAY).any():
        clock = _clock_text(timeline.clock, cells)
        microseconds += read_dates([f"1970-01-01 {time}" for time in clock], None).microseconds
    return Instants(microseconds.astype(np.int64), notes=[note])


def _clock_text(fields: list[Field], cells: dict[int, list[str]]) -> list[str]:
    if fields[0].content is Content.TIME:
        return cells[fields[0].position]
    numbers = [read_numbers(cells[f.position], None, [], "")[0] for f in fields]
    clock = np.nan_to_num(numbers[0]).clip(0, 1e6)
    if (clock % 1).any() and clock.max() <= 1:
        seconds = clock * 86_400
    elif clock.max() <= 24:
        seconds = clock * 3600 + (np.nan_to_num(numbers[1]) * 60 if numbers[1:] else 0)
    else:
        clock = clock * 100 if clock.max() <= 2400 else clock
        seconds = clock // 10_000 * 3600 + clock // 100 % 100 * 60 + clock % 100
    whole = np.round(seconds).astype(np.int64).tolist()
    return [f"{s // 3600:02}:{s // 60 % 60:02}:{s % 60:02}" for s in whole]
