"""EGARCH, FIEGARCH and HYEGARCH.

ln h_t = omega_t + (1 + alpha L) / ((1 - beta L) (1 - tau + tau (1-L)^d)) g(z_{t-1})
g(z)   = theta z + gamma (|z| - E|z|)
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

from mcrep.arrays import Array
from mcrep.models.composed import Composed
from mcrep.models.parameters import BELOW_ONE, D, Parameter, signed_beta
from mcrep.models.recursion import Recursion
from mcrep.models.settings import Settings
from mcrep.models.variance_parts import Values, Volatility
from mcrep.models.volatility.log.coupled_recursion import CoupledRecursion
from mcrep.models.volatility.log.log_recursion import LogRecursion

TAU = Parameter("tau", (0.0, 1.0), (0.0, math.inf), neutral=1.0)
ALPHA = Parameter("alpha", (-BELOW_ONE, BELOW_ONE))
BETA = Parameter("beta", (-BELOW_ONE, BELOW_ONE), (-1.0, 1.0))
NEWS = [Parameter("theta"), Parameter("gamma")]


class Egarch(Volatility):
    name = "egarch"
    accepts = ("p", "q", "clip", "shock")
    omega = Parameter("omega", unit="log variance")
    can_step = ("theta", "gamma")
    meanings: ClassVar = {
        "omega": "the level of the log variance",
        "alpha": "the moving-average term of the log variance",
        "beta": "the weight of the last log variance",
        "theta": "the effect of an error's sign on the log variance",
        "gamma": "the effect of an error's size on the log variance",
        "d": "the memory of the log variance",
    }

    @classmethod
    def under(cls, settings: Settings, regimes: int) -> Volatility:
        return cls(settings) if regimes == 1 or cls.memory else _Switching(replace(settings, q=1))

    @property
    def terms(self) -> list[Parameter]:
        return [ALPHA] * self.settings.q + [BETA] * self.settings.p + NEWS

    def recursion(self, model: Composed, length: int, regressors: Array | None = None) -> Recursion:
        kind = CoupledRecursion if model.switching else LogRecursion
        return kind(model, length, regressors)

    def omega_per_level(self, beta: float) -> float:
        return 1.0

    def at_level(self, level: float) -> Values:
        beta = 0.75 * self.settings.p
        return {"omega": level * self.omega_per_level(beta), "d": 0.05, "beta": beta, "gamma": 0.05}

    def shifted(self, values: Values, shift: float) -> float:
        return values["omega"] + shift * self.omega_per_level(values.get("beta", 0.0))

    def along_ridge(self, values: Values, place: float) -> Values:
        old, beta = values["beta"], signed_beta(place)
        omega = values["omega"] * self.omega_per_level(beta) / max(self.omega_per_level(old), 1e-4)
        if "alpha" in values:
            return {"omega": omega, "alpha": values["alpha"] + old - beta, "beta": beta}
        size = math.sqrt((1 - beta) / (1 - old)) if beta > old else 1.0
        return {"omega": omega, "beta": beta} | {p.name: size * values[p.name] for p in NEWS}

    def embedded(self, simpler: Composed, values: Values) -> Values:
        theirs, moved = simpler.volatility, {}
        assert isinstance(theirs, Egarch)
        for regime in ("1", "2") if simpler.switching else ("",) * ("omega" in values):
            beta = values.get(f"beta{regime}", 0.0)
            level = values[f"omega{regime}"] / theirs.omega_per_level(beta)
            moved[f"omega{regime}"] = level * self.omega_per_level(beta)
        return values | moved


class _Switching(Egarch):
    """MRS-EGARCH as its paper has it: ln h_jt = omega_j + g_j(z_{t-1}) + beta_j ln h_j,t-1."""

    omega_scales_alone = False

    @property
    def terms(self) -> list[Parameter]:
        return [replace(BETA, domain=(-0.999999, 0.999999))] * self.settings.p + NEWS

    def meaning(self, name: str, values: Mapping[str, float]) -> str:
        if name == "omega" and values.get("beta"):
            return "the level of the log variance, times 1 - beta"
        return super().meaning(name, values)

    def omega_per_level(self, beta: float) -> float:
        return 1 - beta

    def single_settings(self) -> dict[str, Any]:
        return {"q": 0}

    def slow_and_fast(self, values: Values) -> Values:
        beta, theta = values.get("beta", 0.0), values["theta"]
        level, slow, fast = values["omega"] / (1 - beta), 0.9 + 0.1 * beta, 0.6 * beta
        return {
            **{"omega1": (level - 0.4) * (1 - slow), "beta1": slow, "theta1": 0.4 * theta},
            **{"omega2": level * (1 - fast), "beta2": fast, "theta2": 1.1 * theta},
        }

    def rescaled(self, model: Composed, x: Array, scale: float) -> Array:
        for j in (1, 2):
            x[model.index[f"omega{j}"]] -= 2 * math.log(scale) * model.value(x, f"beta{j}")
        return x


class Fiegarch(Egarch):
    name = "fiegarch"
    memory: ClassVar[tuple[Parameter, ...]] = (D,)
    short_memory = Egarch


class Hyegarch(Fiegarch):
    name = "hyegarch"
    memory = (D, TAU)
