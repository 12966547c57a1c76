"""From derivatives observation by observation to a gradient and an information matrix.

A Jacobian is stored as blocks of sixteen parameters: its shape is (blocks, T, 16).
"""

from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.lanes import LANES, load, store, total, zero

_RUN = 128  # points summed in the Jacobian's own precision before they join a float64 total


@kernel
def project(rows: Array, weights: Array) -> Array:
    """rows @ weights, without waking a threaded BLAS for so little."""
    result, whole = np.empty(rows.shape[0]), weights.size // LANES
    for i in range(result.size):
        row, lanes = rows[i], zero(weights)
        for block in range(whole):
            lanes += load(row, block) * load(weights, block)
        result[i] = total(lanes)
        for t in range(whole * LANES, weights.size):
            result[i] += row[t] * weights[t]
    return result


@kernel
def moments(jacobian: Array, weights: Array, size: int) -> tuple[Array, Array, Array]:
    """sum_t weights_t J_t, sum_t J_t and sum_t J_t J_t', for the first `size` parameters."""
    blocks, length, _ = jacobian.shape
    rows = 4 * ((size + 3) // 4)
    totals, factors = np.zeros((rows + 2, blocks * LANES)), np.empty(_RUN, jacobian.dtype)
    for start in range(0, length, _RUN):
        count = min(_RUN, length - start)
        for t in range(count):
            factors[t] = weights[np.uintp(start + t)]
        for block in range(blocks):
            first_row, a, b = block * length + start, zero(jacobian), zero(jacobian)
            for t in range(count):
                row = load(jacobian, first_row + t)
                a, b = a + factors[t] * row, b + row
            _add(totals, rows * blocks + block, a)
            _add(totals, (rows + 1) * blocks + block, b)
            for first in range(0, rows, 4):
                left, i = jacobian[first // LANES, start:], np.uintp(first % LANES)
                a = b = c = d = zero(jacobian)
                for t in range(count):
                    row = load(jacobian, first_row + t)
                    a, b = a + left[t, i] * row, b + left[t, i + np.uintp(1)] * row
                    c, d = c + left[t, i + np.uintp(2)] * row, d + left[t, i + np.uintp(3)] * row
                for offset, part in enumerate((a, b, c, d)):
                    _add(totals, (first + offset) * blocks + block, part)
    gram = np.empty((size, size))
    for j in range(size):
        for k in range(size):
            gram[j, k] = totals[j, k]
    return totals[rows, :size], totals[rows + 1, :size], gram


@inlined
def _add(totals: Array, at: int, part: Any) -> None:
    store(totals, at, load(totals, at) + part)
