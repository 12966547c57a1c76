"""Hamilton's filter for two regimes, its derivatives, and Kim's smoother.

The filter fills a path with a column a time and the rows below. The first two come in pairs,
one for each regime.

A return that is `stale`, such as an exact zero, says nothing of the regime, or one regime would
shrink its variance onto such returns without limit. Its density is that at the predicted variance.
"""

import math
from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.elementary import exp, log
from mcrep.numerics.lanes import load, store
from mcrep.numerics.templates import OPEN

log_density = OPEN
# z; 1 / sqrt(h); the probability of regime 1 before and after the return.
Z, PRECISION, PRIOR, POSTERIOR, ROWS = 0, 2, 4, 5, 6
# The log-density and the posterior at a time are moved by these, and last by the errors' shape.
BY_LOG_A, BY_LOG_B, BY_PRIOR, BY_RESIDUAL, BY_SHAPE = range(5)


@inlined
def ergodic(p11: float, p22: float) -> float:
    return (1 - p22) / (2 - p11 - p22)


@inlined
def predicted(posterior: float, p11: float, p22: float) -> float:
    return (1 - p22) + posterior * (p11 + p22 - 1)


@inlined
def weigh(density_a: float, density_b: float, prior: float) -> tuple[float, float]:
    """From each regime's log-density to that of the return, and to the posterior."""
    if not 0 < prior < 1:
        return density_a if prior else density_b, prior
    gap = density_b - density_a
    if abs(gap) > 600:  # where the ratio of densities would overflow
        return (density_a + log(prior), 1.0) if gap < 0 else (density_b + log(1 - prior), 0.0)
    weight = prior + (1 - prior) * exp(gap)
    return density_a + log(weight), prior / weight


@inlined
def pooled(precision_a: float, precision_b: float, prior: float) -> float:
    """1 / sqrt(h) at the predicted variance."""
    return 1 / math.sqrt(prior / precision_a**2 + (1 - prior) / precision_b**2)


def hamilton_filter(
    path: Array, constants: Array, p11: float, p22: float, calm: Array, stale: Array
) -> float:
    """A template: the log-likelihood of a path whose z and precisions are filled in.

    `calm` is empty, or else says at each time whether regime 1 is known to hold.
    """
    loglik, prior = 0.0, ergodic(p11, p22)
    for t in range(path.shape[1]):
        prior, a, b = calm[t] if calm.size else prior, path[PRECISION, t], path[PRECISION + 1, t]
        if stale[t]:
            precision, posterior = pooled(a, b, prior), prior
            density = log(precision) + log_density(path[Z, t] / a * precision, constants)
        else:
            density_a = log(a) + log_density(path[Z, t], constants)
            density, posterior = weigh(
                density_a, log(b) + log_density(path[Z + 1, t], constants), prior
            )
        path[PRIOR, t], path[POSTERIOR, t] = prior, posterior
        loglik, prior = loglik + density, predicted(posterior, p11, p22)
    return loglik


@kernel
def sensitivities(path: Array, z: Array, pulls: Array, by_shape: Array, stale: Array) -> Array:
    """How the log-density (first) and the posterior (second) move, a row for each cause.

    `z` and the distribution's slopes there are regime 1's and then regime 2's. At a stale time
    both have the predicted variance.
    """
    length = path.shape[1]
    result = np.empty((2, BY_SHAPE + by_shape.shape[0], length))
    density, posterior = result[0], result[1]
    for t in range(length):
        prior, after, a, b = (
            path[PRIOR, t],
            path[POSTERIOR, t],
            path[PRECISION, t],
            path[PRECISION + 1, t],
        )
        pull_a, pull_b = pulls[t], pulls[length + t]
        score_a, score_b = 0.5 * pull_a * z[t] - 0.5, 0.5 * pull_b * z[length + t] - 0.5
        if stale[t]:
            precision, doubt = pooled(a, b, prior), 0.0
            ratio_a, ratio_b = (precision / a) ** 2, (precision / b) ** 2
            share_a, share_b, a, b = prior * ratio_a, (1 - prior) * ratio_b, precision, precision
            density[BY_PRIOR, t], posterior[BY_PRIOR, t] = score_a * (ratio_a - ratio_b), 1.0
        else:
            odds = 1 / (prior * (1 - prior)) if 0 < prior < 1 else 0.0
            # Dropping what is far below rounding keeps single precision clear of slow subnormals.
            share_a, share_b = after * (after > 1e-18), 1 - after
            doubt = share_a * share_b
            density[BY_PRIOR, t], posterior[BY_PRIOR, t] = (after - prior) * odds, doubt * odds
        density[BY_LOG_A, t], posterior[BY_LOG_A, t] = share_a * score_a, doubt * score_a
        density[BY_LOG_B, t], posterior[BY_LOG_B, t] = share_b * score_b, -doubt * score_b
        density[BY_RESIDUAL, t] = -after * pull_a * a - (1 - after) * pull_b * b
        posterior[BY_RESIDUAL, t] = doubt * (pull_b * b - pull_a * a)
        for i in range(by_shape.shape[0]):
            first, second = by_shape[i, t], by_shape[i, length + t]
            density[BY_SHAPE + i, t] = after * first + (1 - after) * second
            posterior[BY_SHAPE + i, t] = doubt * (first - second)
    return result


@inlined
def first_prior_slopes(p11: float, p22: float, seeds: Array) -> Any:
    """The rows of `seeds` are the derivatives of p11, p22 and then the errors' shape."""
    share, rate = ergodic(p11, p22), 1 / (2 - p11 - p22)
    return (share * rate) * load(seeds, 0) - ((1 - share) * rate) * load(seeds, 1)


@inlined
def moved(by: Array, t: int, seeds: Array, residuals: Array, da: Any, db: Any, dprior: Any) -> Any:
    """One of the sensitivities at a time, applied to the derivatives of its causes."""
    result = by[BY_LOG_A, t] * da + by[BY_LOG_B, t] * db
    for i in range(BY_SHAPE, by.shape[0]):
        result += by[i, t] * load(seeds, i - BY_SHAPE + 2)
    if residuals.size:
        result += by[BY_RESIDUAL, t] * load(residuals, t)
    return result + by[BY_PRIOR, t] * dprior


@inlined
def next_prior_slopes(posterior: float, dposterior: Any, rate: float, seeds: Array) -> Any:
    return posterior * load(seeds, 0) - (1 - posterior) * load(seeds, 1) + rate * dposterior


@kernel
def hamilton_scores(
    path: Array,
    by: Array,
    p11: float,
    p22: float,
    seeds: Array,
    causes: tuple[Array, Array, Array],
    scores: Array,
) -> None:
    """Each observation's score in sixteen parameters, from the Jacobians of e and the two ln h."""
    residuals, first, second = causes
    density, posterior, dprior = by[0], by[1], first_prior_slopes(p11, p22, seeds)
    for t in range(path.shape[1]):
        da, db = load(first, t), load(second, t)
        store(scores, t, moved(density, t, seeds, residuals, da, db, dprior))
        dposterior = moved(posterior, t, seeds, residuals, da, db, dprior)
        dprior = next_prior_slopes(path[POSTERIOR, t], dposterior, p11 + p22 - 1, seeds)


@kernel
def hamilton_adjoint(by: Array, rate: float) -> Array:
    """The log-likelihood's derivative in each posterior, where `rate` is p11 + p22 - 1."""
    result, by_prior = np.empty(by.shape[2]), 0.0
    for t in range(result.size - 1, -1, -1):
        result[t] = rate * by_prior
        by_prior = by[0, BY_PRIOR, t] + by[1, BY_PRIOR, t] * result[t]
    return result


@kernel
def smooth(path: Array, p11: float) -> Array:
    """The probability of regime 1 at each time, given the whole sample."""
    smoothed: Array = path[POSTERIOR].copy()
    for t in range(smoothed.size - 2, -1, -1):
        prior, later = path[PRIOR, t + 1], smoothed[t + 1]
        stays = p11 * later / prior if prior > 0 else 0.0
        leaves = (1 - p11) * (1 - later) / (1 - prior) if prior < 1 else 0.0
        smoothed[t] = min(smoothed[t] * (stays + leaves), 1.0)
    return smoothed


@kernel
def draw_regimes(uniforms: Array, p11: float, p22: float) -> Array:
    """A path of the chain, as 0 and 1, that starts from its ergodic distribution."""
    regimes, calm = np.empty(uniforms.size, np.intp), ergodic(p11, p22)
    for t in range(uniforms.size):
        regimes[t] = uniforms[t] >= calm
        calm = predicted(1.0 - regimes[t], p11, p22)
    return regimes
