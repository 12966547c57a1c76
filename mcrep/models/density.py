"""The normal and unit-variance t densities of standardised residuals. The normal has nu = inf."""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import kernel
from mcrep.numerics.elementary import sum_of_logs


@kernel
def misfit(z: Array, nu: float) -> float:
    """Minus the sum of the log-densities of z, less their constants."""
    if math.isinf(nu):
        return float(0.5 * np.sum(z * z))
    return 0.5 * (nu + 1) * sum_of_logs(1 + z * z * (1 / (nu - 2)))


@kernel
def log_variance_scores(z: Array, nu: float) -> Array:
    """The derivative of each observation's log-likelihood in its ln h."""
    if math.isinf(nu):
        return 0.5 * z * z - 0.5
    scores: Array = 0.5 * (nu + 1) * z * z / (nu - 2 + z * z) - 0.5
    return scores
