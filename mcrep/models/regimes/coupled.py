"""The log family with two regimes, whose recursions run inside the filter."""

from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.models.composed import Composed, Earlier
from mcrep.models.likelihood import Point
from mcrep.models.recursion import less_mean, mean_jacobian, rows_of
from mcrep.models.regimes.coupled_derivatives import coupled_adjoint, coupled_scores, factors
from mcrep.models.regimes.coupled_filter import SHOCK, coupled_filter
from mcrep.models.regimes.hamilton import ROWS
from mcrep.models.regimes.switching import Switching, chain_at
from mcrep.models.volatility.log.coupled_recursion import CoupledRecursion
from mcrep.models.volatility.log.log_filter import D
from mcrep.numerics.compiler import inlined, shared
from mcrep.numerics.duals import HELD, duals
from mcrep.numerics.elementary import project, sum_of
from mcrep.numerics.jacobians import packed
from mcrep.numerics.native import Blocks, Cube, Vector, entry, method
from mcrep.numerics.templates import OPEN, filled

constants = shapes = own_filter = OPEN


@shared
def _workings(work: Array, length: int) -> Array:
    return work[ROWS * length :].reshape(2, SHOCK + 1, length)


@inlined
def _factors(recursion: CoupledRecursion, work: Array, rows: Array, like: Array) -> Array:
    path, workings = rows_of(work, ROWS, recursion.length), _workings(work, recursion.length)
    return factors(path, workings, rows, recursion.shared_shock, recursion.clip, like)


class Coupled(Switching):
    """After the path, a point's work has each regime's workings."""

    recursion: CoupledRecursion
    has_tau: bool

    def __init__(self, model: Composed, returns: Array, earlier: Earlier) -> None:
        super().__init__(model, returns, earlier)
        self.room, self.has_tau = (ROWS + 2 * (SHOCK + 1)) * returns.size, "tau" in model.index

    @property
    def own_filter(self) -> Any:
        return filled(coupled_filter, log_density=self.errors.log_density)

    @entry
    def loglik_at(self, x: Vector, work: Vector) -> float:
        recursion, length = self.recursion, self.returns.size
        rows, levels, movements = recursion.both(x)
        loglik: float = own_filter(
            less_mean(x, self.returns, recursion.regressors),
            levels,
            recursion.path.briefly(movements),
            rows,
            (recursion.shared_shock, recursion.clip, recursion.memories),
            recursion.rule_for(rows[0, D], True),
            constants(duals(x[self.first_shape :], shapes, HELD)),
            chain_at(self, x),
            self.calm,
            self.stale,
            rows_of(work, ROWS, length),
            _workings(work, length),
        )
        return loglik

    @method
    def differentiate(
        self, x: Vector, work: Vector, by: Blocks, seeds: Blocks, scores: Blocks
    ) -> None:
        recursion, (rows, _, movements) = self.recursion, self.recursion.both(x)
        coupled_scores(
            _factors(recursion, work, rows, by),
            by,
            rows,
            recursion.memories,
            self.has_tau,
            recursion.rule_for(rows[0, D], scores.itemsize == 8),
            chain_at(self, x),
            packed(recursion.both_slopes(x), recursion.values.everything, scores),
            seeds,
            recursion.intercept_jacobian(movements, 0, scores),
            mean_jacobian(recursion, scores),
            scores,
        )

    @method
    def through_recursions(self, x: Vector, work: Vector, by: Cube) -> tuple[Vector, Vector]:
        recursion, rows, (p11, p22) = self.recursion, self.recursion.both(x)[0], chain_at(self, x)
        own, rule = _factors(recursion, work, rows, by), recursion.rule_for(rows[0, D], True)
        by_rows, paths = coupled_adjoint(own, by, rows, rule, p11 + p22 - 1)
        by_both, by_a, by_b = np.empty(rows.size + 2), paths[0], paths[1]
        for k in range(rows.shape[1]):
            by_both[k], by_both[rows.shape[1] + k] = by_rows[0, k], by_rows[1, k]
        by_both[-2], by_both[-1] = sum_of(by_a), sum_of(by_b)
        gradient = project(recursion.both_slopes(x), by_both)
        for t in range(by_a.size):
            by_a[t] += by_b[t]
        recursion.add_intercept(x, 0, by_a, gradient)
        recursion.add_residuals(paths[2], gradient)
        return gradient, paths[3]

    def forecast(self, point: Point, horizon: int) -> Array:
        recursion, length = self.recursion, self.returns.size
        rows, workings = recursion.coefficients(point.x), _workings(point.work, length)
        levels = recursion.levels(point.x) + recursion.path.at(recursion.movements(point.x))[-1]
        logs = [
            level + recursion.effects(shocks, row, length + horizon)[length:]
            for level, row, shocks in zip(levels, rows, workings[:, SHOCK], strict=True)
        ]
        return np.asarray((self.chain_ahead(point, horizon)[0].T * np.exp(logs)).sum(axis=0))
