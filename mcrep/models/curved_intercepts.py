"""Intercepts of the level family that are not linear in their parameters."""

import numpy as np
from scipy.special import expit

from mcrep.arrays import Array
from mcrep.models.intercepts import Intercept
from mcrep.numerics.elementary import combine


class ExponentialIntercept(Intercept):
    """A state's level times exp(the Fourier terms), which is positive for any such terms."""

    linear = False

    def __init__(self, states: Array, levels: int, k: int) -> None:
        super().__init__(states, levels, k)
        self._levels = levels
        self.can_dip = levels > 1

    def path(self, values: Array) -> Array:
        level, factor = self._parts(values)
        return np.asarray(level * factor)

    def slopes(self, values: Array) -> Array:
        level, factor = self._parts(values)
        slopes = self.basis * factor
        slopes[self._levels :] *= level
        return np.asarray(slopes)

    def _parts(self, values: Array) -> tuple[Array, Array]:
        n = self._levels
        return combine(values[:n], self.basis[:n]), np.exp(combine(values[n:], self.basis[n:]))


class LogisticIntercept(Intercept):
    """omega + sum_r shift_r / (1 + exp(-speed_r (t/T - location_r))).

    Its values are omega, then shift, speed and location for each transition.
    """

    linear = False

    def __init__(self, length: int) -> None:
        super().__init__(np.zeros(length), 1, 0)
        self.can_dip = True
        self._times = np.arange(1, length + 1) / length

    def path(self, values: Array) -> Array:
        path = np.full(self._times.size, values[0])
        for shift, speed, location in values[1:].reshape(-1, 3):
            path += shift * self._progress(speed, location)
        return path

    def slopes(self, values: Array) -> Array:
        rows = [self.basis[0]]
        for shift, speed, location in values[1:].reshape(-1, 3):
            progress = self._progress(speed, location)
            pace = shift * progress * (1 - progress)
            rows += [progress, pace * (self._times - location), -speed * pace]
        return np.array(rows)

    def _progress(self, speed: float, location: float) -> Array:
        # Cutting off the far tails keeps single precision clear of slow subnormal numbers.
        distance = speed * (self._times - location)
        return np.asarray(expit(distance) * (distance > -36))
