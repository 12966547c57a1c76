"""The choices that, with a name, define a model."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any

from mcrep.errors import InputError, shorten, unknown

_CHOICES = {
    "dist": ("normal", "t"),
    "mean": ("zero", "constant"),
    "placement": ("inside", "outside"),
}
_COUNTS = {
    "p": (0, 1),
    "q": (0, 1),
    "k": (0, 20),
    "segments": (1, 40),
    "truncation": (10, 1_000_000),
}


@dataclass(frozen=True)
class Settings:
    """Stored fits are keyed by what differs from these defaults, so they must never change."""

    p: int = 1
    q: int = 1
    k: int = 0
    segments: int = 1
    dist: str = "t"
    mean: str = "zero"
    clip: float = 50.0
    placement: str = "inside"
    truncation: int | None = 1000

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> "Settings":
        return cls(**{name: _checked(name, value) for name, value in given.items()})

    def changed(self) -> dict[str, Any]:
        values = {field: getattr(self, field.name) for field in fields(self)}
        return {field.name: value for field, value in values.items() if value != field.default}


SETTING_NAMES = tuple(field.name for field in fields(Settings))


def whole_number(name: str, value: object, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(
            f"{name} is {shorten(value)}; give a whole number from {low:,} to {high:,}.", name
        )
    return int(value)


def _checked(name: str, value: Any) -> Any:
    if name in _CHOICES:
        if not isinstance(value, str) or value not in _CHOICES[name]:
            raise InputError(unknown(name, value, _CHOICES[name]), name)
        return value
    if name == "truncation" and value in (None, "none"):
        return None
    if name in _COUNTS:
        return whole_number(name, value, *_COUNTS[name])
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) > 0:
        raise InputError(f"{name} is {shorten(value)}; give a number above zero.", name)
    return float(value)
