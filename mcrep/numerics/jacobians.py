"""Derivatives observation by observation: their layout for the kernels, and their moments."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.blocks import BLOCK, load, store, zero
from mcrep.numerics.compiler import inlined
from mcrep.numerics.lanes import aligned
from mcrep.numerics.native import IndexMatrix, Indices, Matrix, Native, Vector, method

_RUN = 128  # points summed in the Jacobian's own precision before they join a float64 total
WEIGHTED, PLAIN = -2, -1  # the last rows of the moments


class Packing:
    """Derivatives in `size` parameters, as blocks of eight, in single precision or exact."""

    def __init__(self, size: int, exact: bool) -> None:
        self.size, self.exact = size, exact
        self.blocks = math.ceil(size / BLOCK)
        self.dtype = np.float64 if exact else np.float32

    def empty(self, rows: int) -> Array:
        return aligned((self.blocks, rows, BLOCK), self.dtype)

    def pack(self, slopes: Array, positions: Array | None = None) -> Array:
        """Blocks from a matrix whose columns are the parameters, or those at `positions`."""
        wide, packed = np.zeros((len(slopes), self.blocks * BLOCK)), self.empty(len(slopes))
        wide[:, slice(self.size) if positions is None else positions] = slopes
        packed[:] = wide.reshape(-1, self.blocks, BLOCK).transpose(1, 0, 2)
        return packed

    def unpack(self, packed: Array) -> Array:
        return np.concatenate(list(packed), axis=1)[:, : self.size]


@inlined
def packed(slopes: Array, positions: Array, like: Array) -> Array:
    """`Packing.pack` for kernels, from a row a parameter. Without any, the result has no rows."""
    count, length = slopes.shape
    result = np.zeros((like.shape[0], length if count else 0, BLOCK), like.dtype)
    for i in range(count):
        block, lane = np.uintp(positions[i] // BLOCK), np.uintp(positions[i] % BLOCK)
        for t in range(length):
            result[block, t, lane] = slopes[i, t]
    return result


class Coefficients(Native):
    """A recursion's coefficients, each a parameter of the model or, if it lacks it, a constant."""

    sources: IndexMatrix  # a row a regime; those past the parameters are in `constants`
    constants: Vector
    slopes: Matrix  # for one regime after the other, a row for each parameter
    everything: Indices  # the positions of all the parameters

    def __init__(
        self, names: Sequence[str], indices: Sequence[Mapping[str, int]], size: int, **absent: float
    ) -> None:
        self.constants = np.array([absent.get(name, 0.0) for name in names])
        self.sources = np.array(
            [[index.get(name, size + i) for i, name in enumerate(names)] for index in indices]
        )
        unit = np.eye(size, size + len(names))
        self.slopes = np.concatenate([unit[:, sources] for sources in self.sources])
        self.everything = np.arange(size)

    def at(self, x: Array, regime: int) -> tuple[float, ...]:
        return tuple(np.concatenate((x, self.constants))[self.sources[regime]].tolist())

    @method
    def taken(self, x: Vector, regime: int) -> Vector:
        """`at`, for kernels."""
        values = np.empty(self.constants.size)
        for i in range(values.size):
            source = self.sources[regime, i]
            values[i] = x[source] if source < x.size else self.constants[i]
        return values


@inlined
def slopes_of(values: Coefficients, regime: int) -> Array:
    size = values.everything.size
    return values.slopes[regime * size : (regime + 1) * size]


@inlined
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
