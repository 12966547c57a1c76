"""One step of an optimiser: the maximum of a quadratic inside linear constraints."""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import inlined
from mcrep.numerics.native import Matrix, Native, Vector, method

_SLACK = 1e-13


@inlined
def copy(source: Array, target: Array) -> None:
    for i in range(source.size):
        target[i] = source[i]


@inlined
def dot(left: Array, right: Array) -> float:
    result = 0.0
    for i in range(left.size):
        result += left[i] * right[i]
    return result


@inlined
def quadratic_form(matrix: Array, vector: Array) -> float:
    result = 0.0
    for i in range(vector.size):
        result += vector[i] * dot(matrix[i], vector)
    return result


@inlined
def add_secant(
    secants: Array, move: Array, fall: Array, before: Array, information: Array, matrix: Array
) -> None:
    """Add a move to the recent ones, and make their BFGS updates in `matrix`, the information.

    Along the move the gradient had this `fall`, and the information was at first as `before`.
    `secants` keeps the moves, and then the part of each fall that the information did not explain.
    """
    moves, surprises, size = secants[: len(secants) // 2], secants[len(secants) // 2 :], move.size
    for i in range(size):
        for pair in range(moves.shape[0] - 1):
            moves[pair, i], surprises[pair, i] = moves[pair + 1, i], surprises[pair + 1, i]
        explained = 0.5 * (dot(before[i], move) + dot(information[i], move))
        moves[-1, i], surprises[-1, i] = move[i], fall[i] - explained
    image, change = np.empty(size), np.empty(size)
    for pair in range(moves.shape[0]):
        move = moves[pair]
        for i in range(size):
            image[i] = dot(matrix[i], move)
            change[i] = dot(information[i], move) + surprises[pair, i]
        expected, seen = dot(move, image), dot(move, change)
        if not expected > 0:
            continue
        # Powell's blend keeps the matrix positive definite where the surface is not concave.
        share = 1.0 if seen >= 0.2 * expected else 0.8 * expected / (expected - seen)
        seen = share * seen + (1 - share) * expected
        for i in range(size):
            left = (share * change[i] + (1 - share) * image[i]) / seen
            for j in range(size):
                right = share * change[j] + (1 - share) * image[j]
                matrix[i, j] += left * right - image[i] * image[j] / expected


@inlined
def _whitener(curvature: Array, ridge: Array, lower: Array, upper: Array) -> Array:
    """W with W'W the inverse of the free part of curvature + diag(ridge); zero for the rest."""
    free, size = np.empty(ridge.size, np.int64), 0
    for i in range(ridge.size):
        free[size], size = i, size + (lower[i] < upper[i])
    factor = np.zeros((size, size))
    whitener = np.zeros((size, ridge.size))
    for i in range(size):
        row = free[i]
        whitener[i, row] = 1.0
        for j in range(i + 1):
            value = curvature[row, free[j]] + (ridge[row] if i == j else 0.0)
            for k in range(j):
                value -= factor[i, k] * factor[j, k]
            if j < i:
                factor[i, j] = value / factor[j, j]
                for k in range(ridge.size):
                    whitener[i, k] -= factor[i, j] * whitener[j, k]
            else:  # rounding can leave a pivot of a singular matrix below zero
                factor[i, i] = math.sqrt(max(abs(value), ridge[row]))
        for k in range(ridge.size):
            whitener[i, k] /= factor[i, i]
    return whitener


@inlined
def _split(normal: Array, held: Array, count: int) -> tuple[Array, Array]:
    """Write `normal` as a combination of the first `count` rows of `held` plus a remainder."""
    basis = np.empty((count + 1, normal.size))
    triangle = np.zeros((count + 1, count + 1))
    for i in range(count + 1):
        for k in range(normal.size):
            basis[i, k] = held[i, k] if i < count else normal[k]
        for j in range(i):
            triangle[j, i] = dot(basis[j], basis[i]) / dot(basis[j], basis[j])
            for k in range(normal.size):
                basis[i, k] -= triangle[j, i] * basis[j, k]
    shares = np.empty(count)
    for i in range(count - 1, -1, -1):
        shares[i] = triangle[i, count]
        for j in range(i + 1, count):
            shares[i] -= triangle[i, j] * shares[j]
    return shares, basis[count]


@inlined
def _worst_violation(
    step: Array, x: Array, lower: Array, upper: Array, values: Array, slopes: Array
) -> tuple[int, float]:
    """Constraints are numbered: lower bounds, upper bounds, then the general ones."""
    size = x.size
    worst, shortfall = -1, _SLACK
    for i in range(2 * size + values.size):
        if i < size:
            room = x[i] + step[i] - lower[i]
        elif i < 2 * size:
            room = upper[i - size] - x[i - size] - step[i - size]
        else:
            room = values[i - 2 * size]
            for k in range(size):
                room += slopes[i - 2 * size, k] * step[k]
        if -room > shortfall:
            worst, shortfall = i, -room
    return worst, shortfall


class Steps(Native):
    @method
    def constrained(
        self,
        x: Vector,
        gradient: Vector,
        curvature: Matrix,
        damping: float,
        scales: Vector,
        lower: Vector,
        upper: Vector,
        values: Vector,
        slopes: Matrix,
    ) -> tuple[Vector, float]:
        """Maximise g's - s'(curvature + ridge)s / 2 with values + slopes s >= 0, in the box.

        The ridge is `damping` times the diagonal matrix of `scales`.
        Returns x + s and the gain that `curvature` alone predicts there. This is the
        dual method of Goldfarb and Idnani (1983): start at the free maximum, then take
        on the most violated constraint, letting go of any whose multiplier reaches zero.
        """
        size, ridge = x.size, np.empty(x.size)
        for k in range(size):
            ridge[k] = damping * scales[k]
        whitener = _whitener(curvature, ridge, lower, upper)
        rank = whitener.shape[0]
        step = np.zeros(size)
        for i in range(rank):
            pull = dot(whitener[i], gradient)
            for k in range(size):
                step[k] += pull * whitener[i, k]
        held, labels = np.empty((rank + 1, rank)), np.empty(rank + 1, np.int64)
        multipliers, normal = np.empty(rank + 1), np.empty(rank)
        count = size - size  # a literal zero would compile `_split` twice
        for _ in range(10 * size):
            worst, shortfall = _worst_violation(step, x, lower, upper, values, slopes)
            if worst < 0:
                break
            for i in range(rank):
                if worst < 2 * size:
                    normal[i] = whitener[i, worst % size] * (1.0 if worst < size else -1.0)
                else:
                    normal[i] = dot(whitener[i], slopes[worst - 2 * size])
            multiplier = 0.0
            while True:
                shares, direction = _split(normal, held, count)
                reach = dot(direction, direction)
                independent = count < rank and reach > 1e-20 * dot(normal, normal)
                length, released = shortfall / reach if independent else np.inf, -1
                for i in range(count):
                    if shares[i] > 0 and multipliers[i] / shares[i] < length:
                        length, released = multipliers[i] / shares[i], i
                if not length < np.inf:
                    break
                for i in range(rank if independent else 0):
                    for k in range(size):
                        step[k] += length * direction[i] * whitener[i, k]
                for i in range(count):
                    multipliers[i] -= length * shares[i]
                multiplier += length
                shortfall -= length * reach
                if released < 0:
                    for k in range(rank):
                        held[count, k] = normal[k]
                    labels[count], multipliers[count] = worst, multiplier
                    count += 1
                    break
                count -= 1
                for k in range(rank):
                    held[released, k] = held[count, k]
                labels[released], multipliers[released] = labels[count], multipliers[count]
            if not length < np.inf:
                break
        target = np.empty(size)
        for k in range(size):
            target[k] = min(max(x[k] + step[k], lower[k]), upper[k])
        for label in labels[:count]:  # land on a bound exactly
            if label < 2 * size:
                target[label % size] = lower[label] if label < size else upper[label - size]
        for k in range(size):
            step[k] = target[k] - x[k]
        return target, dot(gradient, step) - 0.5 * quadratic_form(curvature, step)
