"""The formulas of the statistics, each as the terms whose mean it is a function of."""

import math
from statistics import NormalDist
from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.statistics.draws import Averaged, Draws


def root_mean_square(values: Array) -> Averaged:
    return Averaged(values**2, np.sqrt, lambda mean: 0.5 / math.sqrt(mean) if mean else 0.0)


def centred(values: Array) -> Array:
    usable = values[~np.isnan(values)]
    return values - usable.mean() if usable.size else values


def share(hits: Array, *known: Any) -> Averaged:
    """Of the replications in which none of `known` is missing."""
    missing = np.any(np.broadcast_arrays(hits & False, *map(np.isnan, known)), axis=0)
    return Averaged(np.where(missing, np.nan, hits), bounded=True)


def constant(draws: Draws) -> Averaged:
    return Averaged(0 * draws.estimates, lambda _: draws.truth, lambda _: math.nan)


def quantile(values: Array, level: float) -> Averaged:
    """It moves with the share of values below it, by the slope of the sample's quantiles there."""
    if not (usable := values[~np.isnan(values)]).size:
        return Averaged(values)
    below = share(values <= _quantiles(usable, level), values)
    observed, reach = np.nanmean(below.terms), 2 * math.sqrt(level * (1 - level) / usable.size)
    ends = np.clip([level - reach, level + reach], 0, 1)
    slope = float(np.ptp(_quantiles(usable, ends)) / np.ptp(ends))
    # The sample may not reach that far out, or may be infinite there.
    if usable.size * min(level, 1 - level) < 1 or math.isinf(slope):
        slope = math.nan

    def outer(mean: Any) -> Any:
        levels = np.clip(level + (observed - np.nan_to_num(mean, nan=float(observed))), 0, 1)
        return _quantiles(usable, levels)

    return below._replace(outer=outer, slope=lambda _: slope)


def _quantiles(values: Array, levels: Any) -> Any:
    """NumPy's, whose interpolation gives NaN beside an infinite value."""
    if np.isfinite(values).all():
        return np.quantile(values, levels)
    low, high = (np.quantile(values, levels, method=end) for end in ("lower", "higher"))
    return np.where(
        np.isinf(low) | np.isinf(high), low + high, np.quantile(np.nan_to_num(values), levels)
    )


def rejections(draws: Draws, level: float) -> Averaged:
    """A p-value at the level rejects, as that of an exact test must, however it was rounded."""
    return share(draws.p_values <= level * (1 + 1e-9), draws.p_values)


def t_rejections(draws: Draws) -> Averaged:
    # An estimate of zero, on its bound, has no standard error but plainly does not reject.
    errors = np.where(draws.estimates == 0, 0.0, draws.std_errors)
    return share(np.abs(draws.estimates) > _critical(0.95) * errors, draws.estimates, errors)


def intervals(draws: Draws, level: float) -> tuple[Array, Array]:
    """The estimator's own, if it ever gives one, and otherwise the normal ones."""
    if not (np.isnan(draws.lower) | np.isnan(draws.upper)).all():
        return draws.lower, draws.upper
    reach = _critical(level) * draws.std_errors
    return draws.estimates - reach, draws.estimates + reach


def _critical(level: float) -> float:
    return 1.96 if level == 0.95 else NormalDist().inv_cdf((1 + level) / 2)


def coverage(draws: Draws, level: float) -> Averaged:
    lower, upper = intervals(draws, level)
    return share((lower <= draws.truth) & (draws.truth <= upper), lower, upper)


def width(draws: Draws, level: float) -> Averaged:
    lower, upper = intervals(draws, level)
    return Averaged(upper - lower)


def efficiency(draws: Draws) -> Averaged:
    """The rival's variance over ours, on the series where both have an estimate."""
    (rival,) = draws.rivals
    theirs, ours = centred(rival + 0 * draws.estimates), centred(draws.estimates + 0 * rival)
    if np.isnan(ours).all():
        return Averaged(ours)
    variance = np.nanmean(ours**2)
    ratio = np.nanmean(theirs**2) / variance
    return Averaged(ratio + (theirs**2 - ratio * ours**2) / variance)


def lowest(draws: Draws) -> Averaged:
    """A failed fit loses, and a tie is split, so that the shares add up to one."""
    everyone = np.vstack((draws.estimates, draws.rivals))
    winners = everyone == np.fmin.reduce(everyone)
    return Averaged(winners[0] / winners.sum(axis=0), bounded=True)
