"""Starica and Granger's (2005) intervals of homogeneity: stretches that one linear model fits."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_toeplitz
from scipy.special import kolmogi

from mcrep.arrays import Array, checked_series
from mcrep.diagnostics.inputs import oldest_first
from mcrep.errors import positive_number, whole_number

SHORTEST_BLOCK = 20
LONGEST = 200_000  # each step refits the whole interval
FREQUENCIES_A_LAG = 64  # the grid on which the supremum is taken


@dataclass(frozen=True)
class Interval:
    """The points `x[start:stop]`, and the statistic of the attempt to extend them."""

    start: int
    stop: int
    statistic: float


def homogeneity_intervals(
    x: ArrayLike,
    first: int = 700,
    step: int = 100,
    window: int = 250,
    ar_order: int = 0,
    critical: float | None = None,
) -> list[Interval]:
    """Starica and Granger's (2005) search for stretches that one autoregression with a mean fits.

    An interval grows while its model fits the latest window. A window that is rejected opens the
    next interval, so neighbours overlap.

    Parameters
    ----------
    x : array_like
        The series. One with dates is taken oldest first. The test sees a change of mean or of
        autocorrelation: to find changes of volatility, pass absolute returns.
    first : int, default 700
        The length of the first interval before it grows.
    step : int, default 100
        The number of points by which an interval grows.
    window : int, default 250
        The number of points on which its model is tested.
    ar_order : int, default 0
        The order of the autoregression.
    critical : float, optional
        The statistic above which a window is rejected. By default, the 5% value.

    Returns
    -------
    list of Interval
        Each has a `start` and a `stop`, as in `x[start:stop]`, and the `statistic` that ended it.

    Examples
    --------
    >>> import numpy as np
    >>> from mcrep import diagnostics
    >>> x = np.random.default_rng(0).standard_normal(2000) * np.repeat([1, 3], 1000)
    >>> [(i.start, i.stop) for i in diagnostics.homogeneity_intervals(abs(x), critical=1)]
    [(0, 1000), (850, 2000)]
    """
    _check_settings(step, window, ar_order)
    stop = whole_number("first", first, window, LONGEST)
    limit = critical_value(window) if critical is None else positive_number("critical", critical)
    values = oldest_first(x, first + 1, LONGEST)
    intervals: list[Interval] = []
    start = 0
    while True:
        statistic = _extension_statistic(values, start, stop, step, window, ar_order)
        if stop == values.size:
            return [*intervals, Interval(start, stop, statistic)]
        end = min(stop + step, values.size)
        if statistic > limit:
            intervals.append(Interval(start, stop, statistic))
            start = end - window
        stop = end


def homogeneity_statistic(
    x: ArrayLike, start: int, stop: int, step: int = 100, window: int = 250, ar_order: int = 0
) -> float:
    """How badly the model of `x[start:stop]` fits the `window` points that end `step` later.

    The window ends with the series if that is sooner.
    """
    _check_settings(step, window, ar_order)
    values = oldest_first(x, window, LONGEST)
    whole_number("stop", stop, max(window - step, SHORTEST_BLOCK), values.size)
    whole_number("start", start, 0, stop - max(SHORTEST_BLOCK, 4 * ar_order))
    return _extension_statistic(values, start, stop, step, window, ar_order)


def critical_value(window: int) -> float:
    """At 5%. Root `window` times the statistic tends to sqrt(2) pi sup |Brownian bridge|."""
    return float(math.pi * math.sqrt(2 / window) * kolmogi(0.05))


def _check_settings(step: int, window: int, ar_order: int) -> None:
    whole_number("window", window, SHORTEST_BLOCK, 10_000)
    whole_number("step", step, 1, window)
    whole_number("ar_order", ar_order, 0, window // 4)


def _extension_statistic(
    values: Array, start: int, stop: int, step: int, window: int, ar_order: int
) -> float:
    block = checked_series(values[start:stop], f"values at positions {start} to {stop - 1}", 0)
    mean, sd = block.mean(), block.std()
    whitening, noise_variance = _yule_walker((block - mean) / sd, ar_order)
    end = min(stop + step, values.size)
    # Centred on the model's mean, not its own, so that a shift shows as a peak at frequency 0.
    noise = np.convolve((values[end - window : end] - mean) / sd, whitening)
    covariances = np.correlate(noise, noise, "full")[noise.size :] / window
    # The periodogram less its mean integrates to 2 sum_h covariance_h sin(h frequency) / h.
    weights = np.append(0, covariances / np.arange(1, noise.size))
    sines = np.fft.rfft(weights, 2 * FREQUENCIES_A_LAG * window).imag
    return float(2 * np.abs(sines).max() / noise_variance)


def _yule_walker(centred: Array, order: int) -> tuple[Array, float]:
    """The filter that turns the fitted autoregression into its noise, and the noise's variance."""
    n = centred.size
    covariances = np.array([centred[j:] @ centred[: n - j] for j in range(order + 1)]) / n
    slopes = solve_toeplitz(covariances[:-1], covariances[1:]) if order else np.empty(0)
    whitening = np.append(1, -slopes)
    return whitening, float(whitening @ covariances)
