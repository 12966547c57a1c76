"""How many chains run, for how long, and what is tried when they do not mix."""

import math
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.estimation.mcmc.chain import Chain
from mcrep.estimation.mcmc.jumps import jumps_about, trained
from mcrep.estimation.mcmc.mixing import Mixing, mixing
from mcrep.estimation.mcmc.particle_jumps import ParticleJumps
from mcrep.estimation.mcmc.sweeps import Trace
from mcrep.estimation.mcmc.target import Target
from mcrep.models.settings import Settings

_FIXED = 2, 1000  # chains, and sweeps of burn-in, when the user gives the sweeps
_OPEN = 4, 400  # and when the sampler chooses them
_FIRST_SWEEPS = 500
# A chain's limit: as many sweeps as make this many points, but within the two counts.
_MOST_POINTS, _LIMITS = 64_000_000, (2000, 16_000)
# Stricter than `converged`, so that a run does not stop on a lucky estimate.
_ENOUGH = Mixing(ess=200, rhat=1.03)
_FAR_OFF = Mixing(ess=50, rhat=1.1)
_PATIENCE = 4000  # sweeps before the particle filter is tried, even if the plain jumps succeed
_PILOTS = 16
_MOST_ROUNDS, _SWEEPS_A_ROUND = 20, 33  # of fitting the jumps, which is part of the burn-in


class Draws(NamedTuple):
    thetas: Array  # by chain, sweep and parameter
    second: Array  # their share in regime 2, at each time
    warmup: int  # the sweeps that each chain made before them


def sample(target: Target, settings: Settings, rng: np.random.Generator) -> Draws:
    """Settings that are given hold exactly. Without `sweeps`, chains run until they have mixed."""
    count, warmup = _OPEN if settings.sweeps is None else _FIXED
    warmup = warmup if settings.warmup is None else settings.warmup
    chains = _warm_chains(target, settings.chains or count, warmup, rng)
    sweeps = settings.sweeps or _FIRST_SWEEPS
    limit = settings.sweeps or int(np.clip(_MOST_POINTS // target.series.size, *_LIMITS))
    kept = [chain.run(sweeps) for chain in chains]
    discarded: list[Array] = []  # they still show where the modes are
    while sweeps < limit and not _meets(worst := _worst(target, kept), _ENOUGH):
        longer = min(2 * sweeps, limit)
        far_off = sweeps > _FIRST_SWEEPS and not _meets(worst, _FAR_OFF)
        histories = [trace.coordinates for trace in kept]
        needed = far_off and (sweeps >= _PATIENCE or any(chain.jumps_fail for chain in chains))
        if target.model.switching and (needed or chains[0].particle_jumps):
            jumps = ParticleJumps.learnt(target, discarded + histories, chains[0].spreads, rng)
            for chain in chains:
                chain.particle_jumps = jumps
        if far_off and settings.warmup is None and longer < limit:  # the burn-in was too short
            for chain, history in zip(chains, histories, strict=True):
                chain.warm_up(_FIRST_SWEEPS, history[sweeps // 2 :])
            discarded += histories
            warmup += sweeps + _FIRST_SWEEPS
            kept = [chain.run(longer) for chain in chains]
        else:
            kept = [_extended(*pair, longer - sweeps) for pair in zip(chains, kept, strict=True)]
        sweeps = longer
    second = np.mean([trace.second for trace in kept], axis=0) / sweeps
    return Draws(np.array([trace.draws for trace in kept]), second, warmup)


def _extended(chain: Chain, trace: Trace, sweeps: int) -> Trace:
    more = chain.run(sweeps)
    return more._replace(
        draws=np.vstack((trace.draws, more.draws)),
        coordinates=np.vstack((trace.coordinates, more.coordinates)),
        second=trace.second + more.second,
    )


def _warm_chains(target: Target, count: int, warmup: int, rng: np.random.Generator) -> list[Chain]:
    chains = [Chain(target, rng) for _ in range(count)]
    if target.model.switching:
        clouds = [cloud for chain in chains for cloud in chain.scout(math.ceil(_PILOTS / count))]
        jumps = jumps_about(target.prior, clouds, chains[0].spreads)
        if jumps.free.size:
            rounds = min(warmup // _SWEEPS_A_ROUND, _MOST_ROUNDS)
            jumps = trained(target.series, target.prior, jumps, rounds, rng)
            for chain in chains:
                chain.adopt(jumps)
    for chain in chains:
        chain.warm_up(warmup)
    return chains


def _worst(target: Target, traces: list[Trace]) -> Mixing:
    thetas = np.array([trace.draws for trace in traces])
    free = np.array(target.model.places)[target.box.lower < target.box.upper]
    measures = [_ENOUGH, *(mixing(thetas[:, :, i]) for i in free)]
    return Mixing(min(m.ess for m in measures), max(m.rhat for m in measures))


def _meets(measured: Mixing, wanted: Mixing) -> bool:
    return measured.ess >= wanted.ess and measured.rhat <= wanted.rhat
