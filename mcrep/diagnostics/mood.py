"""Changes of scale, found by the sequential Mood test (Ross, Tasoulis and Adams 2011)."""

from __future__ import annotations

from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from mcrep.arrays import Array
from mcrep.diagnostics.inputs import oldest_first
from mcrep.diagnostics.mood_scan import first_alarm
from mcrep.errors import InputError, positive_number

SHORTEST = 20  # no shorter window is tested
LONGEST = 200_000  # the time grows with the square of the longest stretch without a change
THRESHOLDS_FILE = Path(__file__).with_name("mood_thresholds.csv")


def change_points(x: ArrayLike, arl0: float = 50_000) -> list[int]:
    """Changes of scale, by the sequential Mood test.

    After an alarm the search starts afresh at the change, as in R's cpm.

    Parameters
    ----------
    x : array_like
        The series. One with dates is taken oldest first. It should be 20 to 200,000 independent
        points, such as standardised residuals.
    arl0 : float, default 50000
        The average number of points between false alarms, from 370 to 50,000.

    Returns
    -------
    list of int
        The number of points before each change, in rising order.

    Examples
    --------
    >>> import numpy as np
    >>> from mcrep import diagnostics
    >>> x = np.random.default_rng(0).standard_normal(2000) * np.repeat([1, 3], 1000)
    >>> diagnostics.change_points(x)
    [1013]
    """
    limits = thresholds(arl0)
    values = oldest_first(x, SHORTEST, LONGEST)
    changes, start = [], 0
    while split := first_alarm(values[start:], limits)[1]:
        start += split
        changes.append(start)
    return changes


def thresholds(arl0: float) -> Array:
    """Indexed by the window's length; the last entry serves all longer windows."""
    run_lengths, starts, table = _tabulated()
    if not run_lengths[0] <= positive_number("arl0", arl0) <= run_lengths[-1]:
        raise InputError(
            f"arl0 is {arl0}, for which there are no thresholds; "
            f"give a number from {run_lengths[0]:,.0f} to {run_lengths[-1]:,.0f}.",
            "arl0",
        )
    by_block = [np.interp(np.log(float(arl0)), np.log(run_lengths), row) for row in table]
    widths = np.diff(starts, prepend=0, append=starts[-1] + 1)
    return np.repeat([np.inf, *by_block], widths)


@cache
def _tabulated() -> tuple[Array, Array, Array]:
    """The values of arl0, the length at which each block starts, and a row for each block."""
    cells = np.loadtxt(THRESHOLDS_FILE, dtype=str, delimiter=",", encoding="utf-8")
    return cells[0, 1:].astype(float), cells[1:, 0].astype(int), cells[1:, 1:].astype(float)
