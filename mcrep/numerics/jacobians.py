"""From derivatives observation by observation to a gradient and an information matrix."""

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.blocks import BLOCK, load, store, zero
from mcrep.numerics.compiler import kernel

_RUN = 128  # points summed in the Jacobian's own precision before they join a float64 total
WEIGHTED, PLAIN = -2, -1  # the last rows of the moments


@kernel
def moments(jacobian: Array, weights: Array, size: int) -> Array:
    """sum_t J_t J_t' in `size` parameters, and below it sum_t weights_t J_t and sum_t J_t."""
    blocks, length, _ = jacobian.shape
    rows = 4 * ((size + 3) // 4)
    totals, factors = np.zeros((rows + 2, blocks * BLOCK)), np.empty(_RUN, jacobian.dtype)
    for start in range(0, length, _RUN):
        count = min(_RUN, length - start)
        for t in range(count):
            factors[t] = weights[np.uintp(start + t)]
        for block in range(blocks):
            at = block * length + start
            for first in range(block * BLOCK, rows, 4):  # the rest follows by symmetry
                a = b = c = d = weighted = plain = zero(jacobian)
                other, i = np.uintp(first // BLOCK), np.uintp(first % BLOCK)
                for t in range(count):
                    row, time = load(jacobian, at + t), np.uintp(start + t)
                    a += jacobian[other, time, i] * row
                    b += jacobian[other, time, i + np.uintp(1)] * row
                    c += jacobian[other, time, i + np.uintp(2)] * row
                    d += jacobian[other, time, i + np.uintp(3)] * row
                    if first == block * BLOCK:
                        weighted, plain = weighted + factors[t] * row, plain + row
                parts = a, b, c, d, weighted, plain
                for k in range(6):
                    place = (first + k if k < 4 else rows + k - 4) * blocks + block
                    store(totals, place, load(totals, place) + parts[k])
    result = np.empty((size + 2, size))
    for j in range(size):
        result[size, j], result[size + 1, j] = totals[rows, j], totals[rows + 1, j]
        for k in range(j + 1):
            result[j, k] = result[k, j] = totals[j, k]
    return result
