"""The GED, skewed as Fernandez and Steel (1998) do it, and as in the R package rugarch.

b z + a is a GED of variance one, stretched by `skew` above zero and by 1 / skew below.
"""

import math
from typing import ClassVar

import numpy as np
from scipy.special import gammaincc

from mcrep.arrays import Array
from mcrep.models.distributions.distribution import Distribution
from mcrep.models.distributions.ged import GeneralisedError, height_and_narrowing, mean_absolute
from mcrep.models.parameters import Parameter
from mcrep.numerics.compiler import shared

_GED = GeneralisedError()


@shared
def _centring(nu: float, skew: float) -> tuple[float, float]:
    """The a and b that give z a mean of zero and a variance of one."""
    a = mean_absolute(nu) * (skew - 1 / skew)
    return a, math.sqrt(skew**2 + skew**-2 - 1 - a * a)


class SkewedGeneralisedError(Distribution):
    name = "sged"
    parameters = (*_GED.parameters, Parameter("skew", (0.1, 10.0), (0.01, 100.0), neutral=1.0))
    meanings: ClassVar = _GED.meanings
    rough = True
    heavy_tailed: ClassVar = _GED.heavy_tailed

    @staticmethod
    def constants(shape: tuple[float, float]) -> tuple[float, ...]:
        nu, skew = shape
        (a, b), (height, narrowing) = _centring(nu, skew), height_and_narrowing(nu)
        height += math.log(2 * b / (skew + 1 / skew))
        return height, nu, a, b, narrowing * skew, narrowing / skew

    @staticmethod
    def log_density(z: float, constants: tuple[float, ...]) -> float:
        height, nu, a, b, below, above = constants
        y = b * z + a
        return float(height - abs(y * (below if y < 0 else above)) ** nu)

    def draw(self, rng: np.random.Generator, size: int, *shape: float) -> Array:
        nu, skew = shape
        a, b = _centring(nu, skew)
        sizes = np.abs(_GED.draw(rng, size, nu))
        sides = np.where(rng.random(size) < 1 / (1 + skew**2), -1 / skew, skew)
        return np.asarray((sides * sizes - a) / b)

    def mean_absolute(self, *shape: float) -> float:
        """Twice E max(z, 0), which lies wholly on the longer side."""
        nu, skew = shape[0], max(shape[1], 1 / shape[1])
        a, b = _centring(nu, skew)
        edge = (a / skew * height_and_narrowing(nu)[1]) ** nu
        beyond = skew * mean_absolute(nu) * gammaincc(2 / nu, edge)
        return float(2 * (beyond - a * gammaincc(1 / nu, edge)) / (1 + skew**-2) / b)
