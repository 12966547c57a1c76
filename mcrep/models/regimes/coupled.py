"""The log family with two regimes, whose recursions run inside the filter.

ln h_jt is regime j's level, plus the intercept's movements, plus the effect of past news.
"""

from collections.abc import Iterator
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
from mcrep.numerics.blocks import BLOCK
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

    @cached_property
    def _places(self) -> list[tuple[int, int | None]]:
        """Of each regime's omega, and of its beta if its level is omega / (1 - beta)."""
        inside = not self.model.volatility.omega_scales_alone
        return [(at["omega"], at.get("beta") if inside else None) for at in self.model.regime_index]

    def levels(self, x: Array) -> Array:
        return np.array([x[i] if k is None else x[i] / (1 - x[k]) for i, k in self._places])

    def level_slopes(self, x: Array) -> Iterator[tuple[int, int, float]]:
        """The regime, the parameter and the derivative of the one's level in the other."""
        for regime, (omega, beta) in enumerate(self._places):
            yield regime, omega, (factor := 1.0 if beta is None else 1 / (1 - x[beta]))
            if beta is not None:
                yield regime, beta, x[omega] * factor * factor

    def constant_slopes(self) -> Array:
        """With two more rows, for the levels."""
        slopes = np.concatenate((super().constant_slopes(), np.zeros((2, len(self.model.index)))))
        slopes[-2:, self._places[0][0]] = -1  # the intercept's own Jacobian has regime 1's omega
        return slopes

    def seeds(self, x: Array, lanes: Lanes) -> Array:
        seeds, in_intercept = super().seeds(x, lanes), self._places[0][0]
        levels = seeds[:, -2:]
        for regime, i, slope in self.level_slopes(x):
            levels[i // BLOCK, regime, i % BLOCK] = slope - 1 if i == in_intercept else slope
        return seeds

    def movements(self, x: Array) -> Array:
        """The intercept's values with its level at zero."""
        values: Array = x[self.model.intercept_positions[0]]
        values[0] = 0.0
        return values

    def simulate(self, x: Array, z: Array, regimes: Array, **steps: Array) -> Array:
        rows, levels = np.array(self.coefficients(x)), self.levels(x)
        shape = after_burn_in(self.path.at(self.movements(x)), z.size)
        rule = self.rule(rows[0, D], True, z.size)
        memory = rule, rows[0, TAU] * lag_weights(rows[0, D], rule)[0]
        precisions = kernel.coupled_precisions(z, regimes, levels, shape, rows, self.form, *memory)
        return np.asarray(precisions[-self.length :] ** -2.0)

    def memory_is_elusive(self, x: Array, shares: Array) -> bool:
        """In markets a large shock raises ln h for long, as d, beta or regimes may explain."""
        rows = [dict(zip(NAMES, row, strict=True)) for row in self.coefficients(x)]
        effects = [row["gamma"] * first_weights(row).sum() for row in rows]
        return "p11" in self.model.index and bool(shares.mean(axis=1) @ effects > _LASTING)

    def long_run_variance(self, x: Array, shares: Array, variance: Array) -> Array:
        return np.asarray(np.exp(self.levels(x)) @ shares * np.exp(self.path.at(self.movements(x))))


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
        self, point: Point, by: Array, lanes: Lanes, seeds: Array, scores: Array
    ) -> None:
        (path, chain, (rows, workings)), x, recursion = point.path, point.x, self.recursion
        (shared, clip, memories), positions = recursion.form, self.model.intercept_positions[0]
        derivatives.coupled_scores(
            derivatives.factors(path, workings, rows, shared, clip, by),
            by,
            rows,
            memories,
            "tau" in self.model.index,
            recursion.rule(rows[0, D], lanes.exact),
            chain,
            recursion.seeds(x, lanes),
            seeds,
            recursion.path.packed(recursion.movements(x), lanes, positions),
            recursion.residual_slopes(lanes),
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
