"""The log family with two regimes, whose recursions run inside the filter.

ln h_jt is regime j's level, plus the intercept's movements, plus the effect of past news.
"""

from functools import cached_property
from typing import Any

import numpy as np

from mcrep.arrays import Array, after_burn_in
from mcrep.models.likelihood import Point
from mcrep.models.regimes import coupled_derivatives as derivatives
from mcrep.models.regimes import coupled_filter as kernel
from mcrep.models.regimes.switching import Switching
from mcrep.models.volatility.log.log_filter import NAMES, TAU, D
from mcrep.models.volatility.log.log_recursion import LogRecursion
from mcrep.models.volatility.log.log_starts import first_weights
from mcrep.numerics.elementary import project
from mcrep.numerics.fractional import lag_weights
from mcrep.numerics.seeding import Lanes
from mcrep.numerics.templates import specialised

_LASTING = 0.5  # the effect of |z| on ln h, summed over its first lags


class CoupledRecursion(LogRecursion):
    @cached_property
    def form(self) -> kernel.Form:
        model = self.model
        shared = model.settings.shock == "shared"
        alike = shared and not model.scheme.switches_terms
        return shared, self.clip, ("d" in model.index) * (1 if alike else 2)

    def levels(self, x: Array) -> tuple[Array, Array]:
        """Each regime's, and their gradients. MRS-EGARCH's is omega / (1 - beta)."""
        model, levels, slopes = self.model, np.empty(2), np.zeros((2, x.size))
        for j, index in enumerate(model.regime_index):
            inside = not model.volatility.omega_scales_alone and "beta" in index
            gap = 1 - x[index["beta"]] if inside else 1.0
            levels[j], slopes[j, index["omega"]] = x[index["omega"]] / gap, 1 / gap
            if inside:
                slopes[j, index["beta"]] = levels[j] / gap
        return levels, slopes

    def movements(self, x: Array) -> Array:
        """The intercept's values with its level at zero."""
        values: Array = x[self.model.intercept_positions[0]]
        values[0] = 0.0
        return values

    def rows(self, x: Array) -> Array:
        return np.array([self.coefficients(x, j) for j in self.regimes])

    def memory(self, rows: Array, length: int) -> tuple[Array, Array]:
        """The exact rule, and its weights times tau."""
        rule = self.rule(rows[0, D], True, length)
        return rule, rows[0, TAU] * lag_weights(rows[0, D], rule)[0]

    def simulate(self, x: Array, z: Array, regimes: Array, **steps: Array) -> Array:
        rows, shape = self.rows(x), after_burn_in(self.path.at(self.movements(x)), z.size)
        levels, memory = self.levels(x)[0], self.memory(rows, z.size)
        precisions = kernel.coupled_precisions(z, regimes, levels, shape, rows, self.form, *memory)
        return np.asarray(precisions[-self.length :] ** -2.0)

    def memory_is_elusive(self, x: Array, shares: Array) -> bool:
        """In markets a large shock raises ln h for long, as d, beta or regimes may explain."""
        rows = [dict(zip(NAMES, self.coefficients(x, j), strict=True)) for j in self.regimes]
        effects = [row["gamma"] * first_weights(row).sum() for row in rows]
        return "p11" in self.model.index and bool(shares.mean(axis=1) @ effects > _LASTING)

    def long_run_variance(self, x: Array, shares: Array, variance: Array) -> Array:
        return np.asarray(
            np.exp(self.levels(x)[0]) @ shares * np.exp(self.path.at(self.movements(x)))
        )


class Coupled(Switching):
    recursion: CoupledRecursion

    def filter(self, x: Array, chain: tuple[float, float], path: Array) -> tuple[float, Any]:
        recursion, errors, size = self.recursion, self.model.distribution, self.returns.size
        rows, workings = recursion.rows(x), np.empty((2, 3, size))
        levels, level_slopes = recursion.levels(x)
        loglik = specialised(kernel.coupled_filter, log_density=errors.log_density)(
            self.residuals(x),
            levels,
            recursion.path.at(recursion.movements(x)),
            rows,
            recursion.form,
            *recursion.memory(rows, size),
            errors.constants(*self.model.shape(x)),
            chain,
            self.calm,
            self.stale,
            path,
            workings,
        )
        return loglik, (rows, workings, level_slopes)

    def differentiate(
        self, point: Point, by: Array, lanes: Lanes, seeds: Array, scores: Array
    ) -> None:
        (path, chain, (rows, workings, levels)), x, recursion = point.path, point.x, self.recursion
        (shared, clip, memories), positions = recursion.form, self.model.intercept_positions[0]
        levels = levels.copy()
        levels[:, positions[0]] -= 1  # the intercept's own Jacobian has regime 1's omega
        own = (recursion.seeds(x, j, lanes) for j in recursion.regimes)
        derivatives.coupled_scores(
            derivatives.factors(path, workings, rows, shared, clip, by),
            by,
            rows,
            memories,
            "tau" in self.model.index,
            recursion.rule(rows[0, D], lanes.exact),
            chain,
            np.concatenate((*own, lanes.pack(levels)), axis=1),
            seeds,
            recursion.path.packed(recursion.movements(x), lanes, positions),
            recursion.residual_slopes(lanes),
            scores,
        )

    def through_recursions(self, point: Point, by: Array) -> tuple[Array, Array]:
        (path, chain, (rows, workings, levels)), x, recursion = point.path, point.x, self.recursion
        factors = derivatives.factors(path, workings, rows, *recursion.form[:2], by)
        rule = recursion.rule(rows[0, D], True)
        by_rows, paths = derivatives.coupled_adjoint(factors, by, rows, rule, sum(chain) - 1)
        by_a, by_b, by_residual, by_posterior = paths
        gradient = recursion.chained(x, 0, by_rows[0]) + recursion.chained(x, 1, by_rows[1])
        gradient += np.array([by_a.sum(), by_b.sum()]) @ levels
        if (moving := self.model.intercept_positions[0][1:]).size:
            gradient[moving] += project(
                recursion.path.slopes(recursion.movements(x))[1:], by_a + by_b
            )
        gradient[self.model.mean_slice] -= project(self.regressors, by_residual)
        return gradient, by_posterior

    def forecast(self, point: Point, horizon: int) -> Array:
        (rows, workings, _), recursion, length = (
            point.path.workings,
            self.recursion,
            self.returns.size,
        )
        levels = recursion.levels(point.x)[0] + recursion.path.at(recursion.movements(point.x))[-1]
        logs = [
            level + recursion.effects(shocks, tuple(row), length + horizon)[length:]
            for level, row, shocks in zip(levels, rows, workings[:, kernel.SHOCK], strict=True)
        ]
        return np.asarray((self.chain_ahead(point, horizon)[0].T * np.exp(logs)).sum(axis=0))
