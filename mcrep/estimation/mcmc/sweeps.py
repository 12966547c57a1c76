"""Sweeps of the sampler: moves of the regimes, of the parameters, and of both at once."""

import math
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.estimation.mcmc.jumps import Jumps, propose_jump
from mcrep.estimation.mcmc.path_density import Path, copy, fill_shocks, fill_variances, log_chain
from mcrep.estimation.mcmc.prior import Prior, decode, labelled
from mcrep.estimation.mcmc.proposal import carry_over, fill_proposal
from mcrep.estimation.mcmc.regime_moves import fill_steps, flip_segments, redraw_blocks
from mcrep.models.rs_arfima import MU, OMEGA, SIZE, STAY
from mcrep.numerics.compiler import inlined, kernel

NO_REGIME = -1
JUMP = 0
_JITTER = 0.6  # the standard deviation of the log of a step's random size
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
    rng: np.random.Generator,
) -> None:
    """Advance the coordinates `here` and the first path's regimes, a sweep for each row of draws.

    The second path is room for proposals.
    """
    path, trial = paths
    length, chunks = series.size, path.terms.size
    zero = int(np.intp(0))  # for a literal, numba would compile the callees a second time
    theta, proposed, there = np.empty(SIZE), np.empty(SIZE), np.empty(SIZE)
    proposal, other, steps = np.empty((length + 1, 2)), np.empty((length + 1, 2)), np.empty(length)
    log_prior = decode(here, prior, theta)
    copy(path.regimes, trial.regimes, 0, length)
    fill_shocks(series, theta, rule, path.regimes, path.shocks)
    fill_variances(theta, path, zero, chunks)

    for sweep in range(trace.draws.shape[0]):
        jumping = False
        if switching:
            fill_steps(theta, steps)
            if rng.random() < walks.redrawing:
                fill_proposal(series, theta, proposal)
                redraw_blocks(theta, steps, proposal, path, trial, rng)
                jumping = rng.random() < walks.jumping
            flip_segments(theta, steps, path, trial, rng)
        loglik = path.terms.sum()
        log_regimes = log_chain(theta, path.regimes, zero, length)

        # The jump goes first, while the proposal is still that of theta.
        for k in range(0 if jumping else 1, walks.owners.size):
            joint = k == JUMP
            trace.tried[k] += 1
            copy(here, there, 0, SIZE)
            log_hastings = 0.0
            if joint:
                log_hastings = propose_jump(series, prior, jumps, here, there, rng)
            else:
                _step(walks.factors[k], _size_for(walks.owners[k], path.regimes), there, rng)
            new_prior = decode(there, prior, proposed)
            if not new_prior + log_hastings > -math.inf:
                continue
            new_regimes, new_loglik = log_regimes, loglik
            if joint:
                fill_proposal(series, proposed, other)
                log_hastings += carry_over(proposal, other, path.regimes, trial.regimes, rng)
            if joint or _differ(theta, proposed, STAY, SIZE):
                new_regimes = log_chain(proposed, trial.regimes, zero, length)
            refiltered = joint or _differ(theta, proposed, MU, STAY)
            if refiltered:
                if joint or _differ(theta, proposed, MU, OMEGA):
                    fill_shocks(series, proposed, rule, trial.regimes, trial.shocks)
                else:
                    copy(path.shocks, trial.shocks, 0, length)
                new_loglik = fill_variances(proposed, trial, zero, chunks)
            gain = (new_prior - log_prior) + (new_regimes - log_regimes) + (new_loglik - loglik)
            if math.log(rng.random()) < gain + log_hastings:
                trace.accepted[k] += 1
                log_prior, log_regimes, loglik = new_prior, new_regimes, new_loglik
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
