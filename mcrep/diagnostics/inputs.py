"""What the tests take and give."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from mcrep.arrays import Array, checked_series
from mcrep.errors import InputError


@dataclass(frozen=True)
class TestResult:
    __test__ = False  # not one of pytest's, despite the name

    statistic: float
    p_value: float


def residuals_and_variances(e: ArrayLike, h: ArrayLike, fewest: int) -> tuple[Array, Array]:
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
    return residuals, variances
