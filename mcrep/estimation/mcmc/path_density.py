"""The exact density of a series and its regimes (0 or 1) under RS-ARFIMA-GARCH."""

import math
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.models.rs_arfima import ALPHA, BETA, MU, OMEGA, STAY, D, ergodic_share, long_run_variance
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.elementary import log
from mcrep.numerics.fractional import lag_sums, lag_weights

CHUNK = 8  # points that share one logarithm, and one entry of `Path.terms`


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
    square = h = result = 0.0
    if first:
        square, h = shocks[first * CHUNK - 1] ** 2, variances[first * CHUNK - 1]
    for chunk in range(first, last):
        start, stop = np.uintp(chunk * CHUNK), np.uintp(min((chunk + 1) * CHUNK, shocks.size))
        product, squares = 1.0, 0.0
        for t in range(start, stop):
            j = regimes[t]
            h = (omega[j] + alpha[j] * square) + beta[j] * h if t else long_run_variance(theta, j)
            variances[t] = h
            square = shocks[t] * shocks[t]
            product *= h
            squares += square / h
        if 1e-200 < product < 1e200:
            logs = log(product)
        else:
            logs = 0.0
            for t in range(start, stop):
                logs += math.log(variances[t])
        terms[chunk] = -0.5 * (logs + squares)
        result += terms[chunk]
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
