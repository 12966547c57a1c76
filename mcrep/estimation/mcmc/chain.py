"""One Markov chain: its start, the tuning of its random walks, and its sweeps."""

import math
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.estimation.mcmc.jumps import Jumps, jumps_about
from mcrep.estimation.mcmc.particle_jumps import ParticleJumps
from mcrep.estimation.mcmc.path_density import empty_path
from mcrep.estimation.mcmc.prior import Prior, encode, free_coordinates
from mcrep.estimation.mcmc.proposal import draw_block, fill_proposal
from mcrep.estimation.mcmc.random_points import random_start
from mcrep.estimation.mcmc.sweeps import JUMP, NO_REGIME, Trace, Walks, room_for, run_sweeps
from mcrep.estimation.mcmc.target import Target
from mcrep.models.rs_arfima import ALPHA, BETA, MU, OMEGA, SIZE, STAY, D

_PILOT_SWEEPS = 40
_CANDIDATES = 8  # random points, of which a pilot starts from the best
_STAGE = 50  # sweeps of the burn-in between tunings
_POINTS_A_CALL = 2_000_000  # compiled code does not notice Ctrl-C
_ACCEPTANCE = 0.3
_LEAST_JUMPING, _MOST_JUMPING = 0.05, 0.8
_USUAL_REDRAWING, _MOST_REDRAWING, _ENOUGH_JUMPS = 0.45, 0.9, 0.15  # shares of the sweeps
# Rough posterior standard deviations of the coordinates, times the root of the sample size.
_SPREADS = np.array([2.0, 2.0, 0.8, 3.0, 3.0, 12.0, 12.0, 12.0, 12.0, 12.0, 12.0])


class _Walk(NamedTuple):
    members: list[int]
    owner: int = NO_REGIME


class _Pilot(NamedTuple):
    loglik: float  # the proposal's, at the end
    coordinates: Array  # of the later half of the sweeps
    regimes: Array


def _plan(prior: Prior, switching: bool) -> list[_Walk]:
    """The walks of a sweep, over the parameters that are free, after a place for the jump."""
    free = free_coordinates(prior)
    variances = [[OMEGA + j, ALPHA + j, BETA + j] for j in (0, 1)]
    walks = [_Walk([D]), _Walk([MU, MU + 1])]
    if prior.one_variance:
        walks.append(_Walk([OMEGA]))
    else:
        walks += [_Walk(variances[j], j) for j in (0, 1)] + [_Walk(list(range(OMEGA, STAY)))]
        walks += [_Walk([ALPHA + j], j) for j in (0, 1)]  # near zero, alpha has a scale of its own
    if switching:
        walks += [_Walk([MU + j], j) for j in (0, 1)] + [_Walk([STAY + j], j) for j in (0, 1)]
    walks = [walk._replace(members=[i for i in walk.members if free[i]]) for walk in walks]
    return [_Walk([D]), *(walk for walk in walks if walk.members)]


class Chain:
    def __init__(self, target: Target, rng: np.random.Generator) -> None:
        self._target, self._rng = target, rng
        length = target.series.size
        self._paths = empty_path(length), empty_path(length)
        self.regimes = self._paths[0].regimes
        self.coordinates = encode(random_start(target.series, target.prior, rng))
        self._plan = _plan(target.prior, target.model.switching)
        self.spreads = _SPREADS / math.sqrt(length)
        self._sizes = np.array([2.4 / math.sqrt(len(walk.members)) for walk in self._plan])
        self._jumps = jumps_about(target.prior, [self.coordinates[None]], self.spreads)  # unused
        self._redrawing, self._jumping = 1.0, 0.0
        self.particle_jumps: ParticleJumps | None = None
        self.walks = self._walks(np.diag(self.spreads**2))

    def scout(self, pilots: int) -> list[Array]:
        """Go on from the best of some short runs, and return where each of them went."""
        runs = [self._pilot() for _ in range(pilots)]
        best = max(runs, key=lambda run: run.loglik)
        self.coordinates, self.regimes[:] = best.coordinates[-1].copy(), best.regimes
        return [run.coordinates for run in runs]

    def adopt(self, jumps: Jumps) -> None:
        self._jumps, self._redrawing, self._jumping = jumps, _USUAL_REDRAWING, _MOST_JUMPING
        self.walks = self.walks._replace(redrawing=self._redrawing, jumping=self._jumping)

    @property
    def jumps_fail(self) -> bool:
        """Whether the burn-in accepted under about one jump in twenty."""
        return self._jumping < _MOST_JUMPING

    def warm_up(self, sweeps: int, history: Array | None = None) -> None:
        """Burn in, and fit the walks to the later half of the draws. After this they are fixed.

        `history` has the coordinates of earlier sweeps to learn from.
        """
        history = np.empty((0, SIZE)) if history is None else history
        tried = jumped = 1.0
        for stage, done in enumerate(range(0, sweeps, _STAGE)):
            trace = self.run(min(_STAGE, sweeps - done))
            excess = (trace.accepted - _ACCEPTANCE * trace.tried) / (trace.tried + 5)
            self._sizes *= np.exp(3 * excess / math.sqrt(1 + stage / 2))
            if self._jumping:  # jumps are dear, so make few where they fail, or where few will do
                tried, jumped = tried + trace.tried[JUMP], jumped + trace.accepted[JUMP]
                self._jumping = min(max(15 * jumped / tried, _LEAST_JUMPING), _MOST_JUMPING)
                wanted = min(_ENOUGH_JUMPS * tried / jumped, _MOST_REDRAWING)
                self._redrawing = _USUAL_REDRAWING if self.jumps_fail else wanted
            history = np.concatenate((history[len(trace.draws) // 2 :], trace.coordinates))
            deviations = history - history.mean(axis=0)
            # The first guess counts as a stage of draws, which keeps the matrix definite.
            scatter = np.einsum("ti,tj->ij", deviations, deviations)
            scatter += np.diag(_STAGE * np.minimum(self.spreads**2, deviations.var(axis=0) + 1e-8))
            self.walks = self._walks(scatter / (len(history) + _STAGE))

    def run(self, sweeps: int) -> Trace:
        target, count = self._target, len(self._plan)
        tables = np.empty((sweeps, SIZE)), np.empty((sweeps, SIZE))
        totals = np.zeros(target.series.size), np.zeros(count), np.zeros(count)
        batch, room = 1 + _POINTS_A_CALL // target.series.size, room_for(target.series.size)
        if self.particle_jumps:  # the more a pass of the filter costs, the fewer are made
            batch = min(batch, self.particle_jumps.particles)
        for done in range(0, sweeps, batch):
            if self.particle_jumps:
                self.particle_jumps.advance(self.coordinates, self.regimes, self._rng)
            part = Trace(tables[0][done : done + batch], tables[1][done : done + batch], *totals)
            run_sweeps(
                target.series,
                target.rule,
                target.prior,
                self.walks,
                self._jumps,
                self.coordinates,
                self._paths,
                target.model.switching,
                part,
                room,
                self._rng,
            )
        return Trace(*tables, *totals)

    def _walks(self, covariance: Array) -> Walks:
        factors = np.zeros((len(self._plan), SIZE, SIZE))
        for factor, walk, size in zip(factors, self._plan, self._sizes, strict=True):
            block = np.ix_(walk.members, walk.members)
            factor[block] = size * np.linalg.cholesky(covariance[block])
        owners = np.array([walk.owner for walk in self._plan], dtype=np.intp)
        return Walks(factors, owners, float(self._redrawing), float(self._jumping))

    def _pilot(self) -> _Pilot:
        series, prior = self._target.series, self._target.prior
        proposal = np.empty((series.size + 1, 2))
        candidates = [random_start(series, prior, self._rng) for _ in range(_CANDIDATES)]
        best = max(candidates, key=lambda theta: fill_proposal(series, theta, proposal))
        fill_proposal(series, best, proposal)
        draw_block(proposal, self._paths[1].regimes, self.regimes, 0, series.size, self._rng)
        self.coordinates = encode(best)
        trace = self.run(_PILOT_SWEEPS)
        later = trace.coordinates[_PILOT_SWEEPS // 2 :]
        return _Pilot(fill_proposal(series, trace.draws[-1], proposal), later, self.regimes.copy())
