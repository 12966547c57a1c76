"""Derivatives observation by observation: their layout for the kernels, and their moments."""

import math
from collections.abc import Mapping, Sequence
from operator import itemgetter

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.blocks import BLOCK, load, store, zero
from mcrep.numerics.compiler import kernel
from mcrep.numerics.lanes import aligned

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

    def pack(self, slopes: Array, positions: slice | Array | None = None) -> Array:
        """Blocks from a matrix whose columns are the parameters, or those at `positions`."""
        wide, packed = np.zeros((len(slopes), self.blocks * BLOCK)), self.empty(len(slopes))
        wide[:, slice(self.size) if positions is None else positions] = slopes
        packed[:] = wide.reshape(-1, self.blocks, BLOCK).transpose(1, 0, 2)
        return packed

    def unpack(self, packed: Array) -> Array:
        return np.concatenate(list(packed), axis=1)[:, : self.size]


class Coefficients:
    """A kernel's coefficients, each a parameter of the model or, if it lacks it, a constant."""

    def __init__(
        self, names: Sequence[str], index: Mapping[str, int], size: int, **absent: float
    ) -> None:
        self._constants = [absent.get(name, 0.0) for name in names]
        sources = [index.get(name, size + i) for i, name in enumerate(names)]
        self.derivatives = np.eye(size + len(names), size)[sources]
        self._pick = itemgetter(*sources, 0)  # with one source alone it would give no tuple
        self._packed: dict[bool, Array] = {}

    def at(self, x: Array) -> tuple[float, ...]:
        values: tuple[float, ...] = self._pick(x.tolist() + self._constants)
        return values[:-1]

    def packed(self, packing: Packing) -> Array:
        if packing.exact not in self._packed:
            self._packed[packing.exact] = packing.pack(self.derivatives)
        return self._packed[packing.exact]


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
