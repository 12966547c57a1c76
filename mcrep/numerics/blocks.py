"""Derivatives in eight parameters side by side, which in single precision fill one AVX2 register.

A Jacobian is stored as such blocks: its shape is (blocks, T, 8).
"""

from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import borrowing, inlined
from mcrep.numerics.fractional import HEAD, RATE
from mcrep.numerics.lanes import accessors, total

BLOCK = 8
load, store, zero = accessors(BLOCK)


@inlined
def in_precision(rule: Array, weights: Array, factor: float, like: Array) -> Array:
    """The rates in use and `factor` times their weights, a row each, and last those of HEAD."""
    used = 0
    for i in range(rule.shape[1]):
        used += rule[RATE, i] > 0
    nodes = np.zeros((2, used + HEAD), like.dtype)
    for i in range(used):
        nodes[0, i], nodes[1, i] = rule[RATE, i], factor * weights[i]
    for j in range(HEAD):
        nodes[1, used + j] = factor * weights[rule.shape[1] + j]
    return nodes


@borrowing
def advance_four(states: Array, nodes: Array, y4: Any, y3: Any, y2: Any, y1: Any) -> Any:
    """`fractional.advance` for a block, at four times in turn: the last four values all enter."""
    first = second = third = fourth = zero(states)
    for i in range(np.uintp(nodes.shape[1] - HEAD)):
        rate, weight = nodes[0, i], nodes[1, i]
        state = rate * load(states, i) + y4
        first += weight * state
        state = rate * state + y3
        second += weight * state
        state = rate * state + y2
        third += weight * state
        state = rate * state + y1
        fourth += weight * state
        store(states, i, state)
    return first, second, third, fourth


@inlined
def node_sums(y: Array, nodes: Array) -> Array:
    """`fractional.lag_sums`, in the precision of y, for the few `nodes` of `in_precision`.

    The result goes on past the sample, and is complete for the first time after it.
    """
    used, size = nodes.shape[1] - HEAD, y.size
    sums, some = np.zeros(size + HEAD + 1, y.dtype), np.empty((2, BLOCK), y.dtype)
    for j in range(HEAD):
        weight, later = nodes[1, used + j], sums[j + 1 :]
        for t in range(size):
            later[t] += weight * y[t]
    for first in range(0, used, BLOCK):
        for i in range(BLOCK):
            node = min(first + i, used - 1)
            some[0, i], some[1, i] = nodes[0, node], nodes[1, node] * (first + i < used)
        rates, weights, state, later = load(some, 0), load(some, 1), zero(y), sums[HEAD + 1 :]
        for t in range(size):
            state = rates * state + y[t]
            later[t] += total(weights * state)
    return sums
