"""The order in time of a pandas object, as its index gives it."""

import re
from datetime import date, time, timedelta
from typing import Any, NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.data.cells.words import DATE_PARTS, Role, role, tokens

_SORTS_AS_TEXT = re.compile(
    r"\d{4}([-/.]\d\d([-/.]\d\d([T ][\d:.+Z-]+)?)?|-?Q[1-4])"
    r"|(1[6-9]|2[01])\d\d(0[1-9]|1[0-2])([0-2]\d|3[01])"
)
_CLOCK = re.compile(r"\d\d:\d\d(:[\d.]+)?")
_YEAR = re.compile(r"^(\d{4})[/.]\d\d?[/.]\d\d?$|^\d\d?[-/. ]\w{1,9}[-/. ](\d{4})$")
_UNITS = (Role.DATE, *DATE_PARTS, Role.TIME, Role.MINUTE)  # from the longest
_SORTED = "The dates did not rise: the series and the results were sorted, oldest first."


class TimeOrder(NamedTuple):
    order: Array | None = None  # the positions from oldest to newest, unless that is their order
    notes: tuple[str, ...] = ()
    dated: bool = True

    def sort(self, values: Array) -> Array:
        return values if self.order is None else values[self.order]


def in_time_order(series: Any) -> tuple[Any, tuple[str, ...]]:
    """The series oldest first, and a note if its labels did not rise."""
    order, notes, _ = time_order(series)
    return series if order is None else series.iloc[order], notes


def index_of(series: Any) -> Any:
    """None for anything but a pandas object."""
    return series.index if hasattr(series, "iloc") else None


def date_level(index: Any) -> Any:
    """The level that holds dates, if any. Of several, those that change less are expiries."""
    dated = [level for level in _levels(index) if _holds(level, _SORTS_AS_TEXT, date)]
    return max(dated, key=lambda level: level.nunique(), default=None)


def time_order(series: Any) -> TimeOrder:
    if (index := index_of(series)) is None or len(index) < 2:
        return TimeOrder(dated=False)
    dates, levels = date_level(index), _levels(index)
    units = {_unit(level): level for level in reversed(levels)}
    if dates is not None:
        units[Role.DATE] = dates
    if not (parts := [units[unit] for unit in _UNITS if unit in units]):
        return TimeOrder(None, tuple(filter(None, map(_about_text, levels))), dated=False)
    ranks = np.array([part.factorize(sort=True)[0] for part in parts])  # -1 where one is missing
    distinct, rank = np.unique(ranks, axis=1, return_inverse=True)
    steps, whole = np.diff(rank := rank.ravel()), ranks.min() >= 0
    if whole and (steps > 0).all():
        return TimeOrder()
    # Other numbers may come round again, as months do, or be dates with the day first.
    sure = dates is not None or Role.YEAR in units
    if whole and sure and distinct.shape[1] == rank.size:
        return TimeOrder(np.argsort(rank), (_SORTED,))
    if whole and steps.any() and (steps <= 0).all():
        return TimeOrder(np.arange(rank.size)[::-1], (_SORTED,))
    note = (
        "Dates are repeated or missing: the series was taken in the order given. "
        "Check that it is one series, oldest first."
    )
    return TimeOrder(None, (note,) * sure)


def _levels(index: Any) -> list[Any]:
    levels = (index.get_level_values(i) for i in range(index.nlevels))
    # Categories sort in an order of their own.
    return [level.astype(object) if level.dtype == "category" else level for level in levels]


def _holds(level: Any, form: re.Pattern[str], *kinds: type) -> bool:
    if (known := level.dropna()).empty:
        return False
    if known.inferred_type in ("string", "integer"):
        return all(form.fullmatch(str(label)) for label in known)
    return (date in kinds and known.inferred_type in ("period", "datetime64")) or all(
        isinstance(label, kinds) for label in known
    )


def _unit(level: Any) -> Role | None:
    """That of a level of times of day, or of numbers that are named as a part of the time."""
    if _holds(level, _CLOCK, time, timedelta):
        return Role.TIME
    name = str(level.name)  # of one word: a time to maturity falls as time goes on
    return role(name) if level.dtype.kind in "iuf" and len(tokens(name)) == 1 else None


def _about_text(level: Any) -> str:
    """Text whose day and month cannot be told apart cannot be sorted, but its years can fall."""
    ends = level[0], level[-1]
    years = [found[1] or found[2] for text in ends if (found := _YEAR.match(str(text)))]
    if len(years) < 2 or years[0] <= years[1]:
        return ""
    return (
        f"The labels run from {ends[0]} back to {ends[1]}, and the series was taken in "
        "that order. If those are dates, convert them with pd.to_datetime and try again."
    )
