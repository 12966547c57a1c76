"""The choices that, with a name, define a model."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from mcrep.errors import InputError, positive_number, unknown, whole_number

_CHOICES = {
    "dist": ("normal", "t"),
    "mean": ("zero", "constant"),
    "placement": ("inside", "outside"),
    "fourier": ("linear", "exponential"),
    "shock": ("shared", "haas"),
}
_COUNTS = {
    "p": (0, 1),
    "q": (0, 1),
    "k": (0, 20),
    "segments": (1, 40),
    "transitions": (1, 8),
    "truncation": (10, 1_000_000),
    "sweeps": (100, 1_000_000),
    "warmup": (0, 1_000_000),
    "chains": (1, 16),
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
    shock: str = "shared"
    fourier: str = "linear"
    transitions: int = 1
    arl0: float = 50_000.0
    sweeps: int = 5000
    warmup: int = 1000
    chains: int = 2

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> "Settings":
        return cls(**{name: _checked(name, value) for name, value in given.items()})

    def changed(self) -> dict[str, Any]:
        values = {field: getattr(self, field.name) for field in fields(self)}
        return {field.name: value for field, value in values.items() if value != field.default}


SETTING_NAMES = tuple(field.name for field in fields(Settings))


def _checked(name: str, value: Any) -> Any:
    if name in _CHOICES:
        if not isinstance(value, str) or value not in _CHOICES[name]:
            raise InputError(unknown(name, value, _CHOICES[name]), name)
        return value
    if name == "truncation" and value in (None, "none"):
        return None
    if name in _COUNTS:
        return whole_number(name, value, *_COUNTS[name])
    return positive_number(name, value)
