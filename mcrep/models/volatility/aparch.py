"""APARCH(1,1,1), for s = sqrt(h):

s_t^delta = omega + alpha (|e_{t-1}| - gamma e_{t-1})^delta + beta s_{t-1}^delta
"""

from collections.abc import Mapping
from typing import ClassVar

from mcrep.arrays import Array
from mcrep.models.composed import Composed
from mcrep.models.parameters import BELOW_ONE, Parameter
from mcrep.models.variance_parts import Values
from mcrep.models.volatility.level.garch import ALPHA, BETA, Garch, two_speeds
from mcrep.models.volatility.stepwise import Stepwise


class Aparch(Stepwise):
    name = "aparch"
    parameters = (ALPHA, Parameter("gamma", (-0.9997, 0.9997), (-1.0, 1.0)), BETA)
    shared = (Parameter("delta", (0.05, 4.0), (0.01, 10.0), neutral=2.0),)
    starts = (
        {"omega": 0.1, "alpha": 0.12, "gamma": 0.2, "beta": 0.78, "delta": 2.0},
        {"omega": 0.03, "alpha": 0.08, "gamma": 0.4, "beta": 0.91, "delta": 1.2},
        {"omega": 0.5, "alpha": 0.2, "gamma": 0.0, "beta": 0.3, "delta": 1.5},
    )
    regions: ClassVar = {"arch": lambda p: {"alpha + beta < 1": BELOW_ONE - p["alpha"] - p["beta"]}}
    omega_scales_alone = False
    rough = True

    def meaning(self, name: str, values: Mapping[str, float]) -> str:
        if name == "delta":
            return super().meaning(name, values)
        if name == "gamma":
            return "the tilt of a shock's size" if values.get("gamma") else "the asymmetry"
        tilted, delta = name == "alpha" and values.get("gamma"), values.get("delta", 2)
        words = "the weight of the last tilted shock" if tilted else Garch.meanings[name]
        return words + f", with the power {delta:g} in place of 2" * (delta != 2)

    @staticmethod
    def step(h: float, e: float, omega: float, values: tuple[float, float, float, float]) -> float:
        alpha, gamma, beta, delta = values
        power = omega + alpha * (abs(e) - gamma * e) ** delta + beta * h ** (delta / 2)
        return float(power ** (2 / delta))

    def slow_and_fast(self, values: Values) -> Values:
        return two_speeds(values, "alpha")

    def power(self, values: Values) -> float:
        return values["delta"]

    def rescaled(self, model: Composed, x: Array, scale: float) -> Array:
        x[[p.unit == "variance" for p in model.parameters]] *= scale ** (
            model.value(x, "delta") - 2
        )
        return x
