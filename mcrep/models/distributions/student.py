"""Student's t with `nu` degrees of freedom, scaled to a variance of one."""

import math
from typing import ClassVar

import numpy as np
from scipy.special.cython_special import psi  # for one number, ten times as fast as the ufunc

from mcrep.arrays import Array
from mcrep.models.distributions.distribution import Distribution
from mcrep.models.parameters import Parameter
from mcrep.numerics.compiler import shared

NU = Parameter("nu", (2.05, 100.0), (2.001, math.inf), neutral=8.0)


@shared
def log_constant(nu: float) -> float:
    """The log-density at zero."""
    return math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2) - 0.5 * math.log(math.pi * (nu - 2))


@shared
def mean_absolute(nu: float) -> float:
    return 2 * math.exp(log_constant(nu)) * (1 - 1 / (nu - 1))


class Student(Distribution):
    name = "t"
    parameters = (NU,)
    meanings: ClassVar = {"nu": "the degrees of freedom of a t"}
    heavy_tailed: ClassVar = {"nu": 4.0}

    @staticmethod
    def constants(shape: tuple[float]) -> tuple[float, ...]:
        (nu,) = shape
        return log_constant(nu), 0.5 * (nu + 1), 1 / (nu - 2)

    @staticmethod
    def log_density(z: float, constants: tuple[float, ...]) -> float:
        height, power, narrowing = constants
        return height - power * math.log(1 + z * z * narrowing)

    def draw(self, rng: np.random.Generator, size: int, *shape: float) -> Array:
        (nu,) = shape
        return rng.standard_t(nu, size) * math.sqrt((nu - 2) / nu)

    def mean_absolute(self, *shape: float) -> float:
        return mean_absolute(*shape)

    def mean_log_square(self, *shape: float) -> float:
        (nu,) = shape
        return float(math.log(nu - 2) + psi(0.5) - psi(nu / 2))
