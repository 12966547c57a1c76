"""From the level family's parameters to its ARCH weights and to `level_filter`'s coefficients."""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import inlined, kernel

# The parameters, in the order in which they are passed and their derivatives returned.
NAMES = ("d", "tau", "phi", "beta", "alpha")
BY_D, BY_TAU, BY_PHI, BY_BETA, BY_ALPHA = range(5)
# Positions in the vector of coefficients. FIRST is q_0.
BETA, A, B, C, KAPPA, FIRST, D = range(7)

Row = tuple[float, ...]  # of the parameters
_Weight = tuple[float, float, float, float, float]  # lambda_j and its derivatives


@inlined
def _first_weight(values: Row) -> _Weight:
    d, tau, phi, beta = values[BY_D], values[BY_TAU], values[BY_PHI], values[BY_BETA]
    return tau * d + phi - beta, tau, d, 1.0, -1.0


@inlined
def _next_weight(
    j: int, weight: _Weight, pi: float, slope: float, values: Row
) -> tuple[_Weight, float, float]:
    """Move lambda, pi and pi's derivative from lag j to lag j + 1."""
    d, tau, phi, beta = values[BY_D], values[BY_TAU], values[BY_PHI], values[BY_BETA]
    share = 1 / (j + 1)
    next_pi, next_slope = pi * ((j - d) * share), slope * ((j - d) * share) - pi * share
    following = (
        beta * weight[0] + tau * (next_pi - phi * pi),
        beta * weight[1] + tau * (next_slope - phi * slope),
        beta * weight[2] + (next_pi - phi * pi),
        beta * weight[3] - tau * pi,
        beta * weight[4] + weight[0],
    )
    return following, next_pi, next_slope


@inlined
def deciding_weights(values: Row, lags: int, sources: Array, size: int) -> tuple[Array, Array]:
    """The lambda_j whose signs settle those of all the others (Conrad and Haag 2006).

    lambda_j - beta lambda_{j-1} = tau pi_{j-1} (f_j - phi), and f_j = (j - 1 - d) / j rises
    to one. Once it has passed both phi and -beta, no later weight can be the first negative one.
    The gradients are in `size` parameters, among which `values` stand at `sources`.
    """
    gap = max(1 - max(values[BY_PHI], -values[BY_BETA]), 1e-9)
    count = min(math.ceil((1 + values[BY_D]) / gap) + 2, lags)
    weights, gradients = np.empty(count), np.zeros((count, size))
    weight, pi, slope = _first_weight(values), values[BY_D], 1.0
    for j in range(count):
        weights[j] = weight[0]
        for i in range(4):
            if sources[i] < size:
                gradients[j, sources[i]] = weight[i + 1]
        weight, pi, slope = _next_weight(j + 1, weight, pi, slope, values)
    return weights, gradients


@kernel
def recursion_terms(
    values: Row, long_memory: bool, inside: bool, before: float, omega: float, lags: int
) -> tuple[Array, Array, float]:
    """The coefficients after a past of squares `before` and of intercepts `omega`.

    Also their derivatives, and that of q_0 in `omega`.
    """
    tau, phi, beta = values[BY_TAU], values[BY_PHI], values[BY_BETA]
    terms, slopes = np.zeros(7), np.zeros((7, 5))
    terms[BETA], slopes[BETA, BY_BETA], slopes[D, BY_D] = beta, 1.0, 1.0
    if long_memory:
        terms[A], slopes[A, BY_PHI], slopes[A, BY_BETA] = phi - beta, 1.0, -1.0
        terms[B], slopes[B, BY_TAU] = tau, 1.0
        terms[C], slopes[C, BY_TAU], slopes[C, BY_PHI] = -tau * phi, -phi, -tau
        weight, pi, slope = _first_weight(values), values[BY_D], 1.0
        whole = by_d = by_tau = by_phi = by_beta = 0.0
        for j in range(1, lags + 1):
            whole, by_d, by_tau = whole + weight[0], by_d + weight[1], by_tau + weight[2]
            by_phi, by_beta = by_phi + weight[3], by_beta + weight[4]
            weight, pi, slope = _next_weight(j, weight, pi, slope, values)
        # kappa is what lambda_{N+1} would be if pi stopped at lag N.
        terms[KAPPA], terms[FIRST] = weight[0] - tau * pi, before * whole
        for i, lost in enumerate((tau * slope, pi, 0.0, 0.0)):
            slopes[KAPPA, i] = weight[i + 1] - lost
        for i, value in enumerate((by_d, by_tau, by_phi, by_beta)):
            slopes[FIRST, i] = before * value
        by_omega = 1 / (1 - beta) if inside else 0.0
        slopes[FIRST, BY_BETA] += omega * by_omega * by_omega
    else:  # GARCH starts from h_0 = e_0^2
        terms[A], slopes[A, BY_ALPHA] = values[BY_ALPHA], 1.0
        terms[FIRST] = before
        by_omega = 0.0 if inside else -1.0
    terms[FIRST] += omega * by_omega
    return terms, slopes, by_omega
