"""The derivatives of `level_filter`: forward for each observation, and backward for their sum."""

import numpy as np

from mcrep.arrays import Array
from mcrep.models.volatility.level.level_filter import PRECISION, Q
from mcrep.models.volatility.level.level_terms import BETA, FIRST, KAPPA, A, B, C, D
from mcrep.numerics.blocks import BLOCK, load, store, zero
from mcrep.numerics.compiler import inlined
from mcrep.numerics.window import lagged

Known = tuple[Array, Array, Array, Array, Array, int, bool, float]
_INVERSE = FIRST  # the row for 1 / h, since q_0 multiplies no series


@inlined
def level_jacobian(
    known: Known,
    slopes: Array,
    chain: Array,
    intercept_jacobian: Array,
    jacobian: Array,
) -> None:
    """Fill `jacobian` with the derivatives of ln h_t. The coefficients' are `slopes` @ `chain`."""
    x, v, v_by_d, path, coefficients, lags, inside, first_by_omega = known
    q, precision = path[Q], path[PRECISION]
    length, beta, b, c = precision.size, coefficients[BETA], coefficients[B], coefficients[C]
    # The series that each coefficient multiplies, in the Jacobian's precision.
    by = np.empty((D + 1, length), jacobian.dtype)
    for t in range(length):
        by[BETA, t], by[A, t] = q[t], x[t]
    for t in range(length):
        by[B, t], by[C, t] = v[t + 1], v[t]
    for t in range(length):
        by[D, t], by[_INVERSE, t] = b * v_by_d[t + 1] + c * v_by_d[t], precision[t] * precision[t]
    reach = min(lags, length)
    for t in range(reach):
        by[KAPPA, t] = -x[0]
    for t in range(length - reach):
        by[KAPPA, np.uintp(reach + t)] = -x[t]
    seeds, moves = np.empty((D + 1, BLOCK), jacobian.dtype), int(intercept_jacobian.shape[1] > 1)
    for block in range(jacobian.shape[0]):
        for term in range(D + 1):
            seed = zero(chain)
            for i in range(slopes.shape[1]):
                seed += slopes[term, i] * load(chain, block * slopes.shape[1] + i)
            store(seeds, term, seed)
        by_beta, by_a, by_b, by_c = (
            load(seeds, BETA),
            load(seeds, A),
            load(seeds, B),
            load(seeds, C),
        )
        by_kappa, by_d, intercept = load(seeds, KAPPA), load(seeds, D), intercept_jacobian[block]
        dq = load(seeds, FIRST) + first_by_omega * load(intercept, 0)
        for t in range(length):
            dintercept = load(intercept, t * moves)
            push = by[BETA, t] * by_beta + by[A, t] * by_a + by[B, t] * by_b + by[C, t] * by_c
            push = push + by[D, t] * by_d + by[KAPPA, t] * by_kappa
            dq = beta * dq + (push + dintercept if inside else push)
            store(
                jacobian, block * length + t, (dq if inside else dq + dintercept) * by[_INVERSE, t]
            )


@inlined
def level_adjoint(
    known: Known,
    weights: Array,
) -> tuple[Array, Array]:
    """The derivatives of sum_t weights_t ln h_t in the coefficients, and in each omega_t."""
    x, v, v_by_d, path, coefficients, lags, inside, first_by_omega = known
    q, precision = path[Q], path[PRECISION]
    beta, b, c = coefficients[BETA], coefficients[B], coefficients[C]
    by_omega = np.empty(weights.size)
    by_q = by_beta = by_a = by_b = by_c = by_kappa = by_d = 0.0
    for back in range(weights.size):
        t = np.uintp(weights.size - 1 - back)
        later = t + np.uintp(1)
        by_h = weights[t] * precision[t] * precision[t]
        by_q = beta * by_q + by_h
        by_omega[t] = by_q if inside else by_h
        by_beta, by_a = by_beta + by_q * q[t], by_a + by_q * x[t]
        by_b, by_c = by_b + by_q * v[later], by_c + by_q * v[t]
        by_kappa -= by_q * lagged(x, weights.size - 1 - back - lags)
        by_d += by_q * (b * v_by_d[later] + c * v_by_d[t])
    by_omega[0] += beta * by_q * first_by_omega
    return np.array((by_beta, by_a, by_b, by_c, by_kappa, beta * by_q, by_d)), by_omega
