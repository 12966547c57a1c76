"""The derivatives of Hamilton's filter."""

from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.models.regimes.hamilton import POSTERIOR, PRECISION, PRIOR, ergodic, pooled
from mcrep.numerics.blocks import load, store
from mcrep.numerics.compiler import borrowing, inlined

# The log-density and the posterior at a time are moved by these, and last by the errors' shape.
# The log-density's first row is a copy of the posterior, in the precision of the others.
POSTERIOR_ITSELF, BY_LOG_A, BY_LOG_B, BY_PRIOR, BY_RESIDUAL, BY_SHAPE = range(6)
NEGLIGIBLE = 1e-18  # dropping smaller shares keeps single precision clear of slow subnormals


@inlined
def sensitivities(
    path: Array, z: Array, by_z: Array, by_shape: Array, stale_times: Array, result: Array
) -> None:
    """Fill in how the log-density (first) and the posterior (second) move, a row for each cause.

    `z` and the distribution's slopes there are regime 1's and then regime 2's. At a stale time
    both have the predicted variance. The loops are short so that they are vectorised.
    """
    length = path.shape[1]
    density, posterior, after, doubt = result[0], result[1], np.empty(length), np.empty(length)
    z_b, by_z_b = z[length:], by_z[length:]
    for t in range(length):
        share = path[POSTERIOR, t] if path[POSTERIOR, t] > NEGLIGIBLE else 0.0
        after[t], doubt[t], density[POSTERIOR_ITSELF, t] = share, share * (1 - share), share
    for t in stale_times:
        doubt[t] = 0.0
    for t in range(length):
        score = -0.5 * by_z[t] * z[t] - 0.5
        density[BY_LOG_A, t], posterior[BY_LOG_A, t] = after[t] * score, doubt[t] * score
    for t in range(length):
        score = -0.5 * by_z_b[t] * z_b[t] - 0.5
        density[BY_LOG_B, t], posterior[BY_LOG_B, t] = (1 - after[t]) * score, -doubt[t] * score
    for t in range(length):
        spread = path[PRIOR, t] * (1 - path[PRIOR, t])
        odds = 1 / spread if spread > 0 else 0.0
        density[BY_PRIOR, t] = (after[t] - path[PRIOR, t]) * odds
        posterior[BY_PRIOR, t] = doubt[t] * odds
    for t in range(length):
        first, second = by_z[t] * path[PRECISION, t], by_z_b[t] * path[PRECISION + 1, t]
        density[BY_RESIDUAL, t] = after[t] * first + (1 - after[t]) * second
        posterior[BY_RESIDUAL, t] = doubt[t] * (first - second)
    for i in range(by_shape.shape[0]):
        of_a, of_b = by_shape[i], by_shape[i][length:]
        for t in range(length):
            density[BY_SHAPE + i, t] = after[t] * of_a[t] + (1 - after[t]) * of_b[t]
            posterior[BY_SHAPE + i, t] = doubt[t] * (of_a[t] - of_b[t])
    for t in stale_times:
        prior, a, b = path[PRIOR, t], path[PRECISION, t], path[PRECISION + 1, t]
        precision, score = pooled(a, b, prior), -0.5 * by_z[t] * z[t] - 0.5
        ratio_a, ratio_b = (precision / a) ** 2, (precision / b) ** 2
        density[BY_LOG_A, t] = prior * ratio_a * score
        density[BY_LOG_B, t] = (1 - prior) * ratio_b * score
        density[BY_PRIOR, t], posterior[BY_PRIOR, t] = score * (ratio_a - ratio_b), 1.0
        density[BY_RESIDUAL, t] = by_z[t] * precision


@inlined
def first_prior_slopes(p11: float, p22: float, seeds: Array) -> Any:
    """The rows of `seeds` are the derivatives of p11, p22 and then the errors' shape."""
    share, rate = ergodic(p11, p22), 1 / (2 - p11 - p22)
    return (share * rate) * load(seeds, 0) - ((1 - share) * rate) * load(seeds, 1)


@borrowing
def moved(by: Array, t: int, seeds: Array, means: Array, da: Any, db: Any, dprior: Any) -> Any:
    """One of the sensitivities at a time, applied to the derivatives of its causes."""
    result = by[BY_PRIOR, t] * dprior
    if by.shape[0] > BY_SHAPE:  # apart from the loop, which few distributions then enter
        result += by[BY_SHAPE, t] * load(seeds, 2)
        for i in range(BY_SHAPE + 1, by.shape[0]):
            result += by[i, t] * load(seeds, i - BY_SHAPE + 2)
    if means.size:
        result -= by[BY_RESIDUAL, t] * load(means, t)
    return result + by[BY_LOG_A, t] * da + by[BY_LOG_B, t] * db


@borrowing
def next_prior_slopes(posterior: float, dposterior: Any, rate: float, seeds: Array) -> Any:
    return posterior * (load(seeds, 0) + load(seeds, 1)) - load(seeds, 1) + rate * dposterior


@inlined
def hamilton_scores(
    by: Array,
    chain: tuple[float, float],
    chain_seeds: Array,
    mean_jacobian: Array,
    first_jacobian: Array,
    second_jacobian: Array,
    scores: Array,
) -> None:
    """Each observation's score, from the Jacobians of the mean and of the two ln h."""
    density, posterior, (p11, p22), length = by[0], by[1], chain, by.shape[2]
    for block in range(scores.shape[0]):
        seeds, means, first = chain_seeds[block], mean_jacobian[block], block * length
        dprior = first_prior_slopes(p11, p22, seeds)
        for t in range(length):
            da, db = load(first_jacobian, first + t), load(second_jacobian, first + t)
            store(scores, first + t, moved(density, t, seeds, means, da, db, dprior))
            dposterior = moved(posterior, t, seeds, means, da, db, dprior)
            dprior = next_prior_slopes(
                density[POSTERIOR_ITSELF, t], dposterior, p11 + p22 - 1, seeds
            )


@inlined
def hamilton_adjoint(by: Array, rate: float) -> Array:
    """The log-likelihood's derivative in each posterior, where `rate` is p11 + p22 - 1."""
    result, by_prior = np.empty(by.shape[2]), 0.0
    for t in range(result.size - 1, -1, -1):
        result[t] = rate * by_prior
        by_prior = by[0, BY_PRIOR, t] + by[1, BY_PRIOR, t] * result[t]
    return result
