"""Parameters: their names, possible values, default bounds and units."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Literal, NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.errors import InputError, shorten, unknown

LEAST_INTERCEPT = 1e-8  # stands in for omega > 0, on returns scaled to a typical size of one
ANY = (-math.inf, math.inf)
BELOW_ONE = 0.9999  # stands in for the open end of (-1, 1)


@dataclass(frozen=True)
class Parameter:
    name: str
    bounds: tuple[float, float] = ANY  # where it is estimated unless the caller says otherwise
    domain: tuple[float, float] = ANY  # where the model is defined
    unit: Literal["none", "return", "variance", "log variance"] = "none"
    neutral: float = 0.0  # the value at which it changes nothing, or else an ordinary one

    def suffixed(self, regime: int) -> "Parameter":
        return replace(self, name=f"{self.name}{regime}")

    def checked(self, value: object, *, finite: bool = True) -> float:
        """`value` as a float, if the model is defined there."""
        if isinstance(value, bool) or not isinstance(value, Real) or value != value:
            raise InputError(f"{self.name} is {shorten(value)}; give a number.", self.name)
        if finite and not -1e100 < float(value) < 1e100:
            raise InputError(f"{self.name} is {value}; give a finite number.", self.name)
        low, high = self.domain
        if not low <= float(value) <= high:
            wanted = f"of at least {low}" if high == math.inf else f"from {low} to {high}"
            raise InputError(f"{self.name} cannot be {value}; give a value {wanted}.", self.name)
        return float(value)


OMEGA = Parameter("omega", (LEAST_INTERCEPT, math.inf), (0.0, math.inf), "variance")
MU = Parameter("mu", unit="return")
D = Parameter("d", (0.0, 1.0), (-0.5, 1.5))
STAYING = [
    Parameter(name, (1e-4, 0.99999), (0.0, 0.999999999), neutral=0.99) for name in ("p11", "p22")
]


class Box(NamedTuple):
    """Bounds on a parameter vector. A fixed parameter has both at its value."""

    lower: Array
    upper: Array

    def clip(self, x: Array) -> Array:
        return np.asarray(np.minimum(np.maximum(x, self.lower), self.upper))

    def restrictions(self, parameters: Sequence[Parameter]) -> dict[str, tuple[float, float]]:
        """The bounds that are not the parameters' own."""
        ends = zip(parameters, self.lower.tolist(), self.upper.tolist(), strict=True)
        return {p.name: (low, high) for p, low, high in ends if (low, high) != p.bounds}


def signed_beta(place: float) -> float:
    """From -0.9 to 0.99 as the place goes from 0 to 1, and above 0.9 for a quarter of the way."""
    return float(1 - 1.9 * 10 ** (-2.3 * place * place))


def paired(*parameters: Parameter) -> list[Parameter]:
    """Each parameter once for each of two regimes."""
    return [parameter.suffixed(regime) for parameter in parameters for regime in (1, 2)]


def position(parameters: Sequence[Parameter], name: str) -> int:
    names = [parameter.name for parameter in parameters]
    if name not in names:
        raise InputError(unknown("parameter", name, names), name)
    return names.index(name)


def make_box(
    parameters: Sequence[Parameter],
    fix: Mapping[str, float],
    bounds: Mapping[str, Sequence[float | None]],
) -> Box:
    """The default bounds, overridden by `bounds`, overridden by `fix`."""
    lower, upper = np.array([parameter.bounds for parameter in parameters]).T.copy()
    try:
        for name, pair in bounds.items():
            i = position(parameters, name)
            lower[i], upper[i] = _checked_pair(parameters[i], pair)
    except InputError as error:
        raise error.under("bounds") from None
    try:
        for name, value in fix.items():
            i = position(parameters, name)
            lower[i] = upper[i] = parameters[i].checked(value)
    except InputError as error:
        raise error.under("fix") from None
    return Box(lower, upper)


def _checked_pair(parameter: Parameter, pair: Sequence[float | None]) -> tuple[float, float]:
    name = parameter.name
    if not isinstance(pair, Sequence | np.ndarray) or len(pair) != 2:
        raise InputError(f"the bounds of {name} are {shorten(pair)}; give [lower, upper].", name)
    low, high = (
        default if end is None else parameter.checked(end, finite=False)
        for end, default in zip(pair, parameter.bounds, strict=True)
    )
    if low > high or low == math.inf or high == -math.inf:
        raise InputError(f"no {name} lies from {low} to {high}; give [lower, upper].", name)
    return low, high
