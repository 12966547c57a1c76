"""The BDS test of independence (Brock, Dechert, Scheinkman and LeBaron 1996)."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from mcrep.arrays import Array
from mcrep.diagnostics.inputs import TestResult, oldest_first
from mcrep.errors import InputError, positive_number, whole_number
from mcrep.numerics.compiler import kernel

LONGEST = 200_000  # the time grows with the square of the length


def bds(x: ArrayLike, dimension: int = 10, sds: float = 2) -> TestResult:
    """The BDS test for dependence of any kind.

    As in R's tseries, all counts use the points at which a whole history starts.

    Parameters
    ----------
    x : array_like
        The series. One with dates is taken oldest first. At most 200,000 points.
    dimension : int, default 10
        The embedding dimension: the number of points in a history.
    sds : float, default 2
        Two points are close when within this many standard deviations.

    Returns
    -------
    TestResult
        The statistic is standard normal under independence, and the p-value is two-sided.

    Examples
    --------
    >>> import numpy as np
    >>> from mcrep import diagnostics
    >>> x = np.random.default_rng(0).standard_normal(2000) * np.repeat([1, 3], 1000)
    >>> round(diagnostics.bds(x, dimension=2).statistic, 1)
    7.1
    """
    m = whole_number("dimension", dimension, 2, 100)
    values = oldest_first(x, m + 2, LONGEST)
    distance = positive_number("sds", sds) * float(np.std(values, ddof=1))
    n = values.size - m + 1
    near = _neighbours(np.sort(values[:n]), distance)
    c = float(np.sum(near)) / (n * (n - 1))
    k = float(np.sum(near * (near - 1))) / (n * (n - 1) * (n - 2))
    c_m = 2 * close_histories(values, m, distance) / (n * (n - 1))
    mixed = sum(k ** (m - j) * c ** (2 * j) for j in range(1, m))
    variance = 4 * (k**m + 2 * mixed + (m - 1) ** 2 * c ** (2 * m) - m * m * k * c ** (2 * m - 2))
    if not variance > 0:
        raise InputError(
            f"at sds = {sds}, {c:.0%} of pairs are close and the statistic has no variance; "
            "choose another sds, usually from 0.5 to 2."
        )
    statistic = math.sqrt(n / variance) * (c_m - c**m)
    return TestResult(statistic, math.erfc(abs(statistic) / math.sqrt(2)))


@kernel
def _neighbours(ordered: Array, distance: float) -> Array:
    """For each of the sorted points, how many of the others are within `distance`."""
    counts = np.empty(ordered.size)
    low = high = 0
    for i in range(ordered.size):
        while ordered[i] - ordered[low] > distance:
            low += 1
        while high < ordered.size and ordered[high] - ordered[i] <= distance:
            high += 1
        counts[i] = high - low - 1
    return counts


@kernel
def _mark_close(x: Array, later: Array, distance: float, close: Array) -> None:
    for i in range(later.size):
        close[i] = abs(x[i] - later[i]) <= distance


@kernel
def _both(left: Array, right: Array, result: Array) -> None:
    for i in range(right.size):
        result[i] = left[i] & right[i]


@kernel
def close_histories(x: Array, length: int, distance: float) -> int:
    """The pairs of distinct stretches of `length` points that are close at every point.

    One offset is taken at a time, so memory is linear. Runs of closeness are
    found by doubling their length, in loops over bytes that vectorise.
    """
    marks = np.empty((2, x.size + 8 - x.size % 8), np.uint8)
    pairs = np.int64(0)
    for offset in range(1, x.size - length + 1):
        size, run, row = x.size - offset, 1, 0
        _mark_close(x, x[offset:], distance, marks[0])
        while run < length:
            extra = min(run, length - run)
            _both(marks[row], marks[row][extra:size], marks[1 - row])
            size, run, row = size - extra, run + extra, 1 - row
        marks[row][size : size + 8] = 0
        words = marks[row].view(np.uint64)
        for i in range(size // 8 + 1):  # the product adds up a word's eight bytes in its top one
            pairs += np.int64((words[i] * np.uint64(0x0101010101010101)) >> np.uint64(56))
    return int(pairs)
