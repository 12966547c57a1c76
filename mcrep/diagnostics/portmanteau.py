"""Tests for autocorrelation that is left in a series or in its squares."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc, gammaincc

from mcrep.arrays import Array, checked_series
from mcrep.diagnostics.inputs import TestResult, oldest_first, residuals_and_variances
from mcrep.errors import whole_number

MOST_LAGS = 1000


def ljung_box(x: ArrayLike, lags: int = 10) -> TestResult:
    """On x as given: pass squares to test the variance."""
    lags = whole_number("lags", lags, 1, MOST_LAGS)
    values = oldest_first(x, lags + 2)
    n, correlations = values.size, autocorrelations(values, lags)
    return _chi_square(n * (n + 2) * np.sum(correlations**2 / (n - np.arange(1, lags + 1))), lags)


def arch_lm(x: ArrayLike, lags: int = 10) -> TestResult:
    """Engle's test: n R^2 from regressing x^2 on a constant and its own lags."""
    lags = whole_number("lags", lags, 1, MOST_LAGS)
    squares = checked_series(oldest_first(x, 2 * lags + 2) ** 2, "squares", 0)
    rows = np.lib.stride_tricks.sliding_window_view(squares / squares.max(), lags + 1)
    centred = rows - rows.mean(axis=0)
    moments = centred.T @ centred
    slopes = np.linalg.lstsq(moments[:-1, :-1], moments[:-1, -1])[0]
    return _chi_square(len(rows) * (slopes @ moments[:-1, -1]) / moments[-1, -1], lags)


def li_mak(
    e: ArrayLike, h: ArrayLike, lags: int = 10, fitted: int = 1, weighted: bool = False
) -> TestResult:
    """Li and Mak's (1994) test on e^2 / h, or Fisher and Gallagher's (2012) weighted form.

    This is the shortcut for an ARCH model of order `fitted`: that many first lags are dropped.
    """
    m = whole_number("lags", lags, 1, MOST_LAGS)
    b = whole_number("fitted", fitted, 0, m - 1)
    residuals, variances = residuals_and_variances(e, h, m + 2)
    ratios = checked_series(residuals**2 / variances, "values of e^2 / h", 0)
    terms = ratios.size * autocorrelations(ratios, m)[b:] ** 2
    if not weighted:
        return _chi_square(np.sum(terms), m - b)
    statistic = float(terms @ (m + b + 1 - np.arange(b + 1, m + 1))) / m
    spread = 2 * m * m + 3 * m + 2 * m * b + 2 * b * b + 3 * b + 1
    shape, scale = 3 * (m + b + 1) ** 2 * (m - b) / (4 * spread), 2 * spread / (3 * m * (m + b + 1))
    return TestResult(statistic, float(gammaincc(shape, statistic / scale)))


def variance_rmse(e: ArrayLike, h: ArrayLike) -> float:
    """The root mean square of e^2 - h."""
    residuals, variances = residuals_and_variances(e, h, 1)
    return float(np.sqrt(np.mean((residuals**2 - variances) ** 2)))


def autocorrelations(values: Array, lags: int) -> Array:
    """At lags 1 to `lags`. statsmodels computes those of every lag, which takes far longer."""
    centred = values - values.mean()
    products = np.array([centred[j:] @ centred[: values.size - j] for j in range(lags + 1)])
    return np.asarray(products[1:] / products[0])


def _chi_square(statistic: float, degrees: int) -> TestResult:
    return TestResult(float(statistic), float(chdtrc(degrees, statistic)))
