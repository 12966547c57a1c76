"""Tests for autocorrelation that is left in a series or in its squares."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc, gammaincc

from mcrep.arrays import Array, checked_series
from mcrep.diagnostics.inputs import TestResult, oldest_first, residuals_and_variances
from mcrep.errors import whole_number

MOST_LAGS = 1000


def ljung_box(x: ArrayLike, lags: int = 10) -> TestResult:
    """The Ljung-Box test for autocorrelation.

    Parameters
    ----------
    x : array_like
        The series. One with dates is taken oldest first. Pass squares to test the variance.
    lags : int, default 10
        The number of autocorrelations, and the degrees of freedom of the chi-square.

    Returns
    -------
    TestResult

    Examples
    --------
    A change of variance shows in the squares.

    >>> import numpy as np
    >>> from mcrep import diagnostics
    >>> x = np.random.default_rng(0).standard_normal(2000) * np.repeat([1, 3], 1000)
    >>> round(diagnostics.ljung_box(x**2).statistic)
    610
    """
    lags = whole_number("lags", lags, 1, MOST_LAGS)
    values = oldest_first(x, lags + 2)
    n, correlations = values.size, autocorrelations(values, lags)
    return _chi_square(n * (n + 2) * np.sum(correlations**2 / (n - np.arange(1, lags + 1))), lags)


def arch_lm(x: ArrayLike, lags: int = 10) -> TestResult:
    """Engle's test for volatility clustering: n R^2 from regressing x^2 on its own lags.

    Parameters
    ----------
    x : array_like
        The series. One with dates is taken oldest first. It is not demeaned.
    lags : int, default 10
        The number of lags in the regression, which also has a constant.

    Returns
    -------
    TestResult

    Examples
    --------
    >>> import numpy as np
    >>> from mcrep import diagnostics
    >>> x = np.random.default_rng(0).standard_normal(2000) * np.repeat([1, 3], 1000)
    >>> diagnostics.arch_lm(x).p_value < 0.01
    True
    """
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
    """Li and Mak's (1994) test for autocorrelation that a fit has left in e^2 / h.

    Parameters
    ----------
    e, h : array_like
        A fit's residuals, and their conditional variances.
    lags : int, default 10
        The last lag that is used.
    fitted : int, default 1
        The order of the fitted ARCH model. That many first lags are dropped.
    weighted : bool, default False
        Whether to use Fisher and Gallagher's (2012) weighted form.

    Returns
    -------
    TestResult

    Examples
    --------
    The true variances pass, and a constant one does not.

    >>> import numpy as np
    >>> from mcrep import diagnostics
    >>> h = np.repeat([1.0, 9.0], 1000)
    >>> e = np.sqrt(h) * np.random.default_rng(0).standard_normal(2000)
    >>> round(diagnostics.li_mak(e, h).p_value, 2)
    0.6
    >>> round(diagnostics.li_mak(e, np.full(2000, 5.0)).p_value, 2)
    0.0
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
    """The root mean square of e^2 - h.

    Parameters
    ----------
    e, h : array_like
        A fit's residuals, and their conditional variances.

    Returns
    -------
    float

    Examples
    --------
    >>> from mcrep import diagnostics
    >>> diagnostics.variance_rmse([1.0, -2.0], [3.0, 2.0])
    2.0
    """
    residuals, variances = residuals_and_variances(e, h, 1)
    return float(np.sqrt(np.mean((residuals**2 - variances) ** 2)))


def autocorrelations(values: Array, lags: int) -> Array:
    """At lags 1 to `lags`. statsmodels computes those of every lag, which takes far longer."""
    centred = values - values.mean()
    products = np.array([centred[j:] @ centred[: values.size - j] for j in range(lags + 1)])
    return np.asarray(products[1:] / products[0])


def _chi_square(statistic: float, degrees: int) -> TestResult:
    return TestResult(float(statistic), float(chdtrc(degrees, statistic)))
