"""Engle and Ng's (1993) tests for an effect of a shock's sign that a fit has missed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc, stdtr

from mcrep.arrays import checked_series
from mcrep.diagnostics.inputs import TestResult, residuals_and_variances
from mcrep.errors import InputError


@dataclass(frozen=True)
class SignBiasResult(TestResult):
    """`statistic` and `p_value` are those of the joint test."""

    sign: TestResult
    negative_size: TestResult
    positive_size: TestResult


def sign_bias(e: ArrayLike, h: ArrayLike) -> SignBiasResult:
    """Engle and Ng's (1993) tests for an effect of a shock's sign that a fit has missed.

    e^2 / h is regressed on the last residual's sign and on its size on either side of 0. As in R's
    rugarch, that residual is not standardised.

    Parameters
    ----------
    e, h : array_like
        A fit's residuals, and their conditional variances.

    Returns
    -------
    SignBiasResult
        `statistic` and `p_value` are those of the joint Wald test. `sign`, `negative_size` and
        `positive_size` are each a `TestResult` with one term's absolute t value.

    Examples
    --------
    >>> import numpy as np
    >>> from mcrep import diagnostics
    >>> e = np.random.default_rng(0).standard_normal(1000)
    >>> result = diagnostics.sign_bias(e, h=np.ones(1000))
    >>> round(result.p_value, 2), round(result.negative_size.p_value, 2)
    (0.46, 0.44)
    """
    residuals, variances = residuals_and_variances(e, h, 6)
    squares = checked_series(residuals[1:] ** 2 / variances[1:], "values of e^2 / h", 0)
    last = residuals[:-1]
    negative = last < 0
    for side, name in ((last[negative], "below"), (last[~negative], "at or above")):
        if side.size < 2 or np.ptp(side) <= 1e-6 * np.abs(side).max():
            raise InputError(
                f"fewer than two distinct residuals lie {name} zero; "
                "pass the residuals themselves, with their signs."
            )
    terms = np.column_stack([negative, negative * last, ~negative * last]).astype(float)
    terms -= terms.mean(axis=0)
    terms /= np.linalg.norm(terms, axis=0)
    squares -= squares.mean()
    inverse = np.linalg.inv(terms.T @ terms)
    slopes = inverse @ (terms.T @ squares)
    explained, degrees = terms @ slopes, squares.size - 4
    noise = np.sum((squares - explained) ** 2) / degrees
    t_values = np.abs(slopes) / np.sqrt(noise * np.diag(inverse))
    wald = float(explained @ explained / noise)
    parts = (TestResult(float(t), float(2 * stdtr(degrees, -t))) for t in t_values)
    return SignBiasResult(wald, float(chdtrc(3, wald)), *parts)
