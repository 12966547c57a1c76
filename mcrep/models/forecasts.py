"""Forecasts and long-run levels of the level family, for one regime or several."""

from collections.abc import Sequence

import numpy as np

from mcrep.arrays import Array
from mcrep.models.level_recursion import LevelRecursion, Outlook

ONE_REGIME = np.ones((1, 1, 1))


def expected_squares(outlooks: Sequence[Outlook], chances: Array, moves: Array) -> Array:
    """E e^2 at each step ahead. Exact, since every regime's variance is linear in the squares.

    `chances[s]` holds the regimes' probabilities at step s + 1, and `moves[j]` is the
    transition matrix over j + 1 steps.
    """
    weights = np.transpose([outlook.weights for outlook in outlooks])
    carried = moves[: len(weights)] * weights[:, None, :]
    # A square is large when its regime is turbulent, so it is carried jointly with the regime.
    joint = chances * np.transpose([outlook.settled for outlook in outlooks])
    for step in range(1, len(joint)):
        recent = joint[:step][::-1][: len(carried)]
        joint[step] += np.einsum("ja,jab->b", recent, carried[: len(recent)])
    return np.asarray(joint.sum(axis=1))


def long_run_level(
    recursions: Sequence[LevelRecursion], x: Array, shares: Array, variance: Array
) -> Array:
    """w_t / (1 - sum_j lambda_j), averaged over the regimes with a row of `shares` each.

    Where the unconditional variance does not exist, w_t scaled to the mean of `variance`.
    """
    floors = shares * [recursion.floor(x) for recursion in recursions]
    gaps = np.array([recursion.reversion(x) for recursion in recursions])
    if gaps.min() > 0:
        return np.asarray((floors / gaps[:, None]).sum(axis=0))
    floor = floors.sum(axis=0) if floors.any() else np.ones(variance.size)
    return np.asarray(floor * variance.mean() / floor.mean())
