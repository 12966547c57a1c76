"""Student's t with `nu` degrees of freedom, scaled to a variance of one."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import ClassVar

import numpy as np
from scipy.special.cython_special import psi  # for one number, ten times as fast as the ufunc

from mcrep.arrays import Array
from mcrep.models.distributions.distribution import Distribution
from mcrep.models.parameters import Parameter
from mcrep.numerics.compiler import kernel
from mcrep.numerics.elementary import log, sum_of, sum_of_logs

NU = Parameter("nu", (2.05, 100.0), (2.001, math.inf), neutral=8.0)


@lru_cache(maxsize=8)  # a step of a search asks several times
def log_constant(nu: float) -> float:
    """The log-density at zero."""
    return math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2) - 0.5 * math.log(math.pi * (nu - 2))


@lru_cache(maxsize=8)
def _log_constant_slope(nu: float) -> float:
    return float(0.5 * (psi((nu + 1) / 2) - psi(nu / 2) - 1 / (nu - 2)))


@kernel
def _sum_of_spreads(z: Array, nu: float) -> float:
    spreads = np.empty(z.size)
    for t in range(z.size):
        spreads[t] = 1 + z[t] * z[t] * (1 / (nu - 2))
    return sum_of_logs(spreads)


@kernel
def _log_variance_scores(z: Array, nu: float) -> tuple[Array, float]:
    scores = np.empty(z.size)
    for t in range(z.size):
        scores[t] = 0.5 * (nu + 1) * z[t] * z[t] / (nu - 2 + z[t] * z[t]) - 0.5
    return scores, sum_of(scores)


@kernel
def _slopes(z: Array, nu: float, constant_slope: float) -> tuple[Array, Array]:
    pulls, by_nu, width = np.empty(z.size), np.empty((1, z.size)), 1 / (nu - 2)
    for t in range(z.size):
        pulls[t] = (nu + 1) * z[t] / (nu - 2 + z[t] * z[t])
    for t in range(z.size):
        by_nu[0, t] = constant_slope + 0.5 * (
            pulls[t] * z[t] * width - log(1 + z[t] * z[t] * width)
        )
    return pulls, by_nu


class Student(Distribution):
    name = "t"
    parameters = (NU,)
    meanings: ClassVar = {"nu": "the degrees of freedom of a t"}
    heavy_tailed: ClassVar = {"nu": 4.0}

    @staticmethod
    def log_density(z: float, constants: Array) -> float:
        return float(constants[0] - constants[1] * log(1 + z * z * constants[2]))

    def constants(self, *shape: float) -> Array:
        (nu,) = shape
        return np.array([log_constant(nu), 0.5 * (nu + 1), 1 / (nu - 2)])

    def draw(self, rng: np.random.Generator, size: int, *shape: float) -> Array:
        (nu,) = shape
        return rng.standard_t(nu, size) * math.sqrt((nu - 2) / nu)

    def loglik(self, z: Array, *shape: float) -> float:
        (nu,) = shape
        return z.size * log_constant(nu) - 0.5 * (nu + 1) * _sum_of_spreads(z, nu)

    def slopes(self, z: Array, *shape: float) -> tuple[Array, Array]:
        return _slopes(z, shape[0], _log_constant_slope(*shape))

    def summed_slopes(
        self, z: Array, loglik: float, *shape: float
    ) -> tuple[Array, Sequence[float]]:
        (nu,) = shape
        scores, summed = _log_variance_scores(z, nu)
        by_nu = z.size * _log_constant_slope(nu) + (loglik - z.size * log_constant(nu)) / (nu + 1)
        return scores, [by_nu + (summed + z.size / 2) / (nu - 2)]

    def mean_absolute(self, *shape: float) -> float:
        (nu,) = shape
        return 2 * math.exp(log_constant(nu)) * (1 - 1 / (nu - 1))

    def mean_absolute_slopes(self, *shape: float) -> list[float]:
        (nu,) = shape
        return [self.mean_absolute(nu) * (_log_constant_slope(nu) + 1 / ((nu - 1) * (nu - 2)))]

    def mean_log_square(self, *shape: float) -> float:
        (nu,) = shape
        return float(math.log(nu - 2) + psi(0.5) - psi(nu / 2))

    def information(self, *shape: float) -> tuple[Array, float]:
        (nu,) = shape
        # Those of the textbook t, whose squared scale is h (nu - 2) / nu.
        scale, cross = nu / (2 * (nu + 3)), -1 / ((nu + 1) * (nu + 3))
        below, above = 0.49995 * nu, 0.50005 * nu
        rise = psi(above) - psi(above + 0.5) - (psi(below) - psi(below + 0.5))
        own, link = rise / (4e-4 * nu) + cross * (nu + 5) / (2 * nu), 2 / (nu * (nu - 2))
        both = cross + link * scale
        matrix = np.array([[scale, both], [both, own + link * (cross + both)]])
        return matrix, nu * (nu + 1) / ((nu + 3) * (nu - 2))

    def typical_information(self, *shape: float) -> list[float]:
        (nu,) = shape
        return [(2 / (nu * max(nu - 2, 1))) ** 2]
