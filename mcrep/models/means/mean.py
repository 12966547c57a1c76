"""A mean that is linear in its parameters: r_t = sum_i b_i x_it + e_t."""

from typing import ClassVar

import numpy as np

from mcrep.arrays import Array
from mcrep.models.parameters import MU, Parameter
from mcrep.models.part import Part


class Mean(Part):
    parameters: ClassVar[tuple[Parameter, ...]] = ()
    meanings: ClassVar = {"mu": "the mean of the returns"}
    persists: ClassVar[bool] = False  # whether it can keep a series close to its last value

    def regressors(self, returns: Array) -> Array:
        """x_it, a row a parameter."""
        return np.ones((len(self.parameters), returns.size))

    def returns(self, residuals: Array, *values: float) -> Array:
        """The series that has these residuals."""
        return np.asarray(sum(values, 0.0) + residuals)

    def return_variances(self, forecasts: Array, *values: float) -> Array:
        """The variances of the next returns, from those of their residuals."""
        return forecasts

    def start(self, returns: Array) -> dict[str, float]:
        """Values that outliers do not move."""
        return {"mu": float(np.median(returns))} if self.parameters else {}


class Zero(Mean):
    name = "zero"


class Constant(Mean):
    name = "constant"
    parameters = (MU,)
