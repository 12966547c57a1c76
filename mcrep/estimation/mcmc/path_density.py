"""The exact density of a series and its regimes (0 or 1) under RS-ARFIMA-GARCH."""

import math
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.models.rs_arfima import ALPHA, BETA, MU, OMEGA, STAY, D, ergodic_share, long_run_variance
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.elementary import log
from mcrep.numerics.fractional import lag_sums, lag_weights
from mcrep.numerics.lanes import LANES, load, product, quotient, total

CHUNK = LANES  # points that share one logarithm, and one entry of `Path.terms`


class Path(NamedTuple):
    regimes: Array
    shocks: Array
    variances: Array
    terms: Array  # the log-likelihood of each chunk, without the constant


def empty_path(length: int) -> Path:
    chunks = math.ceil(length / CHUNK)
    return Path(np.zeros(length, np.uint8), np.zeros(length), np.zeros(length), np.zeros(chunks))


@inlined
def copy(source: Array, target: Array, start: int, stop: int) -> None:
    for t in range(np.uintp(start), np.uintp(stop)):
        target[t] = source[t]


@kernel
def fill_shocks(series: Array, theta: Array, rule: Array, regimes: Array, shocks: Array) -> None:
    """e = (1-L)^d (x - mu), with x at its mean before the sample."""
    for t in range(series.size):
        shocks[t] = series[t] - theta[MU + np.uintp(regimes[t])]
    if theta[D] != 0:
        sums = lag_sums(shocks, rule, lag_weights(theta[D], rule)[0])
        for t in range(series.size):
            shocks[t] -= sums[t]


@kernel
def fill_variances(theta: Array, path: Path, first: int, last: int) -> float:
    """Run the recursion through the chunks from `first` up to `last`; return their terms' sum."""
    regimes, shocks, variances, terms = path
    omega, alpha, beta = theta[OMEGA:], theta[ALPHA:], theta[BETA:]
    start, stop, one = (
        np.uintp(first * CHUNK),
        np.uintp(min(last * CHUNK, shocks.size)),
        np.uintp(1),
    )
    j = regimes[start]
    h = long_run_variance(theta, j)
    if first:
        h = omega[j] + alpha[j] * shocks[start - one] ** 2 + beta[j] * variances[start - one]
    variances[start] = h
    for pair in range(np.uintp((stop - start - one) // np.uintp(2))):
        # Two steps at once, so that each waits half as long for the one before.
        t = start + pair + pair + one
        j, k = regimes[t], regimes[t + one]
        push = omega[j] + alpha[j] * (shocks[t - one] * shocks[t - one])
        later = omega[k] + alpha[k] * (shocks[t] * shocks[t]) + beta[k] * push
        variances[t], h = push + beta[j] * h, later + (beta[k] * beta[j]) * h
        variances[t + one] = h
    if not (stop - start) & one:
        t, j = stop - one, regimes[stop - one]
        variances[t] = omega[j] + alpha[j] * shocks[t - one] ** 2 + beta[j] * h
    result = 0.0
    for chunk in range(first, last):
        end, joint, cost = min((chunk + 1) * CHUNK, shocks.size), 0.0, 0.0
        if end % CHUNK == 0:
            hs, es = load(variances, chunk), load(shocks, chunk)
            joint, cost = product(hs), total(quotient(es * es, hs))
        if 1e-200 < joint < 1e200:
            cost += log(joint)
        else:
            cost = 0.0
            for i in range(chunk * CHUNK, end):
                cost += math.log(variances[i]) + shocks[i] * shocks[i] / variances[i]
        terms[np.uintp(chunk)] = -0.5 * cost
        result -= 0.5 * cost
    return result


@inlined
def sum_of_terms(terms: Array, first: int, last: int) -> float:
    result = 0.0
    for chunk in range(np.uintp(first), np.uintp(last)):
        result += terms[chunk]
    return result


@kernel
def log_chain(theta: Array, regimes: Array, start: int, stop: int) -> float:
    """The log probability of the regimes from `start` up to `stop`, given the one before."""
    result = 0.0
    if start == 0:
        share = ergodic_share(theta)
        result, start = math.log(1 - share if regimes[0] else share), 1
    before, after = regimes[start - 1 : stop - 1], regimes[start:stop]
    sources = targets = both = 0
    for t in range(after.size):
        sources += before[t]
        targets += after[t]
        both += before[t] & after[t]
    counts = (after.size - sources - targets + both, targets - both, sources - both, both)
    chances = (theta[STAY], 1 - theta[STAY], 1 - theta[STAY + 1], theta[STAY + 1])
    for i in range(4):
        if counts[i]:
            result += counts[i] * math.log(chances[i])
    return result
