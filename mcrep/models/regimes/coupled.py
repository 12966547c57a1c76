"""The log family with two regimes, whose recursions run inside the filter."""

from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.models.likelihood import Point
from mcrep.models.regimes import coupled_derivatives as derivatives
from mcrep.models.regimes import coupled_filter as kernel
from mcrep.models.regimes.switching import Switching
from mcrep.models.volatility.log.coupled_recursion import CoupledRecursion
from mcrep.models.volatility.log.log_filter import D
from mcrep.numerics.elementary import project
from mcrep.numerics.jacobians import Packing
from mcrep.numerics.templates import specialised


class Coupled(Switching):
    recursion: CoupledRecursion

    def filter(self, x: Array, chain: tuple[float, float], path: Array) -> tuple[float, Any]:
        recursion, errors, size = self.recursion, self.model.distribution, self.returns.size
        rows, workings = np.array(recursion.coefficients(x)), np.empty((2, 3, size))
        loglik = specialised(kernel.coupled_filter, log_density=errors.log_density)(
            self.residuals(x),
            recursion.levels(x),
            recursion.path.briefly(recursion.movements(x)),
            rows,
            recursion.form,
            recursion.rule(rows[0, D], True),
            errors.constants(*self.model.shape(x)),
            chain,
            self.calm,
            self.stale,
            path,
            workings,
        )
        return loglik, (rows, workings)

    def differentiate(
        self, point: Point, by: Array, packing: Packing, seeds: Array, scores: Array
    ) -> None:
        (path, chain, (rows, workings)), x, recursion = point.path, point.x, self.recursion
        (shared, clip, memories), positions = recursion.form, self.model.intercept_positions[0]
        derivatives.coupled_scores(
            derivatives.factors(path, workings, rows, shared, clip, by),
            by,
            rows,
            memories,
            "tau" in self.model.index,
            recursion.rule(rows[0, D], packing.exact),
            chain,
            recursion.seeds(x, packing),
            seeds,
            recursion.path.packed(recursion.movements(x), packing, positions),
            recursion.residual_slopes(packing),
            scores,
        )

    def through_recursions(self, point: Point, by: Array) -> tuple[Array, Array]:
        (path, chain, (rows, workings)), x, recursion = point.path, point.x, self.recursion
        factors = derivatives.factors(path, workings, rows, *recursion.form[:2], by)
        rule = recursion.rule(rows[0, D], True)
        by_rows, paths = derivatives.coupled_adjoint(factors, by, rows, rule, sum(chain) - 1)
        by_a, by_b, by_residual, by_posterior = paths
        gradient = recursion.chained(x, 0, by_rows[0]) + recursion.chained(x, 1, by_rows[1])
        by_levels = by_a.sum(), by_b.sum()
        for regime, i, slope in recursion.level_slopes(x):
            gradient[i] += by_levels[regime] * slope
        if (moving := self.model.intercept_positions[0][1:]).size:
            gradient[moving] += project(
                recursion.path.slopes(recursion.movements(x))[1:], by_a + by_b
            )
        gradient[self.model.mean_slice] -= project(self.regressors, by_residual)
        return gradient, by_posterior

    def forecast(self, point: Point, horizon: int) -> Array:
        (rows, workings), recursion, length = (
            point.path.workings,
            self.recursion,
            self.returns.size,
        )
        levels = recursion.levels(point.x) + recursion.path.at(recursion.movements(point.x))[-1]
        logs = [
            level + recursion.effects(shocks, tuple(row), length + horizon)[length:]
            for level, row, shocks in zip(levels, rows, workings[:, kernel.SHOCK], strict=True)
        ]
        return np.asarray((self.chain_ahead(point, horizon)[0].T * np.exp(logs)).sum(axis=0))
