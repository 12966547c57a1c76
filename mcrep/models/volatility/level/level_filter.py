"""The level family's recursion, for filtering and simulating.

With x = e^2 and v_t = sum_{j <= N} pi_j x_{t-j}, the truncated sum
q_t = sum_{j <= N} lambda_j x_{t-j} obeys

    q_t = beta q_{t-1} + a x_{t-1} + b v_t + c v_{t-1} - kappa x_{t-N-1},

where a = phi - beta, b = tau, c = -tau phi, and kappa takes out the lag that
has just passed N. GARCH is the case b = c = kappa = 0.

Series of x and v start with one entry that stands for all times before the sample.
"""

import numpy as np

from mcrep.arrays import Array
from mcrep.models.volatility.level.level_terms import BETA, FIRST, KAPPA, A, B, C
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.fractional import HEAD
from mcrep.numerics.lanes import load, store, total, zero
from mcrep.numerics.window import lagged, steady_states

Z, PRECISION, H, Q = range(4)  # the rows of a path; Q is q at the time before


@inlined
def _window_sum(
    x: Array, t: int, lags: int, states: Array, fading: Array, rule: Array, weights: Array
) -> float:
    """Move the states on to time t and return the part of v_t beyond the first HEAD lags."""
    entering, leaving = lagged(x, t - HEAD - 1), lagged(x, t - lags - 1)
    tail = zero(states)
    for i in range(states.shape[0]):
        state = load(rule, i) * load(states, i) + (entering - leaving * load(fading, i))
        store(states, i, state)
        tail += load(weights, i) * state
    return float(total(tail))


@inlined
def level_variances(
    x: Array, v: Array, coefficients: Array, lags: int, omega: Array, inside: bool, path: Array
) -> None:
    """Fill the rows H and Q. With `inside`, the intercept is part of q's forcing."""
    a, b, c, kappa = coefficients[A], coefficients[B], coefficients[C], coefficients[KAPPA]
    beta, within, state = coefficients[BETA], 1.0 if inside else 0.0, coefficients[FIRST]
    moves = int(omega.size > 1)
    for t in range(path.shape[1]):
        path[Q, t], intercept = state, omega[np.uintp(t * moves)]
        push = a * x[t] + b * v[t + 1] + c * v[t] - kappa * lagged(x, t - lags) + within * intercept
        state = beta * state + push
        path[H, t] = state + (1 - within) * intercept


@kernel
def simulate_level(
    z: Array,
    regimes: Array,
    w: Array,
    coefficients: Array,
    before: float,
    lags: int,
    rule: Array,
    weights: Array,
) -> Array:
    """h_t = w_t + q_t for the regime in force; `w` and `coefficients` have a row a regime."""
    x, h = np.empty(z.size + 1), np.empty(z.size)
    x[0] = before
    states, fading = steady_states(rule, lags, before)
    q = coefficients[:, FIRST].copy()
    w1, w2, w3 = weights[-HEAD:]
    v = _window_sum(x, 0, lags, states, fading, rule, weights) + (w1 + w2 + w3) * before
    for t in range(z.size):
        last_v, v = v, _window_sum(x, t + 1, lags, states, fading, rule, weights)
        v += w3 * lagged(x, t - 2) + w2 * lagged(x, t - 1) + w1 * x[t]
        for j in range(q.size):
            q[j] = coefficients[j, BETA] * q[j] + coefficients[j, A] * x[t]
            q[j] += coefficients[j, B] * v + coefficients[j, C] * last_v
            q[j] -= coefficients[j, KAPPA] * lagged(x, t - lags)
        h[t] = w[regimes[t], t] + q[regimes[t]]
        x[t + 1] = h[t] * z[t] * z[t]
    return h
