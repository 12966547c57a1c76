"""A rough estimate of the log family's weights that needs no filter."""

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import kernel
from mcrep.numerics.lanes import LANES, load, store, zero


@kernel
def lagged_moments(response: Array, signal: Array, count: int) -> Array:
    """The mean of response_t signal_{t-1-j} for j below `count`, a multiple of 16."""
    padded = np.zeros(response.size + count + 1)
    for t in range(response.size):
        padded[t] = response[t]
    moments = np.empty(count)
    for block in range(count // LANES):
        moment = zero(moments)
        for t in range(signal.size):
            moment += signal[t] * load(padded[t + 1 :], block)
        store(moments, block, moment * (1 / signal.size))
    return moments


@kernel
def match_weights(
    target: Array, memories: Array, betas: Array, least_alpha: float, most_alpha: float
) -> tuple[float, int, float, float]:
    """The size, row of `memories`, alpha and beta whose weights are nearest `target`.

    A row holds the weights before alpha and beta act. beta comes from a grid of sixteen.
    """
    best, answer = -1.0, (0.0, 0, least_alpha, betas[0])
    sums = np.empty((5, LANES))
    for row in range(memories.shape[0]):
        # Inner products of the target, the weights before alpha acts, and their first lag.
        now = now_now = now_lag = lag_lag = now_target = lag_target = zero(betas)
        for j in range(target.size):
            lag, now = now, load(betas, 0) * now + memories[row, j]
            now_now, now_lag, lag_lag = now_now + now * now, now_lag + now * lag, now_now
            now_target, lag_target = now_target + now * target[j], lag_target + lag * target[j]
        parts = now_now, now_lag, lag_lag, now_target, lag_target
        for k in range(5):
            store(sums, k, parts[k])
        for i in range(LANES):
            nn, nl, ll, nt, lt = sums[0, i], sums[1, i], sums[2, i], sums[3, i], sums[4, i]
            alpha = min(max((nn * lt - nl * nt) / (ll * nt - nl * lt), least_alpha), most_alpha)
            norm, overlap = nn + alpha * (2 * nl + alpha * ll), nt + alpha * lt
            if overlap * overlap > best * norm:
                best = overlap * overlap / norm
                answer = (overlap / norm, row, alpha, betas[i])
    return answer
