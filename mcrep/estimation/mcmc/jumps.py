"""Proposals that do not start from where the chain is, and so can cross the posterior at once.

A jump draws fifteen points from a mixture that was fitted to the rough posterior
(the prior times the rough likelihood), and picks one by its importance weight.
It is a multiple-try independence step, reversible under the rough posterior.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.estimation.mcmc.mixture import Mixture, density, draw, make_mixture, refitted, reflect
from mcrep.estimation.mcmc.prior import SWAPPED, Prior, decode, free_coordinates
from mcrep.estimation.mcmc.rough_likelihood import empty_proposals, rough_logliks
from mcrep.models.rs_arfima import OMEGA, SIZE
from mcrep.numerics.borrowed import borrowed
from mcrep.numerics.compiler import kernel
from mcrep.numerics.lanes import LANES

_COMPONENTS = 8
_BATCH = 96 * LANES  # the draws of one round of fitting
_LEAST_EFFICIENCY = 0.15  # weights are flattened until they are worth this share of their number
_ROUNDS_KEPT = 4


class Jumps(NamedTuple):
    free: Array  # the places of the mixture's coordinates among all eleven
    mixture: Mixture


@kernel
def _weigh(
    series: Array,
    prior: Prior,
    jumps: Jumps,
    points: Array,
    given: int,
    proposals: Array,
    rng: np.random.Generator,
) -> tuple[Array, Array]:
    """Draw all but the `given` first of sixteen points. Returns rough log posteriors and weights.

    A point or its mirror image is taken, whichever names the regimes as the first point does.
    """
    (free, mixture), prior, points, rng = borrowed((jumps, prior, points, rng))
    coordinates, image, thetas = np.zeros(SIZE), np.empty(free.size), np.empty((LANES, SIZE))
    posteriors, weights, mirrored = np.empty(LANES), np.empty(LANES), False
    for lane in range(LANES):
        point = points[lane]
        if lane >= given:
            draw(mixture, point, rng)
        reflect(mixture, point, image)
        direct, reflected = density(mixture, point), density(mixture, image)
        if lane < given:
            mirrored = reflected > direct
        for i in range(free.size):
            if (reflected > direct) != mirrored:
                point[i] = image[i]
            coordinates[free[i]] = point[i]
        posteriors[lane] = decode(coordinates, prior, thetas[lane])
        weights[lane] = -math.log(direct + reflected)
    logliks = rough_logliks(series, thetas, proposals)
    for lane in range(LANES):
        posteriors[lane] += logliks[lane]
        weights[lane] += posteriors[lane]
        if not math.isfinite(weights[lane]):
            weights[lane] = -math.inf
    return posteriors, weights


@kernel
def propose_jump(
    series: Array,
    prior: Prior,
    jumps: Jumps,
    here: Array,
    there: Array,
    proposals: Array,
    rng: np.random.Generator,
) -> tuple[float, int]:
    """Fill `there`. Returns the log Hastings ratio, which is -inf if the chain must stay, and the
    lane of `proposals` that belongs to `there`. The first belongs to `here`.
    """
    free, points = jumps.free, np.empty((LANES, jumps.free.size))
    for i in range(free.size):
        points[0, i] = here[free[i]]
    one = int(np.intp(1))  # for a literal, numba would compile `_weigh` a second time
    posteriors, weights = _weigh(series, prior, jumps, points, one, proposals, rng)
    if weights[0] == -math.inf:  # no jump could come back
        return -math.inf, 0
    top, chosen, fresh = weights.max(), 0, 0.0
    for lane in range(LANES):
        weights[lane] = math.exp(weights[lane] - top)
        if lane:
            fresh += weights[lane]
            if rng.random() * fresh < weights[lane]:
                chosen = lane
    if not rng.random() * (fresh - weights[chosen] + weights[0]) < fresh:
        return -math.inf, 0
    for i in range(free.size):
        there[free[i]] = points[chosen, i]
    return float(posteriors[0] - posteriors[chosen]), chosen


def jumps_about(prior: Prior, clouds: Sequence[Array], spreads: Array) -> Jumps:
    """A component for each cloud of coordinates, widened by `spreads`."""
    free = np.flatnonzero(free_coordinates(prior))
    mirror = SWAPPED.copy()
    if prior.one_variance:
        mirror[[OMEGA, OMEGA + 1]] = OMEGA, OMEGA + 1
    if not np.isin(mirror[free], free).all():  # a value held in one regime tells them apart
        mirror = np.arange(SIZE)
    centres = np.array([cloud.mean(axis=0)[free] for cloud in clouds])
    gaps = [cloud[:, free] - centre for cloud, centre in zip(clouds, centres, strict=True)]
    scales = np.array([np.einsum("ti,tj->ij", gap, gap) / len(gap) for gap in gaps])
    scales += np.diag(spreads[free] ** 2)
    places = np.searchsorted(free, mirror[free])
    return Jumps(free, make_mixture(places, np.ones(len(clouds)), centres, scales))


def trained(
    series: Array, prior: Prior, jumps: Jumps, rounds: int, rng: np.random.Generator
) -> Jumps:
    """Bring the mixture nearer to the rough posterior, by adaptive importance sampling."""
    recent: list[tuple[Array, Array]] = []
    unused = empty_proposals(series.size)
    for _ in range(rounds):
        points = np.empty((_BATCH, jumps.free.size))
        sixteens = points.reshape(-1, LANES, jumps.free.size)
        logs = np.concatenate(
            [_weigh(series, prior, jumps, p, 0, unused, rng)[1] for p in sixteens]
        )
        if (possible := np.isfinite(logs)).any():
            weights, flattened = _counts(logs[possible])
            batch = points[possible][weights > 0.02], weights[weights > 0.02]
            recent = [*recent[-1 if flattened else 1 - _ROUNDS_KEPT :], batch]
            points, weights = (np.concatenate(part) for part in zip(*recent, strict=True))
            for _ in range(2):
                jumps = Jumps(jumps.free, refitted(jumps.mixture, points, weights, _COMPONENTS))
    return jumps


def _counts(logs: Array) -> tuple[Array, bool]:
    """Weights that add up to their effective number, and whether they were much flattened."""
    power = 1.0
    while True:
        weights = np.exp(power * (logs - logs.max()))
        weights *= weights.sum() / np.sum(weights**2)
        if weights.sum() >= _LEAST_EFFICIENCY * logs.size:
            return weights, power < 0.5
        power *= 0.8
