"""RS-ARFIMA-GARCH, and the models that it nests.

(1-L)^d (x_t - mu[s_t]) = e_t,    h_t = omega[s_t] + alpha[s_t] e_{t-1}^2 + beta[s_t] h_{t-1}

Without GARCH only the mean switches, and omega is the variance of e.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from mcrep.arrays import Array
from mcrep.errors import InputError
from mcrep.models.model import Model, Simulation
from mcrep.models.parameters import STAYING, Parameter, paired
from mcrep.models.regimes import hamilton
from mcrep.models.settings import Settings
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.fractional import fractional_weights
from mcrep.numerics.lag_polynomials import multiply

SIMULATED_LAGS = 29_000
_MU = Parameter("mu", unit="return")
_D = Parameter("d", (0.0, 0.5), (-0.5, 1.0))
_OMEGA = Parameter("omega", (0.0, math.inf), (0.0, math.inf), "variance")
_ALPHA, _BETA = (Parameter(name, (0.0, 1.0), (0.0, math.inf)) for name in ("alpha", "beta"))
# Kernels take a vector `theta` of all eleven parameters, in which these are the positions.
MU, D, OMEGA, ALPHA, BETA, STAY, SIZE = 0, 2, 3, 5, 7, 9, 11
_FULL = ("mu1", "mu2", "d", "omega1", "omega2", "alpha1", "alpha2", "beta1", "beta2", "p11", "p22")


class SwitchingMeanModel(Model):
    names = ("rs-arfima-garch", "rs-arfima", "rs-garch", "arfima", "rs")
    revision = 1
    sampled = True
    accepted = ("dist", "mean", "sweeps", "warmup", "chains")
    imposed: ClassVar[Mapping[str, Any]] = {"dist": "normal", "mean": "constant"}
    detail_names = ("least_ess", "largest_rhat")

    def __init__(self, name: str, settings: Settings) -> None:
        self.switching = name.startswith("rs")
        self.long_memory = "arfima" in name
        self.garch = "garch" in name
        parameters = (
            *(paired(_MU) if self.switching else [_MU]),
            *[_D] * self.long_memory,
            *(paired(_OMEGA, _ALPHA, _BETA) if self.garch else [_OMEGA]),
            *STAYING * self.switching,
        )
        super().__init__(name, replace(settings, **self.imposed), parameters)
        # Where each parameter sits among the kernels' eleven.
        self.places = [_FULL.index(name if name in _FULL else f"{name}1") for name in self.index]

    def generating(self) -> Model:
        """A series does not depend on how it would be sampled."""
        if self.name == "arfima":
            return Arfima(self.settings.presample)
        return SwitchingMeanModel(self.name, Settings())

    def meaning(self, name: str) -> str:
        if name in ("mu", "d"):
            return "the mean of the returns" if name == "mu" else "the memory of the returns"
        if name in ("ar1", "ma1"):
            return f"the {name} of the returns"
        if name == "omega":
            return "the variance of the shocks"
        return f"the {name} of regimes that differ in their mean"

    def expanded(self, x: Array) -> Array:
        """The same process, in the parameters of `rs-arfima-garch`."""
        theta = np.zeros(SIZE)
        theta[STAY] = 1.0  # a model with one regime never leaves the first
        theta[self.places] = x
        if not self.garch:
            theta[OMEGA + 1] = theta[OMEGA]
        if not self.switching:
            theta[MU + 1] = theta[MU]
        return theta

    def check(self, x: Array, length: int) -> None:
        if self.value(x, "mu1") > self.value(x, "mu2"):
            raise InputError("mu1 is above mu2; make regime 1 the one of lower mean.", "mu1")
        for name in ("omega", "omega1", "omega2"):
            if self.value(x, name, 1.0) <= 0:
                raise InputError(f"{name} is 0, which leaves no variance; raise it.", name)

    def simulate(self, x: Array, length: int, burn: int, rng: np.random.Generator) -> Simulation:
        """Any burn-in is made long enough to fill every lag. With none, there is no past."""
        theta = self.expanded(x)
        d = theta[D]
        count = length + (max(burn, SIMULATED_LAGS) if burn and d else burn)
        z = rng.standard_normal(count)
        regimes = hamilton.draw_regimes(rng.random(count), *theta[STAY:])
        deviations, variance = _garch_shocks(theta, regimes, z)
        if d:
            weights = fractional_weights(-d, min(count, SIMULATED_LAGS + 1))
            deviations = multiply(weights, deviations, count)
        kept = regimes[-length:]
        returns = theta[MU + kept] + deviations[-length:]
        return Simulation(returns, variance[-length:], kept + 1 if self.switching else None)


class Arfima(Model):
    """As a generator: (1 - ar1 L) (1-L)^d (x_t - mu) = (1 + ma1 L) e_t."""

    revision = SwitchingMeanModel.revision
    optional: ClassVar = {"mu": 0.0, "omega": 1.0, "ar1": 0.0, "ma1": 0.0}

    def __init__(self, presample: str) -> None:
        self._noise = SwitchingMeanModel("arfima", Settings())
        d = replace(_D, domain=(-100.0, 100.0)) if presample == "zero" else _D
        lags = Parameter("ar1", domain=(-1.0, 1.0)), Parameter("ma1")
        settings = replace(self._noise.settings, presample=presample)
        super().__init__("arfima", settings, (_MU, d, _OMEGA, *lags))

    def generating(self) -> Model:
        return self

    def meaning(self, name: str) -> str:
        return self._noise.meaning(name)

    def check(self, x: Array, length: int) -> None:
        self._noise.check(x[:3], length)

    def simulate(self, x: Array, length: int, burn: int, rng: np.random.Generator) -> Simulation:
        (mu, d, omega, ar1, ma1), count = x.tolist(), length + burn
        if self.settings.presample == "zero":
            series = math.sqrt(omega) * rng.standard_normal(count)
            # Whole orders are exact, where a convolution would lose the early, small points.
            series = multiply(fractional_weights(round(d) - d, count), series, count)
            for _ in range(abs(round(d))):
                series = np.cumsum(series) if d > 0 else np.diff(series, prepend=0.0)
        elif ar1 or ma1:
            series = self._noise.simulate(np.array([0, d, omega]), count, burn, rng).returns
        else:
            return self._noise.simulate(x[:3], length, burn, rng)
        return Simulation(mu + _arma(series, ar1, ma1)[burn:], np.full(length, omega))


@kernel
def _arma(shocks: Array, ar1: float, ma1: float) -> Array:
    series = shocks.copy()
    for t in range(1, series.size):
        series[t] += ar1 * series[t - 1] + ma1 * shocks[t - 1]
    return series


@inlined
def long_run_variance(theta: Array, regime: int) -> float:
    return float(theta[OMEGA + regime] / (1 - theta[ALPHA + regime] - theta[BETA + regime]))


@inlined
def ergodic_share(theta: Array) -> float:
    """That of the first regime."""
    return float((1 - theta[STAY + 1]) / (2 - theta[STAY] - theta[STAY + 1]))


@kernel
def _garch_shocks(theta: Array, regimes: Array, z: Array) -> tuple[Array, Array]:
    """Simulated e and h. A regime with no long-run variance starts from omega."""
    shocks, variances = np.empty(z.size), np.empty(z.size)
    j = regimes[0]
    stationary = theta[ALPHA + j] + theta[BETA + j] < 1
    h = long_run_variance(theta, j) if stationary else theta[OMEGA + j]
    for t in range(z.size):
        if t:
            j = regimes[t]
            h = theta[OMEGA + j] + theta[ALPHA + j] * shocks[t - 1] ** 2 + theta[BETA + j] * h
        shocks[t], variances[t] = math.sqrt(h) * z[t], h
    return shocks, variances
