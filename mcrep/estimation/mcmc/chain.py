"""One Markov chain: its start, the tuning of its random walks, and its sweeps."""

import math
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.estimation.mcmc.guide import draw_block, fill_guide
from mcrep.estimation.mcmc.path_density import empty_path
from mcrep.estimation.mcmc.prior import ALPHA, BETA, MU, OMEGA, SIZE, STAY, D, Prior, encode
from mcrep.estimation.mcmc.sweeps import NO_REGIME, Trace, Walks, run_sweeps
from mcrep.estimation.mcmc.target import Target

_PILOTS, _PILOT_SWEEPS = 8, 40  # short runs, of which a chain goes on from the best
_CANDIDATES = 8  # random points, of which a pilot starts from the best
_STAGE = 50  # sweeps of the burn-in between tunings
_POINTS_A_CALL = 2_000_000  # compiled code does not notice Ctrl-C
_ACCEPTANCE = 0.3
# Rough posterior standard deviations of the coordinates, times the root of the sample size.
_SPREADS = np.array([2.0, 2.0, 0.8, 3.0, 3.0, 12.0, 12.0, 12.0, 12.0, 12.0, 12.0])


class _Walk(NamedTuple):
    members: list[int]
    owner: int = NO_REGIME
    joint: bool = False


def _plan(prior: Prior, switching: bool) -> list[_Walk]:
    """The walks of a sweep, the joint ones first, over the parameters that are free."""
    free = prior.lower < prior.upper
    free[OMEGA + 1] &= not prior.one_variance
    means, stays = [MU, MU + 1], [STAY, STAY + 1]
    variances = [[OMEGA + j, ALPHA + j, BETA + j] for j in (0, 1)]
    walks = [_Walk([D]), _Walk(means)]
    if prior.one_variance:
        walks.append(_Walk([OMEGA]))
    else:
        walks += 2 * [_Walk(variances[j], j) for j in (0, 1)]
    if switching:
        together = [list(range(SIZE)), stays, *([MU + j, *variances[j], STAY + j] for j in (0, 1))]
        walks = [_Walk(members, joint=True) for members in together] + walks
        walks += [_Walk([MU + j], j) for j in (0, 1)] + 2 * [_Walk([STAY + j], j) for j in (0, 1)]
    walks = [walk._replace(members=[i for i in walk.members if free[i]]) for walk in walks]
    return [walk for walk in walks if walk.members]


class Chain:
    def __init__(self, target: Target, rng: np.random.Generator) -> None:
        self._target, self._rng = target, rng
        length = target.series.size
        self._paths = empty_path(length), empty_path(length)
        self.regimes = self._paths[0].regimes
        self.coordinates = encode(self._guess())
        self._plan = _plan(target.prior, target.model.switching)
        self._spreads = _SPREADS / math.sqrt(length)
        self._sizes = np.array([2.4 / math.sqrt(len(walk.members)) for walk in self._plan])
        self.walks = self._walks(np.diag(self._spreads**2))

    def warm_up(self, sweeps: int) -> None:
        """Burn in, and fit the walks to the later half of the draws. After this they are fixed."""
        if self._target.model.switching:  # a chain can stay for good at a minor mode
            pilots = [self._pilot() for _ in range(_PILOTS)]
            _, self.coordinates, self.regimes[:] = max(pilots, key=lambda pilot: pilot[0])
        history = np.empty((0, SIZE))
        for stage, done in enumerate(range(0, sweeps, _STAGE)):
            trace = self.run(min(_STAGE, sweeps - done))
            excess = (trace.accepted - _ACCEPTANCE * trace.tried) / (trace.tried + 5)
            self._sizes *= np.exp(3 * excess / math.sqrt(1 + stage / 2))
            history = np.concatenate((history[len(trace.draws) // 2 :], trace.coordinates))
            deviations = history - history.mean(axis=0)
            # The first guess counts as a stage of draws, which keeps the matrix definite.
            scatter = np.einsum("ti,tj->ij", deviations, deviations)
            scatter += np.diag(_STAGE * np.minimum(self._spreads**2, deviations.var(axis=0) + 1e-8))
            self.walks = self._walks(scatter / (len(history) + _STAGE))

    def run(self, sweeps: int) -> Trace:
        target, count = self._target, len(self._plan)
        tables = np.empty((sweeps, SIZE)), np.empty((sweeps, SIZE))
        totals = np.zeros(target.series.size), np.zeros(count), np.zeros(count)
        batch = 1 + _POINTS_A_CALL // target.series.size
        for done in range(0, sweeps, batch):
            part = Trace(tables[0][done : done + batch], tables[1][done : done + batch], *totals)
            run_sweeps(
                target.series,
                target.rule,
                target.prior,
                self.walks,
                self.coordinates,
                self._paths,
                target.model.switching,
                part,
                self._rng,
            )
        return Trace(*tables, *totals)

    def _walks(self, covariance: Array) -> Walks:
        factors = np.zeros((len(self._plan), SIZE, SIZE))
        for factor, walk, size in zip(factors, self._plan, self._sizes, strict=True):
            block = np.ix_(walk.members, walk.members)
            factor[block] = size * np.linalg.cholesky(covariance[block])
        owners = np.array([walk.owner for walk in self._plan], dtype=np.intp)
        return Walks(factors, owners, sum(walk.joint for walk in self._plan))

    def _guess(self) -> Array:
        return _within(_random_point(self._target.series, self._rng), self._target.prior)

    def _pilot(self) -> tuple[float, Array, Array]:
        """The guide's log-likelihood at the end of a short run, its coordinates and its regimes."""
        series = self._target.series
        guide = np.empty((series.size + 1, 2))
        candidates = [self._guess() for _ in range(_CANDIDATES)]
        best = max(candidates, key=lambda theta: fill_guide(series, theta, guide))
        fill_guide(series, best, guide)
        draw_block(guide, self._paths[1].regimes, self.regimes, 0, series.size, self._rng)
        self.coordinates = encode(best)
        last = self.run(_PILOT_SWEEPS).draws[-1]
        return fill_guide(series, last, guide), self.coordinates, self.regimes.copy()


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
