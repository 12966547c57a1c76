"""Sweeps of the sampler: moves of the regimes, of the parameters, and of both at once."""

import math
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.estimation.mcmc.jumps import Jumps, propose_jump
from mcrep.estimation.mcmc.path_density import Path, copy, fill_shocks, fill_variances, log_chain
from mcrep.estimation.mcmc.prior import Prior, decode, labelled
from mcrep.estimation.mcmc.proposal import carry_over, fill_proposal
from mcrep.estimation.mcmc.regime_moves import (
    fill_second,
    fill_steps,
    find_edges,
    flip_segments,
    redraw_blocks,
)
from mcrep.estimation.mcmc.rough_likelihood import empty_proposals, take_proposal
from mcrep.models.rs_arfima import MU, OMEGA, SIZE, STAY, D
from mcrep.numerics.borrowed import borrowed
from mcrep.numerics.compiler import inlined, kernel

NO_REGIME = -1
JUMP = 0
_JITTER = 0.6  # the standard deviation of the log of a step's random size
_FEW_SEGMENTS = 150  # with more, a move of the means is quicker through the whole filter
_PRIOR_POINTS = 4  # roughly what the prior is worth to a regime


class Walks(NamedTuple):
    """Random walks in the coordinates. A step is a factor times standard normals.

    Every sweep tries them all, with the regimes held. The first is no walk but the jump, which
    carries the regimes along, and whose factor is not used.
    """

    factors: Array
    owners: Array  # the regime whose own parameters a walk moves, or NO_REGIME
    redrawing: float  # the share of sweeps that make the dear moves, which need the proposal
    jumping: float  # the share of those sweeps that try the jump


class Trace(NamedTuple):
    """What a run adds to. `draws` and `second` are labelled, and `coordinates` are not."""

    draws: Array
    coordinates: Array
    second: Array  # sweeps spent in the second regime, at each time
    tried: Array
    accepted: Array


Room = tuple[Array, ...]


def room_for(length: int) -> Room:
    """The arrays that a sweep works in."""
    points, proposals = np.empty((3, SIZE)), np.empty((2, length + 1, 2))
    edges = np.empty(length + 1, np.intp)
    return *points, *proposals, empty_proposals(length), *np.empty((2, length)), edges


@kernel
def _step(factor: Array, size: float, there: Array, rng: np.random.Generator) -> None:
    size *= math.exp(_JITTER * rng.standard_normal())
    for j in range(SIZE):
        if factor[j, j] != 0:
            normal = size * rng.standard_normal()
            for i in range(j, SIZE):
                there[i] += factor[i, j] * normal


@inlined
def _differ(left: Array, right: Array, start: int, stop: int) -> bool:
    different = False
    for i in range(start, stop):
        different |= left[i] != right[i]
    return different


@inlined
def _size_for(owner: int, regimes: Array) -> float:
    """The fewer points a regime has, the longer the steps of its parameters."""
    if owner == NO_REGIME:
        return 1.0
    second = 0
    for t in range(regimes.size):
        second += regimes[t]
    points = second if owner else regimes.size - second
    return math.sqrt((regimes.size / 2 + _PRIOR_POINTS) / (points + _PRIOR_POINTS))


@inlined
def _shift_means(
    theta: Array, proposed: Array, steps: Array, effects: Array, shocks: Array, moved: Array
) -> None:
    """The shocks are linear in the means."""
    both = theta[MU] - proposed[MU]
    second = theta[MU + 1] - proposed[MU + 1] - both
    for t in range(shocks.size):
        moved[t] = shocks[t] + both * steps[t] + second * effects[t]


@kernel
def run_sweeps(
    series: Array,
    rule: Array,
    prior: Prior,
    walks: Walks,
    jumps: Jumps,
    here: Array,
    paths: tuple[Path, Path],
    switching: bool,
    trace: Trace,
    room: Room,
    rng: np.random.Generator,
) -> None:
    """Advance the coordinates `here` and the first path's regimes, a sweep for each row of draws.

    The second path is room for proposals.
    """
    series, rule, prior, walks, jumps = borrowed((series, rule, prior, walks, jumps))
    here, (path, trial), trace, room, rng = borrowed((here, paths, trace, room, rng))
    theta, proposed, there, proposal, other, proposals, steps, effects, edges = room
    length, chunks = series.size, path.terms.size
    zero = int(np.intp(0))  # for a literal, numba would compile the callees a second time
    log_prior = decode(here, prior, theta)
    fill_steps(theta, steps)
    copy(path.regimes, trial.regimes, 0, length)
    fill_shocks(series, theta, rule, path.regimes, path.shocks)
    fill_variances(theta, path, zero, chunks)

    for sweep in range(trace.draws.shape[0]):
        jumping, log_jump, lane, segments = False, 0.0, zero, 0
        if switching:
            if rng.random() < walks.redrawing:
                jumping = rng.random() < walks.jumping
                if jumping:  # it does not depend on the regimes, and gives the proposal in passing
                    copy(here, there, 0, SIZE)
                    log_jump, lane = propose_jump(series, prior, jumps, here, there, proposals, rng)
                    take_proposal(proposals, zero, proposal)
                else:
                    fill_proposal(series, theta, proposal)
                redraw_blocks(theta, steps, proposal, path, trial, rng)
            flip_segments(theta, steps, path, trial, rng)
        loglik = path.terms.sum()
        log_regimes = log_chain(theta, path.regimes, zero, length)

        # The jump goes first, while the proposal is still that of theta.
        for k in range(0 if jumping else 1, walks.owners.size):
            joint = k == JUMP
            trace.tried[k] += 1
            log_hastings = log_jump if joint else 0.0
            if not joint:
                copy(here, there, 0, SIZE)
                _step(walks.factors[k], _size_for(walks.owners[k], path.regimes), there, rng)
            new_prior = decode(there, prior, proposed)
            if not new_prior + log_hastings > -math.inf:
                continue
            new_regimes, new_loglik = log_regimes, loglik
            if joint:
                take_proposal(proposals, lane, other)
                log_hastings += carry_over(proposal, other, path.regimes, trial.regimes, rng)
            if joint or _differ(theta, proposed, STAY, SIZE):
                new_regimes = log_chain(proposed, trial.regimes, zero, length)
            refiltered = joint or _differ(theta, proposed, MU, STAY)
            if refiltered:
                shifted = not joint and theta[D] == proposed[D] and _differ(theta, proposed, MU, D)
                if shifted and not segments:  # until d or the regimes change, `effects` then holds
                    segments = find_edges(path.regimes, edges)
                    if segments < _FEW_SEGMENTS:
                        fill_second(steps, path.regimes, edges, segments, effects)
                if shifted and segments < _FEW_SEGMENTS:
                    _shift_means(theta, proposed, steps, effects, path.shocks, trial.shocks)
                elif joint or _differ(theta, proposed, MU, OMEGA):
                    fill_shocks(series, proposed, rule, trial.regimes, trial.shocks)
                else:
                    copy(path.shocks, trial.shocks, 0, length)
                new_loglik = fill_variances(proposed, trial, zero, chunks)
            gain = (new_prior - log_prior) + (new_regimes - log_regimes) + (new_loglik - loglik)
            if math.log(rng.random()) < gain + log_hastings:
                trace.accepted[k] += 1
                log_prior, log_regimes, loglik = new_prior, new_regimes, new_loglik
                if joint or theta[D] != proposed[D]:
                    fill_steps(proposed, steps)
                    segments = 0
                copy(there, here, 0, SIZE)
                copy(proposed, theta, 0, SIZE)
                if refiltered:
                    path, trial = trial, path
            if joint:
                copy(path.regimes, trial.regimes, 0, length)

        for i in range(SIZE):
            trace.draws[sweep, i], trace.coordinates[sweep, i] = labelled(theta, i), here[i]
        crossed, second, regimes = np.uint8(theta[MU] > theta[MU + 1]), trace.second, path.regimes
        for t in range(length):
            second[t] += regimes[t] ^ crossed
