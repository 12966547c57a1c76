"""Where the year, month, day and time of day stand in a cell of a given shape."""

import re
from dataclasses import dataclass
from functools import lru_cache

from mcrep.data.cells.words import DATE_FILLERS, MONTHS, ZONE_HOURS, fold

ORDERS = ("day-first", "month-first", "year-first")

Part = slice | int  # digits in the cell, or a value that the shape itself gives
Calendar = tuple[Part, Part, Part]  # year, month, day

_ZONE = (
    r"(?: ?(?P<zone>z|[a-z]{3,4})\b)?"
    r"(?: ?(?P<sign>[-+])(?P<zone_hour>00?):?(?P<zone_minute>00)?)?(?![\w:+-])"
)
_CLOCK = re.compile(
    r"(?P<early_half>上午|下午|午前|午後)? ?(?<!0)(?P<hour>00?)[:h時时](?P<minute>00)分?"
    r"(?::?(?P<second>00)秒?(?:[.,:](?P<fraction>0+))?)?(?: ?(?P<half>[ap])\.? ?m\b\.?)?" + _ZONE,
    re.IGNORECASE,
)
_COMPACT_CLOCK = re.compile(
    r"(?<=0{8})[t _]?(?P<hour>00)(?P<minute>00)(?P<second>00)?" + _ZONE, re.IGNORECASE
)
_HOUR = re.compile(r"(?<!0)(?P<hour>00?)[- ]?(?P<half>[ap])\.?m\b\.?" + _ZONE, re.IGNORECASE)
_CLOCK_AFTER_DATE = re.compile(
    r"(?<=0000\W00\W00[ t_]|00\W00\W0000[ t_])(?P<hour>00?)"
    r"(?:[-.](?P<minute>00)(?:[-.](?P<second>00))?)?" + _ZONE,
    re.IGNORECASE,
)
_QUARTER_WORD = r"(?:q|qtr|quarter|quartal|t|trim|trimestre|k|kw|kv)"
_QUARTER = re.compile(
    rf"(?<![a-z]){_QUARTER_WORD}\.? ?0?(0)(?!0)"
    rf"|(?<!0)(0)(?:st|nd|rd|th|\.)? ?{_QUARTER_WORD}(?![a-z])"
    r"|年第?(0)(?:季度?|四半期)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Clock:
    hour: Part = 0
    minute: Part = 0
    second: Part = 0
    fraction: Part = 0
    afternoon: bool | None = None
    zone_sign: int = 0  # 0 without a zone
    zone_hour: Part = 0
    zone_minute: Part = 0


@dataclass(frozen=True)
class DateForm:
    calendars: tuple[Calendar, ...]  # one for each of ORDERS, or none for a bare time
    clock: Clock
    quarterly: bool = False  # the calendars give the quarter in place of the month


def width(field: Part) -> int:
    return int(field.stop - field.start) if isinstance(field, slice) else 0


@lru_cache(maxsize=4096)
def date_form(shape: str) -> DateForm | None:
    """How to read cells of this shape, if they are dates or times."""
    if len(shape) > 80 or "0" not in shape:
        return None
    clock = Clock()
    if calendar := _quarter(shape):
        return DateForm((calendar,) * 3, clock, quarterly=True)
    clocks = (form.search(shape) for form in (_CLOCK, _COMPACT_CLOCK, _HOUR, _CLOCK_AFTER_DATE))
    if found := next(filter(None, clocks), None):
        clock = _clock(found)
        end = found.end()
        if found["zone"] and fold(found["zone"]) in MONTHS:
            end = found.start("zone")
        shape = shape[: found.start()] + " " * (end - found.start()) + shape[end:]
        if not shape.strip():
            return DateForm((), clock)
    calendars = _calendars(shape)
    return DateForm(calendars, clock) if calendars else None


def _quarter(shape: str) -> Calendar | None:
    if not (found := _QUARTER.search(shape)):
        return None
    rest = shape[: found.start()] + " " * len(found[0]) + shape[found.end() :]
    year = re.fullmatch(r"[-/:.,_' ]*(0000|00)[-/:.,_ ]*", rest)
    return year and (slice(*year.span(1)), slice(*found.span(found.lastindex or 0)), 1)


def _clock(found: re.Match[str]) -> Clock:
    parts = found.groupdict()

    def field(name: str) -> Part:
        return slice(*found.span(name)) if parts.get(name) else 0

    half = parts.get("half") or parts.get("early_half")
    named_hours = ZONE_HOURS.get(fold(parts["zone"] or ""))
    zone: tuple[int, Part, Part] = (0, 0, 0)
    if parts["sign"]:
        zone = (-1 if parts["sign"] == "-" else 1, field("zone_hour"), field("zone_minute"))
    elif named_hours is not None:
        zone = (1, named_hours, 0)
    afternoon = half.lower() in ("p", "下午", "午後") if half else None
    return Clock(
        field("hour"), field("minute"), field("second"), field("fraction"), afternoon, *zone
    )


def _calendars(shape: str) -> tuple[Calendar, ...]:
    if re.search(r"[^\w ./,'()-]", shape) and not re.fullmatch(" *0000:00? *", shape):
        return ()
    runs = [slice(*run.span()) for run in re.finditer("0+", shape)]
    widths = tuple(width(run) for run in runs)
    words = [fold(word) for word in re.findall(r"[^\W\d_]+", shape)]
    if not all(
        word in MONTHS or word in DATE_FILLERS or word in ZONE_HOURS or re.match("日?[星周]", word)
        for word in words
    ):
        return ()
    months = [MONTHS[word] for word in words if word in MONTHS]
    if months and len(runs) < 3:
        return _with_month_name(shape, runs, months[-1])
    if widths in ((8,), (6,)) and not re.search("[-.,]", shape):
        start, end = runs[0].start, runs[0].stop
        first, second = slice(start, start + 2), slice(start + 2, start + 4)
        year = slice(start + 4, end)
        year_first = (slice(start, end - 4), slice(end - 4, end - 2), slice(end - 2, end))
        return (year, second, first), (year, first, second), year_first
    if len(runs) == 2 and sorted(widths) in ([1, 4], [2, 4]) and not re.search("0[.,]0", shape):
        month, year = sorted(runs, key=width)
        return ((year, month, 1),) * 3
    if len(runs) != 3 or widths[1] > 2:
        return ()
    first, second, third = runs
    if (widths[0] == 4 or "年" in shape) and widths[2] <= 2:
        return ((first, second, third),) * 3
    if widths[0] <= 2 and widths[2] in (2, 4):
        return (third, second, first), (third, first, second), (first, second, third)
    return ((first, second, third),) * 3 if widths[0] == 2 and widths[2] == 1 else ()


def _with_month_name(shape: str, runs: list[slice], month: int) -> tuple[Calendar, ...]:
    widths = tuple(width(run) for run in runs)
    month_leads = any(fold(word) in MONTHS for word in re.findall(r"\w+", shape[: runs[0].start]))
    if widths == (4,) or (widths == (2,) and month_leads):
        return ((runs[0], month, 1),) * 3
    if widths in ((4, 1), (4, 2)):
        return ((runs[0], month, runs[1]),) * 3
    if widths in ((1, 4), (2, 4), (1, 2)) or (widths == (2, 2) and month_leads):
        return ((runs[1], month, runs[0]),) * 3
    if widths == (2, 2):
        return (runs[1], month, runs[0]), (runs[1], month, runs[0]), (runs[0], month, runs[1])
    return ()
