"""The parameters of RS-ARFIMA-GARCH as the sampler sees them, and their prior.

A vector `theta` holds all eleven, with the two regimes' values side by side; a
nested model fixes some. Random walks run in coordinates that have no edges:

    ln(omega / slack), ln(alpha / slack), ln(beta / slack), logit(p),

where slack = 1 - alpha - beta. The means and d are their own coordinates.

The prior treats the regimes alike, so a chain may let the means cross. The order
mu1 <= mu2 is imposed by `labelled`, and the bounds apply after it.
"""

import math
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.models.rs_arfima import ALPHA, BETA, MU, OMEGA, SIZE, STAY
from mcrep.numerics.compiler import inlined, kernel

SWAPPED = np.array([1, 0, 2, 4, 3, 6, 5, 8, 7, 10, 9])
VARIANCE_SHAPE = 2.0  # omega / slack is inverse gamma, with a scale of one
STAY_SHAPE = 9.0  # p11 and p22 are Beta(9, 1)


class Prior(NamedTuple):
    lower: Array
    upper: Array
    mean_spread: float  # the means are normal about zero, with this standard deviation
    one_variance: bool  # omega2 is omega1


@inlined
def labelled(theta: Array, i: int) -> float:
    """Parameter i, with regime 1 taken to be the one of lower mean."""
    return float(theta[SWAPPED[i]] if theta[MU] > theta[MU + 1] else theta[i])


@kernel
def decode(coordinates: Array, prior: Prior, theta: Array) -> float:
    """Fill `theta`, and return the log prior density of the coordinates, up to a constant."""
    lower, upper = prior.lower, prior.upper
    for i in range(SIZE):
        theta[i] = coordinates[i] if lower[i] < upper[i] else lower[i]
    density = 0.0
    for j in range(2):
        if lower[MU + j] < upper[MU + j]:
            density -= 0.5 * (theta[MU + j] / prior.mean_spread) ** 2
        if lower[STAY + j] < upper[STAY + j]:
            stay = theta[STAY + j] = 1 / (1 + math.exp(-coordinates[STAY + j]))
            density += STAY_SHAPE * math.log(stay) + math.log(1 - stay)

        room, parts = 1.0, 1.0
        for i in (ALPHA + j, BETA + j):
            if lower[i] < upper[i]:
                theta[i] = math.exp(coordinates[i])
                parts += theta[i]
            else:
                room -= theta[i]
        slack = room / parts
        if not slack > 1e-12:
            return -math.inf
        density += math.log(slack)  # alpha and beta are uniform: these logs are the Jacobian
        for i in (ALPHA + j, BETA + j):
            if lower[i] < upper[i]:
                theta[i] *= slack
                density += math.log(theta[i])

        if j == 1 and prior.one_variance:
            theta[OMEGA + 1] = theta[OMEGA]
            continue
        if lower[OMEGA + j] < upper[OMEGA + j]:
            theta[OMEGA + j] = slack * math.exp(coordinates[OMEGA + j])
        variance = theta[OMEGA + j] / slack
        density -= VARIANCE_SHAPE * math.log(variance) + 1 / variance
    for i in range(SIZE):
        if not lower[i] <= labelled(theta, i) <= upper[i]:
            return -math.inf
    return density


def encode(theta: Array) -> Array:
    """The inverse of `decode`. The coordinate of a fixed parameter is never read."""
    coordinates = theta.copy()
    slack = 1 - theta[ALPHA:BETA] - theta[BETA:STAY]
    with np.errstate(divide="ignore"):
        coordinates[OMEGA:STAY] = np.log(theta[OMEGA:STAY] / np.tile(slack, 3))
        coordinates[STAY:] = np.log(theta[STAY:] / (1 - theta[STAY:]))
    return np.where(np.isfinite(coordinates), coordinates, 0.0)


def free_coordinates(prior: Prior) -> Array:
    free = prior.lower < prior.upper
    free[OMEGA + 1] &= not prior.one_variance
    return free
