"""The functions that a dual number may enter: each one's value, and then its derivatives."""

import math
import operator
from typing import Any

from mcrep.numerics.compiler import inlined
from mcrep.numerics.elementary import exp, log


@inlined
def _exp(x: float) -> tuple[float, float]:
    value = 0.0 if x < -700 else math.inf if x > 700 else exp(x)
    return value, value


@inlined
def _log(x: float) -> tuple[float, float]:
    return log(x) if x > 0 else -math.inf if x == 0 else math.nan, 1 / x


@inlined
def _sqrt(x: float) -> tuple[float, float]:
    """A variance of zero before the sample must not make every derivative NaN."""
    value = math.sqrt(x)
    return value, 0.5 / value if x else 0.0


@inlined
def _lgamma(x: float) -> tuple[float, float]:
    """For x above zero. The derivative is moved up to where its asymptotic series is exact."""
    slope, y = 0.0, x
    while 0 < y < 15:
        slope, y = slope - 1 / y, y + 1
    r = 1 / (y * y)
    series = r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r * (1 / 240 - r / 132))))
    return math.lgamma(x), slope + math.log(y) - 0.5 / y - series


@inlined
def _power(x: float, p: float) -> tuple[float, float, float]:
    """For p above zero, at least where x is zero."""
    logarithm = log(x)
    value = _exp(p * logarithm)[0] if x > 0 else 0.0 if x == 0 else math.nan
    return value, p * value / x if x else 0.0, value * logarithm


@inlined
def float_power(x: float, p: float) -> tuple[float, float, float]:
    return x**p, p * x ** (p - 1) if x or p >= 1 else 0.0, 0.0


OF_ONE: dict[Any, Any] = {
    **dict.fromkeys((abs, math.fabs), inlined(lambda x: (abs(x), math.copysign(1.0, x)))),
    math.exp: _exp,
    math.log: _log,
    math.sqrt: _sqrt,
    math.lgamma: _lgamma,
    math.log1p: inlined(lambda x: (math.log1p(x), 1 / (1 + x))),
    math.expm1: inlined(lambda x: (math.expm1(x), math.exp(x))),
    math.tanh: inlined(lambda x: (math.tanh(x), 1 - math.tanh(x) ** 2)),
    math.atan: inlined(lambda x: (math.atan(x), 1 / (1 + x * x))),
    math.asinh: inlined(lambda x: (math.asinh(x), 1 / math.sqrt(1 + x * x))),
    math.sin: inlined(lambda x: (math.sin(x), math.cos(x))),
    math.cos: inlined(lambda x: (math.cos(x), -math.sin(x))),
    math.sinh: inlined(lambda x: (math.sinh(x), math.cosh(x))),
    math.cosh: inlined(lambda x: (math.cosh(x), math.sinh(x))),
    math.erf: inlined(lambda x: (math.erf(x), 2 / math.sqrt(math.pi) * math.exp(-x * x))),
}
OF_TWO: dict[Any, Any] = {
    operator.pow: _power,
    max: inlined(lambda x, y: (max(x, y), 1.0 * (x >= y), 1.0 * (x < y))),
    min: inlined(lambda x, y: (min(x, y), 1.0 * (x <= y), 1.0 * (x > y))),
}
