"""The level family's forecasts, which are exact: every variance is linear in past squares."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.models.volatility.level.level_terms import BY_ALPHA, BY_BETA, BY_D, BY_PHI, BY_TAU, Row
from mcrep.numerics.elementary import geometric
from mcrep.numerics.fractional import fractional_weights
from mcrep.numerics.lag_polynomials import multiply


class Outlook(NamedTuple):
    """The variances ahead if all squares after the sample were zero, and lambda_1, lambda_2, ..."""

    settled: Array
    weights: Array


def outlook(
    values: Row, lags: int, squares: Array, h: float, floor: float, final: float, horizon: int
) -> Outlook:
    """`h` and `floor` are the last h_t and w_t, and w_t tends to `final`. GARCH has no `lags`."""
    beta = values[BY_BETA]
    fading = beta ** np.arange(horizon)
    floors = final + (floor - final) * beta * fading
    if not lags:
        first = values[BY_ALPHA] * squares[-1] + beta * (h - floor)
        return Outlook(floors + first * fading, values[BY_ALPHA] * fading)
    memory = values[BY_TAU] * fractional_weights(values[BY_D], lags + 1)
    memory[0] = 1.0
    weights = geometric(values[BY_PHI] * memory[:-1] - memory[1:], beta, -1.0)[1:]
    past = squares[np.maximum(np.arange(squares.size - lags, squares.size), 0)]
    return Outlook(
        floors + multiply(weights, past, lags + horizon - 1)[lags - 1 :], weights[:horizon]
    )


def expected_squares(outlooks: Sequence[Outlook], chances: Array, moves: Array) -> Array:
    """E e^2 at each step ahead, from an outlook for each regime."""
    weights = np.transpose([outlook.weights for outlook in outlooks])
    carried = moves[: len(weights)] * weights[:, None, :]
    # A square is large when its regime is turbulent, so it is carried jointly with the regime.
    joint = chances * np.transpose([outlook.settled for outlook in outlooks])
    for step in range(1, len(joint)):
        recent = joint[:step][::-1][: len(carried)]
        joint[step] += np.einsum("ja,jab->b", recent, carried[: len(recent)])
    return np.asarray(joint.sum(axis=1))
