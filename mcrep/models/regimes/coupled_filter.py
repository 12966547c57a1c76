"""Two recursions of the log family, at tau = 1, coupled to Hamilton's filter through their shocks.

`coefficients` has a row a regime, laid out as in `log_filter` but with the
level of ln h in tau's place. `memories` counts the distinct sums over
fractional lags: none without d, and one where both regimes get the same news.
"""

import math
from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.models.regimes import hamilton
from mcrep.models.volatility.log.log_filter import (
    ALPHA,
    BETA,
    CENTRE,
    GAMMA,
    LARGEST_LOG_VARIANCE,
    MU,
    TAU,
    THETA,
    D,
)
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.elementary import exp
from mcrep.numerics.fractional import HEAD, RATE, advance, advance_lanes
from mcrep.numerics.lanes import LANES, load, store, zero, zero_rows

LEVEL = TAU
X, Y, SHOCK = range(3)  # the rows of each regime's workings


@inlined
def _news(z: float, row: Array, clip: float) -> float:
    z = min(max(z, -clip), clip)
    return float(row[THETA] * z + row[GAMMA] * (abs(z) - row[CENTRE]))


@kernel
def switching_log_filter(
    series: Array,
    simulating: bool,
    coefficients: Array,
    shared_shock: bool,
    clip: float,
    memories: int,
    rule: Array,
    weights: Array,
    chain: Array,
    calm: Array,
    path: Array,
    workings: Array,
) -> float:
    """Fill `path` and `workings`, and return the log-likelihood, or -inf on overflow.

    `series` holds the returns or, when `simulating`, the errors z.
    `calm` is empty, or else says at each time whether regime 1 is known to hold.
    """
    a, b = coefficients[0], coefficients[1]
    states_a = zero_rows(rule.shape[1] // LANES, series)
    states_b = zero_rows(rule.shape[1] // LANES, series)
    w1, w2, w3 = weights[-HEAD:]
    x_a = a1 = a2 = a3 = a4 = news_a = lags_a = 0.0
    x_b = b1 = b2 = b3 = b4 = news_b = lags_b = 0.0
    loglik, prior = series.size * chain[hamilton.CONSTANT], hamilton.ergodic(chain)
    for t in range(series.size):
        if memories:
            lags_a = lags_b = advance(states_a, rule, weights, a4) + w3 * a3 + w2 * a2 + w1 * a1
        if memories == 2:
            lags_b = advance(states_b, rule, weights, b4) + w3 * b3 + w2 * b2 + w1 * b1
        x_a = a[BETA] * x_a + a[ALPHA] * a1 + lags_a + news_a
        x_b = b[BETA] * x_b + b[ALPHA] * b1 + lags_b + news_b
        a1, a2, a3, a4 = news_a + lags_a, a1, a2, a3
        b1, b2, b3, b4 = news_b + lags_b, b1, b2, b3
        log_a, log_b = -0.5 * a[LEVEL] - 0.5 * x_a, -0.5 * b[LEVEL] - 0.5 * x_b
        if not abs(log_a) + abs(log_b) < LARGEST_LOG_VARIANCE / 2:
            return -np.inf
        prior = calm[t] if calm.size else prior
        e = series[t] * exp(-(log_a if prior else log_b)) if simulating else series[t] - a[MU]
        density, posterior, z_a, z_b = hamilton.observe(e, log_a, log_b, prior, chain, path, t)
        loglik += density
        prior = hamilton.predicted(posterior, chain)
        if shared_shock:
            z_a = z_b = posterior * z_a + (1 - posterior) * z_b
        news_a, news_b = _news(z_a, a, clip), _news(z_b, b, clip)
        workings[0, X, t], workings[0, Y, t], workings[0, SHOCK, t] = x_a, a1, z_a
        workings[1, X, t], workings[1, Y, t], workings[1, SHOCK, t] = x_b, b1, z_b
    return float(loglik)


@inlined
def _news_derivative(z: float, dz: Any, row: Array, seeds: Array, clip: float) -> Any:
    slope = row[THETA] + math.copysign(1.0, z) * row[GAMMA] if abs(z) <= clip else 0.0
    z = min(max(z, -clip), clip)
    direct = z * load(seeds, THETA) + (abs(z) - row[CENTRE]) * load(seeds, GAMMA)
    return direct - row[GAMMA] * load(seeds, CENTRE) + slope * dz


@inlined
def _carried(x: float, y: float, dx: Any, dy: Any, row: Array, seeds: Array) -> Any:
    """The derivative of beta x + alpha y."""
    return x * load(seeds, BETA) + y * load(seeds, ALPHA) + row[ALPHA] * dy + row[BETA] * dx


@kernel
def switching_log_scores(
    path: Array,
    workings: Array,
    lags_by_d: tuple[Array, Array],
    coefficients: Array,
    shared_shock: bool,
    clip: float,
    memories: int,
    rule: Array,
    weights: Array,
    chain: Array,
    seeds: tuple[Array, Array, Array],
    scores: Array,
) -> None:
    """Each observation's score in sixteen parameters. `seeds` are each regime's and the chain's."""
    a, b = coefficients[0], coefficients[1]
    seeds_a, seeds_b, chain_seeds = seeds
    by_d_a, by_d_b = lags_by_d
    rates = rule[RATE][rule[RATE] > 0].astype(scores.dtype)
    scaled = weights.astype(scores.dtype)
    w1, w2, w3 = scaled[-HEAD:]
    states_a, states_b = zero_rows(rates.size, scores), zero_rows(rates.size, scores)
    by_mu, by_d = load(seeds_a, MU), load(seeds_a, D)
    dx_a = a1 = a2 = a3 = a4 = dnews_a = dlags_a = zero(scores)
    dx_b = b1 = b2 = b3 = b4 = dnews_b = dlags_b = zero(scores)
    dprior = hamilton.ergodic_derivative(chain, chain_seeds)
    for t in range(path.shape[0]):
        if memories:
            dlags_a = advance_lanes(states_a, rates, scaled, a4) + by_d_a[t] * by_d
            dlags_a = dlags_b = dlags_a + w3 * a3 + w2 * a2 + w1 * a1
        if memories == 2:
            dlags_b = advance_lanes(states_b, rates, scaled, b4) + by_d_b[t] * by_d
            dlags_b = dlags_b + w3 * b3 + w2 * b2 + w1 * b1
        a1, a2, a3, a4 = dlags_a + dnews_a, a1, a2, a3
        b1, b2, b3, b4 = dlags_b + dnews_b, b1, b2, b3
        dx_a, dx_b = dx_a + a1, dx_b + b1
        dlog_a, dlog_b = dx_a + load(seeds_a, LEVEL), dx_b + load(seeds_b, LEVEL)
        score, dposterior, dprior = hamilton.observe_derivatives(
            path, t, chain, chain_seeds, dlog_a, dlog_b, dprior
        )
        store(scores, t, score)
        z_a, z_b = path[t, hamilton.Z], path[t, hamilton.Z + 1]
        share_a = share_b = 1.0
        if shared_shock:
            share_a, share_b = path[t, hamilton.POSTERIOR], 1 - path[t, hamilton.POSTERIOR]
        dz_a = (-0.5 * share_a * z_a) * dlog_a - (share_a * path[t, hamilton.PRECISION]) * by_mu
        dz_b = (-0.5 * share_b * z_b) * dlog_b - (share_b * path[t, hamilton.PRECISION + 1]) * by_mu
        if shared_shock:
            dz_a = dz_b = dz_a + dz_b + (z_a - z_b) * dposterior
        dnews_a = _news_derivative(workings[0, SHOCK, t], dz_a, a, seeds_a, clip)
        dnews_b = _news_derivative(workings[1, SHOCK, t], dz_b, b, seeds_b, clip)
        dx_a = _carried(workings[0, X, t], workings[0, Y, t], dx_a, a1, a, seeds_a)
        dx_b = _carried(workings[1, X, t], workings[1, Y, t], dx_b, b1, b, seeds_b)
