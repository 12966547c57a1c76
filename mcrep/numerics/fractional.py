"""The lags of (1-L)^d = 1 - sum_j pi_j L^j, at a cost that does not grow with time.

The first HEAD weights are used as they are. For later ones,

    pi_j = sin(pi d) / pi * integral of exp(-x (j - d)) (1 - exp(-x))^d over x > 0,

and a quadrature rule turns the integral into a sum of geometric sequences.
A state s, updated as s <- rate * s + y, then carries each sequence's share of
all past values of y. The rates do not depend on d.

A rule is an array with the rows RATE, LOG_BASE and WIDTH, a column a node.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.lanes import LANES, aligned, load, store, total, zero, zero_rows

HEAD = 3
RATE, LOG_BASE, WIDTH = range(3)

NO_RULE = np.empty((3, 0))  # for a model without d
# The arguments of `_rule` after the first.
_USUAL, _WIDE, _COARSE = (-2.5, 7.0, 0.42, LANES), (-3.8, 12.0, 0.3, LANES), (-1.2, 1.2, 1.4, 2)


def exact_rule(lags: int, d: float) -> Array:
    """Nodes enough to give every weight up to `lags` to rounding error, for all purposes."""
    return _rule(lags, *(_USUAL if 0 <= d <= 1 else _WIDE))


def coarse_rule(lags: int) -> Array:
    """Nodes enough for derivatives that only steer a search."""
    return _rule(lags, *_COARSE)


@lru_cache(maxsize=64)
def _rule(lags: int, first: float, fastest: float, spacing: float, multiple: int) -> Array:
    """The trapezoid rule in s, where x = exp(s - exp(-s)) / lags runs up to `fastest`."""
    lags = max(lags, 100)
    last = math.log(fastest * lags)
    count = multiple * math.ceil(((last - first) / spacing + 1) / multiple)
    s, step = np.linspace(first, last, count, retstep=True)
    x = np.exp(s - np.exp(-s)) / lags
    rule = aligned((3, LANES * math.ceil(count / LANES)))
    rule.fill(0)
    rule[RATE, :count] = np.exp(-x)
    rule[LOG_BASE, :count] = np.log(np.expm1(x))
    rule[WIDTH, :count] = step * x * (1 + np.exp(-s)) * np.exp(-(HEAD + 1) * x)
    return rule


def fractional_weights(d: float, count: int) -> Array:
    """The first coefficients of (1-L)^d."""
    lags = np.arange(1, count)
    return np.concatenate(([1.0], np.cumprod((lags - 1 - d) / lags)))


@kernel
def lag_weights(d: float, rule: Array) -> tuple[Array, Array]:
    """The weights of the nodes followed by pi_1..pi_HEAD, and their derivatives in d."""
    nodes = rule.shape[1]
    weights, slopes = np.empty(nodes + HEAD), np.empty(nodes + HEAD)
    sine = 0.0 if d == math.floor(d) else math.sin(math.pi * d) / math.pi
    cosine = math.cos(math.pi * d)
    for i in range(nodes):
        size = rule[WIDTH, i] * math.exp(d * rule[LOG_BASE, i])
        weights[i] = sine * size
        slopes[i] = (cosine + sine * rule[LOG_BASE, i]) * size
    weight, slope = d, 1.0
    for j in range(1, HEAD + 1):
        weights[nodes + j - 1], slopes[nodes + j - 1] = weight, slope
        weight, slope = weight * (j - d) / (j + 1), (slope * (j - d) - weight) / (j + 1)
    return weights, slopes


@inlined
def head(weights: Array) -> tuple[float, float, float]:
    return weights[-HEAD], weights[1 - HEAD], weights[2 - HEAD]


@inlined
def advance(states: Array, rule: Array, weights: Array, entering: float) -> float:
    """Feed the value HEAD + 1 lags back to the states; return the sum over all such lags."""
    tail = zero(states)
    for i in range(states.shape[0]):
        state = load(rule, i) * load(states, i) + entering
        store(states, i, state)
        tail += load(weights, i) * state
    return float(total(tail))


@inlined
def advance_both(
    states: Array, rule: Array, weights: Array, slopes: Array, entering: float
) -> tuple[float, Any]:
    """`advance`, and the lanes whose total is the derivative of its result in d."""
    tail, slope = zero(states), zero(states)
    for i in range(states.shape[0]):
        state = load(rule, i) * load(states, i) + entering
        store(states, i, state)
        tail, slope = tail + load(weights, i) * state, slope + load(slopes, i) * state
    return float(total(tail)), slope


@kernel
def lag_sums(y: Array, rule: Array, weights: Array) -> Array:
    """sum_j w_j y_{t-j} for every t, with y zero before the sample."""
    states = zero_rows(rule.shape[1] // LANES, y)
    w1, w2, w3 = weights[-HEAD:]
    y1 = y2 = y3 = y4 = 0.0
    sums = np.empty(y.size)
    for t in range(y.size):
        sums[t] = advance(states, rule, weights, y4) + w3 * y3 + w2 * y2 + w1 * y1
        y1, y2, y3, y4 = y[t], y1, y2, y3
    return sums


@kernel
def inverse_weights(d: float, tau: float, count: int) -> Array:
    """The first coefficients of 1 / (1 - tau + tau (1-L)^d), from their O(count^2) recursion."""
    pi = np.zeros(count + 1)
    pi[1] = tau * d
    for j in range(2, count + 1):
        pi[j] = pi[j - 1] * (j - 1 - d) / j
    result = np.zeros(count)
    result[0] = 1.0
    for t in range(count - 1):
        value = result[t]
        for j in range(np.uintp(1), np.uintp(count - t)):
            result[np.uintp(t) + j] += pi[j] * value
    return result
