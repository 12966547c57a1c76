"""Breaks that are given as dates, turned into the fractions of the sample that a model takes."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np

from mcrep.data.time_index import date_level
from mcrep.errors import InputError, shorten

_DATE = re.compile(r"\d{4}-\d|\d+[-/.](\d\d?|[^\W\d]+)[-/.]\d\d")
_ISO = re.compile(r"\d{4}-\d\d(-\d\d([T ].+)?)?")


def with_dates_placed(settings: Mapping[str, Any], index: Any) -> dict[str, Any]:
    """A new segment starts with the first return on or after each date among the `breaks`."""
    given: Any = settings.get("breaks")
    listed = isinstance(given, list | tuple) or getattr(given, "ndim", 0) == 1
    breaks = list(given) if listed else [given]
    if not any(map(_is_date, breaks)):
        return dict(settings)
    times = _times(index)
    shares = [_before(b, times) / len(times) if _is_date(b) else b for b in breaks]
    for i in range(1, len(breaks)):
        if all(isinstance(s, float) for s in shares) and shares[i] <= shares[i - 1]:
            raise InputError(
                f"no return lies from the break {breaks[i - 1]} up to the next, {breaks[i]}; "
                "give them in rising order, and further apart.",
                "breaks",
            )
    return {**settings, "breaks": shares}


def _is_date(value: object) -> bool:
    """Or text that may be meant as one."""
    return isinstance(value, date | np.datetime64) or bool(_DATE.match(str(value)))


def _times(index: Any) -> Any:
    import pandas as pd

    if index is not None and (level := date_level(index)) is not None:
        if level.inferred_type == "period":
            level = pd.PeriodIndex(level).to_timestamp()
        elif not isinstance(level, pd.DatetimeIndex):
            level = pd.to_datetime(level.astype(str), format="mixed", errors="coerce")
        if level.is_monotonic_increasing:
            return level
    raise InputError(
        "a break is a date, but the returns have no dates that rise; "
        "give the breaks as fractions of the sample, such as 0.37.",
        "breaks",
    )


def _before(day: Any, times: Any) -> int:
    """The number of returns before it. A time without a zone is in that of the returns."""
    import pandas as pd

    try:
        if not _ISO.fullmatch(str(day)):  # pandas would guess which part is the month
            raise ValueError
        when = pd.Timestamp(str(day))
    except ValueError:
        raise InputError(
            f"the break {shorten(str(day))} is no date of the form 2008-09-15; write it so.",
            "breaks",
        ) from None
    if not (when.tz and times.tz):
        when, times = when.tz_localize(None), times.tz_localize(None)
    if not 0 < (count := int((times < when).sum())) < len(times):
        raise InputError(
            f"the break {day} leaves no return on one side, as they run from {times[0].date()} "
            f"to {times[-1].date()}; give a date after the first and up to the last.",
            "breaks",
        )
    return count
