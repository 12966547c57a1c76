"""From derivatives observation by observation to a gradient and an information matrix.

A Jacobian is stored as blocks of sixteen parameters: its shape is (blocks, T, 16).
"""

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import kernel
from mcrep.numerics.lanes import LANES, load, store, total, zero

_RUN = 64  # points summed in the Jacobian's own precision before they join a float64 total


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
def weighted_sums(jacobian: Array, weights: Array) -> tuple[Array, Array]:
    """sum_t weights_t J_t and sum_t J_t."""
    blocks, length, _ = jacobian.shape
    weighted, plain = np.empty(blocks * LANES), np.empty(blocks * LANES)
    for block in range(blocks):
        weighted_sum = plain_sum = zero(weighted)
        for t in range(length):
            row = zero(weighted) + load(jacobian, block * length + t)
            weighted_sum += weights[t] * row
            plain_sum += row
        store(weighted, block, weighted_sum)
        store(plain, block, plain_sum)
    return weighted, plain


@kernel
def gram(jacobian: Array, size: int) -> Array:
    """sum_t J_t J_t' for the first `size` parameters."""
    blocks, length, _ = jacobian.shape
    result = np.zeros((blocks * LANES, blocks * LANES))
    for start in range(0, length, _RUN):
        for first in range(0, size, 4):
            left, i = jacobian[first // LANES], np.uintp(first % LANES)
            for block in range(blocks):
                a = b = c = d = zero(jacobian)
                for t in range(np.uintp(start), np.uintp(min(start + _RUN, length))):
                    row = load(jacobian, block * length + np.intp(t))
                    a += left[t, i] * row
                    b += left[t, i + np.uintp(1)] * row
                    c += left[t, i + np.uintp(2)] * row
                    d += left[t, i + np.uintp(3)] * row
                for offset, part in enumerate((a, b, c, d)):
                    at = (first + offset) * blocks + block
                    store(result, at, load(result, at) + part)
    return result[:size, :size].copy()
