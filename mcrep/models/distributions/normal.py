"""The standard normal."""

import math
from collections.abc import Sequence

import numpy as np

from mcrep.arrays import Array
from mcrep.models.distributions.distribution import Distribution
from mcrep.numerics.compiler import kernel
from mcrep.numerics.elementary import project

_LOG_CONSTANT = -0.5 * math.log(2 * math.pi)
_INFORMATION = np.array([[0.5]]), 1.0


@kernel
def _log_variance_scores(z: Array) -> Array:
    scores = np.empty(z.size)
    for t in range(z.size):
        scores[t] = 0.5 * z[t] * z[t] - 0.5
    return scores


class Normal(Distribution):
    name = "normal"

    @staticmethod
    def log_density(z: float, constants: Array) -> float:
        return _LOG_CONSTANT - 0.5 * z * z

    def constants(self, *shape: float) -> Array:
        return np.empty(0)

    def draw(self, rng: np.random.Generator, size: int, *shape: float) -> Array:
        return rng.standard_normal(size)

    def loglik(self, z: Array, *shape: float) -> float:
        return z.size * _LOG_CONSTANT - 0.5 * float(project(z[None], z)[0])

    def slopes(self, z: Array, *shape: float) -> tuple[Array, Array]:
        return z, np.empty((0, z.size))

    def summed_slopes(
        self, z: Array, loglik: float, *shape: float
    ) -> tuple[Array, Sequence[float]]:
        return _log_variance_scores(z), ()

    def mean_absolute(self, *shape: float) -> float:
        return 2 * math.exp(_LOG_CONSTANT)

    def information(self, *shape: float) -> tuple[Array, float]:
        return _INFORMATION
