"""The statistics that a spec can ask for by name, computed from residuals e and variances h.

Most are those of z = e / sqrt(h). A series is described by itself with h = 1.
"""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.diagnostics.asymmetry import sign_bias
from mcrep.diagnostics.independence import bds
from mcrep.diagnostics.inputs import TestResult
from mcrep.diagnostics.portmanteau import arch_lm, li_mak, ljung_box, variance_rmse
from mcrep.diagnostics.stability import nyblom
from mcrep.diagnostics.unit_root import adf
from mcrep.errors import InputError

# Raise it whenever a change in this package can alter a statistic: it keys the cache.
REVISION = 1
EXAMPLES = ("bds10", "q10", "q10_squared", "arch10", "li_mak", "li_mak_weighted", "rmse")
OF_A_SERIES = ("mean", "sd", "min", "max", "skewness", "kurtosis", "jarque_bera", "q10", "arch10")
USUAL = {  # what `mcrep fit` reports, under these labels
    "q10": "Ljung-Box(10)",
    "q10_squared": "Ljung-Box(10) of squares",
    "arch10": "ARCH-LM(10)",
    "joint_sign_bias": "Sign bias, joint",
    "nyblom": "Nyblom, of the variance",
    "jarque_bera": "Jarque-Bera",
}


def _standard(z: Array) -> Array:
    return np.asarray((z - z.mean()) / z.std())


def _from_scipy(name: str, *arguments: Any) -> TestResult:
    from scipy import stats  # it takes a second to import

    result = getattr(stats, name)(*arguments)
    return TestResult(float(result.statistic), float(result.pvalue))


_ORDER = r"([1-9]\d?)"
_TESTS_OF_Z: dict[str, Callable[..., TestResult]] = {
    r"bds([2-9]|[1-9]\d)": bds,
    f"q{_ORDER}": ljung_box,
    f"q{_ORDER}_squared": lambda z, lags: ljung_box(z * z, lags),
    f"q{_ORDER}_absolute": lambda z, lags: ljung_box(np.abs(z), lags),
    f"arch{_ORDER}": arch_lm,
    "jarque_bera": lambda z: _from_scipy("jarque_bera", z),
    "kolmogorov_smirnov": lambda z: _from_scipy("kstest", _standard(z), "norm"),
    "nyblom": lambda z: nyblom(_standard(z) ** 2 - 1),
    "adf": lambda z: adf(z, trend="linear"),
    r"adf(\d\d?)": lambda z, lags: adf(z, lags, "linear"),
}
_TESTS_OF_BOTH: dict[str, Callable[..., TestResult]] = {
    "li_mak": li_mak,
    "li_mak_weighted": lambda e, h: li_mak(e, h, weighted=True),
    "sign_bias": lambda e, h: sign_bias(e, h).sign,
    "negative_size_bias": lambda e, h: sign_bias(e, h).negative_size,
    "positive_size_bias": lambda e, h: sign_bias(e, h).positive_size,
    "joint_sign_bias": sign_bias,
}
_MEASURES_OF_Z: dict[str, Callable[..., Any]] = {
    "mean": np.mean,
    "median": np.median,
    "min": np.min,
    "max": np.max,
    "sd": lambda z: z.std(ddof=1),
    "skewness": lambda z: np.mean(_standard(z) ** 3),
    "kurtosis": lambda z: np.mean(_standard(z) ** 4),
    "excess_kurtosis": lambda z: np.mean(_standard(z) ** 4) - 3,
    "adf_lag_order": lambda z: adf(z, trend="linear").lags,
    "adf_critical_1pct": lambda z: adf(z, 0, "linear").critical_1pct,
    "adf_critical_5pct": lambda z: adf(z, 0, "linear").critical_5pct,
}


def is_test(name: str) -> bool:
    """Whether it has a p-value."""
    return any(re.fullmatch(pattern, name) for pattern in _TESTS_OF_Z | _TESTS_OF_BOTH)


def is_statistic(name: str) -> bool:
    return name == "rmse" or name in _MEASURES_OF_Z or is_test(name)


def measure(name: str, e: Array, h: Array) -> TestResult:
    """The p-value is NaN for what is no test."""
    if name == "rmse":
        return TestResult(variance_rmse(e, h), math.nan)
    if name in _TESTS_OF_BOTH:
        return _TESTS_OF_BOTH[name](e, h)
    for pattern, test in _TESTS_OF_Z.items():
        if match := re.fullmatch(pattern, name):
            return test(e / np.sqrt(h), *map(int, match.groups()))
    return TestResult(float(_MEASURES_OF_Z[name](e / np.sqrt(h))), math.nan)


def usual_tests(e: Array, h: Array) -> dict[str, TestResult]:
    found = {}
    for name in USUAL:
        with suppress(InputError):  # too few points for this one
            found[name] = measure(name, e, h)
    return found


def statistic(name: str, e: Array, h: Array) -> float:
    """With `_p` after a test's name, its p-value."""
    result = measure(name.removesuffix("_p"), e, h)
    return result.p_value if name.endswith("_p") else result.statistic
