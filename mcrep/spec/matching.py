"""Numbers that differ only by a rounding error name the same cell."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

_TYPED = 13  # significant digits; a rounding error shows in later ones


def as_typed(value: Any) -> Any:
    """0.3 for 0.1 + 0.2. It serves for labels only: a series is seeded by the exact value."""
    return _as_typed(value) if isinstance(value, float) and math.isfinite(value) else value


def comparable(value: Any) -> Any:
    """Equal for values that match, and hashable."""
    if isinstance(value, float):
        return _rounded(as_typed(value), _TYPED)
    return value if isinstance(value, int | str | None) else repr(value)


def as_key(value: Any) -> Any:
    """A key's value as a published table has it: a float, or else text."""
    if isinstance(value, bool):
        return str(value).lower()
    try:
        return value if math.isnan(number := float(value)) else comparable(number)
    except ValueError:
        return value


@lru_cache(maxsize=65_536)
def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


@lru_cache(maxsize=65_536)
def _as_typed(value: float) -> float:
    if _rounded(value, _TYPED) == value:
        return float(value)
    # What is left of a zero, as in 0.1 + 0.2 - 0.3, is tiny and has only a few bits.
    if abs(value) < 1e-12 and abs(value.as_integer_ratio()[0]) < 2**20:
        return 0.0
    single = abs(value) < 1e38 and float(np.float32(value)) == value and not value.is_integer()
    digits, tolerance = (5, 5e-7) if single else (9, 1e-11)
    short = _rounded(value, digits)
    return short if math.isclose(short, value, rel_tol=tolerance) else float(value)
