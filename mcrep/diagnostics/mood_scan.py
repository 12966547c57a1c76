"""Mood's rank statistic for a change of scale, over a window that grows one point at a time.

A point's `balance` is the number of points below it less the number above it: twice its centred
average rank. It is a whole number, so the running sums are exact.
"""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import inlined, kernel


@inlined
def _admit(x: Array, balances: Array, newest: int) -> None:
    value, total = x[newest], 0
    for i in range(newest):
        side = int(x[i] > value) - int(x[i] < value)
        balances[i] += side
        total += side
    balances[newest] = -total


@inlined
def _best_split(balances: Array, n: int, floor: float) -> tuple[float, int]:
    """The largest statistic and the first split that has it; (floor, 0) if none is above floor."""
    scale = 0.8 * (n + 1.0) * (n * n - 4.0)
    best, split = floor * floor * scale, 0
    expected = n * n - 1
    excess = 3 * balances[0] * balances[0] - expected
    for i in range(1, n - 2):
        excess += 3 * balances[i] * balances[i] - expected
        square, pairs = float(excess) * float(excess), float((i + 1) * (n - i - 1))
        # The product spares nearly every split the division.
        if square > best * pairs and square / pairs > best:
            best, split = square / pairs, i + 1
    return (math.sqrt(best / scale) if split else floor), split


@kernel
def first_alarm(x: Array, thresholds: Array) -> tuple[int, int, float]:
    """The shortest window whose statistic passes its threshold: length, split and statistic.

    `thresholds` is indexed by length, and its last entry serves all longer windows. The length is
    0 if there is no alarm.
    """
    balances = np.empty(x.size, np.int64)
    for n in range(1, x.size + 1):
        _admit(x, balances, n - 1)
        statistic, split = _best_split(balances, n, thresholds[min(n, thresholds.size - 1)])
        if split:
            return n, split, statistic
    return 0, 0, 0.0


@kernel
def block_maxima(paths: Array, edges: Array, floor: float) -> Array:
    """For each path, the largest statistic over the lengths from each edge to before the next.

    A maximum below `floor` is given as `floor`.
    """
    maxima = np.empty((paths.shape[0], edges.size - 1))
    balances = np.empty(paths.shape[1], np.int64)
    for row in range(paths.shape[0]):
        x = paths[row]
        for n in range(1, edges[0]):
            _admit(x, balances, n - 1)
        for block in range(edges.size - 1):
            largest = floor
            for n in range(edges[block], edges[block + 1]):
                _admit(x, balances, n - 1)
                largest = _best_split(balances, n, largest)[0]
            maxima[row, block] = largest
    return maxima
