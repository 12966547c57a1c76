"""The small kernels against NumPy, at lengths and widths that do not fill their lanes."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcrep.numerics.blocks import in_precision, node_sums
from mcrep.numerics.elementary import PER_UNIT, combine, exp, exp_parts, log, sum_of_logs
from mcrep.numerics.fractional import exact_rule, fractional_weights, lag_weights
from mcrep.numerics.jacobians import Packing, moments

LENGTHS = [1, 3, 17, 129, 530]


@given(st.floats(-690, 690))
def test_the_inlined_exp_and_log(x):
    close = pytest.approx(np.exp(x), rel=3e-16 * (2 + abs(x)), abs=0)
    assert exp(x) == close
    assert np.prod(exp_parts(x * PER_UNIT)) == close
    assert log(np.exp(x)) == pytest.approx(x, abs=3e-16 * (2 + abs(x)))


@pytest.mark.parametrize("length", LENGTHS)
@pytest.mark.parametrize("spread", [1, 150])
def test_sums_of_logs_whose_products_may_overflow(length, spread):
    logs = spread * np.random.default_rng(length).standard_normal(length)
    assert sum_of_logs(np.exp(logs)) == pytest.approx(logs.sum(), abs=1e-12 * spread)


@pytest.mark.parametrize("length", LENGTHS)
def test_combine(length):
    rows, weights = (
        np.random.default_rng(length).standard_normal((3, length)),
        np.array([1, -2.5, 4]),
    )
    assert combine(weights, rows) == pytest.approx(weights @ rows, abs=1e-14)


@pytest.mark.parametrize("length", LENGTHS)
@pytest.mark.parametrize("size", [1, 4, 8, 9, 21])
def test_the_moments_of_a_jacobian(length, size):
    rng = np.random.default_rng(length)
    slopes, weights = rng.standard_normal((length, size)), rng.standard_normal(length)
    expected = np.vstack((slopes.T @ slopes, weights @ slopes, slopes.sum(axis=0)))
    found = moments(Packing(size, exact=False).pack(slopes), weights, size)
    assert found == pytest.approx(expected, rel=1e-5, abs=1e-4)


@pytest.mark.parametrize("length", LENGTHS)
def test_node_sums_are_the_fractional_lags(length):
    y, rule = np.random.default_rng(length).standard_normal(length), exact_rule(length, 0.4)
    expected = y - np.convolve(y, fractional_weights(0.4, length))[:length]
    found = node_sums(y, in_precision(rule, lag_weights(0.4, rule)[0], 1.0, y))
    assert found[:length] == pytest.approx(expected, abs=1e-8)
