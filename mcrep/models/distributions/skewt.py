"""Hansen's (1994) skewed t.

b z + a is a Student's t of variance one, stretched by 1 - skew below zero and by 1 + skew above.
"""

import math
from typing import ClassVar

import numpy as np
from scipy.special import stdtr

from mcrep.arrays import Array
from mcrep.models.distributions.distribution import Distribution
from mcrep.models.distributions.student import NU, Student, log_constant, mean_absolute
from mcrep.models.parameters import Parameter
from mcrep.numerics.compiler import shared

_STUDENT = Student()


@shared
def _centring(nu: float, skew: float) -> tuple[float, float]:
    """The a and b that give z a mean of zero and a variance of one."""
    a = 2 * skew * mean_absolute(nu)
    return a, math.sqrt(1 + 3 * skew * skew - a * a)


class SkewedT(Distribution):
    name = "skewt"
    parameters = (NU, Parameter("skew", (-0.99, 0.99), (-0.999, 0.999)))
    meanings: ClassVar = {"nu": "the degrees of freedom of a t"}
    heavy_tailed: ClassVar = {"nu": 4.0}

    @staticmethod
    def constants(shape: tuple[float, float]) -> tuple[float, ...]:
        nu, skew = shape
        a, b = _centring(nu, skew)
        below, above = 1 / ((nu - 2) * (1 - skew) ** 2), 1 / ((nu - 2) * (1 + skew) ** 2)
        return math.log(b) + log_constant(nu), 0.5 * (nu + 1), a, b, below, above

    @staticmethod
    def log_density(z: float, constants: tuple[float, ...]) -> float:
        height, power, a, b, below, above = constants
        y = b * z + a
        return height - power * math.log(1 + y * y * (below if y < 0 else above))

    def draw(self, rng: np.random.Generator, size: int, *shape: float) -> Array:
        nu, skew = shape
        a, b = _centring(nu, skew)
        sizes = np.abs(_STUDENT.draw(rng, size, nu))
        sides = np.where(rng.random(size) < (1 - skew) / 2, skew - 1, skew + 1)
        return np.asarray((sides * sizes - a) / b)

    def mean_absolute(self, *shape: float) -> float:
        """Twice E max(z, 0), which lies wholly on the longer side."""
        nu, skew = shape[0], abs(shape[1])
        a, b = _centring(nu, skew)
        edge = a / (1 + skew)
        beyond = 0.5 * mean_absolute(nu) * (1 + edge**2 / (nu - 2)) ** ((1 - nu) / 2)
        chance = float(stdtr(nu, -edge * math.sqrt(nu / (nu - 2))))
        return float(2 * (1 + skew) ** 2 * (beyond - edge * chance) / b)
