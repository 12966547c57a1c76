"""A volatility that is written as one step, from h_t and e_t to h_{t+1}.

That step serves the likelihood, simulation and forecasts, with one regime or two. Dual numbers give
its derivatives. Before the sample, h and e^2 are at the mean of e^2, and e is of either sign alike.
"""

import math
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np

from mcrep.arrays import Array, after_burn_in
from mcrep.models.composed import Composed
from mcrep.models.distributions.distribution import NODES
from mcrep.models.parameters import Box, Parameter
from mcrep.models.recursion import Groups, Pass, Recursion, scaled_to_mean
from mcrep.models.variance_parts import Values, Volatility
from mcrep.models.volatility.stepwise_filter import H, SteppedRecursion
from mcrep.numerics.templates import OPEN, specialised

step = OPEN


class Stepwise(Volatility):
    """A subclass gives its `name`, `parameters`, `step` and `starts`."""

    parameters: ClassVar[tuple[Parameter, ...]]  # besides omega and `shared`
    # From h_t, e_t, omega and a tuple of `parameters` and `shared` to h_{t+1}. It is compiled.
    step: Callable[[float, float, float, Any], float]
    starts: ClassVar[tuple[Values, ...]]  # with omega, for returns whose variance is one
    accepts: ClassVar[tuple[str, ...]] = ("presample",)

    @property
    def terms(self) -> list[Parameter]:
        return list(self.parameters)

    def recursion(self, model: Composed, length: int, regressors: Array | None = None) -> Recursion:
        return _Steps(model, length, regressors, self)

    def at_level(self, level: float) -> Values:
        return self.start_at(self.starts[0], level)

    def start_at(self, start: Values, level: float) -> Values:
        if self.omega.unit == "log variance":
            return start
        return start | {"omega": start["omega"] * math.exp(level * self.power(start) / 2)}

    def power(self, values: Values) -> float:
        """omega has the unit of the returns to this power."""
        return 2.0


def _first(before: float, omega: float, values: Any) -> float:
    size = math.sqrt(before)
    return float(0.5 * (step(before, size, omega, values) + step(before, -size, omega, values)))


def _simulate(z: Array, regimes: Array, omegas: Array, values: Any, first: Array) -> Array:
    h, variance = first.copy(), np.empty(z.size)
    for t in range(z.size):
        variance[t] = h[regimes[t]]
        e = math.sqrt(variance[t]) * z[t]
        for j in range(h.size):
            h[j] = step(h[j], e, omegas[j, min(t + 1, z.size - 1)], values[j])
    return variance


def _expected(h: float, residuals: Array, masses: Array, omega: float, values: Any) -> float:
    result = 0.0
    for i in range(masses.size):
        result += masses[i] * step(h, residuals[i], omega, values)
    return result


class _Steps(SteppedRecursion):
    def __init__(
        self, model: Composed, length: int, regressors: Array | None, volatility: Stepwise
    ) -> None:
        names = tuple(p.name for p in (*volatility.parameters, *volatility.shared))
        super().__init__(model, length, regressors, volatility.step, names)
        self._volatility = volatility

    def simulate(self, x: Array, z: Array, regimes: Array, **steps: Array) -> Array:
        burn, values = z.size - self.length, tuple(self.values.at(x, j) for j in self.regimes)
        omegas = after_burn_in(np.array([self.omega(x, j) for j in self.regimes]), z.size)
        before = 1.0
        for _ in range(
            1 if burn else 20
        ):  # without a burn-in, start as a filter of the result would
            first = [
                specialised(_first, step=self.step)(before, omegas[j, 0], values[j])
                for j in self.regimes
            ]
            variance = specialised(_simulate, step=self.step)(
                z, regimes, omegas, values, np.array(first)
            )
            before = float(np.mean(variance * z * z))
        return np.asarray(variance[burn:])

    def _next(self, x: Array, regime: int) -> Callable[[float, float, float], float]:
        """E h_{t+1} from h_t, the variance of e_t and omega."""
        masses = self.model.distribution.masses(*self.model.shape(x))
        z, masses = NODES[masses > 1e-100], masses[masses > 1e-100]
        z = z / math.sqrt(masses @ z**2)  # the rule misses a little of a heavy tail
        values, expected = self.values.at(x, regime), specialised(_expected, step=self.step)
        return lambda h, spread, omega: float(
            expected(h, z * np.sqrt(spread), masses, omega, values)
        )

    def forecast(self, passes: list[Pass], chances: Array, moves: Array) -> Array:
        """Exact one step ahead, and further if the step is linear in h and e^2."""
        x, regimes = passes[0].x, self.regimes
        omegas, nexts = [self.omega(x, j)[-1] for j in regimes], [self._next(x, j) for j in regimes]
        first = [
            specialised(_expected, step=self.step)(
                done.row(H)[-1],
                done.residuals[-1:].copy(),
                np.ones(1),
                omegas[j],
                self.values.at(x, j),
            )
            for j, done in enumerate(passes)
        ]
        # given[i, j] is regime j's expected variance at a time when regime i holds.
        given, forecasts = np.array([first for _ in regimes]), []
        for now in chances:
            forecasts.append(now @ given.diagonal())
            later = [
                [nexts[j](given[i, j], given[i, i], omegas[j]) for j in regimes] for i in regimes
            ]
            flows = now[:, None] * moves[0]
            given = (flows / np.maximum(flows.sum(axis=0), 1e-300)).T @ np.array(later)
        return np.nan_to_num(forecasts, nan=math.inf, posinf=math.inf)

    def long_run_variance(self, x: Array, shares: Array, variance: Array) -> Array:
        """The h that is expected to stay as it is, where there is one."""
        from scipy.optimize import brentq

        omegas, levels = [self.omega(x, j) for j in self.regimes], []
        low, high = 1e-9 * variance.mean(), 1e6 * variance.mean()
        for regime, path in enumerate(omegas):
            following, grid = (
                self._next(x, regime),
                np.unique(np.linspace(path.min(), path.max(), 17)),
            )

            def rise(h: float, omega: float, following: Any = following) -> float:
                return float(following(h, h, omega) - h)

            if not all(rise(low, omega) > 0 > rise(high, omega) for omega in grid):
                return scaled_to_mean((shares * omegas).sum(axis=0), variance)
            levels.append(
                np.interp(path, grid, [brentq(rise, low, high, args=(w,), xtol=low) for w in grid])
            )
        return np.asarray((shares * levels).sum(axis=0))

    def starts(self, returns: Array, box: Box) -> Groups:
        model, volatility = self.model, self._volatility
        mean = model.mean.start(returns)
        level = math.log(1.5 * np.mean(np.abs(self.residuals(model.vector(mean), returns))) ** 2)
        groups = []
        for start in volatility.starts:
            values = volatility.start_at(start, level)
            x = model.vector(mean | values)
            x[model.level_positions] = values["omega"]
            groups.append([x])
        return groups
