"""The log family's recursion over one sample."""

import math
from functools import lru_cache

import numpy as np

from mcrep.arrays import Array, after_burn_in
from mcrep.models.composed import Composed
from mcrep.models.parameters import Box
from mcrep.models.recursion import Groups, Pass, Recursion
from mcrep.models.volatility.log import log_filter as kernel
from mcrep.models.volatility.log.log_derivatives import log_adjoint, log_jacobian
from mcrep.models.volatility.log.log_starts import LogStarts
from mcrep.numerics.blocks import BLOCK
from mcrep.numerics.elementary import project
from mcrep.numerics.fractional import NO_RULE, coarse_rule, exact_rule, fractional_weights
from mcrep.numerics.jacobians import Packing
from mcrep.numerics.lag_polynomials import Filter, reciprocal

_CLIFF = 6.0  # of fits at theta = 1 with t(3) errors, about one in twenty is amplified this much


@lru_cache(maxsize=8)
def _news_filter(d: float, tau: float, alpha: float, beta: float, count: int) -> Filter:
    """Its weights are the effect of g(z_t) on ln h at t, t + 1, and so on."""
    memory = tau * fractional_weights(d, count)
    memory[0] = 1.0
    weights = reciprocal(memory - beta * np.append(0.0, memory[:-1]))
    return Filter(np.append(0.0, (weights + alpha * np.append(0.0, weights[:-1]))[:-1]), count)


class LogRecursion(Recursion):
    def __init__(self, model: Composed, length: int, regressors: Array | None) -> None:
        super().__init__(model, length, regressors)
        self.clip, self.values = model.settings.clip, model.coefficients(kernel.NAMES, tau=1.0)
        self._seeds: dict[bool, Array] = {}

    def coefficients(self, x: Array) -> list[kernel.Row]:
        """Each regime's."""
        centre = (self.model.distribution.mean_absolute(*self.model.shape(x)),)
        return [values.at(x)[: kernel.CENTRE] + centre for values in self.values]

    def rule(self, d: float, exact: bool, length: int = 0) -> Array:
        """The quadrature rule for the far lags."""
        if "d" not in self.model.index:
            return NO_RULE
        return exact_rule(length or self.length, d) if exact else coarse_rule(self.length)

    def seeds(self, x: Array, packing: Packing) -> Array:
        """The derivatives of the coefficients, of one regime after the other."""
        if (seeds := self._seeds.get(packing.exact)) is None:
            seeds = self._seeds[packing.exact] = packing.pack(self.constant_slopes())
        slopes = self.model.distribution.mean_absolute_slopes(*self.model.shape(x))
        for i, slope in enumerate(slopes, self.model.shape_slice.start):
            for regime in self.regimes:
                seeds[i // BLOCK, regime * len(kernel.NAMES) + kernel.CENTRE, i % BLOCK] = slope
        return seeds

    def constant_slopes(self) -> Array:
        """The seeds, but for those that depend on the point."""
        return np.concatenate([values.derivatives for values in self.values])

    def chained(self, x: Array, regime: int, by_coefficients: Array) -> Array:
        """From derivatives in the coefficients to a gradient."""
        model, gradient = self.model, by_coefficients @ self.values[regime].derivatives
        slopes = model.distribution.mean_absolute_slopes(*model.shape(x))
        for i, slope in enumerate(slopes, model.shape_slice.start):
            gradient[i] += slope * by_coefficients[kernel.CENTRE]
        return np.asarray(gradient)

    def run(self, x: Array, residuals: Array, regime: int) -> Pass | None:
        coefficients, path = self.coefficients(x)[regime], np.empty((5, self.length))
        rule, omega = self.rule(coefficients[kernel.D], True), self.brief_omega(x, regime)
        logs = kernel.log_filter(residuals, omega, coefficients, self.clip, rule, path)
        if logs == math.inf:
            return None
        return Pass(x, regime, logs, path[kernel.Z], path[kernel.PRECISION], (coefficients, path))

    def differentiate(self, done: Pass, packing: Packing, jacobian: Array) -> None:
        (coefficients, path), x = done.workings, done.x
        rule, seeds = self.rule(coefficients[kernel.D], packing.exact), self.seeds(x, packing)
        intercept, residuals = self.intercept_slopes(x, 0, packing), self.residual_slopes(packing)
        log_jacobian(path, coefficients, self.clip, rule, seeds, intercept, residuals, jacobian)

    def gradient(self, done: Pass, weights: Array) -> Array:
        (coefficients, path), positions = done.workings, self.model.intercept_positions[0]
        rule = self.rule(coefficients[kernel.D], True)
        by_coefficients, paths = log_adjoint(path, coefficients, self.clip, rule, weights)
        gradient = self.chained(done.x, 0, by_coefficients)
        gradient[positions] += project(self.path.slopes(done.x[positions]), paths[0])
        if self.regressors.size:
            gradient[self.model.mean_slice] -= project(self.regressors, paths[1])
        return gradient

    def simulate(self, x: Array, z: Array, regimes: Array, **steps: Array) -> Array:
        burn = z.size - self.length
        steps = {name: after_burn_in(path, z.size) for name, path in steps.items()}
        effects = self.effects(z, self.coefficients(x)[0], z.size, **steps)
        return np.asarray(np.exp(self.omega(x, 0) + effects[burn:]))

    def effects(self, z: Array, coefficients: kernel.Row, count: int, **steps: Array) -> Array:
        """What the shocks z add to ln h at their times and later. Later news has mean zero."""
        d, tau, alpha, beta, theta, gamma, centre = coefficients
        z = z.clip(-self.clip, self.clip)
        news = steps.get("theta", theta) * z + steps.get("gamma", gamma) * (np.abs(z) - centre)
        return _news_filter(d, tau, alpha, beta, count).applied(news)

    def forecast(self, passes: list[Pass], chances: Array, moves: Array) -> Array:
        ((x, _, _, z, _, (coefficients, *_)),) = passes
        ahead = self.effects(z, coefficients, z.size + len(chances))[z.size :]
        return np.asarray(np.exp(self.omega(x, 0)[-1] + ahead))

    def long_run_variance(self, x: Array, shares: Array, variance: Array) -> Array:
        return np.asarray(np.exp(self.omega(x, 0)))

    def starts(self, returns: Array, box: Box) -> Groups:
        return LogStarts(self, returns, box).first()

    def other_memories(self, x: Array, levels: Array) -> list[Array]:
        return LogStarts.with_other_d(self.model, x)

    def restarts(self, returns: Array, box: Box, best: Pass, information: Array) -> Groups:
        model, starts = self.model, LogStarts(self, returns, box)
        groups = starts.along_ridge(best.x) + starts.near_unit_root(best.x)
        # Near a cliff a change in omega is amplified as it passes through the filter.
        plain = self.length * model.distribution.information(*model.shape(best.x))[0][0, 0]
        levels = model.level_positions
        amplified = not information[levels][:, levels].sum() < _CLIFF * plain
        if amplified or np.abs(best.z).max() > self.clip:
            groups += starts.around_cliff(best.x)
        return groups
