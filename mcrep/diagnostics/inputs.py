"""What the tests take and give."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from mcrep.arrays import LONGEST_SERIES, Array, checked_series
from mcrep.data.time_index import time_order
from mcrep.errors import FitWarning, InputError

_ONE_UNDATED = (
    "Only one of e and h has dates, and the other was taken to run the same way. "
    "A fit's paths are oldest first: take both from fit.to_frame()."
)


@dataclass(frozen=True)
class TestResult:
    """The outcome of a test.

    Attributes
    ----------
    statistic : float
    p_value : float
        The chance, under the null hypothesis, of a statistic at least as extreme.

    Examples
    --------
    >>> import numpy as np
    >>> from mcrep import diagnostics
    >>> result = diagnostics.ljung_box(np.random.default_rng(0).standard_normal(500))
    >>> round(result.statistic, 2), round(result.p_value, 2)
    (8.93, 0.54)
    """

    __test__ = False  # not one of pytest's, despite the name

    statistic: float
    p_value: float


def oldest_first(x: ArrayLike, fewest: int, most: int = LONGEST_SERIES) -> Array:
    values = checked_series(x, "values", fewest, most)
    found = time_order(x)
    _warn(found.notes)
    return found.sort(values)


def residuals_and_variances(e: ArrayLike, h: ArrayLike, fewest: int) -> tuple[Array, Array]:
    """Oldest first. One that has no dates goes with the other, position by position."""
    residuals = checked_series(e, "residuals", fewest, varying=False)
    variances = checked_series(h, "variances", fewest, varying=False)
    if residuals.size != variances.size:
        raise InputError(
            f"there are {residuals.size:,} residuals and {variances.size:,} variances; "
            "pass one variance for each residual."
        )
    if variances.min() <= 0:
        raise InputError(
            f"the variance at position {variances.argmin()} is {variances.min():g}; "
            "pass variances above zero."
        )
    of_e, of_h = time_order(e), time_order(h)
    notes = [*dict.fromkeys(of_e.notes + of_h.notes)]
    if of_e.dated != of_h.dated:
        of_e = of_h = of_e if of_e.dated else of_h
        notes += [_ONE_UNDATED] * (of_e.order is not None)
    _warn(notes)
    return of_e.sort(residuals), of_h.sort(variances)


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(note, FitWarning, stacklevel=4)
