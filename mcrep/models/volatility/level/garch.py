"""GARCH: h_t = omega_t + alpha e_{t-1}^2 + beta h_{t-1}."""

import math
from collections.abc import Mapping
from typing import ClassVar

from mcrep.arrays import Array
from mcrep.models.composed import Composed
from mcrep.models.parameters import BELOW_ONE, Parameter
from mcrep.models.recursion import Recursion
from mcrep.models.variance_parts import Values, Volatility
from mcrep.models.volatility.level.level_recursion import LevelRecursion, Shapes

ALPHA = Parameter("alpha", (0.0, math.inf), (0.0, math.inf))
BETA = Parameter("beta", (0.0, BELOW_ONE), (0.0, 0.999999))


class Garch(Volatility):
    name = "garch"
    accepts: ClassVar[tuple[str, ...]] = ("p", "q", "placement", "presample")
    tolerance = 1e-10  # cheap here, and GARCH has a benchmark to six digits
    regions: ClassVar = dict.fromkeys(
        ("arch", "stationary"), lambda p: {"alpha + beta < 1": BELOW_ONE - p["alpha"] - p["beta"]}
    )
    meanings: ClassVar = {
        "omega": "the intercept of the variance",
        "alpha": "the weight of the last square",
        "beta": "the weight of the last variance",
        "phi": "the autoregressive term of the squares",
        "d": "the memory of the squares",
    }

    def meaning(self, name: str, values: Mapping[str, float]) -> str:
        if name == "omega" and self.settings.placement == "outside" and values.get("beta"):
            return "the intercept of the variance, divided by 1 - beta"
        return super().meaning(name, values)

    @property
    def terms(self) -> list[Parameter]:
        return [ALPHA] * self.settings.q + [BETA] * self.settings.p

    def recursion(self, model: Composed, length: int, regressors: Array | None = None) -> Recursion:
        return LevelRecursion(model, length, regressors, self.shapes)

    def shapes(self, best: Values | None) -> Shapes:
        """Groups of starts without omega: the first ones, or those that the best fit suggests."""
        usual = {"alpha": 0.08, "beta": 0.9}, {"alpha": 0.15, "beta": 0.75}
        return [] if best else [usual, ({"alpha": 0.2, "beta": 0.3},)]

    def at_level(self, level: float) -> Values:
        alpha, beta = 0.1 * self.settings.q, 0.65 * self.settings.p
        omega = math.exp(level) * (1 - alpha - beta)
        return {"omega": omega, "d": 0.02, "alpha": alpha, "phi": alpha + beta, "beta": beta}

    def slow_and_fast(self, values: Values) -> Values:
        return two_speeds(values, "alpha")


def two_speeds(values: Values, *reactions: str) -> Values:
    """`reactions` name the weights on the last square."""
    omega, beta = values.get("omega", 0.0), values.get("beta", 0.0)
    return {
        **{"omega1": 0.05 * omega, "beta1": 0.88 + 0.12 * beta},
        **{"omega2": 1.5 * omega, "beta2": 0.85 * beta},
        **{f"{name}1": 0.1 * values.get(name, 0.0) for name in reactions},
        **{f"{name}2": 1.7 * values.get(name, 0.0) for name in reactions},
    }
