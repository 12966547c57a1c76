"""Intercepts that move with time: one level a state, plus Fourier terms."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from mcrep.arrays import Array
from mcrep.models.parameters import ANY, Parameter
from mcrep.models.settings import Settings
from mcrep.numerics.elementary import combine


def steps_and_waves(omega: Parameter, settings: Settings) -> list[Parameter]:
    """The levels, then sin1, cos1, ..., sink, cosk."""
    levels, k = settings.segments, settings.k
    steps = [omega] if levels == 1 else [omega.suffixed(i + 1) for i in range(levels)]
    added_to_variance = omega.unit == "variance" and settings.fourier == "linear"
    wave = Parameter("", ANY, ANY, "variance" if added_to_variance else "none")
    waves = [replace(wave, name=f"{f}{j + 1}") for j in range(k) for f in ("sin", "cos")]
    return steps + waves


def equal_segments(length: int, segments: int) -> Array:
    """The segment of each point, from zero. Segment i of m ends at floor(iT/m)."""
    ends = np.arange(segments + 1) * length // segments
    return np.repeat(np.arange(segments), np.diff(ends))


class Intercept:
    """omega_t over one sample, linear in the parameters of `steps_and_waves`."""

    linear = True

    def __init__(self, states: Array, levels: int, k: int) -> None:
        length = states.size
        self.can_dip = levels + k > 1  # whether positive levels leave room for w_t <= 0
        self.basis = np.empty((levels + 2 * k, length))
        self.basis[:levels] = states == np.arange(levels)[:, None]
        turn = wave = np.exp(2j * np.pi * np.arange(1, length + 1) / length) if k else np.empty(0)
        for row in range(levels, levels + 2 * k, 2):
            self.basis[row], self.basis[row + 1] = wave.imag, wave.real
            wave = wave * turn

    def path(self, values: Array) -> Array:
        return combine(values, self.basis)

    def slopes(self, values: Array) -> Array:
        """The path's derivatives, a row a parameter."""
        return self.basis

    def regress(self, target: Array) -> Array:
        """The parameters whose path is nearest to `target`."""
        return np.asarray(self._inverse_gram @ np.einsum("it,t", self.basis, target))

    @cached_property
    def _inverse_gram(self) -> Array:
        return np.linalg.pinv(np.einsum("it,jt", self.basis, self.basis), hermitian=True)
