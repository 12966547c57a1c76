"""Two recursions that both receive e_t. They can run before the filter, which is then exact."""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.models.likelihood import Point
from mcrep.models.parameters import Box
from mcrep.models.recursion import Groups, Pass
from mcrep.models.regimes import hamilton
from mcrep.models.regimes.hamilton_derivatives import (
    BY_LOG_A,
    BY_PRIOR,
    hamilton_adjoint,
    hamilton_scores,
)
from mcrep.models.regimes.switching import Switching
from mcrep.models.regimes.switching_starts import SwitchingStarts
from mcrep.numerics.jacobians import Packing
from mcrep.numerics.templates import specialised


class Uncoupled(Switching):
    def filter(self, x: Array, chain: tuple[float, float], path: Array) -> tuple[float, list[Pass]]:
        residuals, errors, passes = self.residuals(x), self.model.distribution, []
        for j in (0, 1):
            if (done := self.recursion.run(x, residuals, j)) is None:
                return -math.inf, []
            path[hamilton.Z + j], path[hamilton.PRECISION + j] = done.z, done.precision
            passes.append(done)
        compiled = specialised(hamilton.hamilton_filter, log_density=errors.log_density)
        constants = errors.constants(*self.model.shape(x))
        return compiled(path, constants, *chain, self.calm, self.stale), passes

    def differentiate(
        self, point: Point, by: Array, packing: Packing, seeds: Array, scores: Array
    ) -> None:
        _, chain, passes = point.path
        first, second = packing.empty(self.returns.size), packing.empty(self.returns.size)
        for done, jacobian in zip(passes, (first, second), strict=True):
            self.recursion.differentiate(done, packing, jacobian)
        residuals = self.recursion.residual_slopes(packing)
        hamilton_scores(by, chain, seeds, residuals, first, second, scores)

    def through_recursions(self, point: Point, by: Array) -> tuple[Array, Array]:
        _, chain, passes = point.path
        by_posterior = hamilton_adjoint(by, sum(chain) - 1)
        weights = by[0, BY_LOG_A:BY_PRIOR] + by[1, BY_LOG_A:BY_PRIOR] * by_posterior
        return np.add(*map(self.recursion.gradient, passes, weights)), by_posterior

    def forecast(self, point: Point, horizon: int) -> Array:
        return self.recursion.forecast(point.path.workings, *self.chain_ahead(point, horizon))

    def wide_starts(self, box: Box, best: Point) -> Groups:
        """Each kind of regimes with each length of memory."""
        splits = (x for group in SwitchingStarts(self).splits() for x in group)
        points = [point for x in splits if (point := self.evaluate(box.clip(x))).loglik > -math.inf]
        return [[x] for point in points for x in (point.x, *self.other_memories(point))]
