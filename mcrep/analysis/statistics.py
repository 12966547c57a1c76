"""Statistics of the estimates over replications, each with its Monte Carlo standard error."""

import math
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.spec.cell import Cell

_CRITICAL = 1.96


class Figure(NamedTuple):
    value: float
    mcse: float
    n: int


class Result(NamedTuple):
    """One quantity in one cell."""

    cell: Cell
    name: str
    figures: dict[str, Figure]
    se: float  # the spread of the estimates, whether or not the table shows it


def figure(statistic: str, estimates: Array, truth: float, std_errors: Array) -> Figure:
    """NaN marks an estimate or a standard error that is missing."""
    usable = np.isfinite(estimates)
    if statistic == "true_value":
        return Figure(truth, math.nan, int(usable.sum()))
    if statistic == "frac_rej":
        rejected = rejections(estimates, std_errors)
        return _share(rejected[np.isfinite(rejected)])
    if statistic == "coverage":
        usable &= np.isfinite(std_errors)
        return _share((np.abs(estimates - truth) <= _CRITICAL * std_errors)[usable])
    values = estimates[usable]
    if not (n := values.size):
        return Figure(math.nan, math.nan, 0)
    mean = float(np.mean(values))
    if statistic in ("bias", "mean"):
        value, mcse = mean - (truth if statistic == "bias" else 0), np.std(values) / math.sqrt(n)
    else:
        # With the mean as the centre this is se sqrt((kurtosis - 1) / (4 n)).
        squares = (values - (truth if statistic == "rmse" else mean)) ** 2
        value = math.sqrt(np.mean(squares))
        mcse = np.std(squares) / (2 * value * math.sqrt(n)) if value else 0.0
    return Figure(value, float(mcse) if n > 1 else math.nan, n)


def rejections(estimates: Array, std_errors: Array) -> Array:
    """1 where a t test rejects zero, 0 where it does not, and NaN where there is no test."""
    # An estimate of zero, on its bound, has no standard error but plainly does not reject.
    usable = np.isfinite(estimates) & (np.isfinite(std_errors) | (estimates == 0))
    return np.where(usable, np.abs(estimates) > _CRITICAL * std_errors, np.nan)


def _share(hits: Array) -> Figure:
    if not (n := hits.size):
        return Figure(math.nan, math.nan, 0)
    share = float(np.mean(hits))
    return Figure(share, math.sqrt(share * (1 - share) / n), n)
