"""The log family's filter and its derivatives.

y_t = g(z_{t-1}) + tau sum_j pi_j y_{t-j}
x_t = beta x_{t-1} + y_t + alpha y_{t-1}
ln h_t = omega_t + x_t
"""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.elementary import exp
from mcrep.numerics.fractional import HEAD, advance, advance_both, advance_lanes, in_precision
from mcrep.numerics.lanes import LANES, load, store, total, zero, zero_rows

# Positions in the vector of coefficients. CENTRE is E|z|.
NAMES = ("d", "tau", "alpha", "beta", "theta", "gamma", "E|z|")
D, TAU, ALPHA, BETA, THETA, GAMMA, CENTRE = range(7)
# Rows of the filter's output: z_t, 1 / sqrt(h_t), x_t, y_t and sum_j pi_j y_{t-j}.
Z, PRECISION, X, Y, LAGS = range(5)
LARGEST_LOG_VARIANCE = 600.0
_RUN = 256


@kernel
def log_filter(
    residuals: Array,
    intercept: Array,
    coefficients: Array,
    clip: float,
    rule: Array,
    weights: Array,
    path: Array,
) -> float:
    """Fill `path` and return the sum of ln h_t, or infinity if the variance overflows."""
    _, tau, alpha, beta, theta, gamma, centre = coefficients
    states = zero_rows(rule.shape[1] // LANES, residuals)
    w1, w2, w3 = weights[-HEAD:]
    x = y1 = y2 = y3 = y4 = news = sum_log_h = 0.0
    for t in range(residuals.size):
        lags = advance(states, rule, weights, y4) + w3 * y3 + w2 * y2 + w1 * y1
        # All that does not wait on the last shock is summed first: `news` is the critical path.
        known = beta * x + alpha * y1 + tau * lags
        log_precision = -0.5 * (intercept[t] + known) - 0.5 * news
        if not abs(log_precision) < LARGEST_LOG_VARIANCE / 2:
            return np.inf
        x = known + news
        y1, y2, y3, y4 = news + tau * lags, y1, y2, y3
        precision = exp(log_precision)
        e = residuals[t]
        z = e * precision
        if abs(z) > clip:
            news = (theta * np.sign(z) + gamma) * clip - gamma * centre
        else:
            news = (theta * e + gamma * abs(e)) * precision - gamma * centre
        sum_log_h -= 2 * log_precision
        path[Z, t], path[PRECISION, t], path[X, t] = z, precision, x
        path[Y, t], path[LAGS, t] = y1, lags
    return sum_log_h


@kernel
def _gather(
    path: Array, lags_by_d: Array, run: slice, theta: float, gamma: float, clip: float, out: Array
) -> None:
    """The scalars that the derivatives multiply, in their precision and by vectorised loops."""
    for row, source in enumerate((path[LAGS][run], lags_by_d[run], path[X][run], path[Y][run])):
        for t in range(source.size):
            out[row, t] = source[t]
    zs, precisions = path[Z][run], path[PRECISION][run]
    for t in range(zs.size):
        z = min(max(zs[t], -clip), clip)
        slope = (theta + math.copysign(1.0, z) * gamma) * (z == zs[t])
        out[4, t], out[5, t] = z, abs(z)
        out[6, t], out[7, t] = slope * precisions[t], -0.5 * slope * z


@kernel
def log_jacobian(
    path: Array,
    lags_by_d: Array,
    coefficients: Array,
    clip: float,
    rule: Array,
    weights: Array,
    seeds: Array,
    intercept_jacobian: Array,
    residual_jacobian: Array,
    jacobian: Array,
) -> None:
    """Fill `jacobian` with the derivatives of ln h_t in sixteen parameters.

    Row i of `seeds` holds the derivatives of coefficient i in those parameters.
    """
    _, tau, alpha, beta, theta, gamma, centre = coefficients
    rates, scaled = in_precision(rule, weights, tau, jacobian)
    w1, w2, w3 = scaled[-HEAD:]
    states = zero_rows(rates.size, jacobian)
    by_d, by_tau = tau * load(seeds, D), load(seeds, TAU)
    by_alpha, by_beta = load(seeds, ALPHA), load(seeds, BETA)
    by_theta, by_gamma = load(seeds, THETA), load(seeds, GAMMA)
    by_centring = -gamma * load(seeds, CENTRE) - centre * by_gamma
    moves, has_mean = int(intercept_jacobian.shape[0] > 1), residual_jacobian.size > 0
    dx = dy1 = dy2 = dy3 = dy4 = dnews = zero(jacobian)
    factors = np.empty((8, _RUN), jacobian.dtype)
    lags, lags_d, xs, ys = factors[0], factors[1], factors[2], factors[3]
    zs, sizes, through_e, through_h = factors[4], factors[5], factors[6], factors[7]
    for start in range(0, path.shape[1], _RUN):
        run = slice(start, start + _RUN)
        _gather(path, lags_by_d, run, theta, gamma, clip, factors)
        for t in range(lags_by_d[run].size):
            dy = advance_lanes(states, rates, scaled, dy4) + w3 * dy3 + w2 * dy2
            dy = dy + lags[t] * by_tau + lags_d[t] * by_d + w1 * dy1 + dnews
            dx = dx + dy
            dlog_h = dx + load(intercept_jacobian, (start + t) * moves)
            store(jacobian, start + t, dlog_h)
            dnews = by_centring + zs[t] * by_theta + sizes[t] * by_gamma
            if has_mean:
                dnews += through_e[t] * load(residual_jacobian, start + t)
            dnews += through_h[t] * dlog_h
            dx = xs[t] * by_beta + ys[t] * by_alpha + alpha * dy + beta * dx
            dy1, dy2, dy3, dy4 = dy, dy1, dy2, dy3


@inlined
def news_slope(z: float, theta: float, gamma: float, clip: float) -> float:
    return theta + math.copysign(1.0, z) * gamma if abs(z) <= clip else 0.0


@kernel
def log_adjoint(
    path: Array,
    coefficients: Array,
    clip: float,
    rule: Array,
    weights: Array,
    slopes: Array,
    direct: Array,
) -> tuple[Array, Array]:
    """The derivatives of sum_t direct_t ln h_t in the coefficients, and in each omega_t and e_t."""
    _, tau, alpha, beta, theta, gamma, centre = coefficients
    zs, precisions, xs, ys, lags = path[Z], path[PRECISION], path[X], path[Y], path[LAGS]
    states, paths = zero_rows(rule.shape[1] // LANES, direct), np.empty((2, direct.size))
    w1, w2, w3 = weights[-HEAD:]
    s1, s2, s3 = slopes[-HEAD:]
    far_by_d = zero(states)
    # by_x and y1..y4 are the derivatives in x and y at the times after t.
    by_x = y1 = y2 = y3 = y4 = 0.0
    by_d = by_tau = by_alpha = by_beta = by_theta = by_gamma = by_news = 0.0
    for back in range(direct.size):
        t = np.uintp(direct.size - 1 - back)
        slope, z = news_slope(zs[t], theta, gamma, clip), min(max(zs[t], -clip), clip)
        by_theta, by_gamma, by_news = by_theta + y1 * z, by_gamma + y1 * abs(z), by_news + y1
        by_alpha, by_beta = by_alpha + by_x * ys[t], by_beta + by_x * xs[t]
        far, far_slope = advance_both(states, rule, weights, slopes, y4)
        far_by_d += ys[t] * far_slope
        by_d += ys[t] * (s3 * y3 + s2 * y2 + s1 * y1)
        by_log_h = direct[t] - 0.5 * slope * z * y1
        paths[0, t], paths[1, t] = by_log_h, slope * precisions[t] * y1
        known = (alpha + beta) * by_x + tau * (far + w3 * y3 + w2 * y2)
        by_x = beta * by_x + by_log_h
        y1, y2, y3, y4 = known + tau * w1 * y1 + by_log_h, y1, y2, y3
        by_tau += y1 * lags[t]
    by_d, by_gamma = tau * (by_d + total(far_by_d)), by_gamma - centre * by_news
    return np.array((by_d, by_tau, by_alpha, by_beta, by_theta, by_gamma, -gamma * by_news)), paths
