"""The translation between a model's parameter vector and a kernel's coefficients and lanes."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.lanes import LANES, zero_rows


class Lanes:
    """Derivatives in `size` parameters, laid out as the kernels want them."""

    def __init__(self, size: int, exact: bool) -> None:
        self.size, self.exact = size, exact
        self.blocks = math.ceil(size / LANES)
        self._like = np.empty(0, np.float64 if exact else np.float32)

    def zeros(self, rows: int) -> Array:
        return zero_rows(self.blocks * rows, self._like).reshape(self.blocks, rows, LANES)

    def pack(self, columns: Array, first: int = 0) -> Array:
        """Blocks from a matrix whose columns are the parameters from `first` on."""
        packed = self.zeros(columns.shape[0])
        for block in range(first // LANES, self.blocks):
            lane = max(first - block * LANES, 0)
            part = columns[:, block * LANES + lane - first :][:, : LANES - lane]
            packed[block, :, lane : lane + part.shape[1]] = part
        return packed

    def unpack(self, packed: Array) -> Array:
        return np.concatenate(list(packed), axis=1)[:, : self.size]


class Coefficients:
    """A kernel's coefficients, each a parameter of the model or, if it lacks it, a constant."""

    def __init__(
        self, names: Sequence[str], index: Mapping[str, int], absent: Mapping[str, float]
    ) -> None:
        self._constants = np.array([absent.get(name, 0.0) for name in names])
        self._slots = np.array([i for i, name in enumerate(names) if name in index], dtype=int)
        self._sources = np.array([index[name] for name in names if name in index], dtype=int)
        self.derivatives = np.zeros((len(names), len(index)))
        self.derivatives[self._slots, self._sources] = 1

    def at(self, x: Array) -> Array:
        coefficients = self._constants.copy()
        coefficients[self._slots] = x[self._sources]
        return coefficients
