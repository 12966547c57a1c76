"""Errors with mean zero and variance one: Student's t, and the normal as its limit nu = inf."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import digamma, zeta

from mcrep.arrays import Array
from mcrep.models.density import misfit

NORMAL = math.inf


def draw(rng: np.random.Generator, nu: float, size: int) -> Array:
    if nu == NORMAL:
        return rng.standard_normal(size)
    return rng.standard_t(nu, size) * math.sqrt((nu - 2) / nu)


def log_constant(nu: float) -> float:
    """The log-density at zero."""
    if nu == NORMAL:
        return -0.5 * math.log(2 * math.pi)
    return math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2) - 0.5 * math.log(math.pi * (nu - 2))


def log_constant_slope(nu: float) -> float:
    if nu == NORMAL:
        return 0.0
    return float(0.5 * (digamma((nu + 1) / 2) - digamma(nu / 2) - 1 / (nu - 2)))


def mean_absolute(nu: float) -> float:
    """E|z|."""
    return 2 * math.exp(log_constant(nu)) * (1 - 1 / (nu - 1))


def mean_absolute_slope(nu: float) -> float:
    return mean_absolute(nu) * (log_constant_slope(nu) + 1 / ((nu - 1) * (nu - 2)))


def mean_log_square(nu: float) -> float:
    """E ln z^2."""
    return float(
        digamma(0.5) + (math.log(2) if nu == NORMAL else math.log(nu - 2) - digamma(nu / 2))
    )


def residual_scores(z: Array, nu: float) -> Array:
    """Minus the derivative of the log-density in z."""
    return z if nu == NORMAL else (nu + 1) * z / (nu - 2 + z * z)


class Information(NamedTuple):
    """Fisher information in one observation; that of the mean is for a variance of one."""

    log_variance: float
    mean: float
    log_variance_and_nu: float
    nu: float


def information(nu: float) -> Information:
    if nu == NORMAL:
        return Information(0.5, 1.0, 0.0, 0.0)
    # Those of the textbook t, whose squared scale is h (nu - 2) / nu.
    scale, cross = nu / (2 * (nu + 3)), -1 / ((nu + 1) * (nu + 3))
    shape = (zeta(2, nu / 2) - zeta(2, (nu + 1) / 2)) / 4 + cross * (nu + 5) / (2 * nu)
    link = 2 / (nu * (nu - 2))
    return Information(
        log_variance=scale,
        mean=nu * (nu + 1) / ((nu + 3) * (nu - 2)),
        log_variance_and_nu=cross + link * scale,
        nu=float(shape + link * (2 * cross + link * scale)),
    )


def beats_constant_variance(residuals: Array, nu: float, loglik: float) -> bool:
    # The margin is for samples whose best fit is a constant variance.
    return not loglik < constant_variance_loglik(residuals, nu) - 0.01


def constant_variance_loglik(residuals: Array, nu: float) -> float:
    """The log-likelihood of the best constant variance, which any fitted model should beat."""
    squares = residuals * residuals
    variance = float(np.mean(squares))
    if nu != NORMAL:
        variance = float(np.mean(np.abs(residuals))) ** 2
        for _ in range(50):  # EM, in its faster form with normalised weights
            weights = 1 / (nu - 2 + squares / variance)
            previous = variance
            variance = float(np.sum(weights * squares) / np.sum(weights)) * nu / (nu - 2)
            if abs(variance - previous) < 1e-3 * previous:
                break
    constant = log_constant(nu) - 0.5 * math.log(variance)
    return residuals.size * constant - misfit(residuals / math.sqrt(variance), nu)
