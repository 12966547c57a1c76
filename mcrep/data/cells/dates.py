"""A column of dates as instants, with the order of day, month and year settled."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
from numpy.typing import NDArray

from mcrep.data.cells.date_forms import ORDERS, Clock, Part, date_form, width
from mcrep.data.cells.shapes import CellError, Mask, Shapes

Integers = NDArray[np.int64]

SECOND = 1_000_000
DAY = 86_400 * SECOND


@dataclass(frozen=True)
class Instants:
    microseconds: Integers  # since 1970
    in_utc: bool = False
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Parsed:
    microseconds: Integers
    valid: Mask
    calendar: Integers


def read_dates(cells: Sequence[str], order: str | None) -> Instants:
    shapes = Shapes.of(cells)
    forms = [date_form(shape) for shape in shapes.distinct]
    unreadable = shapes.where([not (form and form.calendars) for form in forms])
    if unreadable.any():
        raise CellError(unreadable.argmax(), "is not a date. Correct it, or remove the row.")
    order_matters = any(form and form.calendars.count(form.calendars[0]) < 3 for form in forms)
    orders = [order or ORDERS[2]] if order or not order_matters else list(ORDERS)
    calendars = {name: np.zeros((3, len(cells)), dtype=np.int64) for name in orders}
    short_years = {name: np.zeros(len(cells), dtype=bool) for name in orders}
    clock, offset = np.zeros((2, len(cells)), dtype=np.int64)
    for form, (shape, positions) in zip(forms, shapes.groups(), strict=True):
        assert form is not None
        letters = shapes.cells[positions].astype(f"U{len(shape)}").view(np.uint32)
        letters = letters.reshape(len(positions), -1)
        clock[positions], offset[positions] = _time_of_day(letters, form.clock)
        for name in orders:
            fields = form.calendars[ORDERS.index(name)]
            calendars[name][:, positions] = [_integers(letters, part) for part in fields]
            if form.quarterly:
                calendars[name][1, positions] = 3 * calendars[name][1, positions] - 2
            short_years[name][positions] = width(fields[0]) == 2
    if (clock < 0).any():
        raise CellError((clock < 0).argmax(), "has an impossible time of day. Correct it.")

    year, month, day = calendars[orders[0]]
    # Months that never pass April, year after year, are quarters.
    in_quarters = bool(not order_matters and month.max() == 4 and (day == 1).all())
    in_quarters = in_quarters and len(set(month)) == 4 and len(set(year)) > 1
    if in_quarters:
        month[:] = 3 * month - 2

    # Daily data stamped at local midnight must keep its dates.
    in_utc = bool(clock.any()) and any(form and form.clock.zone_sign for form in forms)
    elapsed = clock - offset if in_utc else clock
    readings = {
        name: _parsed(_with_centuries(calendars[name], short_years[name]), elapsed)
        for name in orders
    }
    chosen = _settle_order(readings, order, dotted="0.00.0" in shapes.distinct[0])
    _check_not_swapped(readings[chosen], elapsed)
    notes = [f"dates {chosen}"] if order_matters and "0" * 8 not in shapes.distinct[0] else []
    notes += ["two-digit years"] * bool(short_years[chosen].any()) + ["times in UTC"] * in_utc
    notes += ["periods 1 to 4 taken as quarters"] * in_quarters
    return Instants(readings[chosen].microseconds, in_utc, notes)


def _integers(letters: NDArray[np.uint32], part: Part) -> Integers:
    if isinstance(part, int):
        return np.full(len(letters), part)
    digits = letters[:, part].astype(np.int64) - ord("0")
    return digits @ 10 ** np.arange(width(part) - 1, -1, -1)


def _time_of_day(letters: NDArray[np.uint32], clock: Clock) -> tuple[Integers, Integers]:
    """Microseconds since midnight, negative if impossible, and the offset from UTC."""
    hour, minute, second, zone_hour, zone_minute = (
        _integers(letters, part)
        for part in (clock.hour, clock.minute, clock.second, clock.zone_hour, clock.zone_minute)
    )
    possible = (hour <= 24) & (minute < 60) & (second <= 60)
    if clock.afternoon is not None:
        hour = np.where(hour <= 12, hour % 12 + 12 * clock.afternoon, hour)
    elapsed = (hour * 3600 + minute * 60 + second) * SECOND
    if isinstance(clock.fraction, slice):
        kept = slice(clock.fraction.start, min(clock.fraction.stop, clock.fraction.start + 6))
        elapsed += _integers(letters, kept) * 10 ** (6 - width(kept))
    offset = clock.zone_sign * (zone_hour * 3600 + zone_minute * 60) * SECOND
    return np.where(possible, elapsed, -1), offset


def _with_centuries(calendar: Integers, short: Mask) -> Integers:
    """Complete two-digit years, so that the series runs on and does not end in the future."""
    if short.any():
        latest = date.today().year + 1
        years = np.unwrap(calendar[0, short], period=100).astype(np.int64)
        if disorder(years) == 0 and np.abs(np.diff(years)).max(initial=0) <= 10:
            calendar[0, short] = years + (latest - years.max()) // 100 * 100
        else:
            calendar[0, short] = latest - (latest - years) % 100
    return calendar


def _parsed(calendar: Integers, elapsed: Integers) -> _Parsed:
    year, month, day = calendar
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]").astype(np.int64) + day - 1
    next_month = (months + np.timedelta64(1, "M")).astype("datetime64[D]").astype(np.int64)
    valid = (year >= 1000) & (month >= 1) & (month <= 12) & (day >= 1) & (days < next_month)
    return _Parsed(days * DAY + elapsed, valid, calendar)


def disorder(values: Integers | NDArray[np.float64]) -> int:
    """How many steps go against the prevailing direction."""
    steps = np.diff(values)
    return int(min((steps > 0).sum(), (steps < 0).sum()))


def _gaps(times: Integers) -> tuple[float, float]:
    """The usual and the longest step between different days."""
    steps = np.diff(np.unique(times // DAY)).astype(float)
    return (float(np.median(steps)), float(steps.max())) if len(steps) else (1.0, 1.0)


def _settle_order(readings: dict[str, _Parsed], asked: str | None, dotted: bool) -> str:
    possible: dict[str, Integers] = {}
    for name, reading in readings.items():
        is_new = not any(np.array_equal(reading.microseconds, seen) for seen in possible.values())
        if reading.valid.all() and is_new:
            possible[name] = reading.microseconds
    closest = max(readings, key=lambda name: readings[name].valid.sum())
    if not possible:
        how = f" when read {closest}" if asked or len(readings) > 1 else ""
        raise CellError(
            readings[closest].valid.argmin(),
            f"is not a date{how}. Correct it{' or --dates' if asked else ''}.",
        )
    if len(readings) == 1:
        return closest

    # One mistyped date must not hand the column to an order that scrambles it.
    jumbled = {name: disorder(reading.microseconds) for name, reading in readings.items()}
    least = min(jumbled[name] for name in possible)
    for name, reading in readings.items():
        if 0 < (~reading.valid).sum() <= 2 and 3 * (jumbled[name] + 1) < least:
            raise CellError(reading.valid.argmin(), f"is not a date when read {name}. Correct it.")
    left = [name for name in possible if jumbled[name] <= 4 * least]
    if len(left) > 1:
        gaps = {name: _gaps(possible[name]) for name in left}
        left = [name for name in left if gaps[name][0] < 300] or left
        left = [name for name in left if gaps[name][1] <= 30 * gaps[name][0]] or left
    if len(left) == 1 or (dotted and left == ["day-first", "month-first"]):
        return left[0]
    raise CellError(
        (possible[left[0]] != possible[left[1]]).argmax(),
        f"may be {' or '.join(left)}, and no other row settles it. "
        f"Give {' or '.join(f'--dates {name}' for name in left)}.",
    )


def _check_not_swapped(reading: _Parsed, elapsed: Integers) -> None:
    """Catch a spreadsheet that exchanged day and month wherever it could."""
    if disorder(reading.microseconds) == 0:
        return
    year, month, day = reading.calendar
    swapped = _parsed(np.where(day <= 12, [year, day, month], reading.calendar), elapsed)
    if (day > 12).any() and disorder(swapped.microseconds) == 0:
        raise CellError(
            (swapped.microseconds != reading.microseconds).argmax(),
            "seems to have day and month exchanged, as do all dates up to the 12th. "
            "Export the file again, or keep its order with --dates ignore.",
        )
