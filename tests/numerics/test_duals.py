"""Dual numbers give the value that floats give, and the derivatives that differences give."""

import math

import numpy as np
import pytest

from mcrep.numerics.dual_rules import OF_ONE
from mcrep.numerics.duals import duals, spread
from mcrep.numerics.templates import OPEN, specialised

function = OPEN


def _differentiated(point, out):
    x, y = duals(point, 2, 0)
    spread(function(x, y), out, 0, 0, 2)


def differentiated(own, *point):
    specialised(_differentiated, function=own)(np.array(point), out := np.empty((3, 1)))
    return out[:, 0]


def arithmetic(x, y):
    result = -x * y + 3 / y - (x - 2) / (1 + y)
    result *= float(x) * (x < y) + (x >= 1) * 0.5
    return result - max(x, 0.5) * min(y, x * x)


def powers(x, y):
    return abs(x) ** y + (x - 5) ** 2 + 2.0**y + math.pow(y, 0.3)


def branches(x, y):
    return 1.5 if x > 1 else y if x < 0 else x * y


def roots_and_logs(x, y):
    u = math.exp(x) + math.sqrt(y) + math.log(y) + math.log1p(y) + math.expm1(x) + math.fabs(x)
    return u + math.lgamma(y) + math.lgamma(30 * y)


def waves(x, y):
    u = math.tanh(x) + math.atan(y) + math.asinh(x) + math.sinh(y) + math.cosh(x) + math.erf(y)
    return u * math.sin(x) * math.cos(y)


@pytest.mark.parametrize("own", [arithmetic, powers, branches, roots_and_logs, waves])
def test_values_and_derivatives(own):
    for x, y in [(-1.3, 0.4), (0.7, 1.9), (2.2, 0.8)]:
        by_x, by_y = own(x + 1e-6, y) - own(x - 1e-6, y), own(x, y + 1e-6) - own(x, y - 1e-6)
        value, *slopes = differentiated(own, x, y)
        assert value == pytest.approx(own(x, y), rel=1e-13)
        assert slopes == pytest.approx([by_x / 2e-6, by_y / 2e-6], rel=1e-6, abs=1e-7)


def test_every_function_of_one_number_is_tested():
    names = {*roots_and_logs.__code__.co_names, *waves.__code__.co_names, "abs"}
    assert {own.__name__ for own in OF_ONE} <= names


def power(x, y):
    return x**y


def logarithm(x, y):
    return math.log(x) + math.sqrt(y)


def test_the_edges_of_a_domain():
    assert differentiated(power, 0.0, 1.5).tolist() == [0, 0, 0]
    assert differentiated(power, 1e200, 4.0)[0] == math.inf
    assert np.isnan(differentiated(power, -1.0, 1.5)[0])
    assert np.isnan(differentiated(logarithm, -1.0, 1.0)[0])
    assert differentiated(logarithm, 1.0, 0.0) == pytest.approx([0, 1, 0], abs=1e-15)
