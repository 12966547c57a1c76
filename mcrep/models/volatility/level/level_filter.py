"""The level family's recursion, for filtering, differentiating and simulating.

With x = e^2 and v_t = sum_{j <= N} pi_j x_{t-j}, the truncated sum
q_t = sum_{j <= N} lambda_j x_{t-j} obeys

    q_t = beta q_{t-1} + a x_{t-1} + b v_t + c v_{t-1} - kappa x_{t-N-1},

where a = phi - beta, b = tau, c = -tau phi, and kappa takes out the lag that
has just passed N. GARCH is the case b = c = kappa = 0.

Series of x and v start with one entry that stands for all times before the sample.
"""

import numpy as np

from mcrep.arrays import Array
from mcrep.models.volatility.level.level_terms import BETA, FIRST, KAPPA, MU, A, B, C, D
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.elementary import sum_of_logs
from mcrep.numerics.fractional import HEAD
from mcrep.numerics.lanes import load, store, total, zero
from mcrep.numerics.window import lagged, steady_states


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


@kernel
def with_mean_first(values: Array) -> Array:
    """Times before the sample take the sample's mean."""
    result = np.empty(values.size + 1)
    mean = 0.0
    for t in range(values.size):
        result[t + 1] = values[t]
        mean += values[t]
    result[0] = mean / values.size
    return result


@kernel
def forcing(x: Array, v: Array, coefficients: Array, lags: int) -> Array:
    """a x_{t-1} + b v_t + c v_{t-1} - kappa x_{t-N-1}."""
    a, b, c, kappa = coefficients[A], coefficients[B], coefficients[C], coefficients[KAPPA]
    result = np.empty(x.size - 1)
    for t in range(result.size):
        result[t] = a * x[t] + b * v[t + 1] + c * v[t]
    for t in range(min(lags, result.size)):
        result[t] -= kappa * x[0]
    late = result[lags:]
    for t in range(late.size):
        late[t] -= kappa * x[t]
    return result


@kernel
def geometric(forcing: Array, beta: float, first: float) -> Array:
    """q_0 = first, then q_t = beta q_{t-1} + forcing_t."""
    result = np.empty(forcing.size + 1)
    result[0] = state = first
    for t in range(forcing.size):
        result[t + 1] = state = beta * state + forcing[t]
    return result


@kernel
def level_variances(
    x: Array, v: Array, coefficients: Array, lags: int, omega: Array, inside: bool
) -> tuple[Array, Array]:
    """h and q. With `inside`, the intercept is part of q's forcing."""
    pushes = forcing(x, v, coefficients, lags)
    for t in range(pushes.size if inside else 0):
        pushes[t] += omega[t]
    q = geometric(pushes, coefficients[BETA], coefficients[FIRST])
    return q[1:] if inside else q[1:] + omega, q


@kernel
def standardise(residuals: Array, variance: Array, precision: Array, z: Array) -> float:
    """Fill in 1 / sqrt(h) and z. Returns the sum of ln h, or NaN unless every h is above zero."""
    positive = 0
    for t in range(variance.size):
        positive += variance[t] > 0
        precision[t] = 1 / np.sqrt(variance[t])
        z[t] = residuals[t] * precision[t]
    return sum_of_logs(variance) if positive == variance.size else np.nan


@kernel
def level_jacobian(
    series: tuple[Array, Array, Array, Array, Array, Array],
    coefficients: Array,
    lags: int,
    inside: bool,
    seeds: Array,
    intercept_jacobian: Array,
    jacobian: Array,
) -> None:
    """Fill `jacobian` with the derivatives of ln h_t in sixteen parameters.

    Row i of `seeds` holds the derivatives of coefficient i in those parameters.
    """
    x, v, v_by_d, forcing_by_mu, q, precision = series
    beta, b, c = coefficients[BETA], coefficients[B], coefficients[C]
    by_beta, by_a, by_b, by_c = load(seeds, BETA), load(seeds, A), load(seeds, B), load(seeds, C)
    by_kappa, by_d, by_mu = load(seeds, KAPPA), load(seeds, D), load(seeds, MU)
    within = 1.0 if inside else 0.0
    dq = load(seeds, FIRST)
    for t in range(precision.size):
        dintercept = load(intercept_jacobian, t)
        push = q[t] * by_beta + x[t] * by_a + v[t + 1] * by_b + v[t] * by_c
        push += (b * v_by_d[t + 1] + c * v_by_d[t]) * by_d - lagged(x, t - lags) * by_kappa
        dq = beta * dq + (push + forcing_by_mu[t] * by_mu + within * dintercept)
        store(jacobian, t, (dq + (1 - within) * dintercept) * (precision[t] * precision[t]))


@kernel
def low_points(w: Array, stride: int) -> Array:
    """Every `stride`-th time, and the times at and beside each local minimum of w."""
    chosen = np.zeros(w.size, np.bool_)
    chosen[0] = chosen[-1] = True
    for t in range(0, w.size, stride):
        chosen[t] = True
    for t in range(1, w.size - 1):
        if w[t - 1] > w[t] and w[t] <= w[t + 1]:
            chosen[t - 1] = chosen[t] = chosen[t + 1] = True
    return np.flatnonzero(chosen)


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
