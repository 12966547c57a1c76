"""omega_t over one sample, as a function of the intercept's parameters."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.elementary import combine, project
from mcrep.numerics.jacobians import Packing
from mcrep.numerics.native import Matrix, Native, Vector, method


class Regimes(NamedTuple):
    """The probability of regime 1 at each time, given the returns so far and given them all."""

    filtered: Array
    smoothed: Array


@dataclass(frozen=True, eq=False)
class Pattern:
    """omega_t is the level of state `states[t]`, and `shape[t]` moves its ln h or ln omega."""

    states: Array
    shape: Array | float = 0.0
    extra_df: float = 0.0  # spent on the shape
    details: dict[str, float] = field(default_factory=dict)
    change_points: list[int] | None = None
    regimes: Regimes | None = None

    @classmethod
    def failed(cls, length: int) -> "Pattern":
        """After a failed first stage. No parameters have a finite likelihood under it."""
        return cls(np.zeros(length, dtype=int), math.nan)

    def visited(self, levels: int) -> Array:
        return np.asarray(np.bincount(self.states, minlength=levels) > 0)


def waves(length: int, k: int) -> Array:
    """sin(2 pi j t/T) and cos(2 pi j t/T) for j from 1 to k, a row each."""
    rows = np.empty((2 * k, length))
    turn = wave = np.exp(2j * np.pi * np.arange(1, length + 1) / length) if k else np.empty(0)
    for row in range(0, 2 * k, 2):
        rows[row], rows[row + 1] = wave.imag, wave.real
        wave = wave * turn
    return rows


def indicators(states: Array, levels: int) -> Array:
    return np.asarray(states == np.arange(levels)[:, None], dtype=float)


class Path(Native):
    """A weighted sum of the rows of `basis`, plus an `offset`."""

    linear = True
    basis: Matrix
    offset: Vector  # empty if there is none
    constant: bool

    def __init__(self, basis: Array, offset: Array | None = None) -> None:
        self.basis, self.offset = basis, np.empty(0) if offset is None else offset
        self.can_dip = len(basis) > 1  # whether positive levels leave room for omega_t <= 0
        self.constant = bool(
            self.linear and offset is None and len(basis) == 1 and (basis == 1).all()
        )
        self._packed: dict[object, Array] = {}

    def at(self, values: Array) -> Array:
        """Its order of operations must stay: a seed keeps its series to the bit."""
        path = combine(values, self.basis)
        return path + self.offset if self.offset.size else path

    @method
    def briefly(self, values: Vector) -> Vector:
        """The path for a kernel, which takes one number for one that never changes."""
        if self.constant:
            return values
        path = combine(values, self.basis)
        for t in range(self.offset.size):
            path[t] += self.offset[t]
        return path

    @method
    def slopes(self, values: Vector) -> Matrix:
        """The path's derivatives, a row a parameter."""
        return self.basis

    def packed(self, size: int, positions: Array) -> Array:
        """Each regime's Jacobian in turn, or nothing if it depends on the values."""
        if (key := (size, positions.tobytes())) not in self._packed:
            slopes = self.basis.T[: self.linear * (1 if self.constant else self.basis.size)]
            blocks = [Packing(size, exact=False).pack(slopes, own) for own in positions]
            self._packed[key] = np.concatenate(blocks) if blocks[1:] else blocks[0]
        return self._packed[key]

    def regress(self, target: Array) -> Array:
        """The weights of the rows of `basis` whose path is nearest to `target`."""
        target = target - self.offset if self.offset.size else target
        return np.asarray(self._inverse_gram @ project(self.basis, target))

    @cached_property
    def _inverse_gram(self) -> Array:
        return np.linalg.pinv(np.einsum("it,jt", self.basis, self.basis), hermitian=True)
