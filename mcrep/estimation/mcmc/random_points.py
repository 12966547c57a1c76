"""Points from which a chain may start."""

import numpy as np

from mcrep.arrays import Array
from mcrep.estimation.mcmc.prior import Prior
from mcrep.models.rs_arfima import ALPHA, BETA, MU, OMEGA, SIZE, STAY, D


def random_start(series: Array, prior: Prior, rng: np.random.Generator) -> Array:
    return _within(_random_point(series, rng), prior)


def _random_point(series: Array, rng: np.random.Generator) -> Array:
    theta = np.empty(SIZE)
    theta[MU:D] = np.sort(rng.choice(series, 2)) * min(rng.uniform(0, 2), 1)
    theta[D] = rng.uniform(0, 0.5)
    persistence = 1 - 10 ** rng.uniform(-2, 0)
    theta[OMEGA:ALPHA] = (1 - persistence) * np.exp(rng.normal(0, 0.5, 2))
    theta[ALPHA:BETA] = persistence * rng.uniform(0.02, 0.3)
    theta[BETA:STAY] = persistence - theta[ALPHA:BETA]
    theta[STAY:] = 1 - 10 ** rng.uniform(-2.5, -0.3, 2)
    if rng.random() < 0.25:  # one regime is a tail of the series
        j, share = rng.integers(2), 10 ** rng.uniform(-3, -1)
        theta[MU + j], theta[MU + 1 - j] = np.quantile(series, 1 - share if j else share), 0.0
        theta[STAY + j], theta[STAY + 1 - j] = 0.5, 1 - share
    return theta


def _within(theta: Array, prior: Prior) -> Array:
    """A point near theta that the prior allows."""
    margin = np.minimum((prior.upper - prior.lower) / 4, 1e-3)
    lower, upper = prior.lower + margin, prior.upper - margin
    theta = np.clip(theta, lower, upper)
    if theta[MU] > theta[MU + 1]:
        theta[MU] = max(theta[MU + 1], prior.lower[MU])
        theta[MU + 1] = theta[MU]
    for terms in ([ALPHA, BETA], [ALPHA + 1, BETA + 1]):
        least = prior.lower[terms]
        excess, room = theta[terms] - least, 0.995 * (1 - least.sum())
        if excess.sum() > room:
            theta[terms] = least + excess * room / excess.sum()
    if prior.one_variance:
        theta[OMEGA + 1] = theta[OMEGA]
    return theta
