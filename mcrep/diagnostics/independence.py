"""The BDS test of independence (Brock, Dechert, Scheinkman and LeBaron 1996)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from mcrep.diagnostics.closeness import close_histories, neighbours
from mcrep.diagnostics.inputs import TestResult, oldest_first
from mcrep.errors import InputError, positive_number, whole_number

LONGEST = 200_000  # the time grows with the square of the length


def bds(x: ArrayLike, dimension: int = 10, sds: float = 2) -> TestResult:
    """Points are close when within `sds` standard deviations. The p-value is two-sided.

    As in R's tseries, all counts use the points at which a whole history starts.
    """
    m = whole_number("dimension", dimension, 2, 100)
    values = oldest_first(x, m + 2, LONGEST)
    distance = positive_number("sds", sds) * float(np.std(values, ddof=1))
    n = values.size - m + 1
    near = neighbours(np.sort(values[:n]), distance)
    c = float(np.sum(near)) / (n * (n - 1))
    k = float(np.sum(near * (near - 1))) / (n * (n - 1) * (n - 2))
    c_m = 2 * close_histories(values, m, distance) / (n * (n - 1))
    mixed = sum(k ** (m - j) * c ** (2 * j) for j in range(1, m))
    variance = 4 * (k**m + 2 * mixed + (m - 1) ** 2 * c ** (2 * m) - m * m * k * c ** (2 * m - 2))
    if not variance > 0:
        raise InputError(
            f"at sds = {sds}, {c:.0%} of pairs are close and the statistic has no variance; "
            "choose another sds, usually from 0.5 to 2."
        )
    statistic = math.sqrt(n / variance) * (c_m - c**m)
    return TestResult(statistic, math.erfc(abs(statistic) / math.sqrt(2)))
