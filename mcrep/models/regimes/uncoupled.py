"""Two recursions that both receive e_t. They can run before the filter, which is then exact."""

import math
from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.models.composed import Composed, Earlier
from mcrep.models.likelihood import Point
from mcrep.models.parameters import Box
from mcrep.models.recursion import Groups, Pass, less_mean, mean_jacobian, rows_of
from mcrep.models.regimes.hamilton import PRECISION, ROWS, Z, hamilton_filter
from mcrep.models.regimes.hamilton_derivatives import BY_LOG_A, hamilton_adjoint, hamilton_scores
from mcrep.models.regimes.switching import Switching, chain_at, with_posterior
from mcrep.models.regimes.switching_starts import SwitchingStarts
from mcrep.numerics.compiler import shared
from mcrep.numerics.duals import HELD, duals
from mcrep.numerics.native import Blocks, Cube, Vector, entry, method
from mcrep.numerics.templates import OPEN, filled

constants = shapes = own_filter = OPEN


@shared
def _own(likelihood: Switching, work: Array, regime: int) -> Array:
    room = likelihood.recursion.room
    return work[ROWS * likelihood.returns.size + regime * room :][:room]


class Uncoupled(Switching):
    """After the path, a point's work has each regime's own."""

    def __init__(self, model: Composed, returns: Array, earlier: Earlier) -> None:
        super().__init__(model, returns, earlier)
        self.room = ROWS * returns.size + 2 * self.recursion.room

    @property
    def own_filter(self) -> Any:
        return filled(hamilton_filter, log_density=self.errors.log_density)

    @entry
    def loglik_at(self, x: Vector, work: Vector) -> float:
        residuals, length = less_mean(x, self.returns, self.recursion.regressors), self.returns.size
        path, (p11, p22) = rows_of(work, ROWS, length), chain_at(self, x)
        for j in range(2):
            own = _own(self, work, j)
            if not math.isfinite(self.recursion.run(x, j, residuals, own)):
                return -np.inf
            precision = own[length:]
            for t in range(length):
                path[Z + j, t], path[PRECISION + j, t] = own[t], precision[t]
        known = constants(duals(x[self.first_shape :], shapes, HELD))
        return float(own_filter(path, known, p11, p22, self.calm, self.stale))

    @method
    def differentiate(
        self, x: Vector, work: Vector, by: Blocks, seeds: Blocks, scores: Blocks
    ) -> None:
        recursion, residuals = self.recursion, less_mean(x, self.returns, self.recursion.regressors)
        first, second = np.empty(scores.shape, scores.dtype), np.empty(scores.shape, scores.dtype)
        for j in range(2):
            recursion.differentiate(x, j, residuals, _own(self, work, j), second if j else first)
        mean = mean_jacobian(recursion, scores)
        hamilton_scores(by, chain_at(self, x), seeds, mean, first, second, scores)

    @method
    def through_recursions(self, x: Vector, work: Vector, by: Cube) -> tuple[Vector, Vector]:
        residuals, (p11, p22) = (
            less_mean(x, self.returns, self.recursion.regressors),
            chain_at(self, x),
        )
        by_posterior, gradient = hamilton_adjoint(by, p11 + p22 - 1), np.zeros(x.size)
        weights = with_posterior(by, by_posterior)
        for j in range(2):
            own = self.recursion.gradient(
                x, j, residuals, _own(self, work, j), weights[BY_LOG_A + j]
            )
            for i in range(x.size):
                gradient[i] += own[i]
        return gradient, by_posterior

    def forecast(self, point: Point, horizon: int) -> Array:
        residuals = self.residuals(point.x)
        passes = [Pass(point.x, j, residuals, _own(self, point.work, j)) for j in (0, 1)]
        return self.recursion.forecast(passes, *self.chain_ahead(point, horizon))

    def wide_starts(self, box: Box, best: Point) -> Groups:
        """Each kind of regimes with each length of memory."""
        splits = (x for group in SwitchingStarts(self).splits() for x in group)
        points = [point for x in splits if (point := self.evaluate(box.clip(x))).loglik > -math.inf]
        return [[x] for point in points for x in (point.x, *self.other_memories(point))]
