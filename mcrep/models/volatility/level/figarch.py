"""FIGARCH, and HYGARCH, which frees its tau from one.

(1 - beta L) h_t = omega_t + [1 - beta L - (1 - phi L) (1 - tau + tau (1-L)^d)] e_t^2
"""

import math
from collections.abc import Mapping
from typing import Any, ClassVar

from mcrep.models.composed import Composed
from mcrep.models.parameters import BELOW_ONE, Parameter, signed_beta
from mcrep.models.variance_parts import Values
from mcrep.models.volatility.level.garch import Garch
from mcrep.models.volatility.level.level_recursion import Shapes

D = Parameter("d", (0.0, 1.0), (0.0, 1.0))
TAU = Parameter("tau", (0.0, 2.0), (0.0, math.inf), neutral=1.0)
PHI = Parameter("phi", (-BELOW_ONE, BELOW_ONE), (-1.0, 1.0))
BETA = Parameter("beta", (-BELOW_ONE, BELOW_ONE), (-0.999999, 0.999999))

# phi and beta nearly cancel, so each stretch of the line phi = beta can hold a maximum of its own.
_ALONG_THE_RIDGE: Shapes = [
    ({"d": 0.3, "phi": 0.15, "beta": 0.2}, {"d": 0.6, "phi": 0.15, "beta": 0.55}),
    ({"d": 0.35, "phi": 0.97, "beta": 0.97},),
    ({"d": 0.05, "phi": 0.85, "beta": 0.7},),
    ({"d": 0.3, "phi": -0.6, "beta": -0.55},),
]
_WHEN_PERSISTENT: Shapes = [
    ({"d": 0.8, "phi": 0.7, "beta": 0.82},),
    ({"d": 0.5, "phi": 0.995, "beta": 0.995},),
]
_WITHOUT_PHI: Shapes = [
    ({"d": 0.4, "beta": 0.3}, {"d": 0.2, "beta": 0.1}),
    ({"d": 0.8, "beta": 0.7},),
]


def _box_of_arch(p: Mapping[str, Any]) -> dict[str, Any]:
    d, phi, beta = p["d"], p["phi"], p["beta"]
    return {
        "phi >= 0": phi,
        "phi <= (1 - d)/2": (1 - d) / 2 - phi,
        "beta >= 0": beta,
        "beta <= d + phi": d + phi - beta,
    }


def _bollerslev_mikkelsen(p: Mapping[str, Any]) -> dict[str, Any]:
    d, phi, beta = p["d"], p["phi"], p["beta"]
    second = beta * (phi - beta + d) - d * (phi - (1 - d) / 2)
    return {
        "beta - d <= phi": d + phi - beta,
        "phi <= (2 - d)/3": (2 - d) / 3 - phi,
        "d (phi - (1 - d)/2) <= beta (phi - beta + d)": second,
    }


class Figarch(Garch):
    name = "figarch"
    accepts = (*Garch.accepts, "truncation")
    memory: ClassVar[tuple[Parameter, ...]] = (D,)
    short_memory = Garch
    tolerance = 1e-6
    regions: ClassVar[dict[str, Any]] = {
        "arch": _box_of_arch,
        "bollerslev-mikkelsen": _bollerslev_mikkelsen,
    }

    @property
    def terms(self) -> list[Parameter]:
        return [PHI] * self.settings.q + [BETA] * self.settings.p

    def shapes(self, best: Values | None) -> Shapes:
        p, q = self.settings.p, self.settings.q
        if best:
            return _WHEN_PERSISTENT if p and q and best["d"] > 0.5 else []
        return _ALONG_THE_RIDGE if p and q else _WITHOUT_PHI[: 1 + p]

    def along_ridge(self, values: Values, place: float) -> Values:
        old, beta = values["beta"], signed_beta(place)
        omega = values["omega"] * (1 - beta) / max(1 - old, 1e-4)
        return {"omega": omega, "phi": values.get("phi", 0.0) + beta - old, "beta": beta}

    def embedded(self, simpler: Composed, values: Values) -> Values:
        if "d" in values:
            return values
        regimes = ("1", "2") if simpler.switching else ("",)  # GARCH has d = 0, phi = alpha + beta
        return values | {f"phi{j}": values[f"alpha{j}"] + values[f"beta{j}"] for j in regimes}


class Hygarch(Figarch):
    name = "hygarch"
    memory = (D, TAU)
