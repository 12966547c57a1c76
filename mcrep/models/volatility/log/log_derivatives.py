"""The derivatives of `log_filter`: forward for each observation, and backward for their sum."""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.models.volatility.log.log_filter import (
    ALPHA,
    BETA,
    CENTRE,
    GAMMA,
    LAGS,
    PRECISION,
    TAU,
    THETA,
    D,
    Row,
    X,
    Y,
    Z,
)
from mcrep.numerics import lanes
from mcrep.numerics.blocks import BLOCK, advance_four, in_precision, load, node_sums, store, zero
from mcrep.numerics.compiler import inlined
from mcrep.numerics.fractional import advance_both, head, lag_weights

_SIZE, _THROUGH_H = 5, 6  # two more rows, beside the path's own


@inlined
def news_slope(z: float, theta: float, gamma: float, clip: float) -> float:
    return theta + math.copysign(1.0, z) * gamma if abs(z) <= clip else 0.0


@inlined
def log_jacobian(
    path: Array,
    coefficients: Row,
    clip: float,
    rule: Array,
    seeds: Array,
    intercept_jacobian: Array,
    mean_jacobian: Array,
    jacobian: Array,
) -> None:
    """Fill `jacobian` with the derivatives of ln h_t. `seeds` are those of the coefficients."""
    d, tau, alpha, beta, theta, gamma, centre = coefficients
    length, weights = path.shape[1], lag_weights(d, rule)
    # The scalars that the derivatives multiply, in their precision and by vectorised loops.
    by = np.empty((_THROUGH_H + 1, length), jacobian.dtype)
    for row in range(X, LAGS + 1):
        for t in range(length):
            by[row, t] = path[row, t]
    for t in range(length):
        z = min(max(path[Z, t], -clip), clip)
        by[Z, t], by[_SIZE, t] = z, abs(z) - centre
    for t in range(length):
        slope = news_slope(path[Z, t], theta, gamma, clip)
        by[PRECISION, t], by[_THROUGH_H, t] = slope * path[PRECISION, t], -0.5 * slope * path[Z, t]
    lags_by_d = node_sums(by[Y], in_precision(rule, weights[1], tau, jacobian))
    nodes = in_precision(rule, weights[0], tau, jacobian)
    w1, w2, w3 = head(nodes[1])
    moves, has_mean = int(intercept_jacobian.shape[1] > 1), mean_jacobian.size > 0
    for block in range(jacobian.shape[0]):
        own, intercept, first = seeds[block], intercept_jacobian[block], block * length
        by_centring = -gamma * load(own, CENTRE)
        states = np.zeros((nodes.shape[1], BLOCK), jacobian.dtype)
        dx = dy1 = dy2 = dy3 = dy4 = dnews = far = far2 = far3 = far4 = zero(jacobian)
        for t in range(length):
            if t % 4 == 0:
                far, far2, far3, far4 = advance_four(states, nodes, dy4, dy3, dy2, dy1)
            dy = by[LAGS, t] * load(own, TAU) + lags_by_d[t] * load(own, D) + w3 * dy3
            dy = dy + w2 * dy2 + far + w1 * dy1 + dnews
            dlog_h = dx + load(intercept, t * moves) + dy
            store(jacobian, first + t, dlog_h)
            dnews = by_centring + by[Z, t] * load(own, THETA) + by[_SIZE, t] * load(own, GAMMA)
            if has_mean:
                dnews -= by[PRECISION, t] * load(mean_jacobian, first + t)
            dnews += by[_THROUGH_H, t] * dlog_h
            dx = by[X, t] * load(own, BETA) + by[Y, t] * load(own, ALPHA) + beta * dx
            dx += (alpha + beta) * dy
            dy1, dy2, dy3, dy4, far, far2, far3 = dy, dy1, dy2, dy3, far2, far3, far4


@inlined
def log_adjoint(
    path: Array,
    coefficients: Row,
    clip: float,
    rule: Array,
    direct: Array,
) -> tuple[Array, Array]:
    """The derivatives of sum_t direct_t ln h_t in the coefficients, and in each omega_t and e_t."""
    d, tau, alpha, beta, theta, gamma, centre = coefficients
    weights, slopes = lag_weights(d, rule)
    zs, precisions, xs, ys, lags = path[Z], path[PRECISION], path[X], path[Y], path[LAGS]
    states, paths = (
        lanes.zero_rows(rule.shape[1] // lanes.LANES, direct),
        np.empty((2, direct.size)),
    )
    w1, w2, w3 = head(weights)
    s1, s2, s3 = head(slopes)
    far_by_d = lanes.zero(states)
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
    by_d, by_gamma = tau * (by_d + lanes.total(far_by_d)), by_gamma - centre * by_news
    return np.array((by_d, by_tau, by_alpha, by_beta, by_theta, by_gamma, -gamma * by_news)), paths
