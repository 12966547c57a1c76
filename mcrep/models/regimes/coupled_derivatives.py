"""The derivatives of `coupled_filter`: forward for each observation, and backward for their sum."""

from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.models.regimes.coupled_filter import SHOCK, X, Y
from mcrep.models.regimes.hamilton import POSTERIOR, PRECISION, Z
from mcrep.models.regimes.hamilton_derivatives import (
    BY_LOG_A,
    BY_LOG_B,
    BY_PRIOR,
    NEGLIGIBLE,
    POSTERIOR_ITSELF,
    first_prior_slopes,
    moved,
    next_prior_slopes,
)
from mcrep.models.volatility.log.log_derivatives import news_slope
from mcrep.models.volatility.log.log_filter import ALPHA, BETA, CENTRE, GAMMA, TAU, THETA, D
from mcrep.numerics import lanes
from mcrep.numerics.blocks import BLOCK, advance_four, in_precision, load, node_sums, store, zero
from mcrep.numerics.compiler import borrowing, inlined
from mcrep.numerics.fractional import advance_both, head, lag_weights

# A regime's factors: its workings, with the shock clipped, and its news's slopes in these causes.
SIZE, NEWS_BY_LOG_A, NEWS_BY_LOG_B, NEWS_BY_POSTERIOR, NEWS_BY_RESIDUAL = range(3, 8)
_SECOND, _LEVELS = CENTRE + 1, 2 * (CENTRE + 1)  # where their rows begin among the seeds
_RUN = 128  # a multiple of four, for `_next_lags`


@inlined
def factors(
    path: Array, workings: Array, rows: Array, shared_shock: bool, clip: float, like: Array
) -> Array:
    """The numbers that the derivatives multiply, for each regime, in the precision of `like`.

    The loops are short so that they are vectorised.
    """
    length = path.shape[1]
    result = np.empty((2, NEWS_BY_RESIDUAL + 1, length), like.dtype)
    slopes, shares = np.empty(length, like.dtype), np.empty(length, like.dtype)
    for j in range(2):
        theta, gamma, centre = rows[j, THETA], rows[j, GAMMA], rows[j, CENTRE]
        for row in range(SHOCK):
            for t in range(length):
                result[j, row, t] = workings[j, row, t]
        for t in range(length):
            z = min(max(workings[j, SHOCK, t], -clip), clip)
            result[j, SHOCK, t], result[j, SIZE, t] = z, abs(z) - centre
        for t in range(length):
            share = path[POSTERIOR, t]
            shares[t] = (share if share > NEGLIGIBLE else 0.0) if shared_shock else 1.0 - j
            slopes[t] = news_slope(workings[j, SHOCK, t], theta, gamma, clip)
        for t in range(length):
            result[j, NEWS_BY_LOG_A, t] = -0.5 * slopes[t] * shares[t] * path[Z, t]
        for t in range(length):
            result[j, NEWS_BY_LOG_B, t] = -0.5 * slopes[t] * (1.0 - shares[t]) * path[Z + 1, t]
        for t in range(length):
            gap = path[Z, t] - path[Z + 1, t]
            result[j, NEWS_BY_POSTERIOR, t] = slopes[t] * gap * shared_shock
        for t in range(length):
            a, b = path[PRECISION, t], path[PRECISION + 1, t]
            result[j, NEWS_BY_RESIDUAL, t] = slopes[t] * (shares[t] * a + (1.0 - shares[t]) * b)
    return result


@borrowing
def _next_y(own: Array, j: int, t: int, seeds: Array, rest: Any, da: Any, db: Any) -> Any:
    """The derivatives of regime j's news but for those through e and the posterior, and `rest`."""
    result = rest + own[j, SHOCK, t] * load(seeds, j * _SECOND + THETA)
    result += own[j, SIZE, t] * load(seeds, j * _SECOND + GAMMA)
    return result + own[j, NEWS_BY_LOG_A, t] * da + own[j, NEWS_BY_LOG_B, t] * db


@borrowing
def _next_x(own: Array, j: int, t: int, seeds: Array, terms: Array, dx: Any, dy: Any) -> Any:
    """What the derivatives of regime j's x at one time leave to the next."""
    result = own[j, X, t] * load(seeds, j * _SECOND + BETA)
    result += own[j, Y, t] * load(seeds, j * _SECOND + ALPHA)
    return result + terms[j, 0] * dx + terms[j, 1] * dy


@borrowing
def _fetch(run: Array, whole: Array, start: int) -> None:
    """Copy a run of times. Rows of a fixed length share a pointer, which spares registers."""
    for j in range(2):
        for row in range(whole.shape[1]):
            for t in range(min(_RUN, whole.shape[2] - start)):
                run[j, row, t] = whole[j, row, np.uintp(start + t)]


@borrowing
def _next_lags(states: Array, recent: Array, nodes: Array, t: int, dy: Any) -> Any:
    """The sum over the past of dy at t + 1.

    `recent` holds its last four values, and then the far lags' sums for four times. They wait
    there because the registers are full.
    """
    w1, w2, w3, phase = nodes[1, -3], nodes[1, -2], nodes[1, -1], t & 3
    store(recent, phase, dy)
    if phase == 3:
        sums = advance_four(states, nodes, load(recent, 0), load(recent, 1), load(recent, 2), dy)
        for k in range(4):
            store(recent, 4 + k, sums[k])
    older = load(recent, 4 + ((t + 1) & 3)) + w3 * load(recent, (t + 2) & 3)
    return older + w2 * load(recent, (t + 3) & 3) + w1 * dy


@inlined
def _lag_slopes(factors: Array, rows: Array, memories: int, has_tau: bool, rule: Array) -> Array:
    """For each sum over past news, its derivatives in d and in tau at the next time."""
    (weights, slopes), length = lag_weights(rows[0, D], rule), factors.shape[2]
    result = np.zeros((memories, 2, length), factors.dtype)
    for j in range(memories):
        for k in range(1 + has_tau):
            nodes = in_precision(
                rule, weights if k else slopes, 1.0 if k else rows[0, TAU], factors
            )
            sums = node_sums(factors[j, Y], nodes)
            for t in range(length):
                result[j, k, t] = sums[t + 1]
    return result


@inlined
def coupled_scores(
    factors: Array,
    by: Array,
    rows: Array,
    memories: int,
    has_tau: bool,
    rule: Array,
    chain: tuple[float, float],
    own_seeds: Array,
    chain_seeds: Array,
    intercept_jacobian: Array,
    mean_jacobian: Array,
    scores: Array,
) -> None:
    """Each observation's score. `own_seeds` are those of each regime's row, and of the levels."""
    (p11, p22), length, moves = chain, scores.shape[1], int(intercept_jacobian.shape[1] > 1)
    nodes = in_precision(rule, lag_weights(rows[0, D], rule)[0], rows[0, TAU], scores)
    lags, terms = _lag_slopes(factors, rows, memories, has_tau, rule), np.empty((2, 2), by.dtype)
    for j in range(2):
        terms[j, 0], terms[j, 1] = rows[j, BETA], rows[j, ALPHA] + rows[j, BETA]
    own = np.empty((2, NEWS_BY_RESIDUAL + 1, _RUN), by.dtype)
    run = np.empty((2, by.shape[1], _RUN), by.dtype)
    density, posterior = run[0], run[1]
    for block in range(scores.shape[0]):
        seeds, of_chain, intercept = own_seeds[block], chain_seeds[block], intercept_jacobian[block]
        past = np.zeros((4, max(nodes.shape[1], 8), BLOCK), scores.dtype)
        states_a, states_b, recent_a, recent_b = past[0], past[1], past[2], past[3]
        centring_a = -rows[0, GAMMA] * load(seeds, CENTRE)
        centring_b = -rows[1, GAMMA] * load(seeds, _SECOND + CENTRE)
        dx_a = dy_a = dx_b = dy_b = zero(scores)  # dx lacks the term dy
        dprior, rate = first_prior_slopes(p11, p22, of_chain), p11 + p22 - 1
        for start in range(0, length, _RUN):
            _fetch(own, factors, start)
            _fetch(run, by, start)
            means, out = mean_jacobian[block, start:], scores[block, start:]
            for t in range(min(_RUN, length - start)):
                dshape, time = load(intercept, (start + t) * moves), np.uintp(start + t)
                da = dshape + load(seeds, _LEVELS) + dx_a + dy_a
                db = dshape + load(seeds, _LEVELS + 1) + dx_b + dy_b
                dx_a = _next_x(own, 0, t, seeds, terms, dx_a, dy_a)
                dx_b = _next_x(own, 1, t, seeds, terms, dx_b, dy_b)
                rest_a, rest_b = centring_a, centring_b
                if memories:
                    dlags = lags[0, 0, time] * load(seeds, D) + lags[0, 1, time] * load(seeds, TAU)
                    dlags += _next_lags(states_a, recent_a, nodes, t, dy_a)
                    rest_a += dlags
                    if memories == 2:
                        dlags = lags[1, 0, time] * load(seeds, D)
                        dlags += lags[1, 1, time] * load(seeds, TAU)
                        dlags += _next_lags(states_b, recent_b, nodes, t, dy_b)
                    rest_b += dlags
                if means.size:
                    rest_a -= own[0, NEWS_BY_RESIDUAL, t] * load(means, t)
                    rest_b -= own[1, NEWS_BY_RESIDUAL, t] * load(means, t)
                store(out, t, moved(density, t, of_chain, means, da, db, dprior))
                dposterior = moved(posterior, t, of_chain, means, da, db, dprior)
                dprior = next_prior_slopes(density[POSTERIOR_ITSELF, t], dposterior, rate, of_chain)
                dy_a = _next_y(own, 0, t, seeds, rest_a, da, db)
                dy_b = _next_y(own, 1, t, seeds, rest_b, da, db)
                dy_a += own[0, NEWS_BY_POSTERIOR, t] * dposterior
                dy_b += own[1, NEWS_BY_POSTERIOR, t] * dposterior


@inlined
def coupled_adjoint(
    factors: Array, by: Array, rows: Array, rule: Array, rate: float
) -> tuple[Array, Array]:
    """The log-likelihood's derivatives in `rows`, then in each ln h, e and posterior."""
    length, tau = factors.shape[2], rows[0, TAU]
    weights, slopes = lag_weights(rows[0, D], rule)
    a, b, density, posterior = factors[0], factors[1], by[0], by[1]
    states_a = lanes.zero_rows(rule.shape[1] // lanes.LANES, rows)
    states_b = lanes.zero_rows(rule.shape[1] // lanes.LANES, rows)
    w1, w2, w3 = head(weights)
    s1, s2, s3 = head(slopes)
    paths, later = np.empty((4, length)), np.empty((2, 2, length))
    far_by_d = lanes.zero(rows)
    # As in `log_adjoint`, these are the derivatives in x and y at the times after t.
    x_a = a1 = a2 = a3 = a4 = x_b = b1 = b2 = b3 = b4 = 0.0
    by_prior = lags_a = lags_b = by_d = by_tau = 0.0
    for back in range(length):
        t = np.uintp(length - 1 - back)
        later[0, 0, t], later[0, 1, t], later[1, 0, t], later[1, 1, t] = x_a, a1, x_b, b1
        if rule.size:
            lags_a, slope_a = advance_both(states_a, rule, weights, slopes, a4)
            lags_b, slope_b = advance_both(states_b, rule, weights, slopes, b4)
            lags_a, lags_b = (
                lags_a + w3 * a3 + w2 * a2 + w1 * a1,
                lags_b + w3 * b3 + w2 * b2 + w1 * b1,
            )
            far_by_d = far_by_d + a[Y, t] * slope_a + b[Y, t] * slope_b
            by_d += a[Y, t] * (s3 * a3 + s2 * a2 + s1 * a1) + b[Y, t] * (
                s3 * b3 + s2 * b2 + s1 * b1
            )
            by_tau += a[Y, t] * lags_a + b[Y, t] * lags_b
        by_q = rate * by_prior + a[NEWS_BY_POSTERIOR, t] * a1 + b[NEWS_BY_POSTERIOR, t] * b1
        by_a = density[BY_LOG_A, t] + a[NEWS_BY_LOG_A, t] * a1 + b[NEWS_BY_LOG_A, t] * b1
        by_b = density[BY_LOG_B, t] + a[NEWS_BY_LOG_B, t] * a1 + b[NEWS_BY_LOG_B, t] * b1
        by_a, by_b = by_a + posterior[BY_LOG_A, t] * by_q, by_b + posterior[BY_LOG_B, t] * by_q
        by_prior = density[BY_PRIOR, t] + posterior[BY_PRIOR, t] * by_q
        paths[0, t], paths[1, t], paths[3, t] = by_a, by_b, by_q
        paths[2, t] = a[NEWS_BY_RESIDUAL, t] * a1 + b[NEWS_BY_RESIDUAL, t] * b1
        a1, a2, a3, a4 = (rows[0, ALPHA] + rows[0, BETA]) * x_a + tau * lags_a + by_a, a1, a2, a3
        b1, b2, b3, b4 = (rows[1, ALPHA] + rows[1, BETA]) * x_b + tau * lags_b + by_b, b1, b2, b3
        x_a, x_b = rows[0, BETA] * x_a + by_a, rows[1, BETA] * x_b + by_b
    by_rows = np.zeros(rows.shape)
    by_rows[0, D], by_rows[0, TAU] = tau * (by_d + lanes.total(far_by_d)), by_tau
    for j in range(2):
        own, by_x, by_news = factors[j], later[j, 0], later[j, 1]
        alpha = beta = theta = gamma = news = 0.0
        for i in range(length):
            alpha, beta = alpha + by_x[i] * own[Y, i], beta + by_x[i] * own[X, i]
            theta, gamma = theta + by_news[i] * own[SHOCK, i], gamma + by_news[i] * own[SIZE, i]
            news += by_news[i]
        by_rows[j, ALPHA], by_rows[j, BETA], by_rows[j, THETA] = alpha, beta, theta
        by_rows[j, GAMMA], by_rows[j, CENTRE] = gamma, -rows[j, GAMMA] * news
    return by_rows, paths
