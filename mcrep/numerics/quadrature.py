"""Quadrature rules for the far lags of (1-L)^d; `numerics.fractional` explains their use."""

import math
from functools import lru_cache

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.fractional import HEAD, LOG_BASE, RATE, WIDTH
from mcrep.numerics.lanes import LANES, aligned

NO_RULE = np.empty((3, 0))  # for a model without d
# The arguments of `_rule` after the first.
_USUAL, _WIDE, _COARSE = (-2.5, 7.0, 0.42, LANES), (-3.8, 12.0, 0.3, LANES), (-1.2, 1.2, 1.4, 2)


def exact_rule(lags: int, d: float) -> Array:
    """Nodes enough to give every weight up to `lags` to rounding error, for all purposes."""
    return _rule(lags, *(_USUAL if 0 <= d <= 1 else _WIDE))


def coarse_rule(lags: int) -> Array:
    """Nodes enough for derivatives that only steer a search."""
    return _rule(lags, *_COARSE)


@lru_cache(maxsize=64)
def _rule(lags: int, first: float, fastest: float, spacing: float, multiple: int) -> Array:
    """The trapezoid rule in s, where x = exp(s - exp(-s)) / lags runs up to `fastest`."""
    lags = max(lags, 100)
    last = math.log(fastest * lags)
    count = multiple * math.ceil(((last - first) / spacing + 1) / multiple)
    s, step = np.linspace(first, last, count, retstep=True)
    x = np.exp(s - np.exp(-s)) / lags
    rule = aligned((3, LANES * math.ceil(count / LANES)))
    rule.fill(0)
    rule[RATE, :count] = np.exp(-x)
    rule[LOG_BASE, :count] = np.log(np.expm1(x))
    rule[WIDTH, :count] = step * x * (1 + np.exp(-s)) * np.exp(-(HEAD + 1) * x)
    return rule


def fractional_weights(d: float, count: int) -> Array:
    """The first coefficients of (1-L)^d."""
    lags = np.arange(1, count)
    return np.concatenate(([1.0], np.cumprod((lags - 1 - d) / lags)))
