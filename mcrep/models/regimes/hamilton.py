"""Hamilton's filter for two regimes, its derivatives, and Kim's smoother.

A chain is the vector (nu, p11, p22, ln f(0), its derivative in nu). The filter
fills a path with a row a time and the columns below, of which the first three
come in pairs, one for each regime.
"""

import math
from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import inlined, kernel
from mcrep.numerics.elementary import exp, log
from mcrep.numerics.lanes import load, store

NU, P11, P22, CONSTANT, CONSTANT_SLOPE = range(5)
BY_MU = 3  # the rows of a chain's seeds are NU, P11, P22 and this
# z, 1 / sqrt(h), ln(1 + z^2 / (nu - 2)); the probability of regime 1 before and after the return.
Z, PRECISION, SPREAD, PRIOR, POSTERIOR, COLUMNS = 0, 2, 4, 6, 7, 8


@inlined
def ergodic(chain: Array) -> float:
    return float((1 - chain[P22]) / (2 - chain[P11] - chain[P22]))


@inlined
def predicted(posterior: float, chain: Array) -> float:
    return float((1 - chain[P22]) + posterior * (chain[P11] + chain[P22] - 1))


@inlined
def observe(
    e: float, log_a: float, log_b: float, prior: float, chain: Array, path: Array, t: int
) -> tuple[float, float, float, float]:
    """Weigh a residual under the two values of -ln(h) / 2.

    Returns its log-density less the constant, the posterior, and z in each regime.
    """
    nu = chain[NU]
    precision_a, precision_b = exp(log_a), exp(log_b)
    z_a, z_b = e * precision_a, e * precision_b
    if nu == math.inf:
        spread_a, spread_b, power = z_a * z_a, z_b * z_b, 0.5
    else:
        width = 1 / (nu - 2)
        spread_a, spread_b = log(1 + z_a * z_a * width), log(1 + z_b * z_b * width)
        power = 0.5 * (nu + 1)
    density_a, density_b = log_a - power * spread_a, log_b - power * spread_b
    if 0 < prior < 1:
        # Densities are taken relative to the larger one, so that neither underflows.
        ratio = exp(max(-abs(density_a - density_b), -600.0))
        a_leads = density_a >= density_b
        weight_a = prior if a_leads else prior * ratio
        weight = weight_a + ((1 - prior) * ratio if a_leads else 1 - prior)
        density, posterior = max(density_a, density_b) + log(weight), weight_a / weight
    else:
        density, posterior = density_a if prior else density_b, prior
    path[t, Z], path[t, Z + 1] = z_a, z_b
    path[t, PRECISION], path[t, PRECISION + 1] = precision_a, precision_b
    path[t, SPREAD], path[t, SPREAD + 1] = spread_a, spread_b
    path[t, PRIOR], path[t, POSTERIOR] = prior, posterior
    return density, posterior, z_a, z_b


@inlined
def ergodic_derivative(chain: Array, seeds: Array) -> Any:
    share, rate = ergodic(chain), 1 / (2 - chain[P11] - chain[P22])
    return (share * rate) * load(seeds, P11) - ((1 - share) * rate) * load(seeds, P22)


@inlined
def _density_derivative(
    path: Array, t: int, regime: int, chain: Array, seeds: Array, dlog_h: Any
) -> Any:
    z, nu = path[t, Z + regime], chain[NU]
    pull = z if nu == math.inf else (nu + 1) * z / (nu - 2 + z * z)
    by_nu = chain[CONSTANT_SLOPE] + 0.5 * (pull * z * (1 / (nu - 2)) - path[t, SPREAD + regime])
    direct = by_nu * load(seeds, NU) + (pull * path[t, PRECISION + regime]) * load(seeds, BY_MU)
    return direct + (0.5 * pull * z - 0.5) * dlog_h


@inlined
def observe_derivatives(
    path: Array, t: int, chain: Array, seeds: Array, dlog_a: Any, dlog_b: Any, dprior: Any
) -> tuple[Any, Any, Any]:
    """From the derivatives of each ln h: those of the density, the posterior and the next prior."""
    prior, posterior = path[t, PRIOR], path[t, POSTERIOR]
    ddensity_a = _density_derivative(path, t, 0, chain, seeds, dlog_a)
    ddensity_b = _density_derivative(path, t, 1, chain, seeds, dlog_b)
    dodds = (1 / (prior * (1 - prior)) if 0 < prior < 1 else 0.0) * dprior
    score = posterior * ddensity_a + (1 - posterior) * ddensity_b + (posterior - prior) * dodds
    doubt = posterior * (1 - posterior)
    # Dropping what is far below rounding keeps single precision clear of slow subnormal numbers.
    dposterior = (doubt if doubt > 1e-18 else 0.0) * (dodds + ddensity_a - ddensity_b)
    dprior = posterior * load(seeds, P11) - (1 - posterior) * load(seeds, P22)
    return score, dposterior, dprior + (chain[P11] + chain[P22] - 1) * dposterior


@kernel
def hamilton_filter(
    residuals: Array, variances: tuple[Array, Array], chain: Array, calm: Array, path: Array
) -> float:
    """The log-likelihood, for variances that do not depend on the filter.

    `calm` is empty, or else says at each time whether regime 1 is known to hold.
    """
    first, second = variances
    loglik, prior = residuals.size * chain[CONSTANT], ergodic(chain)
    for t in range(residuals.size):
        prior = calm[t] if calm.size else prior
        log_a, log_b = -0.5 * log(first[t]), -0.5 * log(second[t])
        density, posterior, _, _ = observe(residuals[t], log_a, log_b, prior, chain, path, t)
        loglik += density
        prior = predicted(posterior, chain)
    return float(loglik)


@kernel
def hamilton_scores(
    path: Array, chain: Array, seeds: Array, first: Array, second: Array, scores: Array
) -> None:
    """Each observation's score in sixteen parameters, from the Jacobians of the two ln h."""
    dprior = ergodic_derivative(chain, seeds)
    for t in range(path.shape[0]):
        score, _, dprior = observe_derivatives(
            path, t, chain, seeds, load(first, t), load(second, t), dprior
        )
        store(scores, t, score)


@kernel
def smooth(path: Array, chain: Array) -> Array:
    """The probability of regime 1 at each time, given the whole sample."""
    smoothed = path[:, POSTERIOR].copy()
    for t in range(smoothed.size - 2, -1, -1):
        prior, later = path[t + 1, PRIOR], smoothed[t + 1]
        stays = chain[P11] * later / prior if prior > 0 else 0.0
        leaves = (1 - chain[P11]) * (1 - later) / (1 - prior) if prior < 1 else 0.0
        smoothed[t] = min(smoothed[t] * (stays + leaves), 1.0)
    return smoothed


@kernel
def draw_regimes(uniforms: Array, chain: Array) -> Array:
    """A path of the chain, as 0 and 1, that starts from its ergodic distribution."""
    regimes = np.empty(uniforms.size, np.intp)
    calm = ergodic(chain)
    for t in range(uniforms.size):
        regimes[t] = uniforms[t] >= calm
        calm = predicted(1.0 - regimes[t], chain)
    return regimes
