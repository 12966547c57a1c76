"""Hamilton's filter for two regimes, and Kim's smoother.

The filter fills a path with a column a time and the rows below. The first two come in pairs,
one for each regime.

A return that is `stale`, such as an exact zero, says nothing of the regime, or one regime would
shrink its variance onto such returns without limit. Its density is that at the predicted variance.
"""

import math
from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.duals import HELD, dual, value_of
from mcrep.numerics.elementary import PER_UNIT, exp_parts, log
from mcrep.numerics.templates import OPEN

log_density = OPEN
# z; 1 / sqrt(h); the probability of regime 1 before and after the return.
Z, PRECISION, PRIOR, POSTERIOR, ROWS = 0, 2, 4, 5, 6


@inlined
def ergodic(p11: float, p22: float) -> float:
    return (1 - p22) / (2 - p11 - p22)


@inlined
def predicted(posterior: float, p11: float, p22: float) -> float:
    return (1 - p22) + posterior * (p11 + p22 - 1)


@inlined
def weigh(density_a: float, density_b: float, prior: float) -> tuple[float, float]:
    """From each regime's log-density to that of the return, and to the posterior."""
    if not 0 < prior < 1:
        return density_a if prior else density_b, prior
    gap = density_b - density_a
    if abs(gap) > 600:  # where the ratio of densities would overflow
        return (density_a + log(prior), 1.0) if gap < 0 else (density_b + log(1 - prior), 0.0)
    power, series = exp_parts(PER_UNIT * density_b - PER_UNIT * density_a)
    weight = prior + ((1 - prior) * power) * series
    return density_a + log(weight), prior / weight


@inlined
def pooled(precision_a: float, precision_b: float, prior: float) -> float:
    """1 / sqrt(h) at the predicted variance."""
    return 1 / math.sqrt(prior / precision_a**2 + (1 - prior) / precision_b**2)


def hamilton_filter(
    path: Array, constants: Any, p11: float, p22: float, calm: Array, stale: Array
) -> float:
    """A template: the log-likelihood of a path whose z and precisions are filled in.

    `calm` is empty, or else says at each time whether regime 1 is known to hold.
    """
    loglik, prior = 0.0, ergodic(p11, p22)
    for t in range(path.shape[1]):
        prior, a, b = calm[t] if calm.size else prior, path[PRECISION, t], path[PRECISION + 1, t]
        if stale[t]:
            precision, posterior = pooled(a, b, prior), prior
            density = log(precision) + value_of(
                log_density(dual(path[Z, t] / a * precision, HELD), constants)
            )
        else:
            density_a = log(a) + value_of(log_density(dual(path[Z, t], HELD), constants))
            density_b = log(b) + value_of(log_density(dual(path[Z + 1, t], HELD), constants))
            density, posterior = weigh(density_a, density_b, prior)
        path[PRIOR, t], path[POSTERIOR, t] = prior, posterior
        loglik, prior = loglik + density, predicted(posterior, p11, p22)
    return loglik


@kernel
def smooth(path: Array, p11: float) -> Array:
    """The probability of regime 1 at each time, given the whole sample."""
    smoothed: Array = path[POSTERIOR].copy()
    for t in range(smoothed.size - 2, -1, -1):
        prior, later = path[PRIOR, t + 1], smoothed[t + 1]
        stays = p11 * later / prior if prior > 0 else 0.0
        leaves = (1 - p11) * (1 - later) / (1 - prior) if prior < 1 else 0.0
        smoothed[t] = min(smoothed[t] * (stays + leaves), 1.0)
    return smoothed


@kernel
def draw_regimes(uniforms: Array, p11: float, p22: float) -> Array:
    """A path of the chain, as 0 and 1, that starts from its ergodic distribution."""
    regimes, calm = np.empty(uniforms.size, np.intp), ergodic(p11, p22)
    for t in range(uniforms.size):
        regimes[t] = uniforms[t] >= calm
        calm = predicted(1.0 - regimes[t], p11, p22)
    return regimes
