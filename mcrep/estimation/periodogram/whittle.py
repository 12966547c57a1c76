"""The estimates and their standard errors. Each works on a series that is already differenced."""

import itertools
import math
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
from scipy import fft

from mcrep.arrays import Array
from mcrep.models.parameters import Box
from mcrep.numerics.compiler import kernel

_STEP, _CLOSE = 1e-4, 1e-4  # of the differences in d, and a Newton step whose square is negligible
_A_UNIT = 4  # points at which the exact objective is scanned, for each unit of d
_AS_LOW = 0.1  # a minimum that scans this much higher than another may still be the lower


@lru_cache(maxsize=64)
def log_frequencies(length: int, count: int, sine: bool = False, shift: float = 0.0) -> Array:
    """Twice ln(lambda), or twice ln(2 sin(lambda / 2)), less its mean."""
    angles = 2 * np.pi * (np.arange(1, count + 1) + shift) / length
    logs = 2 * np.log(2 * np.sin(angles / 2) if sine else angles)
    return np.asarray(logs - logs.mean())


def periodogram(x: Array, count: int, tapered: bool = False) -> Array:
    """Up to a factor. Hurvich and Chen's (2000) taper mixes each frequency with the next."""
    if tapered:
        w = (fft.rfft if 2 * count + 2 <= x.size else fft.fft)(x)[1 : count + 2]
        w = w[:-1] - np.exp(-1j * np.pi / x.size) * w[1:]
    else:
        w = fft.rfft(x)[..., 1 : count + 1]
    return np.asarray(w.real**2 + w.imag**2)


def gph(x: Array, count: int) -> tuple[float, float]:
    """Geweke and Porter-Hudak's (1983) regression, whose errors have the variance pi^2 / 6."""
    logs = log_frequencies(x.size, count, sine=True)
    spread = float(logs @ logs)
    return -float(logs @ np.log(periodogram(x, count))) / spread, math.pi / math.sqrt(6 * spread)


@kernel
def convex_minimum(powers: Array, logs: Array, low: float, high: float) -> tuple[float, float]:
    """Of ln mean(powers exp(d logs)), with the standard error that its curvature gives."""
    d, curvature, below, above = min(max(0.0, low), high), 0.0, -math.inf, math.inf
    for _ in range(200):
        total = first = second = 0.0
        for j in range(logs.size):
            term = powers[j] * math.exp(d * logs[j])
            total, first, second = (
                total + term,
                first + term * logs[j],
                second + term * logs[j] ** 2,
            )
        slope = first / total
        curvature = max(second / total - slope * slope, 1e-300)
        below, above = (d, above) if slope < 0 else (below, d)
        after = min(max(d - min(max(slope / curvature, -1.0), 1.0), low), high)
        if not abs(after - d) > 1e-10:
            return after if total > 0 else math.nan, 1 / math.sqrt(logs.size * curvature)
        d = after if below < after < above else (below + above) / 2
    return math.nan, math.nan


def exact_local_whittle(x: Array, count: int, low: float, high: float) -> tuple[float, float]:
    """Shimotsu and Phillips's (2005). Its objective has several minima, so it is scanned first."""
    size, first, last = fft.next_fast_len(2 * x.size, real=True), math.floor(low), math.ceil(high)
    slope = -2 * (math.log(2 * np.pi / x.size) + math.lgamma(count + 1) / count)

    def objective(differenced: Array, d: Array) -> Array:
        return np.asarray(np.log(periodogram(differenced, count).sum(axis=-1)) + slope * d)

    def filtered(spectrum: Array, d: Array) -> Array:
        weights = fft.rfft(_weights(d, x.size), size)
        return np.asarray(fft.irfft(weights * spectrum, size)[:, : x.size])

    def near(whole: int, spectrum: Array, d: Array) -> Array:
        return objective(filtered(spectrum, d - whole), d)

    # A whole difference more or less needs no convolution.
    fractions = np.arange(_A_UNIT) / _A_UNIT
    units = _differences(filtered(fft.rfft(x, size), fractions), first, last)
    grid = np.arange(first * _A_UNIT, (last + 1) * _A_UNIT) / _A_UNIT
    heights = objective(units.reshape(grid.size, -1), grid)
    heights[(grid <= low - 1 / _A_UNIT) | (grid >= high + 1 / _A_UNIT)] = np.inf
    padded, found = [np.inf, *heights.tolist(), np.inf], []
    for i in np.flatnonzero(heights <= heights.min() + _AS_LOW).tolist():
        before, here, after = padded[i : i + 3]
        if before >= here <= after:
            bend = before - 2 * here + after
            start = grid[i] + ((before - after) / bend / 2 / _A_UNIT if 0 < bend < np.inf else 0)
            spectrum = fft.rfft(units[(whole := round(grid[i])) - first, 0], size)
            ends = max(grid[i] - 1 / _A_UNIT, low), min(grid[i] + 1 / _A_UNIT, high)
            found.append(_refined(partial(near, whole, spectrum), start, *ends))
    _, d, curvature = min(found, default=(0, math.nan, 0))
    return d, 1 / math.sqrt(count * curvature) if curvature > 0 else math.nan


@kernel
def _weights(orders: Array, count: int) -> Array:
    """`fractional_weights`, a row for each d. It is compiled, since every step needs it anew."""
    weights = np.ones((orders.size, count))
    for i in range(orders.size):
        for lag in range(1, count):
            weights[i, lag] = weights[i, lag - 1] * ((lag - 1 - orders[i]) / lag)
    return weights


@kernel
def _differences(rows: Array, first: int, last: int) -> Array:
    """(1-L)^k of each row, with zeros before it, for k from `first` to `last`."""
    lowest = min(first, 0)
    found = np.empty((max(last, 0) - lowest + 1, *rows.shape))
    for i in range(rows.shape[0]):
        for t in range(rows.shape[1]):
            found[-lowest, i, t] = rows[i, t]
            for k in range(1 - lowest, found.shape[0]):
                found[k, i, t] = found[k - 1, i, t] - (found[k - 1, i, t - 1] if t else 0.0)
            for k in range(-1 - lowest, -1, -1):
                found[k, i, t] = found[k + 1, i, t] + (found[k, i, t - 1] if t else 0.0)
    return found[first - lowest : last - lowest + 1]


def _refined(
    objective: Callable[[Array], Array], d: float, low: float, high: float
) -> tuple[float, float, float]:
    """Newton's method within a bracket. Gives the height, the place and the curvature."""
    d, below, above = min(max(d, low), high), -math.inf, math.inf
    for _ in range(60):
        before, here, after = objective(np.array([d - _STEP, d, d + _STEP])).tolist()
        slope, curvature = (after - before) / (2 * _STEP), (before - 2 * here + after) / _STEP**2
        below, above = (d, above) if slope < 0 else (below, d)
        step = slope / curvature if curvature > 0 else math.copysign(1, slope)
        if not abs((to := min(max(d - step, low), high)) - d) > _CLOSE:
            break
        d = to if below < to < above else (below + above) / 2
    return here, to, curvature


def arfima_whittle(powers: Array, length: int, lags: list[str], box: Box) -> tuple[Array, Array]:
    """Whittle's estimates of d and of the `lags`, ar1 or ma1, which trade off against d."""
    from scipy.optimize import minimize  # slow to import, and most runs do without it

    logs = log_frequencies(length, powers.size, sine=True)
    cosines = np.cos(2 * np.pi * np.arange(1, powers.size + 1) / length)
    signs = np.array([[-1.0 if name == "ar1" else 1.0] for name in lags])

    def shape(values: Array) -> tuple[Array, Array]:
        """The log spectrum and its derivatives, less their means."""
        roots = signs * values[1:, None]
        gains = 1 + 2 * roots * cosines + roots**2
        rows = np.vstack(
            ((signs * np.log(gains)).sum(axis=0), -logs, 2 * (cosines + roots) / gains)
        )
        rows -= rows.mean(axis=1, keepdims=True)
        return rows[0] - values[0] * logs, rows[1:]

    def objective(values: Array) -> tuple[float, Array]:
        spectrum, slopes = shape(values)
        ratios = powers * np.exp(-spectrum)
        return math.log(ratios.sum()), -slopes @ ratios / ratios.sum()

    def search(start: tuple[float, ...]) -> tuple[float, list[float]]:
        values = box.clip(np.array([0.0, *start]))
        residual = powers * np.exp(-shape(np.array([0.0, *values[1:]]))[0])
        values[0] = convex_minimum(residual, logs, box.lower[0], box.upper[0])[0]
        limits, options = list(zip(*box, strict=True)), {"ftol": 1e-14, "gtol": 1e-8}
        found = minimize(objective, values, jac=True, bounds=limits, options=options)
        return found.fun, found.x.tolist()

    values = np.array(min(map(search, itertools.product((-0.6, 0.1, 0.8), repeat=len(lags))))[1])
    free, errors = (box.lower < values) & (values < box.upper), np.full(values.size, np.nan)
    slopes = shape(values)[1][free]
    if free.any() and np.linalg.cond(information := slopes @ slopes.T) < 1e12:
        errors[free] = np.sqrt(np.linalg.inv(information).diagonal())
    return values, errors
