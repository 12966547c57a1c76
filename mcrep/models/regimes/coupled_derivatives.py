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
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.fractional import advance_both, head, lag_weights

# A regime's factors: its workings, with the shock clipped, and its news's slopes in these causes.
SIZE, NEWS_BY_LOG_A, NEWS_BY_LOG_B, NEWS_BY_POSTERIOR, NEWS_BY_RESIDUAL = range(3, 8)


@kernel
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


@inlined
def _known_news(own: Array, t: int, seeds: Array, gamma: float, da: Any, db: Any) -> Any:
    """The derivatives of a regime's news, but for those through the posterior and through e."""
    result = own[SHOCK, t] * load(seeds, THETA) - gamma * load(seeds, CENTRE)
    result += own[SIZE, t] * load(seeds, GAMMA)
    return result + own[NEWS_BY_LOG_A, t] * da + own[NEWS_BY_LOG_B, t] * db


@inlined
def _carried(own: Array, t: int, seeds: Array, row: Array, dx: Any, dy: Any) -> Any:
    """What the derivatives of a regime's x at one time leave to the next."""
    result = own[X, t] * load(seeds, BETA) + own[Y, t] * load(seeds, ALPHA)
    return result + row[ALPHA] * dy + row[BETA] * dx


@kernel
def coupled_scores(
    factors: Array,
    by: Array,
    rows: Array,
    memories: int,
    has_tau: bool,
    rule: Array,
    chain: tuple[float, float],
    first_seeds: Array,
    second_seeds: Array,
    level_seeds: Array,
    chain_seeds: Array,
    intercept_jacobian: Array,
    residual_jacobian: Array,
    scores: Array,
) -> None:
    """Each observation's score. The seeds are those of each regime's row, the levels and the chain.

    `memories` is the number of distinct sums over past news.
    """
    length, tau, (p11, p22) = scores.shape[1], rows[0, TAU], chain
    a, b, density, posterior = factors[0], factors[1], by[0], by[1]
    weights, slopes = lag_weights(rows[0, D], rule)
    nodes, by_d = in_precision(rule, weights, tau, scores), in_precision(rule, slopes, tau, scores)
    # The derivatives of the regimes' sums over past news in d and in tau.
    by_tau = in_precision(rule, weights, 1.0, scores)
    own_a, own_b = a[Y, : length * (memories > 0)], b[Y, : length * (memories > 1)]
    d_a, d_b = node_sums(own_a, by_d), node_sums(own_b, by_d)
    tau_a = node_sums(own_a[: length * has_tau], by_tau)
    tau_b = node_sums(own_b[: length * has_tau], by_tau)
    w1, w2, w3 = head(nodes[1])
    single = rows.astype(scores.dtype)
    row_a, row_b, moves = single[0], single[1], int(intercept_jacobian.shape[1] > 1)
    for block in range(scores.shape[0]):
        seeds_a, seeds_b, levels = first_seeds[block], second_seeds[block], level_seeds[block]
        seeds, intercept = chain_seeds[block], intercept_jacobian[block]
        residuals, out = residual_jacobian[block], scores[block]
        states_a = np.zeros((nodes.shape[1], BLOCK), scores.dtype)
        states_b = np.zeros((nodes.shape[1], BLOCK), scores.dtype)
        far = np.empty((8, BLOCK), scores.dtype)
        dx_a = a1 = a2 = a3 = a4 = dnews_a = dx_b = b1 = b2 = b3 = b4 = dnews_b = zero(scores)
        dprior = first_prior_slopes(p11, p22, seeds)
        for t in range(length):
            if memories:
                if t % 4 == 0:
                    _keep(far, 0, advance_four(states_a, nodes, a4, a3, a2, a1))
                    if memories == 2:
                        _keep(far, 4, advance_four(states_b, nodes, b4, b3, b2, b1))
                lags_a = load(far, t % 4) + d_a[t] * load(seeds_a, D) + w3 * a3 + w2 * a2 + w1 * a1
                if has_tau:
                    lags_a += tau_a[t] * load(seeds_a, TAU)
                lags_b = lags_a
                if memories == 2:
                    lags_b = load(far, 4 + t % 4) + d_b[t] * load(seeds_a, D)
                    lags_b = lags_b + w3 * b3 + w2 * b2 + w1 * b1
                    if has_tau:
                        lags_b += tau_b[t] * load(seeds_a, TAU)
                a1, a2, a3, a4 = lags_a + dnews_a, a1, a2, a3
                b1, b2, b3, b4 = lags_b + dnews_b, b1, b2, b3
            else:
                a1, b1 = dnews_a, dnews_b
            dshape = load(intercept, t * moves)
            da, db = dshape + load(levels, 0) + dx_a + a1, dshape + load(levels, 1) + dx_b + b1
            store(out, t, moved(density, t, seeds, residuals, da, db, dprior))
            dposterior = moved(posterior, t, seeds, residuals, da, db, dprior)
            dprior = next_prior_slopes(
                density[POSTERIOR_ITSELF, t], dposterior, p11 + p22 - 1, seeds
            )
            dnews_a = _known_news(a, t, seeds_a, row_a[GAMMA], da, db)
            dnews_b = _known_news(b, t, seeds_b, row_b[GAMMA], da, db)
            if residuals.size:
                dnews_a += a[NEWS_BY_RESIDUAL, t] * load(residuals, t)
                dnews_b += b[NEWS_BY_RESIDUAL, t] * load(residuals, t)
            dnews_a += a[NEWS_BY_POSTERIOR, t] * dposterior
            dnews_b += b[NEWS_BY_POSTERIOR, t] * dposterior
            dx_a = _carried(a, t, seeds_a, row_a, dx_a + a1, a1)
            dx_b = _carried(b, t, seeds_b, row_b, dx_b + b1, b1)


@inlined
def _keep(far: Array, first: int, sums: Any) -> None:
    for k in range(4):
        store(far, first + k, sums[k])


@kernel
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
