"""The generalised error distribution: f(z) is proportional to exp(-|z / s|^nu).

It is Laplace's at nu = 1 and the normal at nu = 2.
"""

import math
from typing import ClassVar

import numpy as np

from mcrep.arrays import Array
from mcrep.models.distributions.distribution import Distribution
from mcrep.models.parameters import Parameter
from mcrep.numerics.compiler import shared


@shared
def _scale(nu: float) -> float:
    """The s that makes the variance one."""
    return math.exp(0.5 * (math.lgamma(1 / nu) - math.lgamma(3 / nu)))


@shared
def height_and_narrowing(nu: float) -> tuple[float, float]:
    """The log-density at zero, and 1 / s."""
    scale = _scale(nu)
    return math.log(nu / (2 * scale)) - math.lgamma(1 / nu), 1 / scale


@shared
def mean_absolute(nu: float) -> float:
    return _scale(nu) * math.exp(math.lgamma(2 / nu) - math.lgamma(1 / nu))


class GeneralisedError(Distribution):
    name = "ged"
    # Below one the density has a cusp at zero, and the likelihood a maximum at every return.
    parameters = (Parameter("nu", (1.01, 50.0), (0.2, 500.0), neutral=1.5),)
    meanings: ClassVar = {"nu": "the shape of a GED"}
    rough = True
    heavy_tailed: ClassVar = {"nu": 1.3}

    @staticmethod
    def constants(shape: tuple[float]) -> tuple[float, ...]:
        (nu,) = shape
        height, narrowing = height_and_narrowing(nu)
        return height, narrowing, nu

    @staticmethod
    def log_density(z: float, constants: tuple[float, ...]) -> float:
        height, narrowing, nu = constants
        return float(height - abs(z * narrowing) ** nu)

    def draw(self, rng: np.random.Generator, size: int, *shape: float) -> Array:
        (nu,) = shape
        sizes = rng.standard_gamma(1 + 1 / nu, size) ** (1 / nu)
        return np.asarray(_scale(nu) * sizes * rng.uniform(-1, 1, size))

    def mean_absolute(self, *shape: float) -> float:
        return mean_absolute(*shape)
