"""The log family's filter.

y_t = g(z_{t-1}) + tau sum_j pi_j y_{t-j}
x_t = beta x_{t-1} + y_t + alpha y_{t-1}
ln h_t = omega_t + x_t
"""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import inlined
from mcrep.numerics.elementary import PER_UNIT, exp_parts
from mcrep.numerics.fractional import advance, head, lag_weights
from mcrep.numerics.lanes import LANES, zero_rows

# Positions in the row of coefficients. CENTRE is E|z|.
NAMES = ("d", "tau", "alpha", "beta", "theta", "gamma", "E|z|")
D, TAU, ALPHA, BETA, THETA, GAMMA, CENTRE = range(7)
Row = tuple[float, ...]
# Rows of the filter's output: z_t, 1 / sqrt(h_t), x_t, y_t and sum_j pi_j y_{t-j}.
Z, PRECISION, X, Y, LAGS = range(5)
LARGEST_LOG_VARIANCE = 600.0
TO_STEPS = -0.5 * PER_UNIT  # from ln h to the argument of `exp_parts` that gives 1 / sqrt(h)
MOST_STEPS = -TO_STEPS * LARGEST_LOG_VARIANCE


@inlined
def log_filter(
    residuals: Array, intercept: Array, coefficients: Row, clip: float, rule: Array, path: Array
) -> float:
    """Fill `path` and return the sum of ln h_t, or infinity if the variance overflows."""
    d, tau, alpha, beta, theta, gamma, centre = coefficients
    weights = lag_weights(d, rule)[0]
    states = zero_rows(rule.shape[1] // LANES, residuals)
    w1, w2, w3 = head(weights)
    x = y = y1 = y2 = y3 = lags = summed = 0.0
    steps, last, through_y = TO_STEPS * intercept[0], intercept.size - 1, alpha + tau * w1
    for t in range(residuals.size):
        if not abs(steps) < MOST_STEPS:
            return np.inf
        path[X, t], path[Y, t], path[LAGS, t], summed = x, y, lags, summed + steps
        older = advance(states, rule, weights, y3) + w3 * y2 + w2 * y1
        power, series = exp_parts(steps)
        e, precision = residuals[t], power * series
        path[Z, t], path[PRECISION, t] = (z := e * precision), precision
        level, reaction = -gamma * centre, theta * e + gamma * abs(e)
        if abs(z) > clip:
            level, reaction = level + (theta * math.copysign(1.0, z) + gamma) * clip, 0.0
        # Each point waits on the exp of the one before, so all else is summed while that runs.
        lags, known = older + w1 * y, tau * older + level + beta * x + through_y * y
        steps = TO_STEPS * intercept[np.uintp(min(t + 1, last))] + TO_STEPS * known
        steps += (TO_STEPS * reaction * power) * series
        x = known + reaction * precision
        y, y1, y2, y3 = tau * lags + level + reaction * precision, y, y1, y2
    return summed / TO_STEPS
