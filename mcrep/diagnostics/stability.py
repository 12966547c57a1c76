"""Nyblom's (1989) test that a parameter is constant over the sample."""

import numpy as np
from numpy.typing import ArrayLike

from mcrep.arrays import checked_series
from mcrep.diagnostics.inputs import TestResult

_OUT_OF_REACH = 11  # the tail beyond it is zero to the last digit


def nyblom(scores: ArrayLike) -> TestResult:
    """`scores` are the derivatives of each point's log-likelihood by the parameter."""
    g = checked_series(scores, "scores", 2)
    statistic = float(np.mean(np.cumsum(g / np.linalg.norm(g)) ** 2))
    return TestResult(statistic, upper_tail(statistic))


def upper_tail(statistic: float) -> float:
    """The chance, to 1e-12, that a squared Brownian bridge integrates to more than `statistic`."""
    if statistic > _OUT_OF_REACH:
        return 0.0
    # Gil-Pelaez's inversion, by the midpoint rule, of the characteristic function (z/sin z)^(1/2).
    step = np.pi / _OUT_OF_REACH
    t = np.arange(step / 2, 5000, step)
    iz = 1j * np.sqrt(2j * t)
    logarithm = np.log(-2 * iz) + iz - np.log1p(-np.exp(2 * iz))  # this form stays on one branch
    terms = np.exp(logarithm / 2 - 1j * t * statistic).imag / t
    return float(np.clip(0.5 + step / np.pi * np.sum(terms), 0, 1))
