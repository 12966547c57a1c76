"""The choices that, with a name, define a model."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields
from typing import Any

from mcrep.errors import InputError, positive_number, unknown, whole_number
from mcrep.models.designs import checked_breaks
from mcrep.models.distributions.distribution import Distribution
from mcrep.models.means.mean import Mean

_CHOICES: dict[str, Collection[str]] = {
    "dist": Distribution.known,
    "mean": Mean.known,
    "presample": ("mean", "zero"),
    "placement": ("inside", "outside"),
    "fourier": ("linear", "exponential", "two-step"),
    "shock": ("shared", "haas"),
    "taper": ("none", "hurvich-chen"),
    "transform": ("none", "absolute", "squared", "log-squared"),
}
_COUNTS = {
    "p": (0, 1),
    "q": (0, 1),
    "k": (0, 20),
    "segments": (1, 40),
    "transitions": (1, 8),
    "truncation": (10, 1_000_000),
    "spline_df": (2, 100),
    "sweeps": (100, 1_000_000),
    "warmup": (0, 1_000_000),
    "chains": (1, 16),
    "m": (2, 1_000_000),
    "difference": (0, 10),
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
    breaks: tuple[float, ...] = ()
    presample: str = "mean"
    spline_df: int | None = None
    sweeps: int | None = None  # None leaves these three to the sampler
    warmup: int | None = None
    chains: int | None = None
    m: int | None = None
    bandwidth: float | None = None
    difference: int | None = None
    taper: str = "none"
    transform: str = "none"

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> "Settings":
        return cls(**{name: _checked(name, value) for name, value in given.items()})

    def changed(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value != _DEFAULTS[name]}


_DEFAULTS = {field.name: field.default for field in fields(Settings)}
SETTING_NAMES = tuple(_DEFAULTS)


def _checked(name: str, value: Any) -> Any:
    if name in _CHOICES:
        if not isinstance(value, str) or value not in _CHOICES[name]:
            raise InputError(unknown(name, value, _CHOICES[name]), name)
        return value
    if name == "truncation" and isinstance(value, str | None) and value in (None, "none"):
        return None
    if name == "breaks":
        if len(breaks := checked_breaks(value)) >= (most := _COUNTS["segments"][1]):
            raise InputError(f"there are {len(breaks):,} breaks; give at most {most - 1}.", name)
        return breaks
    if name == "spline_df" and isinstance(value, str | None) and value in (None, "bic"):
        return None
    if name in _COUNTS:
        return whole_number(name, value, *_COUNTS[name])
    if name == "bandwidth" and not positive_number(name, value) < 1:
        raise InputError(f"bandwidth is {value}; give a power of T below 1, or a count as m.", name)
    return positive_number(name, value)
