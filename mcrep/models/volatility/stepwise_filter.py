"""The filter of a volatility that is written as one step, and its exact derivatives.

Dual numbers give each step's own derivatives, and the chain rule carries them through time.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.models.composed import Composed
from mcrep.models.recursion import Recursion, mean_jacobian, rows_of
from mcrep.numerics.blocks import load, store, zero
from mcrep.numerics.compiler import inlined
from mcrep.numerics.duals import HELD, dual, duals, spread, value_of
from mcrep.numerics.elementary import project, standardise, sum_of, taken
from mcrep.numerics.jacobians import packed, slopes_of
from mcrep.numerics.native import Blocks, Matrix, Vector, method
from mcrep.numerics.templates import OPEN

step = count = OPEN
H = 2  # the row of a pass's work after z and the precision
# A step's directions. Its slopes have h_t in the first row, and each direction in the one after.
_LAST, _SHOCK, _OMEGA, _VALUES = range(4)


class SteppedRecursion(Recursion):
    presample: float  # the share of the mean square that stands for h and e^2 before the sample

    def __init__(
        self,
        model: Composed,
        length: int,
        regressors: Array | None,
        step: Callable[[float, float, float, Any], float],
        names: tuple[str, ...],
    ) -> None:
        super().__init__(model, length, regressors)
        self.step, self.count, self.values = step, len(names), model.coefficients(names)
        self.room, self.presample = (H + 1) * length, float(model.settings.presample == "mean")

    @method
    def run(self, x: Vector, regime: int, residuals: Vector, work: Vector) -> float:
        values, path = (
            duals(self.values.taken(x, regime), count, HELD),
            rows_of(work, H + 1, self.length),
        )
        omega = self.path.briefly(taken(x, self.positions[regime]))
        before, first, moves = (
            dual(_before(self, residuals), HELD),
            dual(omega[0], HELD),
            int(omega.size > 1),
        )
        size = math.sqrt(before)
        h = value_of(0.5 * (step(before, size, first, values) + step(before, -size, first, values)))
        path[H, 0] = h
        for t in range(1, self.length):
            e, intercept = residuals[np.uintp(t - 1)], omega[np.uintp(t * moves)]
            h = value_of(step(dual(h, HELD), dual(e, HELD), dual(intercept, HELD), values))
            path[H, np.uintp(t)] = h
        return standardise(residuals, path[H], path)

    @method
    def step_slopes(self, x: Vector, regime: int, residuals: Vector, work: Vector) -> Matrix:
        """The first step starts from the variance before the sample, which also gives its shock."""
        values, h = duals(self.values.taken(x, regime), count, _VALUES), work[H * self.length :]
        omega = self.path.briefly(taken(x, self.positions[regime]))
        before, first = dual(_before(self, residuals), _LAST), dual(omega[0], _OMEGA)
        size, moves, slopes = (
            math.sqrt(before),
            int(omega.size > 1),
            np.empty((1 + _VALUES + count, self.length)),
        )
        both = step(before, size, first, values) + step(before, -size, first, values)
        spread(0.5 * both, slopes, 0, _VALUES, count)
        for t in range(self.length - 1):
            intercept = dual(omega[np.uintp((t + 1) * moves)], _OMEGA)
            following = step(dual(h[t], _LAST), dual(residuals[t], _SHOCK), intercept, values)
            spread(following, slopes, t + 1, _VALUES, count)
        return slopes

    @method
    def differentiate(
        self, x: Vector, regime: int, residuals: Vector, work: Vector, jacobian: Blocks
    ) -> None:
        slopes, length = self.step_slopes(x, regime, residuals, work), self.length
        by = np.empty(slopes.shape, jacobian.dtype)
        for t in range(length):
            by[0, t] = 1 / slopes[0, t]
        for i in range(1, slopes.shape[0]):
            for t in range(length):
                by[i, t] = slopes[i, t]
        everything, mean = self.values.everything, mean_jacobian(self, jacobian)
        seeds = packed(slopes_of(self.values, regime), everything, jacobian)
        intercepts = self.intercept_jacobian(taken(x, self.positions[regime]), regime, jacobian)
        by_mean = project(self.regressors, residuals)
        before = packed(by_mean.reshape(by_mean.size, 1), everything, jacobian)
        for block in range(jacobian.shape[0]):
            own, intercept, dh = seeds[block], intercepts[block], zero(jacobian)
            if mean.size:
                dh = -2 * self.presample / length * load(before, block)
            for t in range(length):
                push = by[1 + _OMEGA, t] * load(intercept, t * int(intercept.shape[0] > 1))
                for i in range(count):
                    push += by[1 + _VALUES + i, t] * load(own, i)
                if mean.size and t:
                    push -= by[1 + _SHOCK, t] * load(mean, block * length + t - 1)
                dh = by[1 + _LAST, t] * dh + push
                store(jacobian, block * length + t, dh * by[0, t])

    @method
    def gradient(
        self, x: Vector, regime: int, residuals: Vector, work: Vector, weights: Vector
    ) -> Vector:
        slopes, length = self.step_slopes(x, regime, residuals, work), self.length
        by_h, by_omega, by_residual, later = (
            np.empty(length),
            np.empty(length),
            np.zeros(length),
            0.0,
        )
        for back in range(length):
            t = length - 1 - back
            by_h[t] = weights[t] / slopes[0, t] + later
            by_omega[t], later = by_h[t] * slopes[1 + _OMEGA, t], by_h[t] * slopes[1 + _LAST, t]
        for t in range(length - 1):
            by_residual[t] = by_h[t + 1] * slopes[1 + _SHOCK, t + 1]
        for t in range(length):
            by_residual[t] += 2 * self.presample / length * later * residuals[t]
        gradient = project(slopes_of(self.values, regime), project(slopes[1 + _VALUES :], by_h))
        self.add_intercept(x, regime, by_omega, gradient)
        self.add_residuals(by_residual, gradient)
        return gradient


@inlined
def _before(recursion: SteppedRecursion, residuals: Array) -> float:
    squares = np.empty(residuals.size)
    for t in range(residuals.size):
        squares[t] = residuals[t] * residuals[t]
    return recursion.presample * sum_of(squares) / squares.size
