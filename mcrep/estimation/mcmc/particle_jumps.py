"""Jumps that a particle filter judges, for series on which the proposal is poor.

They are particle marginal Metropolis-Hastings steps (Andrieu, Doucet and Holenstein, 2010).
The first estimate of the likelihood is conditional on the chain's own regimes, which
keeps the posterior exact with any number of particles.
"""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.estimation.mcmc.jumps import Jumps, jumps_about
from mcrep.estimation.mcmc.mixture import density, draw, refitted
from mcrep.estimation.mcmc.particle_filter import NO_PATH, particle_filter
from mcrep.estimation.mcmc.prior import decode
from mcrep.estimation.mcmc.target import Target
from mcrep.models.rs_arfima import SIZE

_TRIES = 6  # proposals for each conditional pass of the filter
_PARTICLES = (16, 32, 64, 128)
_NOISE = 1.4  # the largest standard deviation of a log-likelihood that is wanted
_THINNING, _WORTH = 4, 0.3  # of the draws that fit the mixture: one in four, at this weight
_EM_STEPS = 10


class ParticleJumps:
    def __init__(self, target: Target, jumps: Jumps, particles: int) -> None:
        self._target, self._jumps, self.particles = target, jumps, particles

    @classmethod
    def learnt(
        cls, target: Target, histories: list[Array], spreads: Array, rng: np.random.Generator
    ) -> "ParticleJumps":
        """Fit the proposals to the chains' coordinates, and find how many particles will do."""
        thinned = [history[::_THINNING] for history in histories]
        clouds = [
            part for cloud in thinned for part in np.array_split(cloud, 1 + len(cloud) // 600)
        ]
        free, mixture = jumps_about(target.prior, clouds, spreads / 10)
        points = np.ascontiguousarray(np.concatenate(thinned)[:, free])
        weights = np.full(len(points), _WORTH)
        for _ in range(_EM_STEPS):
            mixture = refitted(mixture, points, weights, 0)
        for particles in _PARTICLES:
            result = cls(target, Jumps(free, mixture), particles)
            logs = [[result._log_posterior(c[-1], rng) for _ in range(4)] for c in clouds[-6:]]
            if np.isfinite(logs).all() and np.var(logs, axis=1, ddof=1).mean() < _NOISE**2:
                break
        return result

    def advance(self, coordinates: Array, regimes: Array, rng: np.random.Generator) -> int:
        """Move both arrays in place, and return the number of jumps made."""
        free, mixture = self._jumps
        direct, reflected = self._densities(coordinates[free])
        mirrored = reflected > direct
        weight = self._log_posterior(coordinates, rng, held=regimes) - math.log(direct + reflected)
        if not math.isfinite(weight):  # no jump could come back
            return 0
        point, there, drawn, made = np.empty(free.size), coordinates.copy(), regimes.copy(), 0
        for _ in range(_TRIES):
            draw(mixture, point, rng)
            direct, reflected = self._densities(point)
            there[free] = point if (reflected > direct) == mirrored else point[mixture.mirror]
            proposed = self._log_posterior(there, rng, drawn=drawn) - math.log(direct + reflected)
            if -rng.exponential() < proposed - weight:
                coordinates[:], regimes[:], weight, made = there, drawn, proposed, made + 1
        return made

    def _densities(self, point: Array) -> tuple[float, float]:
        mixture = self._jumps.mixture
        return density(mixture, point), density(mixture, point[mixture.mirror])

    def _log_posterior(
        self,
        coordinates: Array,
        rng: np.random.Generator,
        held: Array = NO_PATH,
        drawn: Array = NO_PATH,
    ) -> float:
        series, rule, theta = self._target.series, self._target.rule, np.empty(SIZE)
        log_prior = decode(coordinates, self._target.prior, theta)
        if not log_prior > -math.inf:
            return -math.inf
        uniforms, unused = rng.random(series.size + 1), np.empty((series.size, 3))
        return log_prior + particle_filter(
            series, theta, rule, self.particles, uniforms, unused, np.empty((2, 2)), held, drawn
        )
