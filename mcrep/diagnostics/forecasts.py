"""How well forecasts of the variance over 1, 2, ... periods matched the realised variance."""

import math

import numpy as np

from mcrep.arrays import Array

COEFFICIENTS = ("mz_intercept", "mz_slope")
MEASURES = ("rmsfe", "log_gfesm", "r_squared", *COEFFICIENTS)


def accuracy(forecasts: Array, realised: Array, horizon: int) -> dict[str, tuple[float, float]]:
    """Each measure with its standard error, if it has one, for the sum over `horizon` periods.

    Both arrays have a row for each origin and a column for each period after it. The GFESM is
    Baillie and Morana's: the sum of the mean squared errors up to this horizon.
    The Mincer-Zarnowitz regression has Newey-West errors with `horizon - 1` lags.
    """
    from statsmodels.regression.linear_model import OLS  # it takes a second to import

    predicted, actual = (np.cumsum(part[:, :horizon], axis=1) for part in (forecasts, realised))
    if len(predicted) < 3:
        return dict.fromkeys(MEASURES, (math.nan, math.nan))
    mean_squares = np.mean((actual - predicted) ** 2, axis=0)
    regressors = np.column_stack((np.ones(len(predicted)), predicted[:, -1]))
    line = OLS(actual[:, -1], regressors).fit(cov_type="HAC", cov_kwds={"maxlags": horizon - 1})
    return {
        "rmsfe": (math.sqrt(mean_squares[-1]), math.nan),
        "log_gfesm": (math.log(mean_squares.sum()), math.nan),
        "r_squared": (float(line.rsquared), math.nan),
        **{
            name: (float(line.params[i]), float(line.bse[i])) for i, name in enumerate(COEFFICIENTS)
        },
    }
