"""Counts of points, and of stretches of points, that lie within a distance of each other."""

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import kernel


@kernel
def neighbours(ordered: Array, distance: float) -> Array:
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
