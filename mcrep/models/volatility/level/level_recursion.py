"""The level family's recursion over one sample. With two regimes, both receive the same squares.

h_t = w_t + sum_j lambda_j e_{t-j}^2
sum_j lambda_j L^j = 1 - (1 - phi L) (1 - tau + tau (1-L)^d) / (1 - beta L)
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from mcrep.arrays import Array, after_burn_in, mean
from mcrep.models.composed import Composed
from mcrep.models.constraints import smoothed
from mcrep.models.parameters import Box
from mcrep.models.recursion import Groups, Pass, scaled_to_mean
from mcrep.models.variance_parts import Values
from mcrep.models.volatility.level import level_filter as kernel
from mcrep.models.volatility.level.level_forecasts import expected_squares, outlook
from mcrep.models.volatility.level.level_passes import LevelPasses
from mcrep.models.volatility.level.level_terms import (
    BY_ALPHA,
    BY_BETA,
    BY_D,
    BY_TAU,
    FIRST,
    Row,
    recursion_terms,
)
from mcrep.numerics.fractional import exact_rule, lag_weights

Shapes = list[tuple[Values, ...]]
_OUTLIER = 0.5  # one square's share of them all
_MEMORIES = (
    {"d": 0.0, "phi": 0.97, "beta": 0.9},
    {"d": 0.4, "phi": 0.2, "beta": 0.5},
    {"d": 1.0, "phi": 0.0, "beta": 0.88},
)


class LevelRecursion(LevelPasses):
    def __init__(
        self,
        model: Composed,
        length: int,
        regressors: Array | None,
        shapes: Callable[[Values | None], Shapes],
    ) -> None:
        super().__init__(model, length, regressors)
        self._shapes = shapes

    def _terms(
        self, values: Row, before: float, omega: float, lags: int
    ) -> tuple[Array, Array, float]:
        return recursion_terms(values, self.long_memory, self.inside, before, omega, lags)

    def floor(self, x: Array, regime: int) -> Array:
        """w_t, the variance that is left when every past square is zero."""
        omega = self.omega(x, regime)
        return smoothed(omega, self.values.at(x, regime)[BY_BETA]) if self.inside else omega

    def simulate(self, x: Array, z: Array, regimes: Array, **steps: Array) -> Array:
        burn, lags, d = z.size - self.length, self.lags_for(z.size), self.model.value(x, "d")
        floors = after_burn_in(np.array([self.floor(x, j) for j in self.regimes]), z.size)
        rule, values = exact_rule(lags, d), [self.values.at(x, j) for j in self.regimes]

        def variance(before: float) -> Array:
            terms = np.array([self._terms(row, before, 0.0, lags)[0] for row in values])
            if not self.long_memory:
                terms[:, FIRST] -= floors[:, 0]
            weights = lag_weights(d, rule)[0]
            return kernel.simulate_level(z, regimes, floors, terms, before, lags, rule, weights)

        if not burn:
            # The filter sets earlier squares to the sample's mean square, which is linear in them.
            base, shifted = (np.mean(variance(before) * z * z) for before in (0.0, 1.0))
            if shifted - base < 1:
                return variance(base / (1 - shifted + base))
        return variance(floors[regimes[0], 0])[burn:]

    def forecast(self, passes: list[Pass], chances: Array, moves: Array) -> Array:
        outlooks = []
        for done in passes:
            x, regime, squares = done.x, done.regime, done.residuals**2
            values, omega = self.values.at(x, regime), self.omega(x, regime)[-1]
            floors = self.floor(x, regime)[-1], omega / (1 - values[BY_BETA] * self.inside)
            lags = self.lags * self.long_memory
            past = np.append(self.presample * mean(squares), squares), done.row(kernel.H)[-1]
            outlooks.append(outlook(values, lags, *past, *floors, len(chances)))
        return expected_squares(outlooks, chances, moves)

    def long_run_variance(self, x: Array, shares: Array, variance: Array) -> Array:
        """w_t / (1 - sum_j lambda_j), if the variance is finite without truncation."""
        floors = shares * [self.floor(x, j) for j in self.regimes]
        values = [self.values.at(x, j) for j in self.regimes]
        gaps = np.array([self._reversion(v) for v in values])
        if gaps.min() > 0 and not (values[0][BY_D] > 0 and values[0][BY_TAU] >= 1):
            return np.asarray((floors / gaps[:, None]).sum(axis=0))
        return scaled_to_mean(floors.sum(axis=0), variance)

    def _reversion(self, values: Row) -> float:
        """1 - sum_j lambda_j."""
        if self.long_memory:
            return float(1 - _sum_of_weights(values, self.lags))
        return float(1 - values[BY_ALPHA] / (1 - values[BY_BETA]))

    def starts(self, returns: Array, box: Box) -> Groups:
        return self._at_typical_level(self._shapes(None), returns, box)

    def restarts(self, returns: Array, box: Box, best: Pass, information: Array) -> Groups:
        shapes = self._shapes(self.model.values(best.x))
        return self._at_typical_level(shapes, returns, box) if shapes else []

    def memory_is_elusive(self, x: Array, shares: Array) -> bool:
        """One huge square, which also sets those before the sample, makes the surface rugged."""
        squares = self.squares.x
        return len(shares) == 1 and squares.max() > _OUTLIER * squares.sum()

    def other_memories(self, x: Array, levels: Array) -> list[Array]:
        points = []
        for shape in (
            s
            for s in _MEMORIES
            if abs(s["d"] - self.model.value(x, "d")) > 0.15
            or s["d"] == 0 < self.model.value(x, "d")
        ):
            moved = x.copy()
            for regime, index in enumerate(self.model.regime_index):
                for name in shape.keys() & index.keys():
                    moved[index[name]] = shape[name]
                moved[index["omega"]] = self._omega_for(moved, regime, levels[regime])
            points.append(moved)
        return points

    def _omega_for(self, x: Array, regime: int, level: float) -> float:
        values = self.values.at(x, regime)
        return float(
            level * max(self._reversion(values), 0.03) * (1 - values[BY_BETA] * self.inside)
        )

    def _at_typical_level(self, shapes: Shapes, returns: Array, box: Box) -> Groups:
        model = self.model
        centre = model.mean.start(returns)
        typical = mean(np.abs(self.residuals(model.vector(centre), returns))) ** 2

        def start(shape: Values) -> Array:
            x = box.clip(model.vector(centre | shape))
            x[model.level_positions] = self._omega_for(x, 0, 1.5 * typical)
            return x

        return [[start(shape) for shape in group] for group in shapes]


@lru_cache(maxsize=64)  # each replication starts from the same few
def _sum_of_weights(values: Row, lags: int) -> float:
    return float(recursion_terms(values, True, False, 1.0, 0.0, lags)[0][FIRST])
