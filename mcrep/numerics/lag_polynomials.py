"""Arithmetic on power series in the lag operator, by FFT."""

import numpy as np
from scipy import fft

from mcrep.arrays import Array


def multiply(left: Array, right: Array, count: int) -> Array:
    """The first `count` coefficients of a product; also a filter applied to a series."""
    left, right = left[:count], right[:count]
    size = fft.next_fast_len(max(left.size + right.size - 1, count), real=True)
    return np.asarray(fft.irfft(fft.rfft(left, size) * fft.rfft(right, size), size)[:count])


class Filter:
    """`multiply` by `count` weights whose transform is kept, for one series after another."""

    def __init__(self, weights: Array, count: int) -> None:
        self._count, self._size = count, fft.next_fast_len(2 * count - 1, real=True)
        self._spectrum = fft.rfft(weights, self._size)

    def applied(self, series: Array) -> Array:
        product = self._spectrum * fft.rfft(series, self._size)
        return np.asarray(fft.irfft(product, self._size)[: self._count])


def reciprocal(series: Array) -> Array:
    """1 / series to as many terms, by Newton's iteration, which doubles them each round."""
    result = 1 / series[:1]
    while result.size < series.size:
        count = min(2 * result.size, series.size)
        excess = multiply(series, result, count)[result.size :]
        result = np.concatenate((result, -multiply(result, excess, excess.size)))
    return result
