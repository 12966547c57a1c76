"""The proposal and its log-likelihood at sixteen points at once, in single precision.

It only chooses among proposals, so its errors cost speed and never accuracy.
"""

import math
from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.estimation.mcmc.proposal import geometric_lags, possible
from mcrep.models.rs_arfima import (
    ALPHA,
    BETA,
    MU,
    OMEGA,
    SIZE,
    STAY,
    D,
    ergodic_share,
    long_run_variance,
)
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.elementary import log
from mcrep.numerics.lanes import LANES, lesser, load, quotient, root, store, zero, zero_rows

_NODES = 8
_RUN = 8  # points that share one logarithm
# The rows of the table that follow the parameters.
_FIRST_H, _SHARE, _WEIGHTS = SIZE, SIZE + 2, SIZE + 3


@inlined
def _decay(x: Any) -> Any:
    """exp(-x) for x from 0 to 30, to an absolute error of about 1e-5."""
    y = x * (-1 / 32)
    y = 1 + y * (1 + y * (1 / 2 + y * (1 / 6 + y * (1 / 24))))
    for _ in range(5):
        y = y * y
    return y


@kernel
def rough_logliks(series: Array, thetas: Array, proposals: Array) -> Array:
    """A value for each of the sixteen rows of `thetas`, and for each a lane of `proposals`.

    `fill_proposal` explains the names.
    """
    single = np.empty(0, np.float32)
    table, past = zero_rows(_WEIGHTS + _NODES, single), zero_rows(2 * _NODES, single)
    rates, nodes = np.empty(_NODES, np.float32), 0
    for lane in range(LANES):
        theta = thetas[lane]
        lags = geometric_lags(theta[D], series.size, _NODES)
        for i in range(SIZE):
            table[i, lane] = theta[i]
        for j in range(2):
            table[_FIRST_H + j, lane] = long_run_variance(theta, j)
        table[_SHARE, lane] = ergodic_share(theta)
        for i in range(_NODES):
            rates[i], table[_WEIGHTS + i, lane] = lags[i], lags[_NODES + i]
        if theta[D] != 0:
            nodes = _NODES

    logliks, products = np.zeros(LANES), np.ones(LANES)
    square_a = square_b = h_a = h_b = lags_a = lags_b = zero(table)
    one, farthest = zero(table) + 1, zero(table) + 25
    in_a = load(table, _SHARE)
    in_b = 1 - in_a
    for t in range(series.size):
        y_a, y_b = series[t] - load(table, MU), series[t] - load(table, MU + 1)
        square_aa, square_ab = (y_a - lags_a) * (y_a - lags_a), (y_b - lags_a) * (y_b - lags_a)
        square_ba, square_bb = (y_a - lags_b) * (y_a - lags_b), (y_b - lags_b) * (y_b - lags_b)
        row = OMEGA if t else _FIRST_H
        omega_a, alpha_a, beta_a = load(table, row), load(table, ALPHA), load(table, BETA)
        omega_b, alpha_b = load(table, row + 1), load(table, ALPHA + 1)
        beta_b = load(table, BETA + 1)
        h_aa = omega_a + alpha_a * square_a + beta_a * h_a
        h_ab = omega_b + alpha_b * square_a + beta_b * h_a
        h_ba = omega_a + alpha_a * square_b + beta_a * h_b
        h_bb = omega_b + alpha_b * square_b + beta_b * h_b

        half = 0.5 * one
        half_aa, half_ab = quotient(half, h_aa), quotient(half, h_ab)
        half_ba, half_bb = quotient(half, h_ba), quotient(half, h_bb)
        cost_aa, cost_ab = square_aa * half_aa, square_ab * half_ab
        cost_ba, cost_bb = square_ba * half_ba, square_bb * half_bb
        least = lesser(lesser(cost_aa, cost_ab), lesser(cost_ba, cost_bb))
        stay_a, stay_b = load(table, STAY), load(table, STAY + 1)
        aa = in_a * stay_a * root(half_aa) * _decay(lesser(cost_aa - least, farthest))
        ab = in_a * (1 - stay_a) * root(half_ab) * _decay(lesser(cost_ab - least, farthest))
        ba = in_b * (1 - stay_b) * root(half_ba) * _decay(lesser(cost_ba - least, farthest))
        bb = in_b * stay_b * root(half_bb) * _decay(lesser(cost_bb - least, farthest))

        from_a, from_b = quotient(aa, aa + ba), quotient(ab, ab + bb)
        store(proposals, 2 * t, from_a)
        store(proposals, 2 * t + 1, from_b)
        density = (aa + ba) + (ab + bb)
        scale = quotient(one, density)
        # The floor keeps clear of subnormal numbers, which are slow.
        in_a, in_b = (aa + ba) * scale + 1e-12, (ab + bb) * scale + 1e-12
        store(logliks, 0, load(logliks, 0) - least)
        store(products, 0, load(products, 0) * density)
        if t % _RUN == _RUN - 1 or t == series.size - 1:
            for lane in range(LANES):
                logliks[lane] += log(products[lane])
                products[lane] = 1.0

        square_a = square_ba + from_a * (square_aa - square_ba)
        square_b = square_bb + from_b * (square_ab - square_bb)
        h_a, h_b = h_ba + from_a * (h_aa - h_ba), h_bb + from_b * (h_ab - h_bb)
        lags_a = lags_b = zero(table)
        for i in range(nodes):
            past_a, past_b = load(past, 2 * i), load(past, 2 * i + 1)
            common, gap = rates[i] * past_b, rates[i] * (past_a - past_b)
            past_a, past_b = (common + y_a) + from_a * gap, (common + y_b) + from_b * gap
            store(past, 2 * i, past_a)
            store(past, 2 * i + 1, past_b)
            lags_a += load(table, _WEIGHTS + i) * past_a
            lags_b += load(table, _WEIGHTS + i) * past_b
    store(proposals, 2 * series.size, in_a)
    store(proposals, 2 * series.size + 1, in_a)
    for lane in range(LANES):
        logliks[lane] += 0.5 * math.log(2.0) * series.size
    return logliks


def empty_proposals(length: int) -> Array:
    return np.empty((length + 1, 2, LANES), np.float32)


@kernel
def take_proposal(proposals: Array, lane: int, proposal: Array) -> None:
    for t in range(proposal.shape[0]):
        for j in range(2):
            proposal[t, j] = possible(np.float64(proposals[t, j, np.uintp(lane)]))
