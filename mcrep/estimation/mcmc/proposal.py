"""A Markov chain close to the posterior of the regimes. It only proposes paths.

A filter that averages over the past within each regime, as Klaassen's does for
GARCH, gives a chain that runs backwards in time: proposal[t, j] is its probability
of regime 0 at t - 1, given regime j at t. The last row starts it. The proposal
depends on the parameters and the series, and never on the current path.
"""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.models.rs_arfima import ALPHA, BETA, MU, OMEGA, STAY, D, ergodic_share, long_run_variance
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.elementary import exp, log
from mcrep.numerics.lanes import LANES, load, total, zero

_LEAST = 1e-9  # every path can be proposed


@inlined
def geometric_lags(d: float, length: int, count: int) -> Array:
    """`count` rates, then as many weights, whose sequences add up to about pi_1, pi_2, ..."""
    nodes = np.empty(2 * count)
    slowest = math.log(0.3 / length)
    step = (math.log(12.0) - slowest) / (count - 1)
    for i in range(count):
        x = math.exp(slowest + i * step)
        nodes[i] = math.exp(-x)
        density = nodes[i] * math.expm1(x) ** d * math.sin(math.pi * d) / math.pi
        nodes[count + i] = step * x * density
    return nodes


@inlined
def possible(probability: float) -> float:
    return min(max(probability, _LEAST), 1 - _LEAST)


@kernel
def fill_proposal(series: Array, theta: Array, proposal: Array) -> float:
    """Returns the filter's log-likelihood, without the constant.

    The suffixes a and b name the regimes; of two, the first is the earlier.
    """
    nodes = geometric_lags(theta[D], series.size, LANES)
    rates, weights = load(nodes, 0), load(nodes, 1)
    mu_a, mu_b, stay_a, stay_b = theta[MU], theta[MU + 1], theta[STAY], theta[STAY + 1]
    alpha_a, alpha_b, beta_a, beta_b = theta[ALPHA], theta[ALPHA + 1], theta[BETA], theta[BETA + 1]
    omega_a, omega_b = long_run_variance(theta, 0), long_run_variance(theta, 1)
    past_a = past_b = zero(nodes)
    square_a = square_b = h_a = h_b = loglik = 0.0
    in_a = ergodic_share(theta)
    in_b = 1 - in_a
    for t in range(series.size):
        y_a, y_b = series[t] - mu_a, series[t] - mu_b
        lags_a, lags_b = total(weights * past_a), total(weights * past_b)
        square_aa, square_ab = (y_a - lags_a) ** 2, (y_b - lags_a) ** 2
        square_ba, square_bb = (y_a - lags_b) ** 2, (y_b - lags_b) ** 2
        h_aa = omega_a + alpha_a * square_a + beta_a * h_a
        h_ab = omega_b + alpha_b * square_a + beta_b * h_a
        h_ba = omega_a + alpha_a * square_b + beta_a * h_b
        h_bb = omega_b + alpha_b * square_b + beta_b * h_b
        omega_a, omega_b = theta[OMEGA], theta[OMEGA + 1]

        half_aa, half_ab, half_ba, half_bb = 0.5 / h_aa, 0.5 / h_ab, 0.5 / h_ba, 0.5 / h_bb
        cost_aa, cost_ab = square_aa * half_aa, square_ab * half_ab
        cost_ba, cost_bb = square_ba * half_ba, square_bb * half_bb
        least = min(min(cost_aa, cost_ab), min(cost_ba, cost_bb))
        aa = in_a * stay_a * math.sqrt(half_aa) * exp(max(least - cost_aa, -100.0))
        ab = in_a * (1 - stay_a) * math.sqrt(half_ab) * exp(max(least - cost_ab, -100.0))
        ba = in_b * (1 - stay_b) * math.sqrt(half_ba) * exp(max(least - cost_ba, -100.0))
        bb = in_b * stay_b * math.sqrt(half_bb) * exp(max(least - cost_bb, -100.0))

        from_a, from_b = possible(aa / (aa + ba)), possible(ab / (ab + bb))
        proposal[t, 0], proposal[t, 1] = from_a, from_b
        density = (aa + ba) + (ab + bb)
        in_a, in_b = (aa + ba) / density + 1e-60, (ab + bb) / density + 1e-60
        loglik += log(density) - least

        square_a = square_ba + from_a * (square_aa - square_ba)
        square_b = square_bb + from_b * (square_ab - square_bb)
        h_a, h_b = h_ba + from_a * (h_aa - h_ba), h_bb + from_b * (h_ab - h_bb)
        common, gap = rates * past_b, rates * (past_a - past_b)
        past_a, past_b = (common + y_a) + from_a * gap, (common + y_b) + from_b * gap
    proposal[series.size, 0] = proposal[series.size, 1] = possible(in_a)
    return loglik + 0.5 * math.log(2.0) * series.size


@inlined
def _chance(first: float, regime: int | np.uint8) -> float:
    return 1 - first if regime else first


@kernel
def draw_block(
    proposal: Array, current: Array, trial: Array, start: int, stop: int, rng: np.random.Generator
) -> float:
    """Draw trial[start:stop] from the proposal, given the regimes on either side.

    Returns ln q(current) - ln q(trial).
    """
    reach = np.empty((stop - start, 2))  # the chance of the regime before the block, from here
    from_a = from_b = 1.0
    if start:
        from_a = _chance(proposal[start, 0], current[start - 1])
        from_b = _chance(proposal[start, 1], current[start - 1])
    for t in range(start, stop):
        reach[t - start, 0], reach[t - start, 1] = from_a, from_b
        gap = from_a - from_b
        from_a, from_b = from_b + proposal[t + 1, 0] * gap, from_b + proposal[t + 1, 1] * gap

    result = 0.0
    old = new = current[stop] if stop < current.size else np.uint8(0)
    for t in range(stop - 1, start - 1, -1):
        first = proposal[t + 1, new] * reach[t - start, 0]
        second = (1 - proposal[t + 1, new]) * reach[t - start, 1]
        trial[t] = rng.random() * (first + second) >= first
        if old != new or trial[t] != current[t]:
            was = _chance(proposal[t + 1, old], current[t])
            result += log(was / _chance(proposal[t + 1, new], trial[t]))
        old, new = current[t], trial[t]
    if start and old != new:
        before = current[start - 1]
        result += log(_chance(proposal[start, old], before) / _chance(proposal[start, new], before))
    return result


@kernel
def carry_over(
    proposal: Array, other: Array, current: Array, trial: Array, rng: np.random.Generator
) -> float:
    """Draw uniforms from which `proposal` makes the current path, and let `other` make the trial.

    Returns ln q(current) - ln q(trial), each under its own proposal.
    """
    result, ratio = 0.0, 1.0
    old = new = np.uint8(0)
    for t in range(current.size - 1, -1, -1):
        first, other_first = proposal[t + 1, old], other[t + 1, new]
        old = current[t]
        width = _chance(first, old)
        new = np.uint8(first * old + width * rng.random() >= other_first)
        trial[t] = new
        ratio *= width / _chance(other_first, new)
        if t % 16 == 0:
            result, ratio = result + log(ratio), 1.0
    return result
