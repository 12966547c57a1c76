"""Designs: a parameter, usually the intercept, that steps from level to level over the sample."""

import itertools
import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple, TypeGuard

import numpy as np

from mcrep.arrays import LONGEST_SERIES, Array
from mcrep.errors import InputError, shorten, unknown

# Far above the error of a computed share, and below half the gap between any two fractions k/T.
_ROUNDING = 1e-13


class Design(NamedTuple):
    levels: list[float]
    breaks: tuple[float, ...] = ()  # as fractions of the sample; without them, segments are equal
    of: str = "omega"

    @property
    def parameters(self) -> dict[str, float]:
        if len(self.levels) == 1:
            return {self.of: self.levels[0]}
        return {f"{self.of}{i + 1}": level for i, level in enumerate(self.levels)}


def read_design(design: Any) -> Design:
    """A list of levels, or a mapping with `levels` and perhaps `breaks` and `of`."""
    given = dict(design) if isinstance(design, Mapping) else {"levels": design}
    for key in given:
        if key not in Design._fields:
            raise InputError(unknown("key of a design", key, Design._fields))
    levels, breaks = given.get("levels"), checked_breaks(given.get("breaks", ()))
    if not _are_numbers(levels) or not len(levels):
        raise InputError(
            f"the design is {shorten(design)}; give a list of intercepts such as [0.5, 4], "
            "or {levels: [0.5, 4], breaks: [0.37]}."
        )
    if "breaks" in given and len(breaks) != len(levels) - 1:
        raise InputError(
            f"the design has {len(levels)} levels and {len(breaks)} breaks; "
            "give one break fewer than there are levels."
        )
    return Design([float(level) for level in levels], breaks, str(given.get("of", "omega")))


def checked_breaks(given: Any) -> tuple[float, ...]:
    breaks = [given] if isinstance(given, Real) else given
    if not _are_numbers(breaks) or not all(a < b for a, b in itertools.pairwise([0, *breaks, 1])):
        raise InputError(
            f"the breaks are {shorten(given)}; give rising fractions of the sample, "
            "between 0 and 1, such as [0.37, 0.8].",
            "breaks",
        )
    return tuple(map(float, breaks))


def segment_of_each_point(length: int, segments: int, breaks: Sequence[float] = ()) -> Array:
    """From zero. A segment ends at floor(bT) for its break b, or else at floor(iT/m)."""
    ends = [_end(b, length) for b in breaks] or [i * length // segments for i in range(1, segments)]
    sizes = np.diff([0, *ends, length])
    if not sizes.all():
        raise InputError(
            f"segment {sizes.argmin() + 1} holds none of the {length:,} points; "
            "move the breaks apart, or raise T."
        )
    return np.repeat(np.arange(segments), sizes)


def as_drawn(breaks: Sequence[float], length: int) -> tuple[float, ...]:
    """Breaks that end the segments where a simulation does, which a seed's series fixes for good.

    It reads a break as the decimal that it prints as, so 1/3 of 600 points is 199 of them.
    """
    return tuple((_decimal_end(b, length) + 0.5) / length for b in breaks)


def rounding_matters(breaks: Sequence[float], length: int | None) -> bool:
    """Whether a break's decimal falls a point short at this length or, without one, at any."""

    def matters(share: float) -> bool:
        size = length or Fraction(share).limit_denominator(LONGEST_SERIES).denominator
        return _end(share, size) != _decimal_end(share, size)

    return any(map(matters, breaks))


def _end(share: float, length: int) -> int:
    return math.floor((share + _ROUNDING) * length)


def _decimal_end(share: float, length: int) -> int:
    return math.floor(Fraction(repr(share)) * length)


def _are_numbers(values: Any) -> TypeGuard[Sequence[float]]:
    listed = isinstance(values, Sequence) or (isinstance(values, np.ndarray) and values.ndim == 1)
    return listed and all(isinstance(v, Real) and not isinstance(v, bool) for v in values)
