"""The log family with two regimes.

In the long-memory models omega_j is the level of ln h in regime j. MRS-EGARCH is
ln h_jt = omega_j + g_j(z_{t-1}) + beta_j ln h_j,t-1, whose level is omega_j / (1 - beta_j).
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mcrep.arrays import Array
from mcrep.models import distributions
from mcrep.models.base import Model, Point
from mcrep.models.log_family import ALPHA, BETA, GAMMA, OMEGA, THETA, LogModel, news_ahead
from mcrep.models.parameters import Box, D, Parameter
from mcrep.models.regimes import coupled_filter as kernel
from mcrep.models.regimes import hamilton
from mcrep.models.settings import Settings
from mcrep.models.switching import UNKNOWN, Switching, SwitchingModel, for_regime
from mcrep.models.switching_starts import SwitchingStarts
from mcrep.models.volatility.log import log_filter
from mcrep.numerics.fractional import lag_sums, lag_weights
from mcrep.numerics.quadrature import coarse_rule, exact_rule
from mcrep.numerics.seeding import Coefficients, Lanes

_COEFFICIENTS = ("mu", "d", "omega", "alpha", "beta", "theta", "gamma", "E|z|")
_STATIONARY_BETA = replace(BETA, domain=(-0.999999, 0.999999))


class SwitchingLogModel(SwitchingModel):
    names = ("mrs-egarch", "mrs-fiegarch", "mrs-v-fiegarch", "2s-fiegarch", "2s-v-fiegarch")
    revision = 1
    single, short_memory = LogModel, "egarch"

    def __init__(self, name: str, settings: Settings) -> None:
        super().__init__(name, replace(settings, q=1) if name == "mrs-egarch" else settings)

    @classmethod
    def accepts(cls, name: str) -> tuple[str, ...]:
        return (*super().accepts(name), "clip", "shock")

    def variance_parameters(self) -> list[Parameter]:
        p, q = self.settings.p, self.settings.q
        arma = [ALPHA] * q + [BETA] * p if self.long_memory else [_STATIONARY_BETA] * p
        return self.arranged(OMEGA, D, [*arma, THETA, GAMMA])

    def likelihood(self, returns: Array, earlier: Mapping[Model, Array]) -> "SwitchingLog":
        return SwitchingLog(self, returns, earlier)

    def simulated_variance(self, x: Array, z: Array, regimes: Array, length: int) -> Array:
        path = np.full((z.size, hamilton.COLUMNS), np.nan)
        recursions = SwitchingLog(self, z, {})
        recursions.calm = 1.0 - regimes
        recursions.filter(x, self.chain(x), path, simulating=True)
        return np.asarray(path[np.arange(z.size), hamilton.PRECISION + regimes][-length:] ** -2.0)

    def embedded(self, simpler: Model, x: Array) -> dict[str, float]:
        values = dict(zip(simpler.index, x.tolist(), strict=True))
        for regime in ("", "1", "2"):
            if (name := f"omega{regime}") in values:
                beta = values.get(f"beta{regime}", 0.0)
                level = values[name] / (1 - beta * (simpler.name == "mrs-egarch"))
                values[name] = level * self.omega_per_level(beta)
        return values

    def omega_per_level(self, beta: float) -> float:
        return 1.0 if self.long_memory else 1 - beta

    def can_rescale(self, restricted: Array) -> bool:
        return (
            self.long_memory or not restricted[[self.index["omega1"], self.index["omega2"]]].any()
        )

    def rescaled(self, x: Array, scale: float) -> Array:
        result = super().rescaled(x, scale)
        for j in () if self.long_memory else (1, 2):
            result[self.index[f"omega{j}"]] -= 2 * math.log(scale) * self.value(x, f"beta{j}")
        return result


class SwitchingLog(Switching):
    model: SwitchingLogModel

    def __init__(
        self, model: SwitchingLogModel, returns: Array, earlier: Mapping[Model, Array]
    ) -> None:
        super().__init__(model, returns, earlier)
        self._coefficients = [
            Coefficients(for_regime(_COEFFICIENTS, model.index, j), model.index, {}) for j in (1, 2)
        ]
        shared = model.settings.shock == "shared"
        memories = model.long_memory * (1 if shared and not model.all_switch else 2)
        self._form = shared, model.settings.clip, memories

    def filter(
        self, x: Array, chain: Array, path: Array, simulating: bool = False
    ) -> tuple[float, tuple[Array, Array]]:
        rows = np.array([coefficients.at(x) for coefficients in self._coefficients])
        rows[:, log_filter.CENTRE] = distributions.mean_absolute(self.model.nu(x))
        if not self.model.long_memory:
            rows[:, kernel.LEVEL] /= 1 - rows[:, log_filter.BETA]
        d, length = rows[0, log_filter.D], self.returns.size
        rule, workings = exact_rule(length, d), np.empty((2, 3, length))
        memory = rule, lag_weights(d, rule)[0]
        loglik = kernel.switching_log_filter(
            self.returns, simulating, rows, *self._form, *memory, chain, self.calm, path, workings
        )
        return loglik, (rows, workings)

    def differentiate(self, point: Point, lanes: Lanes, chain_seeds: Array, scores: Array) -> None:
        path, chain, (rows, workings) = point.path
        d, length, memories = rows[0, log_filter.D], self.returns.size, self._form[2]
        rule = exact_rule(length, d) if lanes.exact else coarse_rule(length)
        weights, slopes = lag_weights(d, rule)
        sums = [lag_sums(workings[j, kernel.Y], rule, slopes) for j in range(memories)] or [UNKNOWN]
        first, second = (lanes.pack(self._derivatives(point.x, rows, j)) for j in (0, 1))
        for i in range(lanes.blocks):
            seeds = first[i], second[i], chain_seeds[i]
            filtered = path, workings, (sums[0], sums[-1]), rows
            kernel.switching_log_scores(
                *filtered, *self._form, rule, weights, chain, seeds, scores[i]
            )

    def _derivatives(self, x: Array, rows: Array, regime: int) -> Array:
        """Those of one regime's coefficients, in the model's parameters."""
        slopes = self._coefficients[regime].derivatives.copy()
        if (i := self.model.index.get("nu")) is not None:
            slopes[log_filter.CENTRE, i] = distributions.mean_absolute_slope(float(x[i]))
        if not self.model.long_memory:
            slopes[kernel.LEVEL] += rows[regime, kernel.LEVEL] * slopes[log_filter.BETA]
            slopes[kernel.LEVEL] /= 1 - rows[regime, log_filter.BETA]
        return slopes

    def forecast(self, point: Point, horizon: int) -> Array:
        (rows, workings), clip = point.path.workings, self.model.settings.clip
        logs = [
            row[kernel.LEVEL] + news_ahead(shocks, row, 1.0, clip, horizon)
            for row, shocks in zip(rows, workings[:, kernel.SHOCK], strict=True)
        ]
        return np.asarray((self.chain_ahead(point, horizon)[0].T * np.exp(logs)).sum(axis=0))

    def long_run_variance(self, point: Point) -> Array:
        rows, _ = point.path.workings
        return np.asarray(np.exp(rows[:, kernel.LEVEL]) @ self.shares(point))

    def starts(self, box: Box) -> list[list[Array]]:
        return _Starts(self).first()

    def restarts(self, box: Box, best: Point, information: Array) -> list[list[Array]]:
        return _Starts(self).splits()


class _Starts(SwitchingStarts):
    model: SwitchingLogModel

    def shifted(self, values: dict[str, float], shift: float) -> float:
        return values["omega"] + shift * self.model.omega_per_level(values.get("beta", 0.0))

    def at_level(self, level: float) -> dict[str, float]:
        beta = 0.75 * self.model.settings.p
        omega = level * self.model.omega_per_level(beta)
        return {"omega": omega, "d": 0.05, "beta": beta, "gamma": 0.05}

    def slow_and_fast(self, values: dict[str, float]) -> dict[str, float]:
        beta, theta = values.get("beta", 0.0), values["theta"]
        level, slow, fast = values["omega"] / (1 - beta), 0.9 + 0.1 * beta, 0.6 * beta
        return {
            **{"omega1": (level - 0.4) * (1 - slow), "beta1": slow, "theta1": 0.4 * theta},
            **{"omega2": level * (1 - fast), "beta2": fast, "theta2": 1.1 * theta},
        }
