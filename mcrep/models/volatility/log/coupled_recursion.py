"""The log family's recursions for two regimes, which `regimes/coupled.py` runs inside its filter.

ln h_jt is regime j's level, plus the intercept's movements, plus the effect of past news.
"""

import numpy as np

from mcrep.arrays import Array, after_burn_in
from mcrep.models.composed import Composed
from mcrep.models.volatility.log.log_filter import (
    ALPHA,
    BETA,
    CENTRE,
    GAMMA,
    LARGEST_LOG_VARIANCE,
    NAMES,
    TAU,
    THETA,
    D,
)
from mcrep.models.volatility.log.log_recursion import LogRecursion
from mcrep.models.volatility.log.log_starts import first_weights
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.elementary import exp, taken
from mcrep.numerics.fractional import advance, head, lag_weights
from mcrep.numerics.lanes import LANES, zero_rows
from mcrep.numerics.native import Indices, Matrix, Vector, method

# Whether the shock is shared, the clip, and `memories`: the number of distinct sums over past news.
# That is none without d, and one if both regimes have the same news.
Form = tuple[bool, float, int]
_SECOND = len(NAMES)
_LASTING = 0.5  # the effect of |z| on ln h, summed over its first lags


class CoupledRecursion(LogRecursion):
    shared_shock: bool
    memories: int
    betas: Indices  # of each regime, if its level is omega / (1 - beta)

    def __init__(self, model: Composed, length: int, regressors: Array | None) -> None:
        super().__init__(model, length, regressors)
        self.shared_shock = model.settings.shock == "shared"
        alike = self.shared_shock and not model.scheme.switches_terms
        self.memories = ("d" in model.index) * (1 if alike else 2)
        inside = not model.volatility.omega_scales_alone
        self.betas = np.array([at["beta"] for at in model.regime_index if inside and "beta" in at])

    def levels(self, x: Array) -> Array:
        return np.asarray(x[self.positions[:, 0]] / (1 - x[self.betas] if self.betas.size else 1))

    @method
    def both(self, x: Vector) -> tuple[Matrix, Vector, Vector]:
        """For kernels: each regime's row of coefficients, the levels, and `movements`."""
        rows, levels = np.empty((2, _SECOND)), np.empty(2)
        for j in range(2):
            row = self.row(x, j)
            for k in range(_SECOND):
                rows[j, k] = row[k]
            levels[j] = x[self.positions[j, 0]] / (1 - x[self.betas[j]] if self.betas.size else 1.0)
        movements = taken(x, self.positions[0])
        movements[0] = 0.0
        return rows, levels, movements

    @method
    def both_slopes(self, x: Vector) -> Matrix:
        """Those of both rows, then of the levels less the intercept's own, a row a parameter."""
        slopes = np.zeros((x.size, 2 * _SECOND + 2))
        for j in range(2):
            own, level, factor = self.row_slopes(x, j), 2 * _SECOND + j, 1.0
            for i in range(x.size):
                for k in range(_SECOND):
                    slopes[i, j * _SECOND + k] = own[i, k]
            if self.betas.size:
                factor = 1 / (1 - x[self.betas[j]])
                slopes[self.betas[j], level] = x[self.positions[j, 0]] * factor * factor
            slopes[self.positions[j, 0], level] = factor
            slopes[self.positions[0, 0], level] -= (
                1  # the intercept's Jacobian has regime 1's omega
            )
        return slopes

    def movements(self, x: Array) -> Array:
        """The intercept's values with its level at zero."""
        values: Array = x[self.model.intercept_positions[0]]
        values[0] = 0.0
        return values

    def simulate(self, x: Array, z: Array, regimes: Array, **steps: Array) -> Array:
        rows, levels = np.array(self.coefficients(x)), self.levels(x)
        shape = after_burn_in(self.path.at(self.movements(x)), z.size)
        rule, form = self.rule(rows[0, D], z.size), (self.shared_shock, self.clip, self.memories)
        memory = rule, rows[0, TAU] * lag_weights(rows[0, D], rule)[0]
        precisions = _precisions(z, regimes, levels, shape, rows, form, *memory)
        return np.asarray(precisions[-self.length :] ** -2.0)

    def memory_is_elusive(self, x: Array, shares: Array) -> bool:
        """In markets a large shock raises ln h for long, as d, beta or regimes may explain."""
        rows = [dict(zip(NAMES, row, strict=True)) for row in self.coefficients(x)]
        effects = [row["gamma"] * first_weights(row).sum() for row in rows]
        return bool(shares.mean(axis=1) @ effects > _LASTING)

    def long_run_variance(self, x: Array, shares: Array, variance: Array) -> Array:
        return np.asarray(np.exp(self.levels(x)) @ shares * np.exp(self.path.at(self.movements(x))))


@inlined
def _news(z: float, row: Array, clip: float) -> float:
    z = min(max(z, -clip), clip)
    return float(row[THETA] * z + row[GAMMA] * (abs(z) - row[CENTRE]))


@kernel
def _precisions(
    z: Array,
    regimes: Array,
    levels: Array,
    shape: Array,
    rows: Array,
    form: Form,
    rule: Array,
    weights: Array,
) -> Array:
    """1 / sqrt(h) in a simulation, and NaN once it has overflowed.

    Its order of operations is not the filter's, and must stay: a seed keeps its series to the bit.
    """
    (shared_shock, clip, memories), a, b = form, rows[0], rows[1]
    states_a, states_b = zero_rows(rule.shape[1] // LANES, z), zero_rows(rule.shape[1] // LANES, z)
    w1, w2, w3 = head(weights)
    x_a = a1 = a2 = a3 = a4 = news_a = lags_a = 0.0
    x_b = b1 = b2 = b3 = b4 = news_b = lags_b = 0.0
    precisions = np.full(z.size, np.nan)
    for t in range(z.size):
        if memories:
            lags_a = lags_b = advance(states_a, rule, weights, a4) + w3 * a3 + w2 * a2 + w1 * a1
        if memories == 2:
            lags_b = advance(states_b, rule, weights, b4) + w3 * b3 + w2 * b2 + w1 * b1
        x_a = a[BETA] * x_a + a[ALPHA] * a1 + lags_a + news_a
        x_b = b[BETA] * x_b + b[ALPHA] * b1 + lags_b + news_b
        a1, a2, a3, a4 = news_a + lags_a, a1, a2, a3
        b1, b2, b3, b4 = news_b + lags_b, b1, b2, b3
        log_a = -0.5 * (levels[0] + shape[t]) - 0.5 * x_a
        log_b = -0.5 * (levels[1] + shape[t]) - 0.5 * x_b
        if not abs(log_a) + abs(log_b) < LARGEST_LOG_VARIANCE / 2:
            break
        e = z[t] * exp(-(log_b if regimes[t] else log_a))
        precision_a, precision_b = exp(log_a), exp(log_b)
        precisions[t] = precision_b if regimes[t] else precision_a
        z_a, z_b = e * precision_a, e * precision_b
        if shared_shock:
            z_a = z_b = z_b if regimes[t] else z_a
        news_a, news_b = _news(z_a, a, clip), _news(z_b, b, clip)
    return precisions
