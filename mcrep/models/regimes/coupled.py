"""The log family with two regimes, whose recursions run inside the filter.

ln h_jt is regime j's level, plus the intercept's movements, plus the effect of past news.
"""

from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.models.likelihood import Point
from mcrep.models.regimes import coupled_filter as kernel
from mcrep.models.regimes import hamilton
from mcrep.models.regimes.switching import Switching
from mcrep.models.volatility.log.log_filter import NAMES, TAU, D
from mcrep.models.volatility.log.log_recursion import LogRecursion
from mcrep.models.volatility.log.log_starts import first_weights
from mcrep.numerics.fractional import lag_sums
from mcrep.numerics.jacobians import project
from mcrep.numerics.seeding import Lanes
from mcrep.numerics.templates import specialised

_LASTING = 0.5  # the effect of |z| on ln h, summed over its first lags


class CoupledRecursion(LogRecursion):
    @property
    def form(self) -> tuple[bool, float, int]:
        """Whether the shock is shared, the clip, and the number of distinct sums over past news."""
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

    def filter(
        self,
        x: Array,
        series: Array,
        known: tuple[Array, Array],
        chain: tuple[float, float],
        path: Array,
    ) -> tuple[float, Any]:
        """`known` is calm and stale times. Without the second, `series` is z, and is simulated."""
        model, errors = self.model, self.model.distribution
        rows = np.array([self.coefficients(x, j) for j in self.regimes])
        memory = self.memory(rows[0, D], exact=True, length=series.size)
        shape = self.path.at(self.movements(x))
        if burn := series.size - shape.size:
            shape = np.pad(shape, (burn, 0), mode="edge")
        workings, constants = np.empty((2, 3, series.size)), errors.constants(*model.shape(x))
        compiled = specialised(kernel.coupled_filter, log_density=errors.log_density)
        lags = memory[0], rows[0, TAU] * memory[1]
        levels = self.levels(x)[0]
        loglik = compiled(
            series, levels, shape, rows, self.form, lags, constants, chain, known, path, workings
        )
        return loglik, (rows, workings, memory)

    def simulate(self, x: Array, z: Array, regimes: Array, **steps: Array) -> Array:
        path = np.full((hamilton.ROWS, z.size), np.nan)
        self.filter(x, z, (1.0 - regimes, np.empty(0, bool)), (0.5, 0.5), path)
        return np.asarray(
            path[hamilton.PRECISION + regimes, np.arange(z.size)][-self.length :] ** -2.0
        )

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
        return self.recursion.filter(x, self.residuals(x), (self.calm, self.stale), chain, path)

    def differentiate(
        self, point: Point, by: Array, lanes: Lanes, seeds: Array, scores: Array
    ) -> None:
        (path, chain, (rows, workings, _)), x, recursion = point.path, point.x, self.recursion
        form, tau = recursion.form, rows[0, TAU]
        rule, weights, slopes = recursion.memory(rows[0, D], lanes.exact)
        # For each regime, the derivatives of its sum over past news in d and in tau.
        lags = np.zeros((2, 2, self.returns.size * bool(form[2])), lanes.dtype)
        for j in range(form[2]):
            lags[j, 0] = lag_sums(workings[j, kernel.Y], rule, tau * slopes)
            if "tau" in self.model.index:
                lags[j, 1] = lag_sums(workings[j, kernel.Y], rule, weights)
        first, second = (recursion.seeds(x, j, lanes) for j in (0, 1))
        levels, positions = recursion.levels(x)[1], self.model.intercept_positions[0]
        levels[:, positions[0]] -= 1  # the intercept's own Jacobian has regime 1's omega
        level_seeds = lanes.pack(levels)
        intercept = recursion.path.packed(recursion.movements(x), lanes, positions)
        residuals, factors = (
            recursion.residual_slopes(lanes),
            kernel.factors(path, workings, rows, form, by),
        )
        for i in range(lanes.blocks):
            own = first[i], second[i], level_seeds[i], seeds[i]
            causes = intercept[i], residuals[i]
            kernel.coupled_scores(
                path,
                factors,
                by,
                lags,
                rows,
                form[2],
                (rule, weights),
                chain,
                own,
                causes,
                scores[i],
            )

    def through_recursions(self, point: Point, by: Array) -> tuple[Array, Array]:
        (path, chain, (rows, workings, memory)), x, recursion = point.path, point.x, self.recursion
        factors = kernel.factors(path, workings, rows, recursion.form, by)
        by_rows, paths = kernel.coupled_adjoint(factors, by, rows, memory, sum(chain) - 1)
        by_a, by_b, by_residual, by_posterior = paths
        gradient = recursion.chained(x, 0, by_rows[0]) + recursion.chained(x, 1, by_rows[1])
        gradient += np.array([by_a.sum(), by_b.sum()]) @ recursion.levels(x)[1]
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
            level + recursion.effects(shocks, row, length + horizon)[length:]
            for level, row, shocks in zip(levels, rows, workings[:, kernel.SHOCK], strict=True)
        ]
        return np.asarray((self.chain_ahead(point, horizon)[0].T * np.exp(logs)).sum(axis=0))
