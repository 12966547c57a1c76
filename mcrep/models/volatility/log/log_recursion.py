"""The log family's recursion over one sample."""

from functools import lru_cache

import numpy as np

from mcrep.arrays import Array, after_burn_in
from mcrep.models.composed import Composed
from mcrep.models.distributions.distribution import ABSOLUTE, Distribution
from mcrep.models.parameters import Box
from mcrep.models.recursion import Groups, Pass, Recursion, mean_jacobian, rows_of
from mcrep.models.volatility.log import log_filter as kernel
from mcrep.models.volatility.log.log_derivatives import log_adjoint, log_jacobian
from mcrep.models.volatility.log.log_starts import LogStarts
from mcrep.numerics.compiler import inlined
from mcrep.numerics.elementary import project, taken
from mcrep.numerics.fractional import NO_RULE, coarse_rule, exact_rule, fractional_weights
from mcrep.numerics.jacobians import packed, slopes_of
from mcrep.numerics.lag_polynomials import Filter, reciprocal
from mcrep.numerics.native import Blocks, Matrix, Vector, method

_ROWS = kernel.LAGS + 1
_CLIFF = 6.0  # of fits at theta = 1 with t(3) errors, about one in twenty is amplified this much


@lru_cache(maxsize=8)
def _news_filter(d: float, tau: float, alpha: float, beta: float, count: int) -> Filter:
    """Its weights are the effect of g(z_t) on ln h at t, t + 1, and so on."""
    memory = tau * fractional_weights(d, count)
    memory[0] = 1.0
    weights = reciprocal(memory - beta * np.append(0.0, memory[:-1]))
    return Filter(np.append(0.0, (weights + alpha * np.append(0.0, weights[:-1]))[:-1]), count)


class LogRecursion(Recursion):
    errors: Distribution
    first_shape: int
    clip: float
    usual_rule: Matrix
    wide_rule: Matrix
    coarse_rule: Matrix

    def __init__(self, model: Composed, length: int, regressors: Array | None) -> None:
        super().__init__(model, length, regressors)
        self.clip, self.values = model.settings.clip, model.coefficients(kernel.NAMES, tau=1.0)
        self.errors, self.first_shape = model.distribution, model.shape_slice.start
        self.room = _ROWS * length

    def prepare(self) -> None:
        super().prepare()
        self.usual_rule, self.wide_rule = self.rule(0, self.length), self.rule(-1, self.length)
        self.coarse_rule = coarse_rule(self.length) if "d" in self.model.index else NO_RULE

    def coefficients(self, x: Array) -> list[kernel.Row]:
        """Each regime's."""
        centre = (self.model.distribution.mean_absolute(*self.model.shape(x)),)
        return [self.values.at(x, j)[: kernel.CENTRE] + centre for j in self.regimes]

    def rule(self, d: float, length: int) -> Array:
        """The quadrature rule for the far lags."""
        return exact_rule(length, d) if "d" in self.model.index else NO_RULE

    @method
    def row(self, x: Vector, regime: int) -> Vector:
        """`coefficients`, for kernels."""
        row = self.values.taken(x, regime)
        row[kernel.CENTRE] = self.errors.expectations(x[self.first_shape :])[ABSOLUTE, 0]
        return row

    @method
    def row_slopes(self, x: Vector, regime: int) -> Matrix:
        """Their derivatives, a row for each parameter."""
        slopes, unit = (
            slopes_of(self.values, regime).copy(),
            self.errors.expectations(x[self.first_shape :]),
        )
        for i in range(self.first_shape, x.size):
            slopes[i, kernel.CENTRE] = unit[ABSOLUTE, i + 1 - self.first_shape]
        return slopes

    @method
    def rule_for(self, d: float, exact: bool) -> Matrix:
        return self.coarse_rule if not exact else self.usual_rule if 0 <= d <= 1 else self.wide_rule

    @method
    def run(self, x: Vector, regime: int, residuals: Vector, work: Vector) -> float:
        row, omega = _fixed(self.row(x, 0)), self.path.briefly(taken(x, self.positions[0]))
        rule, path = self.rule_for(row[kernel.D], True), rows_of(work, _ROWS, self.length)
        return kernel.log_filter(residuals, omega, row, self.clip, rule, path)

    @method
    def differentiate(
        self, x: Vector, regime: int, residuals: Vector, work: Vector, jacobian: Blocks
    ) -> None:
        row, path = _fixed(self.row(x, 0)), rows_of(work, _ROWS, self.length)
        rule = self.rule_for(row[kernel.D], jacobian.itemsize == 8)
        seeds = packed(self.row_slopes(x, 0), self.values.everything, jacobian)
        intercept = self.intercept_jacobian(taken(x, self.positions[0]), 0, jacobian)
        mean = mean_jacobian(self, jacobian)
        log_jacobian(path, row, self.clip, rule, seeds, intercept, mean, jacobian)

    @method
    def gradient(
        self, x: Vector, regime: int, residuals: Vector, work: Vector, weights: Vector
    ) -> Vector:
        row, path = _fixed(self.row(x, 0)), rows_of(work, _ROWS, self.length)
        by_row, paths = log_adjoint(
            path, row, self.clip, self.rule_for(row[kernel.D], True), weights
        )
        gradient = project(self.row_slopes(x, 0), by_row)
        self.add_intercept(x, 0, paths[0], gradient)
        self.add_residuals(paths[1], gradient)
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
        x, z = passes[0].x, passes[0].row(kernel.Z)
        ahead = self.effects(z, self.coefficients(x)[0], z.size + len(chances))[z.size :]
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
        plain = self.length * model.distribution.information(*model.shape(best.x))
        levels = model.level_positions
        amplified = not information[levels][:, levels].sum() < _CLIFF * plain
        if amplified or np.abs(best.row(kernel.Z)).max() > self.clip:
            groups += starts.around_cliff(best.x)
        return groups


@inlined
def _fixed(row: Array) -> kernel.Row:
    """As a tuple, which stays in registers."""
    return row[0], row[1], row[2], row[3], row[4], row[5], row[6]
