"""Two recursions of the log family, coupled to Hamilton's filter through their shocks.

`rows` has a regime's coefficients in each, laid out as in `log_filter`.
"""

import math
from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.models.regimes.hamilton import (
    POSTERIOR,
    PRECISION,
    PRIOR,
    Z,
    ergodic,
    pooled,
    predicted,
    weigh,
)
from mcrep.models.volatility.log.coupled_recursion import Form
from mcrep.models.volatility.log.log_filter import (
    ALPHA,
    BETA,
    CENTRE,
    GAMMA,
    MOST_STEPS,
    TAU,
    THETA,
    TO_STEPS,
    D,
)
from mcrep.numerics.compiler import borrowing
from mcrep.numerics.duals import HELD, dual, value_of
from mcrep.numerics.elementary import PER_UNIT, exp_parts, log
from mcrep.numerics.fractional import advance, head, lag_weights
from mcrep.numerics.lanes import LANES, zero_rows
from mcrep.numerics.templates import OPEN

log_density = OPEN
X, Y, SHOCK = range(3)  # the rows of each regime's workings


@borrowing
def _at(series: Array, t: int) -> float:
    return float(series[np.uintp(t)]) if t >= 0 else 0.0


@borrowing
def _next_lags(states: Array, rule: Array, weights: Array, ys: Array, t: int, y: float) -> float:
    """The sum over past news at t + 1, where `ys` holds the values before y."""
    (w1, w2, w3), older = head(weights), advance(states, rule, weights, _at(ys, t - 3))
    return float(older + w3 * _at(ys, t - 2) + w2 * _at(ys, t - 1) + w1 * y)


def coupled_filter(
    residuals: Array,
    levels: Array,
    shape: Array,
    rows: Array,
    form: Form,
    rule: Array,
    constants: Any,
    chain: tuple[float, float],
    calm: Array,
    stale: Array,
    path: Array,
    workings: Array,
) -> float:
    """A template: fill `path` and `workings`, and return the log-likelihood or -inf."""
    (shared_shock, clip, memories), (p11, p22), last = form, chain, shape.size - 1
    a, b, ys_a, ys_b = rows[0], rows[1], workings[0, Y], workings[1, Y]
    weights = lag_weights(a[D], rule)[0]
    for i in range(weights.size):
        weights[i] *= a[TAU]
    states_a = zero_rows(rule.shape[1] // LANES, residuals)
    states_b = zero_rows(rule.shape[1] // LANES, residuals)
    x_a = y_a = x_b = y_b = loglik = 0.0
    steps_a, steps_b = TO_STEPS * (levels[0] + shape[0]), TO_STEPS * (levels[1] + shape[0])
    prior = ergodic(p11, p22)
    for t in range(residuals.size):
        if not abs(steps_a) + abs(steps_b) < MOST_STEPS:
            return -np.inf
        prior, e = calm[t] if calm.size else prior, residuals[t]
        (power_a, series_a), (power_b, series_b) = exp_parts(steps_a), exp_parts(steps_b)
        z_a, z_b = (e * power_a) * series_a, (e * power_b) * series_b
        path[Z, t], path[Z + 1, t], path[PRIOR, t] = z_a, z_b, prior
        path[PRECISION, t], path[PRECISION + 1, t] = power_a * series_a, power_b * series_b
        if stale[t]:
            precision, posterior = pooled(path[PRECISION, t], path[PRECISION + 1, t], prior), prior
            density = log(precision) + value_of(log_density(dual(e * precision, HELD), constants))
        else:
            density_a = steps_a * (1 / PER_UNIT) + value_of(log_density(dual(z_a, HELD), constants))
            density_b = steps_b * (1 / PER_UNIT) + value_of(log_density(dual(z_b, HELD), constants))
            density, posterior = weigh(density_a, density_b, prior)
        path[POSTERIOR, t], loglik = posterior, loglik + density
        prior = predicted(posterior, p11, p22)
        shock = (z_b - posterior * z_b) + posterior * z_a
        shock_a, shock_b = (shock, shock) if shared_shock else (z_a, z_b)
        workings[0, X, t], workings[0, SHOCK, t] = x_a, shock_a
        workings[1, X, t], workings[1, SHOCK, t] = x_b, shock_b
        known_a, known_b = -a[GAMMA] * a[CENTRE], -b[GAMMA] * b[CENTRE]
        if memories:
            lags = _next_lags(states_a, rule, weights, ys_a, t, y_a)
            known_a += lags
            known_b += _next_lags(states_b, rule, weights, ys_b, t, y_b) if memories == 2 else lags
        # The next point waits on the posterior, so all else is summed first. A regime's shock is
        # its `from` plus `gap` times the posterior, and has the sign of e: its news is linear too.
        gap = z_a - z_b if shared_shock else 0.0
        from_a, from_b = z_b if shared_shock else z_a, z_b
        if max(abs(z_a), abs(z_b)) > clip:
            from_a, from_b = min(max(shock_a, -clip), clip), min(max(shock_b, -clip), clip)
            gap = 0.0
        sign = math.copysign(1.0, e)
        slope_a, slope_b = a[THETA] + sign * a[GAMMA], b[THETA] + sign * b[GAMMA]
        known_a, known_b = known_a + slope_a * from_a, known_b + slope_b * from_b
        slope_a, slope_b = slope_a * gap, slope_b * gap
        ys_a[t], ys_b[t], later = y_a, y_b, shape[np.uintp(min(t + 1, last))]
        x_a = known_a + a[BETA] * x_a + a[ALPHA] * y_a
        x_b = known_b + b[BETA] * x_b + b[ALPHA] * y_b
        steps_a = TO_STEPS * (levels[0] + later + x_a) + (TO_STEPS * slope_a) * posterior
        steps_b = TO_STEPS * (levels[1] + later + x_b) + (TO_STEPS * slope_b) * posterior
        x_a, y_a = x_a + slope_a * posterior, known_a + slope_a * posterior
        x_b, y_b = x_b + slope_b * posterior, known_b + slope_b * posterior
    return float(loglik)
