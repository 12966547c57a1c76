"""One variance recursion of the level family. A switching model runs two on the same squares.

h_t = w_t + sum_j lambda_j e_{t-j}^2
sum_j lambda_j L^j = 1 - (1 - phi L) (1 - tau + tau (1-L)^d) / (1 - beta L)
"""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.models.intercepts import Intercept
from mcrep.models.settings import Settings
from mcrep.models.volatility.level import level_filter as kernel
from mcrep.models.volatility.level.level_terms import (
    BY_ALPHA,
    BY_BETA,
    BY_D,
    BY_MU,
    BY_PHI,
    BY_TAU,
    FIRST,
    MU,
    NAMES,
    deciding_weights,
    lane_seeds,
    recursion_terms,
)
from mcrep.numerics import lag_polynomials
from mcrep.numerics.quadrature import exact_rule, fractional_weights
from mcrep.numerics.seeding import Coefficients, Lanes
from mcrep.numerics.window import checkpoints, window_sums

LEAST_INTERCEPT = 1e-8  # stands in for w_t > 0, on returns scaled to a typical size of one


class _Window:
    """A series with its mean put first, ready for its fractional lag sums at any d."""

    def __init__(self, values: Array, lags: int) -> None:
        self.x, self.lags = kernel.with_mean_first(values), lags
        self._rule = exact_rule(lags, 0)
        self._known = checkpoints(self.x, lags, self._rule) if lags else None

    def sums(self, d: float) -> tuple[Array, Array]:
        """With their derivatives in d. GARCH has no lags, and so none."""
        if self._known is None:
            return np.zeros(self.x.size), np.zeros(self.x.size)
        return window_sums(self._known, self.x.size, self.lags, d, self._rule)


class Squares:
    """e_t^2 and its fractional lag sums, at one mean and one d."""

    def __init__(self, residuals: Array, window: _Window, d: float) -> None:
        self.residuals, self.x, self._d, self._lags = residuals, window.x, d, window.lags
        self.v, self.v_by_d = window.sums(d)

    @cached_property
    def by_mu(self) -> tuple[Array, Array]:
        window = _Window(-2 * self.residuals, self._lags)
        return window.x, window.sums(self._d)[0]


class Pass(NamedTuple):
    """A recursion's output, with its kernel coefficients and their derivatives."""

    variance: Array
    q: Array
    coefficients: Array
    slopes: Array
    first_by_omega: float
    intercept_values: Array


class Outlook(NamedTuple):
    """The variances ahead if all squares after the sample were zero, and lambda_1, lambda_2, ..."""

    settled: Array
    weights: Array


class LevelRecursion:
    def __init__(
        self,
        settings: Settings,
        index: Mapping[str, int],
        intercept: Intercept,
        intercept_slice: slice,
        regime: str = "",
    ) -> None:
        """A parameter is looked up with `regime` appended, and failing that without."""
        names = [name + regime if name + regime in index else name for name in NAMES]
        self._parameters = Coefficients(names, index, {"tau": 1.0})
        self.intercept, self._slice = intercept, intercept_slice
        self.long_memory, self._has_mean = "d" in index, "mu" in index
        self.inside = settings.placement == "inside"
        self._truncation = settings.truncation
        self.lags = self.lags_for(intercept.basis.shape[1])
        self._first_intercept = np.zeros(len(index))
        self._packed: dict[bool, tuple[Array, Array]] = {}
        self._squared: tuple[Array, _Window] | None = None

    def lags_for(self, length: int) -> int:
        return self._truncation or max(length, 10)

    def squares(self, returns: Array, x: Array) -> Squares:
        values = self._parameters.at(x)
        if self._has_mean or self._squared is None:
            residuals = returns - values[BY_MU]
            self._squared = residuals, _Window(residuals * residuals, self.lags * self.long_memory)
        return Squares(*self._squared, values[BY_D])

    def run(self, x: Array, squares: Squares) -> Pass:
        omega = self.intercept.path(levels := x[self._slice])
        terms, slopes, by_omega = self.terms(x, squares.x[0], omega[0], self.lags)
        h, q = kernel.level_variances(squares.x, squares.v, terms, self.lags, omega, self.inside)
        return Pass(h, q, terms, slopes, by_omega, levels)

    def terms(self, x: Array, before: float, omega: float, lags: int) -> tuple[Array, Array, float]:
        values = self._parameters.at(x)
        return recursion_terms(values, self.long_memory, self.inside, before, omega, lags)

    def differentiate(
        self, done: Pass, squares: Squares, precision: Array, lanes: Lanes, jacobian: Array
    ) -> None:
        """Fill `jacobian` with the derivatives of ln h_t."""
        slopes, by_mu = done.slopes, squares.x  # without a mean, `by_mu` meets only zero seeds
        if self._has_mean:
            by_mu = kernel.forcing(*squares.by_mu, done.coefficients, self.lags)
            slopes = slopes.copy()
            slopes[FIRST, BY_MU] *= squares.by_mu[0][0]
            slopes[MU, BY_MU] = 1
        if lanes.exact not in self._packed or not self.intercept.linear:
            basis = self.intercept.slopes(done.intercept_values)
            self._first_intercept[self._slice] = basis[:, 0]
            intercept = lanes.pack(basis.T, self._slice.start)
            self._packed[lanes.exact] = lanes.zeros(len(slopes)), intercept
        seeds, intercept = self._packed[lanes.exact]
        through_intercept = done.first_by_omega * self._first_intercept
        lane_seeds(slopes, self._parameters.derivatives, through_intercept, seeds)
        paths = squares.x, squares.v, squares.v_by_d, by_mu, done.q, precision
        for i in range(lanes.blocks):
            block = seeds[i], intercept[i], jacobian[i]
            kernel.level_jacobian(paths, done.coefficients, self.lags, self.inside, *block)

    def floor(self, x: Array) -> Array:
        """w_t, the variance that is left when every past square is zero."""
        omega = self.intercept.path(x[self._slice])
        return _smoothed(omega, self._parameters.at(x)[BY_BETA]) if self.inside else omega

    def outlook(self, x: Array, squares: Squares, done: Pass, horizon: int) -> Outlook:
        values, floor = self._parameters.at(x), self.floor(x)[-1]
        beta = values[BY_BETA]
        fading = beta ** np.arange(horizon)
        final = self.intercept.path(x[self._slice])[-1] / (1 - beta * self.inside)
        floors = final + (floor - final) * beta * fading
        if not self.long_memory:
            first = values[BY_ALPHA] * squares.x[-1] + beta * (done.variance[-1] - floor)
            return Outlook(floors + first * fading, values[BY_ALPHA] * fading)
        lags = self.lags
        memory = values[BY_TAU] * fractional_weights(values[BY_D], lags + 1)
        memory[0] = 1.0
        forcing = values[BY_PHI] * memory[:-1] - memory[1:]
        weights = kernel.geometric(forcing, beta, -1.0)[1:]
        past = squares.x[np.maximum(np.arange(squares.x.size - lags, squares.x.size), 0)]
        sums = lag_polynomials.multiply(weights, past, lags + horizon - 1)[lags - 1 :]
        return Outlook(floors + sums, weights[:horizon])

    def reversion(self, x: Array) -> float:
        """1 - sum_j lambda_j; not above zero if the variance is infinite without truncation."""
        values = self._parameters.at(x)
        if not self.long_memory:
            return float(1 - values[BY_ALPHA] / (1 - values[BY_BETA]))
        if values[BY_D] > 0 and values[BY_TAU] >= 1:
            return 0.0
        return float(1 - self.terms(x, 1.0, 0.0, self.lags)[0][FIRST])

    def weight_constraints(self, x: Array) -> tuple[Array, Array]:
        if not self.long_memory:
            return np.empty(0), np.empty((0, x.size))
        return deciding_weights(self._parameters.at(x), self.lags, self._parameters.derivatives)

    def floor_constraints(self, x: Array) -> tuple[Array, Array]:
        """w_t at its lowest points and on a grid, for an intercept that moves."""
        w, basis = self.floor(x), self.intercept.slopes(x[self._slice])
        times = kernel.low_points(w, max(w.size // (16 * len(basis)), 1))
        slopes = np.zeros((times.size, x.size))
        if self.inside:
            beta = self._parameters.at(x)[BY_BETA]
            by_beta = _smoothed(np.append(w[0], w[:-1]), beta)
            slopes += np.outer(by_beta[times], self._parameters.derivatives[BY_BETA])
            slopes[:, self._slice] = np.transpose([_smoothed(row, beta)[times] for row in basis])
        else:
            slopes[:, self._slice] = basis[:, times].T
        return w[times] - LEAST_INTERCEPT, slopes


def _smoothed(series: Array, beta: float) -> Array:
    """series / (1 - beta L), after a past at its first value."""
    return kernel.geometric(series, beta, series[0] / (1 - beta))[1:]
