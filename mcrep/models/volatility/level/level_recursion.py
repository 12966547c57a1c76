"""The level family's recursion over one sample. With two regimes, both receive the same squares.

h_t = w_t + sum_j lambda_j e_{t-j}^2
sum_j lambda_j L^j = 1 - (1 - phi L) (1 - tau + tau (1-L)^d) / (1 - beta L)
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from mcrep.arrays import Array, after_burn_in, mean
from mcrep.models.composed import Composed
from mcrep.models.constraints import Constraints, smoothed, taken
from mcrep.models.parameters import Box
from mcrep.models.recursion import Groups, Pass, Recursion, rows_of, scaled_to_mean
from mcrep.models.variance_parts import Values
from mcrep.models.volatility.level import level_filter as kernel
from mcrep.models.volatility.level.level_derivatives import level_adjoint, level_jacobian
from mcrep.models.volatility.level.level_forecasts import expected_squares, outlook
from mcrep.models.volatility.level.level_terms import (
    BY_ALPHA,
    BY_BETA,
    BY_D,
    BY_TAU,
    FIRST,
    NAMES,
    Row,
    deciding_weights,
    recursion_terms,
)
from mcrep.numerics.blocks import BLOCK
from mcrep.numerics.compiler import inlined
from mcrep.numerics.elementary import combine, project, standardise, sum_of
from mcrep.numerics.fractional import exact_rule, lag_weights
from mcrep.numerics.jacobians import Coefficients, packed, slopes_of
from mcrep.numerics.native import Blocks, Matrix, Vector, entry, method
from mcrep.numerics.window import SLACK, FractionalWindow, Window

Shapes = list[tuple[Values, ...]]
_ROWS, _TERMS = 4, 7 * 6 + 1  # of a path; the numbers that `recursion_terms` gives
_OUTLIER = 0.5  # one square's share of them all
_MEMORIES = (
    {"d": 0.0, "phi": 0.97, "beta": 0.9},
    {"d": 0.4, "phi": 0.2, "beta": 0.5},
    {"d": 1.0, "phi": 0.0, "beta": 0.88},
)


class _PositiveWeights(Constraints):
    remedy = "The variance could fall below zero. Move phi and beta closer together."
    values: Coefficients
    regime: int
    lags: int

    def __init__(self, values: Coefficients, lags: int, regime: int, where: str) -> None:
        self.values, self.lags, self.regime, self._where = values, lags, regime, where

    @entry
    def at(self, x: Vector) -> tuple[Vector, Matrix]:
        row = _row(self.values, x, self.regime)
        return deciding_weights(row, self.lags, self.values.sources[self.regime], x.size)

    def words(self, i: int) -> str:
        return f"lag {i + 1} of e^2 has no negative weight{self._where}"


class LevelRecursion(Recursion):
    """A pass's work is its path, what `recursion_terms` gave, and the squares' lag sums."""

    long_memory: bool
    inside: bool
    lags: int
    presample: float  # the share of the mean square that stands for those before the sample
    squares: Window
    loaded: Vector  # the mean's parameters for which `squares` holds, and then one
    spare: Window  # for the squares' derivatives in the mean

    def __init__(
        self,
        model: Composed,
        length: int,
        regressors: Array | None,
        shapes: Callable[[Values | None], Shapes],
    ) -> None:
        super().__init__(model, length, regressors)
        settings, self._shapes = model.settings, shapes
        self.values = model.coefficients(NAMES, tau=1.0)
        self.long_memory, self.inside = "d" in model.index, settings.placement == "inside"
        self.lags = self._lags_for(length)
        self.smoothing, self.presample = self.inside, float(settings.presample == "mean")
        self.room = (_ROWS + 1) * length + _TERMS + 1 + SLACK

    def prepare(self) -> None:
        super().prepare()
        self.squares, self.loaded = self._window(), np.zeros(len(self.regressors) + 1)
        self.spare = self._window() if self.regressors.size else self.squares

    def _lags_for(self, length: int) -> int:
        return self.model.settings.truncation or max(length, 10)

    def _window(self) -> Window:
        return FractionalWindow(self.length, self.lags) if self.long_memory else Window(self.length)

    def _terms(
        self, values: Row, before: float, omega: float, lags: int
    ) -> tuple[Array, Array, float]:
        return recursion_terms(values, self.long_memory, self.inside, before, omega, lags)

    @method
    def load(self, window: Window, left: Vector, right: Vector, factor: float) -> None:
        """Give a window the product of two series."""
        products = window.x[1:]
        for t in range(left.size):
            products[t] = factor * left[t] * right[t]
        window.x[0] = self.presample * sum_of(products) / left.size
        window.update()

    @method
    def load_squares(self, x: Vector, residuals: Vector) -> None:
        loaded, known = self.loaded, self.loaded[-1] > 0
        for i in range(loaded.size - 1):
            known, loaded[i] = known and loaded[i] == x[i], x[i]
        if not known:
            self.load(self.squares, residuals, residuals, 1.0)
            loaded[-1] = 1.0

    @method
    def filter(
        self, window: Window, x: Vector, regime: int, omega: Vector, inside: bool, work: Vector
    ) -> None:
        """Fill `work`, but for z and the precision."""
        values, (path, terms, slopes, by_omega, v) = (
            _row(self.values, x, regime),
            _parts(self, work),
        )
        found = recursion_terms(values, self.long_memory, inside, window.x[0], omega[0], self.lags)
        for i in range(terms.size):
            terms[i] = found[0][i]
            for j in range(slopes.shape[1]):
                slopes[i, j] = found[1][i, j]
        by_omega[0] = found[2]
        window.fill_sums(values[BY_D], False, v)
        kernel.level_variances(window.x, v, terms, self.lags, omega, inside, path)

    @method
    def run(self, x: Vector, regime: int, residuals: Vector, work: Vector) -> float:
        self.load_squares(x, residuals)
        omega = self.path.briefly(taken(x, self.positions[regime]))
        self.filter(self.squares, x, regime, omega, self.inside, work)
        path = rows_of(work, _ROWS, self.length)
        return standardise(residuals, path[kernel.H], path)

    @method
    def causes(
        self, x: Vector, regime: int, residuals: Vector, work: Vector
    ) -> tuple[Vector, Matrix]:
        """The derivatives of the lag sums in d, and those of ln h in the mean, a row each.

        As h is linear in the squares, their derivatives obey its recursion.
        """
        self.load_squares(x, residuals)
        length, count = self.length, self.regressors.shape[0]
        v_by_d, by_mean = np.empty(length + 1 + SLACK), np.empty((count, length))
        self.squares.fill_sums(self.values.taken(x, regime)[BY_D], True, v_by_d)
        for i in range(count):
            self.load(self.spare, residuals, self.regressors[i], -2.0)
            other = np.empty(self.room)
            self.filter(self.spare, x, regime, np.zeros(1), True, other)
            slopes, variances = other[kernel.H * length :], work[kernel.H * length :]
            for t in range(length):
                by_mean[i, t] = slopes[t] / variances[t]
        return v_by_d, by_mean

    @method
    def differentiate(
        self, x: Vector, regime: int, residuals: Vector, work: Vector, jacobian: Blocks
    ) -> None:
        v_by_d, by_mean = self.causes(x, regime, residuals, work)
        path, terms, slopes, by_omega, v = _parts(self, work)
        chain = packed(slopes_of(self.values, regime), self.values.everything, jacobian)
        intercept = self.intercept_jacobian(taken(x, self.positions[regime]), regime, jacobian)
        known = self.squares.x, v, v_by_d, path, terms, self.lags, self.inside, by_omega[0]
        level_jacobian(known, slopes, chain, intercept, jacobian)
        for i in range(by_mean.shape[0]):
            for t in range(self.length):
                jacobian[i // BLOCK, t, i % BLOCK] = by_mean[i, t]

    @method
    def gradient(
        self, x: Vector, regime: int, residuals: Vector, work: Vector, weights: Vector
    ) -> Vector:
        v_by_d, by_mean = self.causes(x, regime, residuals, work)
        path, terms, slopes, by_omega, v = _parts(self, work)
        known = self.squares.x, v, v_by_d, path, terms, self.lags, self.inside, by_omega[0]
        by_terms, by_omegas = level_adjoint(known, weights)
        gradient = project(slopes_of(self.values, regime), combine(by_terms, slopes))
        self.add_intercept(x, regime, by_omegas, gradient)
        through_mean = project(by_mean, weights)
        for i in range(through_mean.size):
            gradient[i] += through_mean[i]
        return gradient

    def floor(self, x: Array, regime: int) -> Array:
        """w_t, the variance that is left when every past square is zero."""
        omega = self.omega(x, regime)
        return smoothed(omega, self.values.at(x, regime)[BY_BETA]) if self.inside else omega

    def limits(self) -> list[Constraints]:
        regimes = self.distinct_regimes() * self.long_memory
        own = (_PositiveWeights(self.values, self.lags, *regime) for regime in regimes)
        return [*own, *super().limits()]

    def simulate(self, x: Array, z: Array, regimes: Array, **steps: Array) -> Array:
        burn, lags, d = z.size - self.length, self._lags_for(z.size), self.model.value(x, "d")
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


@inlined
def _row(values: Coefficients, x: Array, regime: int) -> Row:
    row = values.taken(x, regime)
    return row[0], row[1], row[2], row[3], row[4]


@inlined
def _parts(recursion: LevelRecursion, work: Array) -> tuple[Array, Array, Array, Array, Array]:
    """The path, the three things that `recursion_terms` gives, and the lag sums."""
    rest = work[_ROWS * recursion.length : recursion.room]
    path, slopes = rows_of(work, _ROWS, recursion.length), rows_of(rest[7:], 7, len(NAMES))
    return path, rest[:7], slopes, rest[_TERMS - 1 : _TERMS], rest[_TERMS:]
