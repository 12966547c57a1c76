"""From the cells of the date and time columns to instants, or to numbers that give an order."""

import re
from datetime import date

import numpy as np

from mcrep.data.cells.content import Content
from mcrep.data.cells.dates import DAY, SECOND, Instants, read_dates
from mcrep.data.cells.numerals import Floats, read_numbers
from mcrep.data.cells.shapes import CellError
from mcrep.data.cells.words import Role
from mcrep.data.tables.headers import Field

COMPACT = r"(1[6-9]|2\d)\d\d(0[1-9]|1[0-2])(([0-2]\d|3[01])(\d{4}|\d{6})?)?"

_SERIALS = "spreadsheet serial numbers"
_DAY_NUMBER_OF_1970 = {
    _SERIALS: 25_569,
    "days since 1960, as in Stata and SAS": 3653,
    "days since 1970, as in R": 0,
    "MATLAB day numbers": 719_529,
}


def read_timestamps(
    days: list[Field], clock: list[Field], cells: dict[int, list[str]], order: str | None
) -> Instants | Floats:
    texts = cells[days[0].position]
    times = _clock_text(clock, cells) if clock else []
    if len(days) > 1:
        texts, order = _joined_parts(days, cells), "year-first"
    elif days[0].content is Content.NUMBER:
        numbers, _ = read_numbers(texts, None, [], "")
        written = _numbers_as_text(numbers, days[0])
        if written is None:
            return _counted_instants(numbers, times)
        texts = written
    if times:
        pairs = zip(texts, times, strict=True)
        texts = [f"{day.removesuffix(' 00:00:00')} {time}" for day, time in pairs]
    return read_dates(texts, order)


def _joined_parts(fields: list[Field], cells: dict[int, list[str]]) -> list[str]:
    rows = zip(*(cells[field.position] for field in fields), strict=True)
    parts = ([part.strip().removesuffix(".0") for part in row] for row in rows)
    if fields[1].role is Role.QUARTER:
        return [f"{year}-{'Q' * quarter.isdigit()}{quarter}" for year, quarter, *_ in parts]
    end = "-1" * (len(fields) == 2 and "Q" not in fields[1].sample[0].upper())
    return ["-".join(row) + end for row in parts]


def decimal_months(numbers: Floats) -> list[str] | None:
    """2024.01, 01.2024 or the quarter 2024.1 as dates in writing; None for other numbers."""
    whole, fraction = np.divmod(np.round(numbers, 6), 1)
    for years, months in (
        (whole, fraction * 100),
        (fraction * 10_000, whole),
        (whole, fraction * 10),
    ):
        years, months = np.round(years, 3), np.round(months, 3)
        fits = np.isin(years, range(1600, 2200)) & np.isin(months, range(1, 13))
        if fits.all() and np.ptp(months) > 0:
            return [f"{year:.0f}-{month:02.0f}" for year, month in zip(years, months, strict=True)]
    return None


def _numbers_as_text(numbers: Floats, field: Field) -> list[str] | None:
    """Numbers such as 20240131 or 202401 as dates in writing; None for other numbers."""
    if not np.isfinite(numbers).all() or numbers.min() < 0 or numbers.max() >= 1e14:
        return None
    if (numbers % 1).any():
        return decimal_months(numbers) if numbers.max() < 2200 else None
    whole = numbers.astype(np.int64)
    middle = int(np.median(whole))
    if 160_000 < middle < 220_000 and ((whole % 100 >= 1) & (whole % 100 <= 12)).all():
        return [f"{number // 100}-{number % 100:02}" for number in whole.tolist()]
    if np.ptp(whole // 10_000) and (months := decimal_months(whole / 10_000)) and middle < 130_000:
        return months  # 012024
    if 16_000 < middle < 22_000 and len(whole) > 8 and np.isin(whole % 10, (1, 2, 3, 4)).all():
        return [f"{number // 10}Q{number % 10}" for number in whole.tolist()]
    if 1_000_000 < middle < 32_000_000 and field.role in (Role.DATE, None):
        return [f"{number:08}" for number in whole.tolist()]
    if all(re.fullmatch(COMPACT, str(number)) for number in whole[:50]) and middle > 10**7:
        return [str(number) for number in whole.tolist()]
    padded = {len(cell) for cell in field.sample if cell.isdigit()} == {6}
    six_digits = padded or 100_000 < whole.max() < 1_000_000  # a spreadsheet drops leading zeros
    fits = np.mean((whole % 10_000 < 3200) & (np.minimum(whole % 100, whole // 10_000) < 32)) > 0.9
    if field.role is Role.DATE and six_digits and fits:
        return [f"{number:06}" for number in whole.tolist()]
    return None


def _counted_instants(numbers: Floats, times: list[str]) -> Instants | Floats:
    """Unix stamps count time since 1970, and other programs count days from their own origin."""
    as_written, numbers = numbers, in_one_unit(numbers)
    middle = float(np.median(np.abs(numbers)))
    if middle > 1e8:
        per_second = next(unit for unit in (1, 1e3, 1e6, 1e9, np.inf) if middle / unit < 1e10)
        microseconds, form = np.round(numbers * (SECOND / per_second)), "Unix time"
        form += " in more than one unit" * (not np.array_equal(numbers, as_written, equal_nan=True))
    elif middle > 3000 and not (np.abs(numbers) <= 1).any() and (origin := _origin(numbers)):
        seconds = np.round((numbers - _DAY_NUMBER_OF_1970[origin]) * (DAY / SECOND))
        microseconds, form = seconds * SECOND, origin
    else:
        return numbers
    outlandish = np.abs(microseconds) > 500 * 365 * DAY
    if outlandish.any():
        raise CellError(outlandish.argmax(), "is not a date. Correct it, or remove the row.")
    if times and not (microseconds % DAY).any():
        microseconds += read_dates([f"1970-01-01 {time}" for time in times], None).microseconds
    return Instants(microseconds.astype(np.int64), notes=[f"dates as {form}"])


def in_one_unit(numbers: Floats) -> Floats:
    """Unix stamps in their coarsest unit. A change of unit leaves a gap of a power of 1,000."""
    sizes = np.unique(numbers[np.isfinite(numbers) & (numbers > 1e8)])
    gaps, scaled = np.diff(np.log10(sizes)), numbers.copy()
    powers = 3 * np.round(gaps / 3)
    for i in np.flatnonzero((powers > 0) & (np.abs(gaps - powers) < 0.5)):
        scaled[numbers > sizes[i]] /= 10 ** powers[i]
    return scaled


def _origin(numbers: Floats) -> str | None:
    """The one origin that puts the days in the past, and on weekdays.

    The origins lie whole years apart, so monthly dates fit them all equally.
    """
    next_year = (date.today() - date(1970, 1, 1)).days + 366
    misfits = {}
    for name, offset in _DAY_NUMBER_OF_1970.items():
        days = np.floor(numbers - offset)
        latest = next_year + 40 * 365 * (name == _SERIALS)  # simulated prices may lie ahead
        if days.min() > -100_000 and days.max() < latest:
            whole = days.astype(np.int64).astype("datetime64[D]")
            day = np.timedelta64(1, "D")
            turns = (whole + day).astype("datetime64[M]") != (whole - day).astype("datetime64[M]")
            misfits[name] = -1 if turns.all() else np.mean(~np.is_busday(whole))
    best = [name for name in misfits if misfits[name] < min(misfits.values()) + 0.1]
    return best[0] if len(best) == 1 else None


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
