"""What the replications give for one quantity, and two ways to a figure with its error."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from mcrep.arrays import Array

RESAMPLES = 1000
_MOST_BLOCKS = 1000  # a resample draws whole blocks of replications, which keeps it cheap
_FEWER_ABOVE, _FEWER_RESAMPLES = 10_000, 200


class Draws(NamedTuple):
    """Each array has an entry for each replication, which is NaN where there is nothing."""

    estimates: Array
    truth: float = math.nan
    std_errors: Any = math.nan
    p_values: Any = math.nan
    lower: Any = math.nan  # the ends of the estimator's own intervals
    upper: Any = math.nan
    rivals: Any = math.nan  # a row for each other estimator, on the same series

    def only(self, kept: Array) -> "Draws":
        names = ("estimates", "p_values", "lower", "upper")
        fewer: dict[str, Any] = {n: np.where(kept, getattr(self, n), np.nan) for n in names}
        return self._replace(**fewer)


class Averaged(NamedTuple):
    """A function of the mean of one term a replication. Its error is the delta method's."""

    terms: Array  # NaN for a replication that does not count
    outer: Callable[[Any], Any] = lambda mean: mean
    slope: Callable[[float], float] = lambda mean: 1.0
    bounded: bool = False  # so that no replication can dominate
    folded: bool = False  # an absolute value, for which the delta method fails near zero

    def measure(self) -> tuple[float, float]:
        """The value and its Monte Carlo error."""
        terms = self.terms[~np.isnan(self.terms)]
        mean = float(np.mean(terms)) if terms.size else math.nan
        if terms.size < 2:
            return float(self.outer(mean)), math.nan
        error = self.slope(mean) * float(np.std(terms)) / terms.size**0.5
        return float(self.outer(mean)), _folded_spread(mean, error) if self.folded else error

    def resampled(self, series: str) -> Array:
        """The value, then that of each resample of the replications of this series."""
        usable = ~np.isnan(self.terms)
        weights, blocks = _weights(series, usable.size), _blocks(usable.size)
        sums = [np.bincount(blocks, part) for part in (usable, np.where(usable, self.terms, 0))]
        # Not a matrix product, whose threads cost more than they save here.
        count, total = np.einsum("rb,pb->pr", weights, sums)
        return np.broadcast_to(self.outer(total / count), count.shape).copy()

    def is_dominated(self) -> bool:
        """Whether one term in fifty, and at most ten, make up over half of the sum."""
        sizes = np.abs(self.terms[~np.isnan(self.terms)])
        if self.bounded or sizes.size < 20:
            return False
        few = min(max(sizes.size // 50, 1), 10)
        return bool(np.partition(sizes, -few)[-few:].sum() > sizes.sum() / 2)


class Bootstrapped(NamedTuple):
    """Any function of the estimates. Its error is its spread over seeded resamples."""

    terms: Array
    function: Callable[[Array], float]

    def measure(self) -> tuple[float, float]:
        if not (terms := self.terms[~np.isnan(self.terms)]).size:
            return math.nan, math.nan
        if terms.size == 1:
            return self.function(terms), math.nan
        count = _FEWER_RESAMPLES if terms.size > _FEWER_ABOVE else RESAMPLES
        values = self._replace(terms=terms).resampled("", count)
        return float(values[0]), float(np.std(values[1:]))

    def resampled(self, series: str, count: int = RESAMPLES) -> Array:
        usable = ~np.isnan(self.terms)
        terms, blocks = self.terms[usable], _blocks(usable.size)[usable]
        rows = _weights(series, usable.size)[: count + 1].astype(int)
        samples = (np.repeat(terms, row[blocks]) for row in rows)
        return np.array([self.function(sample) if sample.size else math.nan for sample in samples])

    def is_dominated(self) -> bool:
        return False  # nothing is known of how the function weighs them


def _folded_spread(mean: float, spread: float) -> float:
    """The standard deviation of the absolute value of a normal variable."""
    if not abs(mean) < 8 * spread:
        return spread
    r = abs(mean) / spread
    size = math.sqrt(2 / math.pi) * math.exp(-r * r / 2) + r * math.erf(r / math.sqrt(2))
    return spread * math.sqrt(1 + r * r - size * size)


def _blocks(size: int) -> Array:
    return np.arange(size) * min(size, _MOST_BLOCKS) // size


@lru_cache(maxsize=8)
def _weights(series: str, size: int) -> Array:
    """How often each resample draws each block; the first row is the sample itself."""
    blocks, rng = min(size, _MOST_BLOCKS), np.random.default_rng([*series.encode()] or 0)
    draws = rng.integers(blocks, size=(RESAMPLES, blocks))
    draws += blocks * np.arange(RESAMPLES)[:, None]
    counts = np.bincount(draws.ravel(), minlength=draws.size)
    return np.vstack((np.ones(blocks), counts.reshape(draws.shape)))
