"""The augmented Dickey-Fuller test for a unit root."""

from __future__ import annotations

import inspect
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mcrep.diagnostics.inputs import TestResult, oldest_first
from mcrep.errors import InputError, unknown, whole_number

TRENDS = {"none": "n", "constant": "c", "linear": "ct"}
MOST_LAGS = 100
MOST_LAGS_SEARCHED = 30  # statsmodels holds every candidate's regression in memory at once
LONGEST = 200_000


@dataclass(frozen=True)
class AdfResult(TestResult):
    lags: int
    critical_1pct: float
    critical_5pct: float


def adf(x: ArrayLike, lags: int | None = None, trend: str = "constant") -> AdfResult:
    """The augmented Dickey-Fuller test. A statistic below the critical value rejects a unit root.

    Parameters
    ----------
    x : array_like
        The series. One with dates is taken oldest first. At most 200,000 points.
    lags : int, optional
        The number of lagged differences. By default AIC chooses it.
    trend : {"constant", "none", "linear"}, default "constant"
        The deterministic terms. "linear" includes a constant.

    Returns
    -------
    AdfResult
        A `TestResult` that also has `lags`, `critical_1pct` and `critical_5pct`. The p-value and
        the critical values are MacKinnon's.

    Examples
    --------
    >>> import numpy as np
    >>> from mcrep import diagnostics
    >>> result = diagnostics.adf(np.random.default_rng(0).standard_normal(500).cumsum())
    >>> round(result.statistic, 2), round(result.critical_5pct, 2)
    (-1.07, -2.87)
    """
    if not isinstance(trend, str) or trend not in TRENDS:
        raise InputError(unknown("trend", trend, TRENDS), "trend")
    order = 0 if lags is None else whole_number("lags", lags, 0, MOST_LAGS)
    values = oldest_first(x, 2 * order + 10, LONGEST)
    if trend != "none":
        values -= values.mean()  # a high level would be all but collinear with the constant
    if lags is None:
        schwert = int(np.ceil(12 * (values.size / 100) ** 0.25))
        order = min(schwert, values.size // 2 - 5, MOST_LAGS_SEARCHED)

    from statsmodels.tsa.stattools import adfuller  # it takes a second to import

    # From 0.15 on, statsmodels must be told to keep returning a tuple.
    form = dict.fromkeys({"result_object"} & set(inspect.signature(adfuller).parameters), False)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about exact fits, which are refused below
        statistic, p_value, critical, details = adfuller(
            values / values.std(),
            order,
            TRENDS[trend],
            autolag="AIC" if lags is None else None,
            store=True,
            **form,
        )
    regression = details.resols
    if regression.model.rank < regression.params.size or regression.ssr < 1e-20 * values.size:
        raise InputError(
            "the values follow an exact rule, as a row number or a date does, "
            "so there is no noise to test against; check the column."
        )
    return AdfResult(
        float(statistic),
        float(p_value),
        int(details.usedlag),
        float(critical["1%"]),
        float(critical["5%"]),
    )
