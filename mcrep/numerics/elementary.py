"""Small pieces of arithmetic for inner loops, where a library call would dominate the time."""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.lanes import LANES, load, store, total, zero

_BITS = 8
_STEPS = 1 << _BITS
_STEP = math.log(2) / _STEPS
PER_UNIT = 1 / _STEP
_POWERS = (2.0 ** (np.arange(_STEPS) / _STEPS)).view(np.int64) - (np.arange(_STEPS) << (52 - _BITS))
_RECIPROCALS = 1 / (1 + (np.arange(_STEPS) + 0.5) / _STEPS)
_LOGS = -np.log(_RECIPROCALS)
_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in the low bits


@inlined
def exp(x: float) -> float:
    """exp(x) for |x| < 700, to a relative error of about (1 + |x|) / 2^52."""
    shifted = x * (1 / _STEP) + _ROUNDER
    steps = np.float64(shifted).view(np.int64)
    rest = x - (shifted - _ROUNDER) * _STEP
    power = np.int64(_POWERS[steps & (_STEPS - 1)] + (steps << (52 - _BITS))).view(np.float64)
    square = rest * rest
    series = (1 + rest) + square * ((0.5 + rest * (1 / 6)) + square * (1 / 24))
    return float(power * series)


@inlined
def exp_parts(steps: float) -> tuple[float, float]:
    """Two factors of exp(steps / PER_UNIT), for a recursion too hurried for their product."""
    shifted = steps + _ROUNDER
    whole = np.float64(shifted).view(np.int64)
    rest = steps - (shifted - _ROUNDER)
    power = np.int64(_POWERS[whole & (_STEPS - 1)] + (whole << (52 - _BITS))).view(np.float64)
    square = rest * rest
    tail = (_STEP**2 / 2 + rest * (_STEP**3 / 6)) + square * (_STEP**4 / 24)
    return float(power), (1 + rest * _STEP) + square * tail


@inlined
def log(x: float) -> float:
    """ln(x) for x above 1e-300, to an absolute error of about (1 + |ln x|) / 2^52."""
    bits = np.float64(x).view(np.int64)
    step = (bits >> (52 - _BITS)) & (_STEPS - 1)
    mantissa = np.int64(bits & ((1 << 52) - 1) | (1023 << 52)).view(np.float64)
    rest = mantissa * _RECIPROCALS[step] - 1
    square = rest * rest
    series = rest + square * ((rest * (1 / 3) - 0.5) + square * (rest * 0.2 - 0.25))
    # x - x is NaN for an infinite x, whose bits would pass for a number's.
    return float((((bits >> 52) - 1023) * math.log(2) + _LOGS[step] + (x - x)) + series)


@inlined
def taken(x: Array, positions: Array) -> Array:
    """x[positions], which numba is slow to compile."""
    values = np.empty(positions.size)
    for i in range(positions.size):
        values[i] = x[positions[i]]
    return values


@inlined
def sum_of(values: Array) -> float:
    lanes, whole = zero(values), values.size // LANES
    for block in range(whole):
        lanes += load(values, block)
    result = total(lanes)
    for t in range(whole * LANES, values.size):
        result += values[t]
    return float(result)


@kernel
def sum_of_logs(values: Array) -> float:
    """The sum of ln(values), taking one logarithm for each product of sixteen."""
    result, products, run = 0.0, np.empty(LANES), LANES * LANES
    for start in range(0, values.size, run):
        rows = min(run, values.size - start) // LANES
        lanes = zero(products) + 1.0
        for row in range(rows):
            lanes = lanes * load(values, start // LANES + row)
        store(products, 0, lanes)
        for lane in range(LANES):
            if 1e-100 < products[lane] < 1e100:
                result += log(products[lane])
            else:
                for row in range(rows):
                    result += math.log(values[start + row * LANES + lane])
    for t in range(values.size - values.size % LANES, values.size):
        result += math.log(values[t])
    return result


@kernel
def combine(weights: Array, series: Array) -> Array:
    """weights @ series, without waking a threaded BLAS for so little."""
    result, whole = np.empty(series.shape[1]), series.shape[1] // LANES
    for block in range(whole):
        lanes = zero(result)
        for i in range(weights.size):
            lanes += weights[i] * load(series[i], block)
        store(result, block, lanes)
    for t in range(whole * LANES, result.size):
        result[t] = 0.0
        for i in range(weights.size):
            result[t] += weights[i] * series[i, t]
    return result


@kernel
def project(rows: Array, weights: Array) -> Array:
    """rows @ weights, without waking a threaded BLAS for so little."""
    result, whole = np.empty(rows.shape[0]), weights.size // LANES
    for i in range(result.size):
        row, lanes = rows[i], zero(weights)
        for block in range(whole):
            lanes += load(row, block) * load(weights, block)
        result[i] = total(lanes)
        for t in range(whole * LANES, weights.size):
            result[i] += row[t] * weights[t]
    return result


@kernel
def geometric(forcing: Array, beta: float, first: float) -> Array:
    """q_0 = first, then q_t = beta q_{t-1} + forcing_t."""
    result = np.empty(forcing.size + 1)
    result[0] = state = first
    for t in range(forcing.size):
        result[t + 1] = state = beta * state + forcing[t]
    return result


@inlined
def standardise(residuals: Array, variance: Array, path: Array) -> float:
    """Put z and 1 / sqrt(h) in `path`; return the sum of ln h, or NaN unless every h is above 0."""
    positive = 0
    for t in range(variance.size):
        positive += variance[t] > 1e-250
        path[1, t] = precision = 1 / np.sqrt(variance[t])
        path[0, t] = residuals[t] * precision
    return sum_of_logs(variance) if positive == variance.size else np.nan
