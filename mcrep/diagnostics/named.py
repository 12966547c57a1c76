"""The statistics that a spec can ask for by name, computed from residuals e and variances h."""

import re
from collections.abc import Callable

import numpy as np

from mcrep.arrays import Array
from mcrep.diagnostics.independence import bds
from mcrep.diagnostics.portmanteau import arch_lm, li_mak, ljung_box, variance_rmse

# Raise it whenever a change in this package can alter a statistic: it keys the cache.
REVISION = 1
EXAMPLES = ("bds10", "q10", "q10_squared", "arch10", "li_mak", "li_mak_weighted", "rmse")

_ORDER = r"([1-9]\d?)"
_STATISTICS: dict[str, Callable[..., float]] = {
    r"bds([2-9]|[1-9]\d)": lambda e, h, m: bds(e / np.sqrt(h), m).statistic,
    f"q{_ORDER}": lambda e, h, lags: ljung_box(e / np.sqrt(h), lags).statistic,
    f"q{_ORDER}_squared": lambda e, h, lags: ljung_box(e * e / h, lags).statistic,
    f"arch{_ORDER}": lambda e, h, lags: arch_lm(e / np.sqrt(h), lags).statistic,
    "li_mak": lambda e, h: li_mak(e, h).statistic,
    "li_mak_weighted": lambda e, h: li_mak(e, h, weighted=True).statistic,
    "rmse": variance_rmse,
}


def is_statistic(name: str) -> bool:
    return any(re.fullmatch(pattern, name) for pattern in _STATISTICS)


def statistic(name: str, e: Array, h: Array) -> float:
    for pattern, compute in _STATISTICS.items():
        if match := re.fullmatch(pattern, name):
            return compute(e, h, *map(int, match.groups()))
    raise KeyError(name)
