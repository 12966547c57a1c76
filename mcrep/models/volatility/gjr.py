"""GJR-GARCH(1,1,1): h_t = omega + (alpha + gamma [e_{t-1} < 0]) e_{t-1}^2 + beta h_{t-1}."""

from collections.abc import Mapping
from typing import Any, ClassVar

from mcrep.models.parameters import BELOW_ONE, Parameter
from mcrep.models.variance_parts import Values
from mcrep.models.volatility.level.garch import ALPHA, BETA, Garch, two_speeds
from mcrep.models.volatility.stepwise import Stepwise


class Gjr(Stepwise):
    name = "gjr"
    parameters = (ALPHA, Parameter("gamma"), BETA)
    starts = (
        {"omega": 0.1, "alpha": 0.08, "gamma": 0.08, "beta": 0.78},
        {"omega": 0.02, "alpha": 0.03, "gamma": 0.08, "beta": 0.91},
        {"omega": 0.5, "alpha": 0.2, "gamma": 0.0, "beta": 0.3},
    )
    regions: ClassVar = dict.fromkeys(
        ("arch", "stationary"),
        lambda p: {
            "alpha + gamma/2 + beta < 1": BELOW_ONE - p["alpha"] - p["gamma"] / 2 - p["beta"]
        },
    )

    def meaning(self, name: str, values: Mapping[str, float]) -> str:
        if name in ("alpha", "gamma") and values.get("gamma"):
            sign = "weight of a positive" if name == "alpha" else "added weight of a negative"
            return f"the {sign} shock's square"
        return "the asymmetry" if name == "gamma" else Garch.meanings[name]

    @staticmethod
    def step(h: float, e: float, omega: float, values: tuple[float, float, float]) -> float:
        alpha, gamma, beta = values
        return omega + (alpha + gamma * (e < 0)) * e * e + beta * h

    def slow_and_fast(self, values: Values) -> Values:
        return two_speeds(values, "alpha", "gamma")

    def inequalities(self, values: Mapping[str, Any]) -> Mapping[str, Any]:
        return {"alpha + gamma >= 0": values["alpha"] + values["gamma"]}
