"""EGARCH, FIEGARCH and HYEGARCH.

ln h_t = omega_t + (1 + alpha L) / ((1 - beta L) (1 - tau + tau (1-L)^d)) g(z_{t-1})
g(z)   = theta z + gamma (|z| - E|z|)
"""

import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from mcrep.arrays import Array
from mcrep.models import distributions
from mcrep.models.base import Model, Point, Simulation
from mcrep.models.intercepts import Intercept, steps_and_waves
from mcrep.models.log_starts import LogStarts
from mcrep.models.one_regime import Filtered, OneRegime, OneRegimeModel
from mcrep.models.parameters import BELOW_ONE, Box, D, Parameter
from mcrep.models.volatility.log import log_filter as kernel
from mcrep.numerics import lag_polynomials
from mcrep.numerics.fractional import lag_sums, lag_weights
from mcrep.numerics.lanes import LANES
from mcrep.numerics.quadrature import coarse_rule, exact_rule, fractional_weights
from mcrep.numerics.seeding import Coefficients, Lanes

OMEGA = Parameter("omega", unit="log variance")
TAU = Parameter("tau", (0.0, 1.0), (0.0, math.inf))
ALPHA = Parameter("alpha", (-BELOW_ONE, BELOW_ONE))
BETA = Parameter("beta", (-BELOW_ONE, BELOW_ONE), (-1.0, 1.0))
THETA, GAMMA = Parameter("theta"), Parameter("gamma")

_MEMORY: Mapping[str, list[Parameter]] = {"egarch": [], "fiegarch": [D], "hyegarch": [D, TAU]}
_COEFFICIENTS = ("mu", "d", "tau", "alpha", "beta", "theta", "gamma", "E|z|")
_CLIFF = 6.0  # of fits at theta = 1 with t(3) errors, about one in twenty is amplified this much


class LogModel(OneRegimeModel):
    names = tuple(_MEMORY)
    revision = 1

    @classmethod
    def accepts(cls, name: str) -> tuple[str, ...]:
        return (*super().accepts(name), "clip")

    def intercept_parameters(self) -> list[Parameter]:
        return steps_and_waves(OMEGA, self.settings)

    def variance_parameters(self) -> list[Parameter]:
        settings = self.settings
        return [
            *self.intercept_parameters(),
            *_MEMORY[self.name],
            *[ALPHA] * settings.q,
            *[BETA] * settings.p,
            THETA,
            GAMMA,
        ]

    def likelihood(self, returns: Array, earlier: Mapping[Model, Array]) -> "LogLikelihood":
        return LogLikelihood(self, returns, self.intercept(returns.size))

    def simulate(self, x: Array, length: int, burn: int, rng: np.random.Generator) -> Simulation:
        nu = self.nu(x)
        z = distributions.draw(rng, nu, burn + length)
        shocks = news(z, self.value(x, "theta"), self.value(x, "gamma"), nu, self.settings.clip)
        weights = news_weights(
            self.value(x, "d"),
            self.value(x, "tau", 1.0),
            self.value(x, "alpha"),
            self.value(x, "beta"),
            z.size,
        )
        level = self.intercept(length).path(x[self.intercept_slice])
        variance = np.exp(level + lag_polynomials.multiply(weights, shocks, z.size)[burn:])
        return Simulation(self.value(x, "mu") + np.sqrt(variance) * z[burn:], variance)


def news(z: Array, theta: float, gamma: float, nu: float, clip: float) -> Array:
    z = np.clip(z, -clip, clip)
    return np.asarray(theta * z + gamma * (np.abs(z) - distributions.mean_absolute(nu)))


@lru_cache(maxsize=4)
def news_weights(d: float, tau: float, alpha: float, beta: float, count: int) -> Array:
    """The effect of g(z_t) on ln h at t, t + 1, and so on."""
    memory = tau * fractional_weights(d, count)
    memory[0] = 1.0
    weights = lag_polynomials.reciprocal(memory - beta * np.append(0.0, memory[:-1]))
    return np.append(0.0, (weights + alpha * np.append(0.0, weights[:-1]))[:-1])


def news_ahead(z: Array, coefficients: Array, tau: float, clip: float, horizon: int) -> Array:
    """What the shocks z add to ln h at each step after them. Later news has mean zero."""
    _, d, _, alpha, beta, theta, gamma, centre = coefficients.tolist()
    z, count = np.clip(z, -clip, clip), z.size + horizon
    shocks = theta * z + gamma * (np.abs(z) - centre)
    return lag_polynomials.multiply(news_weights(d, tau, alpha, beta, count), shocks, count)[
        z.size :
    ]


class LogLikelihood(OneRegime):
    def __init__(self, model: OneRegimeModel, returns: Array, intercept: Intercept) -> None:
        super().__init__(model, returns, intercept)
        self._coefficients = Coefficients(_COEFFICIENTS, model.index, {"tau": 1.0})
        self._packed: dict[bool, tuple[Array, Array]] = {}

    def filter(self, x: Array) -> Filtered | None:
        coefficients = self._coefficients.at(x)
        coefficients[kernel.CENTRE] = distributions.mean_absolute(self.model.nu(x))
        d, length = coefficients[kernel.D], self.returns.size
        rule = exact_rule(length, d)
        path = np.empty((5, length))
        sum_log_variance = kernel.log_filter(
            self.returns,
            self.intercept.path(x[self.model.intercept_slice]),
            coefficients,
            self.model.settings.clip,
            rule,
            lag_weights(d, rule)[0],
            path,
        )
        if sum_log_variance == math.inf:
            return None
        return Filtered(
            sum_log_variance, path[kernel.Z], path[kernel.PRECISION], (coefficients, path)
        )

    def differentiate(self, point: Point, lanes: Lanes, jacobian: Array) -> None:
        coefficients, path = point.path[0].workings
        d, length = coefficients[kernel.D], self.returns.size
        rule = exact_rule(length, d) if lanes.exact else coarse_rule(length)
        weights, slopes = lag_weights(d, rule)
        lags_by_d = lag_sums(path[kernel.Y], rule, slopes)
        if lanes.exact not in self._packed:
            self._packed[lanes.exact] = (
                lanes.pack(self._coefficients.derivatives),
                lanes.pack(self.intercept.basis.T, self.model.intercept_slice.start),
            )
        seeds, intercept = self._packed[lanes.exact]
        if (i := self.model.index.get("nu")) is not None:
            slope = distributions.mean_absolute_slope(float(point.x[i]))
            seeds[i // LANES, kernel.CENTRE, i % LANES] = slope
        clip = self.model.settings.clip
        for i in range(lanes.blocks):
            block = seeds[i], intercept[i], jacobian[i]
            kernel.log_jacobian(path, lags_by_d, coefficients, clip, rule, weights, *block)

    def forecast(self, point: Point, horizon: int) -> Array:
        coefficients, path = point.path[0].workings
        tau, clip = coefficients[kernel.TAU], self.model.settings.clip
        ahead = news_ahead(path[kernel.Z], coefficients, tau, clip, horizon)
        return np.asarray(np.exp(self.intercept_path(point, point.x)[-1] + ahead))

    def long_run_variance(self, point: Point) -> Array:
        return np.asarray(np.exp(self.intercept_path(point, point.x)))

    def starts(self, box: Box) -> list[list[Array]]:
        return LogStarts(self, box).first()

    def restarts(self, box: Box, best: Point, information: Array) -> list[list[Array]]:
        starts = LogStarts(self, box)
        groups = starts.along_ridge(best.x)
        # Near a cliff a change in omega is amplified as it passes through the filter.
        levels = self.model.level_slice
        plain = self.returns.size * distributions.information(self.model.nu(best.x)).log_variance
        amplified = not information[levels, levels].sum() < _CLIFF * plain
        if amplified or np.abs(best.path[0].z).max() > self.model.settings.clip:
            groups += starts.around_cliff(best.x)
        return groups
