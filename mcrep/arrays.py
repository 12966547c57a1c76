"""The array type that the numerical code passes around, and the check on a caller's series."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mcrep.errors import InputError

Array: TypeAlias = NDArray[Any]
LONGEST_SERIES = 2_000_000


def checked_series(
    series: ArrayLike, what: str, fewest: int, most: int = LONGEST_SERIES, *, varying: bool = True
) -> Array:
    """One column of finite floats. `what` names them in messages, in the plural."""
    try:
        if np.asarray(series).dtype.kind not in "iufO":
            raise TypeError
        if isinstance(series, np.ma.MaskedArray):
            series = np.ma.filled(series.astype(float), np.nan)
        values: Array = np.squeeze(np.asarray(series, dtype=float))
    except (TypeError, ValueError):
        raise InputError(f"the {what} are not all numbers; pass one numeric column.") from None
    if values.ndim > 1:
        raise InputError(f"the {what} have shape {values.shape}; pass one column.")
    values = np.array(values, ndmin=1)  # kernels are compiled for writable, contiguous arrays
    if not fewest <= values.size <= most:
        raise InputError(f"there are {values.size:,} {what}; pass from {fewest} to {most:,}.")
    low, high = np.minimum.reduce(values), np.maximum.reduce(values)
    if not -1e100 < low <= high < 1e100:
        bad = np.flatnonzero(~(np.abs(values) < 1e100))
        raise InputError(
            f"{bad.size:,} of the {what} are NaN, infinite or above 1e100, the first at position "
            f"{bad[0]} ({values[bad[0]]}); remove or replace them."
        )
    if varying and high - low <= max(1e-12 * abs(values[0]), 1e-100):
        raise InputError(
            f"the {what} are constant (all {values[0]:g}), as with flat prices, "
            "so they have no variance; check the column."
        )
    return values


def mean(values: Array) -> float:
    """`np.mean`, without the checks that take longer than a few thousand sums."""
    return float(np.add.reduce(values)) / values.size


def log_squares(squares: Array) -> Array:
    """With the median in place of zeros, which say that no trade moved the price."""
    if not squares.all():
        squares = np.where(squares > 0, squares, np.median(squares[squares > 0]))
    return np.asarray(np.log(squares))


def after_burn_in(paths: Array, length: int) -> Array:
    """Each path lengthened to `length`, by holding its first value through the times before it."""
    burn, result = length - paths.shape[-1], np.empty((*paths.shape[:-1], length))
    result[..., :burn], result[..., burn:] = paths[..., :1], paths
    return result


def writeable(value: Any) -> Any:
    """Compiled methods need that, and joblib hands its workers large arrays that are read-only."""
    return np.array(value) if isinstance(value, np.ndarray) and not value.flags.writeable else value
