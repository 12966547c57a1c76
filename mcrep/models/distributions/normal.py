"""The standard normal."""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.models.distributions.distribution import Distribution

_LOG_CONSTANT = -0.5 * math.log(2 * math.pi)


class Normal(Distribution):
    name = "normal"

    @staticmethod
    def constants(shape: tuple[()]) -> tuple[float]:
        return (_LOG_CONSTANT,)

    @staticmethod
    def log_density(z: float, constants: tuple[float]) -> float:
        return constants[0] - 0.5 * z * z

    def draw(self, rng: np.random.Generator, size: int, *shape: float) -> Array:
        return rng.standard_normal(size)

    def mean_absolute(self, *shape: float) -> float:
        return 2 * math.exp(_LOG_CONSTANT)
