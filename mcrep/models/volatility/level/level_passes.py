"""What a search calls of the level family: its passes over a sample, and its constraints."""

import numpy as np

from mcrep.arrays import Array
from mcrep.models.composed import Composed
from mcrep.models.constraints import Constraints
from mcrep.models.recursion import Recursion, rows_of
from mcrep.models.volatility.level import level_filter as kernel
from mcrep.models.volatility.level.level_derivatives import level_adjoint, level_jacobian
from mcrep.models.volatility.level.level_terms import (
    BY_D,
    NAMES,
    Row,
    deciding_weights,
    recursion_terms,
)
from mcrep.numerics.blocks import BLOCK
from mcrep.numerics.compiler import inlined
from mcrep.numerics.elementary import combine, project, standardise, sum_of, taken
from mcrep.numerics.jacobians import Coefficients, packed, slopes_of
from mcrep.numerics.native import Blocks, Matrix, Vector, entry, method
from mcrep.numerics.window import SLACK, FractionalWindow, Window

_ROWS, _TERMS = 4, 7 * 6 + 1  # of a path; the numbers that `recursion_terms` gives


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


class LevelPasses(Recursion):
    """A pass's work is its path, what `recursion_terms` gave, and the squares' lag sums."""

    long_memory: bool
    inside: bool
    lags: int
    presample: float  # the share of the mean square that stands for those before the sample
    squares: Window
    loaded: Vector  # the mean's parameters for which `squares` holds, and then one
    spare: Window  # for the squares' derivatives in the mean

    def __init__(self, model: Composed, length: int, regressors: Array | None) -> None:
        super().__init__(model, length, regressors)
        settings = model.settings
        self.values = model.coefficients(NAMES, tau=1.0)
        self.long_memory, self.inside = "d" in model.index, settings.placement == "inside"
        self.lags = self.lags_for(length)
        self.smoothing, self.presample = self.inside, float(settings.presample == "mean")
        self.room = (_ROWS + 1) * length + _TERMS + 1 + SLACK

    def prepare(self) -> None:
        super().prepare()
        self.squares, self.loaded = self._window(), np.zeros(len(self.regressors) + 1)
        self.spare = self._window() if self.regressors.size else self.squares

    def lags_for(self, length: int) -> int:
        return self.model.settings.truncation or max(length, 10)

    def _window(self) -> Window:
        return FractionalWindow(self.length, self.lags) if self.long_memory else Window(self.length)

    def limits(self) -> list[Constraints]:
        regimes = self.distinct_regimes() * self.long_memory
        own = (_PositiveWeights(self.values, self.lags, *regime) for regime in regimes)
        return [*own, *super().limits()]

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


@inlined
def _row(values: Coefficients, x: Array, regime: int) -> Row:
    row = values.taken(x, regime)
    return row[0], row[1], row[2], row[3], row[4]


@inlined
def _parts(recursion: LevelPasses, work: Array) -> tuple[Array, Array, Array, Array, Array]:
    """The path, the three things that `recursion_terms` gives, and the lag sums."""
    rest = work[_ROWS * recursion.length : recursion.room]
    path, slopes = rows_of(work, _ROWS, recursion.length), rows_of(rest[7:], 7, len(NAMES))
    return path, rest[:7], slopes, rest[_TERMS - 1 : _TERMS], rest[_TERMS:]
