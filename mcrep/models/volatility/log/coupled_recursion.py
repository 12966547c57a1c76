"""The log family's recursions for two regimes, which `regimes/coupled.py` runs inside its filter.

ln h_jt is regime j's level, plus the intercept's movements, plus the effect of past news.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from mcrep.arrays import Array, after_burn_in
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
from mcrep.numerics.blocks import BLOCK
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.elementary import exp
from mcrep.numerics.fractional import advance, head, lag_weights
from mcrep.numerics.jacobians import Packing
from mcrep.numerics.lanes import LANES, zero_rows

# Whether the shock is shared, the clip, and `memories`: the number of distinct sums over past news.
# That is none without d, and one if both regimes have the same news.
Form = tuple[bool, float, int]
_LASTING = 0.5  # the effect of |z| on ln h, summed over its first lags


class CoupledRecursion(LogRecursion):
    @cached_property
    def form(self) -> Form:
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

    def seeds(self, x: Array, packing: Packing) -> Array:
        seeds, in_intercept = super().seeds(x, packing), self._places[0][0]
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
        precisions = _precisions(z, regimes, levels, shape, rows, self.form, *memory)
        return np.asarray(precisions[-self.length :] ** -2.0)

    def memory_is_elusive(self, x: Array, shares: Array) -> bool:
        """In markets a large shock raises ln h for long, as d, beta or regimes may explain."""
        rows = [dict(zip(NAMES, row, strict=True)) for row in self.coefficients(x)]
        effects = [row["gamma"] * first_weights(row).sum() for row in rows]
        return "p11" in self.model.index and bool(shares.mean(axis=1) @ effects > _LASTING)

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
