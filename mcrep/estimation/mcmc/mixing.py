"""How well chains have mixed, after Vehtari, Gelman, Simpson, Carpenter and Buerkner (2021).

Both measures split each chain in two and work on the normal scores of the
draws' ranks, so that heavy tails do not upset them. Draws have a row a chain.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft, special

from mcrep.arrays import Array


class Mixing(NamedTuple):
    ess: float
    rhat: float


def mixing(draws: Array) -> Mixing:
    """The effective size of all the draws together, and split R-hat."""
    half = draws.shape[1] // 2
    halves = np.concatenate((draws[:, :half], draws[:, -half:]))
    if not np.ptp(halves, axis=1).any():
        return Mixing(1.0, math.inf)
    scores = _normal_scores(halves)
    covariances = _autocovariances(scores).mean(axis=0)
    within = covariances[0] * half / (half - 1)
    overall = covariances[0] + scores.mean(axis=1).var(ddof=1)
    correlations = 1 - (within - covariances) / overall
    correlations[0] = 1.0
    time = max(_correlation_time(correlations), 1 / math.log10(scores.size))
    return Mixing(scores.size / time, math.sqrt(overall / within))


def _normal_scores(draws: Array) -> Array:
    """Ties, which every rejected move makes, share their mean rank."""
    _, positions, counts = np.unique(draws.ravel(), return_inverse=True, return_counts=True)
    ranks = np.cumsum(counts) - (counts - 1) / 2
    scores: Array = special.ndtri((ranks - 3 / 8) / (draws.size + 1 / 4))
    return np.reshape(scores[positions], draws.shape)


def _autocovariances(chains: Array) -> Array:
    length = chains.shape[1]
    size = fft.next_fast_len(2 * length, real=True)
    spectrum = np.abs(fft.rfft(chains - chains.mean(axis=1, keepdims=True), size)) ** 2
    return np.asarray(fft.irfft(spectrum, size)[:, :length] / length)


def _correlation_time(correlations: Array) -> float:
    """Geyer's rule: sums of neighbouring lags count while they are positive, and never rise."""
    pairs = correlations[: correlations.size // 2 * 2].reshape(-1, 2).sum(axis=1)
    return float(2 * np.maximum(np.minimum.accumulate(pairs), 0).sum() - 1)
