"""The level family's recursion over one sample. With two regimes, both receive the same squares.

h_t = w_t + sum_j lambda_j e_{t-j}^2
sum_j lambda_j L^j = 1 - (1 - phi L) (1 - tau + tau (1-L)^d) / (1 - beta L)
"""

import math
from collections.abc import Callable

import numpy as np

from mcrep.arrays import Array, after_burn_in, mean
from mcrep.models.composed import Composed
from mcrep.models.constraints import Constraints
from mcrep.models.parameters import Box
from mcrep.models.recursion import Groups, Pass, Recursion, scaled_to_mean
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
from mcrep.numerics.elementary import geometric, project, standardise
from mcrep.numerics.fractional import exact_rule, lag_weights
from mcrep.numerics.jacobians import Packing
from mcrep.numerics.window import Window

Shapes = list[tuple[Values, ...]]
_Known = tuple[Array, Array, Array, Array, Array, int, bool, float]
_OUTLIER = 0.5  # one square's share of them all
_MEMORIES = (
    {"d": 0.0, "phi": 0.97, "beta": 0.9},
    {"d": 0.4, "phi": 0.2, "beta": 0.5},
    {"d": 1.0, "phi": 0.0, "beta": 0.88},
)


class _Squares:
    """e_t^2 and its fractional lag sums, at one mean and one d."""

    def __init__(self, residuals: Array, window: Window, d: float) -> None:
        self.residuals, self.window, self.d, self.v = residuals, window, d, window.sums(d)
        self.v_by_d: Array | None = None  # these two are found when a derivative needs them
        self.by_mean: list[tuple[Array, Array]] | None = None


class LevelRecursion(Recursion):
    """A pass's workings are its squares, its path, and what `recursion_terms` gave."""

    def __init__(
        self,
        model: Composed,
        length: int,
        regressors: Array | None,
        shapes: Callable[[Values | None], Shapes],
    ) -> None:
        super().__init__(model, length, regressors)
        settings, self._shapes = model.settings, shapes
        self._values = model.coefficients(NAMES, tau=1.0)
        self._long_memory, self._inside = "d" in model.index, settings.placement == "inside"
        self._lags = self._lags_for(length)
        self._squares: _Squares | None = None

    def _lags_for(self, length: int) -> int:
        return self.model.settings.truncation or max(length, 10)

    def _window(self, values: Array) -> Window:
        before = mean(values) * (self.model.settings.presample == "mean")
        return Window(values, before, self._lags * self._long_memory)

    def _terms(
        self, values: Row, before: float, omega: float, lags: int
    ) -> tuple[Array, Array, float]:
        return recursion_terms(values, self._long_memory, self._inside, before, omega, lags)

    def run(self, x: Array, residuals: Array, regime: int) -> Pass | None:
        values, squares = self._values[regime].at(x), self._squares
        if squares is None or squares.residuals is not residuals:
            squares = _Squares(residuals, self._window(residuals * residuals), values[BY_D])
        elif squares.d != values[BY_D]:
            squares = _Squares(residuals, squares.window, values[BY_D])
        self._squares, omega, lags = squares, self.brief_omega(x, regime), self._lags
        window, path = squares.window, np.empty((4, self.length))
        terms = self._terms(values, window.before, omega[0], lags)
        kernel.level_variances(window.x, squares.v, terms[0], lags, omega, self._inside, path)
        if not math.isfinite(logs := standardise(residuals, path[kernel.H], path)):
            return None
        return Pass(x, regime, logs, path[kernel.Z], path[kernel.PRECISION], (squares, path, terms))

    def differentiate(self, done: Pass, packing: Packing, jacobian: Array) -> None:
        (known, slopes), chain = self._known(done), self._values[done.regime].packed(packing)
        intercept = self.intercept_slopes(done.x, done.regime, packing)
        level_jacobian(*known, slopes, chain, intercept, jacobian)
        for i, by_mean in enumerate(self._by_mean(done) if self.regressors.size else ()):
            jacobian[i // BLOCK, :, i % BLOCK] = by_mean

    def _known(self, done: Pass) -> tuple[_Known, Array]:
        """What both kernels of the derivatives take first, and the coefficients' derivatives."""
        squares, path, (terms, slopes, by_omega) = done.workings
        if squares.v_by_d is None:
            squares.v_by_d = squares.window.sums(squares.d, slopes=True)
        series = squares.window.x, squares.v, squares.v_by_d, path
        return (*series, terms, self._lags, self._inside, by_omega), slopes

    def gradient(self, done: Pass, weights: Array) -> Array:
        known, slopes = self._known(done)
        by_terms, by_omegas = level_adjoint(*known, weights)
        gradient = by_terms @ slopes @ self._values[done.regime].derivatives
        positions = self.model.intercept_positions[done.regime]
        gradient[positions] += project(self.path.slopes(done.x[positions]), by_omegas)
        if self.regressors.size:
            gradient[self.model.mean_slice] += project(np.array(self._by_mean(done)), weights)
        return np.asarray(gradient)

    def _by_mean(self, done: Pass) -> list[Array]:
        """The derivatives of ln h. As h is linear in the squares, theirs obey its recursion."""
        (squares, path, _), rows, slopes = done.workings, [], np.empty((4, self.length))
        if squares.by_mean is None:
            windows = [self._window(-2 * squares.residuals * row) for row in self.regressors]
            squares.by_mean = [(window.x, window.sums(squares.d)) for window in windows]
        for x, v in squares.by_mean:
            terms = self._terms(self._values[done.regime].at(done.x), x[0], 0.0, self._lags)[0]
            kernel.level_variances(x, v, terms, self._lags, np.zeros(1), True, slopes)
            rows.append(slopes[kernel.H] / path[kernel.H])
        return rows

    def floor(self, x: Array, regime: int) -> Array:
        """w_t, the variance that is left when every past square is zero."""
        omega = self.omega(x, regime)
        return _smoothed(omega, self._values[regime].at(x)[BY_BETA]) if self._inside else omega

    def floor_slopes(self, x: Array, regime: int, times: Array) -> Array:
        if not self._inside:
            return super().floor_slopes(x, regime, times)
        values, positions = self._values[regime], self.model.intercept_positions[regime]
        w, beta = self.floor(x, regime), values.at(x)[BY_BETA]
        slopes = np.outer(
            _smoothed(np.append(w[0], w[:-1]), beta)[times], values.derivatives[BY_BETA]
        )
        basis = self.path.slopes(x[positions])
        slopes[:, positions] = np.transpose([_smoothed(row, beta)[times] for row in basis])
        return slopes

    def limits(self) -> list[Constraints]:
        regimes = self.distinct_regimes() * self._long_memory
        return [*(self._positive_weights(*regime) for regime in regimes), *super().limits()]

    def _positive_weights(self, regime: int, where: str) -> Constraints:
        values, lags = self._values[regime], self._lags
        return Constraints(
            lambda x: deciding_weights(values.at(x), lags, values.derivatives),
            lambda i: f"lag {i + 1} of e^2 has no negative weight{where}",
            "The variance could fall below zero. Move phi and beta closer together.",
        )

    def simulate(self, x: Array, z: Array, regimes: Array, **steps: Array) -> Array:
        burn, lags, d = z.size - self.length, self._lags_for(z.size), self.model.value(x, "d")
        floors = after_burn_in(np.array([self.floor(x, j) for j in self.regimes]), z.size)
        rule = exact_rule(lags, d)

        def variance(before: float) -> Array:
            terms = np.array([self._terms(v.at(x), before, 0.0, lags)[0] for v in self._values])
            if not self._long_memory:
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
        for x, regime, *_, (squares, path, _) in passes:
            values, omega = self._values[regime].at(x), self.omega(x, regime)[-1]
            floors = self.floor(x, regime)[-1], omega / (1 - values[BY_BETA] * self._inside)
            lags = self._lags * self._long_memory
            past = squares.window.x, path[kernel.H, -1]
            outlooks.append(outlook(values, lags, *past, *floors, len(chances)))
        return expected_squares(outlooks, chances, moves)

    def long_run_variance(self, x: Array, shares: Array, variance: Array) -> Array:
        """w_t / (1 - sum_j lambda_j), if the variance is finite without truncation."""
        floors = shares * [self.floor(x, j) for j in self.regimes]
        values = [regime.at(x) for regime in self._values]
        gaps = np.array([self._reversion(v) for v in values])
        if gaps.min() > 0 and not (values[0][BY_D] > 0 and values[0][BY_TAU] >= 1):
            return np.asarray((floors / gaps[:, None]).sum(axis=0))
        return scaled_to_mean(floors.sum(axis=0), variance)

    def _reversion(self, values: Row) -> float:
        """1 - sum_j lambda_j."""
        if self._long_memory:
            return float(1 - self._terms(values, 1.0, 0.0, self._lags)[0][FIRST])
        return float(1 - values[BY_ALPHA] / (1 - values[BY_BETA]))

    def starts(self, returns: Array, box: Box) -> Groups:
        return self._at_typical_level(self._shapes(None), returns, box)

    def restarts(self, returns: Array, box: Box, best: Pass, information: Array) -> Groups:
        shapes = self._shapes(self.model.values(best.x))
        return self._at_typical_level(shapes, returns, box) if shapes else []

    def memory_is_elusive(self, x: Array, shares: Array) -> bool:
        """One huge square, which also sets those before the sample, makes the surface rugged."""
        assert self._squares is not None
        squares = self._squares.window.x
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
        values = self._values[regime].at(x)
        return float(
            level * max(self._reversion(values), 0.03) * (1 - values[BY_BETA] * self._inside)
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


def _smoothed(series: Array, beta: float) -> Array:
    """series / (1 - beta L), after a past at its first value."""
    return geometric(series, beta, series[0] / (1 - beta))[1:]
