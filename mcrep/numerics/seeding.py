"""The translation between a model's parameter vector and a kernel's coefficients and lanes."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import kernel
from mcrep.numerics.lanes import LANES, aligned


class Lanes:
    """Derivatives in `size` parameters, as blocks of sixteen, in single precision or exact."""

    def __init__(self, size: int, exact: bool) -> None:
        self.size, self.exact = size, exact
        self.blocks = math.ceil(size / LANES)
        self.dtype = np.float64 if exact else np.float32

    def empty(self, rows: int) -> Array:
        return aligned((self.blocks, rows, LANES), self.dtype)

    def pack(self, slopes: Array, positions: Sequence[int] | Array | None = None) -> Array:
        """Blocks from a matrix whose columns are the parameters, or those at `positions`."""
        packed = self.empty(len(slopes))
        packed.fill(0)
        for column, position in enumerate(range(self.size) if positions is None else positions):
            packed[position // LANES, :, position % LANES] = slopes[:, column]
        return packed

    def unpack(self, packed: Array) -> Array:
        return np.concatenate(list(packed), axis=1)[:, : self.size]


class Coefficients:
    """A kernel's coefficients, each a parameter of the model or, if it lacks it, a constant."""

    def __init__(
        self, names: Sequence[str], index: Mapping[str, int], size: int, **absent: float
    ) -> None:
        self._constants = np.array([0.0 if n in index else absent.get(n, 0.0) for n in names])
        self._sources = np.array([index.get(name, -1) for name in names])
        self.derivatives = (self._sources[:, None] == np.arange(size)).astype(float)
        self._packed: dict[bool, Array] = {}

    def at(self, x: Array) -> Array:
        return _gathered(x, self._sources, self._constants)

    def packed(self, lanes: Lanes) -> Array:
        if lanes.exact not in self._packed:
            self._packed[lanes.exact] = lanes.pack(self.derivatives)
        return self._packed[lanes.exact]


@kernel
def _gathered(x: Array, sources: Array, constants: Array) -> Array:
    values = np.empty(sources.size)
    for i in range(values.size):
        values[i] = constants[i] if sources[i] < 0 else x[sources[i]]
    return values
