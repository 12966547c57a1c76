"""The translation between a model's parameter vector and a kernel's coefficients and lanes."""

import math
from collections.abc import Mapping, Sequence
from operator import itemgetter

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.blocks import BLOCK
from mcrep.numerics.lanes import aligned


class Lanes:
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

    def packed(self, lanes: Lanes) -> Array:
        if lanes.exact not in self._packed:
            self._packed[lanes.exact] = lanes.pack(self.derivatives)
        return self._packed[lanes.exact]
