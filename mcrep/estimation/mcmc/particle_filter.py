"""The likelihood of RS-ARFIMA-GARCH with the regimes summed out, by a particle filter.

Every particle is a whole path of regimes, and has a child in each regime. When
there are too many, Fearnhead and Clifford's rule keeps the heavy ones as they are
and samples the rest, without bias. Until then the sum is exact.
"""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.models.rs_arfima import ALPHA, BETA, MU, OMEGA, STAY, D, ergodic_share, long_run_variance
from mcrep.numerics.compiler import kernel
from mcrep.numerics.elementary import exp, sum_of
from mcrep.numerics.fractional import HEAD, lag_weights
from mcrep.numerics.lanes import LANES, load, store, total, zero

# The columns of the output: Pr(regime 1) and E(e) given the point, and E(h) before it.
FIRST, SHOCK, VARIANCE = range(3)
# A particle: its weight and regime, e^2, h, the lag sum for the next point, and the latest x - mu.
_WEIGHT, _REGIME, _SQUARE, _H, _LAGS, _RECENT = range(6)
_NEGLIGIBLE = 1e-40
NO_PATH = np.empty(0, np.uint8)


@kernel
def _thin(weights: Array, most: int, uniform: float, survivor: int) -> None:
    """Set all but `most` of the weights to zero, and keep the expectation of each.

    Unless it is -1, the draw is conditional on keeping the weight `survivor`.
    """
    alive = 0
    for i in range(weights.size):
        weights[i] = 0.0 if weights[i] < _NEGLIGIBLE else weights[i]
        alive += weights[i] > 0
    if alive <= most:
        return
    threshold, heavy, light = math.inf, -1, np.empty(weights.size)
    while True:
        count = 0
        for i in range(weights.size):
            count += weights[i] >= threshold
            light[i] = 0.0 if weights[i] >= threshold else weights[i]
        if count <= heavy or count >= most:
            break
        threshold, heavy = sum_of(light) / (most - count), count
    position = uniform * threshold
    if survivor >= 0 and weights[survivor] < threshold:
        position = uniform * weights[survivor]
        for i in range(survivor):
            position += light[i]
        position %= threshold
    for i in range(weights.size):  # without branches, which could not be foreseen
        position -= light[i]
        drawn = threshold * (position < 0)
        weights[i], position = (weights[i] - light[i]) + drawn, position + drawn


@kernel
def _trace_back(particles: Array, lineage: Array, uniform: float, drawn: Array) -> None:
    i, left = 0, uniform - particles[0, _WEIGHT]
    while left > 0 and i + 1 < len(particles):
        i += 1
        left -= particles[i, _WEIGHT]
    for t in range(drawn.size - 1, -1, -1):
        i, drawn[t] = lineage[t, i] // 2, lineage[t, i] % 2


@kernel
def particle_filter(
    series: Array,
    theta: Array,
    rule: Array,
    most: int,
    uniforms: Array,
    out: Array,
    ahead: Array,
    held: Array,
    drawn: Array,
) -> float:
    """The log-likelihood. `ahead` gets, for each regime at T + 1, its chance and E(h; regime).

    Two paths of regimes may be given, or left empty. The filter is conditional on
    the survival of `held`. `drawn` gets one of the last particles, by one more uniform.
    """
    weights_of_lags, rows = lag_weights(theta[D], rule)[0], rule.shape[1] // LANES
    room = most + 2  # rounding in `_thin` may leave one more
    particles, offspring = np.zeros((room, _RECENT + HEAD)), np.zeros((room, _RECENT + HEAD))
    states, next_states = np.zeros(room * rows * LANES), np.zeros(room * rows * LANES)
    weights, variances, costs = np.empty(2 * room), np.empty(2 * room), np.empty(2 * room)
    # Without memory, paths that end alike are alike, and this is Hamilton's filter.
    memoryless = theta[D] == 0 and theta[ALPHA:STAY].sum() == 0 and held.size + drawn.size == 0
    lineage = np.empty((drawn.size, room), np.int16)  # twice the parent, plus the regime
    living = np.empty(2 * room + 1, np.intp)
    holder = 0  # the particle that follows `held`
    count, loglik = 1, -0.5 * math.log(2 * math.pi) * series.size
    particles[0, _WEIGHT] = 1.0

    for t in range(series.size + 1):
        for j in range(2):
            chance = expected = 0.0
            for i in range(count):
                if t:
                    regime = int(particles[i, _REGIME])
                    move = theta[STAY + regime] if regime == j else 1 - theta[STAY + regime]
                    h = theta[OMEGA + j] + theta[ALPHA + j] * particles[i, _SQUARE]
                    h += theta[BETA + j] * particles[i, _H]
                else:
                    move = 1 - ergodic_share(theta) if j else ergodic_share(theta)
                    h = long_run_variance(theta, j)
                weight = particles[i, _WEIGHT] * move
                weights[j * count + i], variances[j * count + i] = weight, h
                chance, expected = chance + weight, expected + weight * h
            ahead[0, j], ahead[1, j] = chance, expected
        mass = ahead[0, 0] + ahead[0, 1]  # one, but for rounding and negligible paths
        if t == series.size:
            break

        least = math.inf
        for j in range(2):
            for i in range(count):
                child, e = j * count + i, series[t] - theta[MU + j] - particles[i, _LAGS]
                costs[child] = 0.5 * e * e / variances[child] if weights[child] else math.inf
                least = min(least, costs[child])
        density = first = shock = 0.0
        for j in range(2):
            for i in range(count):
                child = j * count + i
                fit = exp(max(least - costs[child], -500.0)) / math.sqrt(variances[child])
                weights[child] *= fit
                density += weights[child]
                shock += weights[child] * (series[t] - theta[MU + j] - particles[i, _LAGS])
            if j == 0:
                first = density
        if not 0 < density < math.inf:
            return -math.inf
        loglik += math.log(density / mass) - least
        out[t, FIRST], out[t, SHOCK] = first / density, shock / density
        out[t, VARIANCE] = (ahead[1, 0] + ahead[1, 1]) / mass

        for child in range(2 * count):
            weights[child] /= density
        if memoryless and count == 2:
            weights[0], weights[2] = weights[0] + weights[1], weights[2] + weights[3]
            weights[1] = weights[3] = 0.0
        survivor = holder + count * int(held[t]) if held.size else -1
        if 2 * count > most:
            _thin(weights[: 2 * count], most, uniforms[t], survivor)
        if held.size and not weights[survivor] > 0:
            return -math.inf

        alive = 0
        for child in range(2 * count):
            living[np.uintp(alive)], alive = child, alive + (weights[child] > 0)
        for kept in range(min(alive, room)):
            child = living[kept]
            j = int(child >= count)
            i, y = child - j * count, series[t] - theta[MU + j]
            offspring[kept, _WEIGHT], offspring[kept, _REGIME] = weights[child], j
            offspring[kept, _SQUARE] = (y - particles[i, _LAGS]) ** 2
            offspring[kept, _H] = variances[child]
            if child == survivor:
                holder = kept
            if drawn.size:
                lineage[t, kept] = 2 * i + j
            if theta[D] == 0:
                continue
            lags = 0.0
            for lag in range(HEAD):
                offspring[kept, _RECENT + lag] = y
                lags += weights_of_lags[rows * LANES + lag] * y
                y = particles[i, _RECENT + lag]
            tail = zero(states)
            for row in range(rows):
                state = load(rule, row) * load(states, i * rows + row) + y
                store(next_states, kept * rows + row, state)
                tail += load(weights_of_lags, row) * state
            offspring[kept, _LAGS] = lags + total(tail)
        particles, offspring, states, next_states = offspring, particles, next_states, states
        count = min(alive, room)
    if drawn.size:
        _trace_back(particles[:count], lineage, uniforms[series.size], drawn)
    return loglik
