"""Two recursions of the log family, coupled to Hamilton's filter through their shocks.

`rows` has a regime's coefficients in each, laid out as in `log_filter`.
"""

from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.models.regimes.hamilton import (
    BY_LOG_A,
    BY_LOG_B,
    BY_PRIOR,
    POSTERIOR,
    PRECISION,
    PRIOR,
    Z,
    ergodic,
    first_prior_slopes,
    moved,
    next_prior_slopes,
    pooled,
    predicted,
    weigh,
)
from mcrep.models.volatility.log.log_filter import (
    ALPHA,
    BETA,
    CENTRE,
    GAMMA,
    LARGEST_LOG_VARIANCE,
    TAU,
    THETA,
    D,
    news_slope,
)
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.elementary import exp, log
from mcrep.numerics.fractional import HEAD, advance, advance_both, advance_lanes, in_precision
from mcrep.numerics.lanes import LANES, load, store, total, zero, zero_rows
from mcrep.numerics.templates import OPEN

log_density = OPEN
X, Y, SHOCK = range(3)  # the rows of each regime's workings
# Its factors: x, y, the clipped shock, and its news's slopes in these causes.
SIZE, NEWS_BY_LOG_A, NEWS_BY_LOG_B, NEWS_BY_POSTERIOR, NEWS_BY_RESIDUAL = range(3, 8)
_Form = tuple[bool, float, int]


@inlined
def _news(z: float, row: Array, clip: float) -> float:
    z = min(max(z, -clip), clip)
    return float(row[THETA] * z + row[GAMMA] * (abs(z) - row[CENTRE]))


def coupled_filter(
    series: Array,
    levels: Array,
    shape: Array,
    rows: Array,
    form: _Form,
    memory: tuple[Array, Array],
    constants: Array,
    chain: tuple[float, float],
    known: tuple[Array, Array],
    path: Array,
    workings: Array,
) -> float:
    """A template: fill `path` and `workings`, and return the log-likelihood or -inf."""
    (shared_shock, clip, memories), (rule, weights), (p11, p22), (calm, stale) = (
        form,
        memory,
        chain,
        known,
    )
    a, b, simulating = rows[0], rows[1], stale.size == 0
    states_a = zero_rows(rule.shape[1] // LANES, series)
    states_b = zero_rows(rule.shape[1] // LANES, series)
    w1, w2, w3 = weights[-HEAD:]
    x_a = a1 = a2 = a3 = a4 = news_a = lags_a = 0.0
    x_b = b1 = b2 = b3 = b4 = news_b = lags_b = 0.0
    loglik, prior = 0.0, ergodic(p11, p22)
    for t in range(series.size):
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
            return -np.inf
        prior = calm[t] if calm.size else prior
        e = series[t] * exp(-(log_a if prior else log_b)) if simulating else series[t]
        precision_a, precision_b = exp(log_a), exp(log_b)
        z_a, z_b = e * precision_a, e * precision_b
        if not simulating and stale[t]:
            precision, posterior = pooled(precision_a, precision_b, prior), prior
            density = log(precision) + log_density(e * precision, constants)
        else:
            density_a = log_a + log_density(z_a, constants)
            density, posterior = weigh(density_a, log_b + log_density(z_b, constants), prior)
        path[Z, t], path[Z + 1, t], path[PRIOR, t], path[POSTERIOR, t] = z_a, z_b, prior, posterior
        path[PRECISION, t], path[PRECISION + 1, t] = precision_a, precision_b
        loglik, prior = loglik + density, predicted(posterior, p11, p22)
        if shared_shock:
            z_a = z_b = posterior * z_a + (1 - posterior) * z_b
        news_a, news_b = _news(z_a, a, clip), _news(z_b, b, clip)
        workings[0, X, t], workings[0, Y, t], workings[0, SHOCK, t] = x_a, a1, z_a
        workings[1, X, t], workings[1, Y, t], workings[1, SHOCK, t] = x_b, b1, z_b
    return float(loglik)


@kernel
def factors(path: Array, workings: Array, rows: Array, form: _Form, like: Array) -> Array:
    """The numbers that the derivatives multiply, for each regime, in the precision of `like`."""
    shared_shock, clip, _ = form
    result = np.empty((2, NEWS_BY_RESIDUAL + 1, path.shape[1]), like.dtype)
    for j in range(2):
        out, own, (theta, gamma, centre) = result[j], workings[j], rows[j, THETA:]
        for t in range(path.shape[1]):
            out[X, t], out[Y, t] = own[X, t], own[Y, t]
        for t in range(path.shape[1]):
            z = min(max(own[SHOCK, t], -clip), clip)
            out[SHOCK, t], out[SIZE, t] = z, abs(z) - centre
        for t in range(path.shape[1]):
            slope, share = news_slope(own[SHOCK, t], theta, gamma, clip), path[POSTERIOR, t]
            share = share * (share > 1e-18) if shared_shock else 1.0 - j
            z_a, z_b = path[Z, t], path[Z + 1, t]
            out[NEWS_BY_LOG_A, t] = -0.5 * slope * share * z_a
            out[NEWS_BY_LOG_B, t] = -0.5 * slope * (1 - share) * z_b
            out[NEWS_BY_POSTERIOR, t] = slope * (z_a - z_b) * shared_shock
            out[NEWS_BY_RESIDUAL, t] = slope * (
                share * path[PRECISION, t] + (1 - share) * path[PRECISION + 1, t]
            )
    return result


@inlined
def _news_slopes(
    own: Array,
    t: int,
    seeds: Array,
    centring: Any,
    residuals: Array,
    da: Any,
    db: Any,
    dposterior: Any,
) -> Any:
    result = centring + own[SHOCK, t] * load(seeds, THETA) + own[SIZE, t] * load(seeds, GAMMA)
    if residuals.size:
        result += own[NEWS_BY_RESIDUAL, t] * load(residuals, t)
    result = result + own[NEWS_BY_LOG_A, t] * da + own[NEWS_BY_LOG_B, t] * db
    return result + own[NEWS_BY_POSTERIOR, t] * dposterior


@kernel
def coupled_scores(
    path: Array,
    factors: Array,
    by: Array,
    lags: Array,
    rows: Array,
    memories: int,
    memory: tuple[Array, Array],
    chain: tuple[float, float],
    seeds: tuple[Array, Array, Array, Array],
    causes: tuple[Array, Array],
    scores: Array,
) -> None:
    """Each observation's score in sixteen parameters.

    `seeds` are those of each regime's row, of the levels and of the chain. `causes` are the
    Jacobians of the intercept and of e.
    """
    (seeds_a, seeds_b, levels, chain_seeds), (intercept, residuals), (p11, p22) = (
        seeds,
        causes,
        chain,
    )
    a, b, density, posterior = factors[0], factors[1], by[0], by[1]
    alpha_a, beta_a, alpha_b, beta_b = rows[0, ALPHA], rows[0, BETA], rows[1, ALPHA], rows[1, BETA]
    centring_a, centring_b = (
        -rows[0, GAMMA] * load(seeds_a, CENTRE),
        -rows[1, GAMMA] * load(seeds_b, CENTRE),
    )
    rates, scaled = in_precision(memory[0], memory[1], rows[0, TAU], scores)
    w1, w2, w3 = scaled[-HEAD:]
    states_a, states_b = zero_rows(rates.size, scores), zero_rows(rates.size, scores)
    dx_a = a1 = a2 = a3 = a4 = dnews_a = dlags_a = zero(scores)
    dx_b = b1 = b2 = b3 = b4 = dnews_b = dlags_b = zero(scores)
    dprior, moves = first_prior_slopes(p11, p22, chain_seeds), int(intercept.shape[0] > 1)
    for t in range(path.shape[1]):
        if memories:
            dlags_a = advance_lanes(states_a, rates, scaled, a4) + lags[0, 0, t] * load(seeds_a, D)
            dlags_a = dlags_b = (
                dlags_a + lags[0, 1, t] * load(seeds_a, TAU) + w3 * a3 + w2 * a2 + w1 * a1
            )
            if memories == 2:
                dlags_b = advance_lanes(states_b, rates, scaled, b4) + lags[1, 0, t] * load(
                    seeds_a, D
                )
                dlags_b = dlags_b + lags[1, 1, t] * load(seeds_a, TAU) + w3 * b3 + w2 * b2 + w1 * b1
            a1, a2, a3, a4 = dlags_a + dnews_a, a1, a2, a3
            b1, b2, b3, b4 = dlags_b + dnews_b, b1, b2, b3
        else:
            a1, b1 = dnews_a, dnews_b
        dx_a, dx_b, dshape = dx_a + a1, dx_b + b1, load(intercept, t * moves)
        da, db = dx_a + (dshape + load(levels, 0)), dx_b + (dshape + load(levels, 1))
        store(scores, t, moved(density, t, chain_seeds, residuals, da, db, dprior))
        dposterior = moved(posterior, t, chain_seeds, residuals, da, db, dprior)
        dprior = next_prior_slopes(path[POSTERIOR, t], dposterior, p11 + p22 - 1, chain_seeds)
        dnews_a = _news_slopes(a, t, seeds_a, centring_a, residuals, da, db, dposterior)
        dnews_b = _news_slopes(b, t, seeds_b, centring_b, residuals, da, db, dposterior)
        dx_a = (
            a[X, t] * load(seeds_a, BETA)
            + a[Y, t] * load(seeds_a, ALPHA)
            + alpha_a * a1
            + beta_a * dx_a
        )
        dx_b = (
            b[X, t] * load(seeds_b, BETA)
            + b[Y, t] * load(seeds_b, ALPHA)
            + alpha_b * b1
            + beta_b * dx_b
        )


@kernel
def coupled_adjoint(
    factors: Array, by: Array, rows: Array, memory: tuple[Array, Array, Array], rate: float
) -> tuple[Array, Array]:
    """The log-likelihood's derivatives in `rows`, then in each ln h, e and posterior."""
    (rule, weights, slopes), length, tau = memory, factors.shape[2], rows[0, TAU]
    a, b, density, posterior = factors[0], factors[1], by[0], by[1]
    states_a = zero_rows(rule.shape[1] // LANES, rows)
    states_b = zero_rows(rule.shape[1] // LANES, rows)
    w1, w2, w3 = weights[-HEAD:]
    s1, s2, s3 = slopes[-HEAD:]
    paths, later = np.empty((4, length)), np.empty((2, 2, length))
    far_by_d = zero(rows)
    # As in `log_adjoint`, these are the derivatives in x and y at the times after t.
    x_a = a1 = a2 = a3 = a4 = x_b = b1 = b2 = b3 = b4 = by_prior = lags_a = lags_b = by_d = (
        by_tau
    ) = 0.0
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
    by_rows[0, D], by_rows[0, TAU] = tau * (by_d + total(far_by_d)), by_tau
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
