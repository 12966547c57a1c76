"""r_t = mu + ar1 r_{t-1} + e_t. The return before the sample is taken at the sample's mean."""

from collections.abc import Mapping
from itertools import accumulate

import numpy as np

from mcrep.arrays import Array
from mcrep.models.means.mean import Mean
from mcrep.models.parameters import BELOW_ONE, MU, Parameter
from mcrep.numerics.elementary import geometric


class Ar1(Mean):
    name = "ar1"
    persists = True
    parameters = (MU, Parameter("ar1", (-BELOW_ONE, BELOW_ONE), (-0.999999, 0.999999)))

    def meaning(self, name: str, values: Mapping[str, float]) -> str:
        if name == "mu" and values.get("mu") and values.get("ar1"):
            return "the intercept of an autoregression"
        return super().meaning(name, values)

    def regressors(self, returns: Array) -> Array:
        return np.array([np.ones(returns.size), np.append(returns.mean(), returns[:-1])])

    def returns(self, residuals: Array, *values: float) -> Array:
        mu, ar1 = values
        # The first deviation has the spread that a long past would have given it.
        shocks = np.append(residuals[0] / np.sqrt(1 - ar1 * ar1), residuals[1:])
        return np.asarray(mu / (1 - ar1) + geometric(shocks, ar1, 0.0)[1:])

    def return_variances(self, forecasts: Array, *values: float) -> Array:
        carried = values[1] ** 2
        return np.array([*accumulate(forecasts.tolist(), lambda last, h: carried * last + h)])

    def start(self, returns: Array) -> dict[str, float]:
        signs = np.sign(returns - (centre := float(np.median(returns))))
        ar1 = float(np.sin(np.pi / 2 * np.mean(signs[1:] * signs[:-1])))
        return {"mu": centre * (1 - ar1), "ar1": ar1}
