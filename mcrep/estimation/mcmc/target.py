"""One series made ready for the sampler: checked, centred and rescaled, with its prior."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mcrep.arrays import Array, checked_series
from mcrep.estimation.likelihood.problem import fewest_points
from mcrep.estimation.mcmc.particle_filter import FIRST, NO_PATH, SHOCK, VARIANCE, particle_filter
from mcrep.estimation.mcmc.prior import SWAPPED, Prior
from mcrep.estimation.mcmc.proposal import fill_proposal
from mcrep.estimation.series_notes import about_the_series
from mcrep.models.parameters import Box
from mcrep.models.rs_arfima import ALPHA, BETA, MU, OMEGA, STAY, D, SwitchingMeanModel
from mcrep.numerics.fractional import exact_rule

PARTICLES = 1024
_CLEAR_GAIN = 2.0  # in log-likelihood
_LEAST_OMEGA = 1e-10  # in the working unit; tied returns would pay without end for a smaller one


class Filtered(NamedTuple):
    """The particle filter's output, in the caller's unit."""

    loglik: float
    first: Array  # the probability of regime 1
    residuals: Array
    variance: Array
    next_regimes: Array  # their probabilities one step after the sample
    next_variances: Array  # each regime's part in the expected variance there


class Target:
    def __init__(self, model: SwitchingMeanModel, box: Box, returns: ArrayLike) -> None:
        self.model, self.box = model, box
        returns = checked_series(returns, "returns", fewest_points(box))
        self.centre, self.scale = float(returns.mean()), _shock_size(returns)
        self.notes = list(about_the_series(returns, self.scale, True, True))
        self.series = (returns - self.centre) / self.scale
        lower, upper = (self.to_working(ends) for ends in box)
        for i in (OMEGA, OMEGA + 1):
            lower[i] = lower[i] or _LEAST_OMEGA * min(upper[i], 1.0)
        if not model.switching:  # the unused mean stays above the other, so that they never cross
            lower[MU + 1] = upper[MU + 1] = 1e100
        self.prior = Prior(lower, upper, float(self.series.std()), not model.garch)
        self.rule = exact_rule(returns.size, lower[D])

    def to_working(self, x: Array) -> Array:
        theta = self.model.expanded(self.model.rescaled(x, 1 / self.scale))
        theta[MU:D] -= self.centre / self.scale
        return theta

    def to_callers(self, thetas: Array) -> Array:
        """The model's own parameters, along the last axis. A fixed one comes back exactly."""
        shifted = thetas.copy()
        shifted[..., MU:D] += self.centre / self.scale
        return self.box.clip(self.model.rescaled(shifted[..., self.model.places], self.scale))

    def central(self, thetas: Array) -> Array:
        """The mean of some draws, with the regimes told apart by the parameter that does it best.

        Where regimes differ in all but their means, the order of the means mixes them
        up, and the plain mean of the draws is a blend that fits like neither.
        """
        best = np.mean(thetas, axis=0)
        if not self.model.switching:
            return np.asarray(best)
        proposal = np.empty((self.series.size + 1, 2))
        to_beat = fill_proposal(self.series, best, proposal) + _CLEAR_GAIN
        lower, upper = self.prior.lower, self.prior.upper
        for i in (OMEGA, ALPHA, BETA, STAY):
            mean = np.where(thetas[:, [i]] > thetas[:, [i + 1]], thetas[:, SWAPPED], thetas).mean(0)
            mean = mean[SWAPPED] if mean[MU] > mean[MU + 1] else mean
            allowed = np.allclose(mean, np.clip(mean, lower, upper), rtol=1e-9, atol=0)
            if allowed and (loglik := fill_proposal(self.series, mean, proposal)) > to_beat:
                best, to_beat = mean, loglik
        return np.asarray(best)

    def filtered(self, x: Array, rng: np.random.Generator, most: int = PARTICLES) -> Filtered:
        length = self.series.size
        out, ahead = np.full((length, 3), np.nan), np.full((2, 2), np.nan)
        loglik = -math.inf
        if np.isfinite(x).all():
            theta, uniforms = self.to_working(x), rng.random(length)
            loglik = particle_filter(
                self.series, theta, self.rule, most, uniforms, out, ahead, NO_PATH, NO_PATH
            )
        return Filtered(
            loglik - length * math.log(self.scale),
            out[:, FIRST].copy(),
            out[:, SHOCK] * self.scale,
            out[:, VARIANCE] * self.scale**2,
            ahead[0],
            ahead[1] * self.scale**2,
        )


def _shock_size(returns: Array) -> float:
    """Like the standard deviation of e, but unmoved by shifts in the mean and by outliers."""
    changes = np.abs(np.diff(returns))
    return float(np.median(changes[changes > 0]) / (math.sqrt(2) * special.ndtri(0.75)))
