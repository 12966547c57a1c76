"""Constraints beyond each parameter's bounds: functions of them that must not be negative."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.models.intercept_paths import Path
from mcrep.models.parameters import LEAST_INTERCEPT
from mcrep.numerics.compiler import inlined, shared
from mcrep.numerics.elementary import geometric, taken
from mcrep.numerics.native import Indices, Matrix, Native, Vector, entry, method

# From parameters by name to each condition in words, with a quadratic that is >= 0 if it holds.
Inequalities = Callable[[Mapping[str, Any]], Mapping[str, Any]]


class Constraints(Native):
    """This class has none."""

    remedy = "Change them so that it holds."

    @method
    def at(self, x: Vector) -> tuple[Vector, Matrix]:
        """Their values, and their gradients, a row each."""
        return np.empty(0), np.empty((0, x.size))

    def words(self, i: int) -> str:
        """What the i-th asks."""
        raise IndexError(i)


UNCONSTRAINED = Constraints()


def joined(limits: Sequence[Constraints]) -> Constraints:
    return reduce(_Both, limits) if limits else UNCONSTRAINED


class _Both(Constraints):
    first: Constraints
    second: Constraints

    def __init__(self, first: Constraints, second: Constraints) -> None:
        self.first, self.second = first, second

    @entry
    def at(self, x: Vector) -> tuple[Vector, Matrix]:
        (values, slopes), (more, more_slopes) = self.first.at(x), self.second.at(x)
        return np.concatenate((values, more)), np.concatenate((slopes, more_slopes))


class Quadratics(Constraints):
    """Each is a constant plus terms, which are a factor times one parameter or two."""

    constants: Vector
    factors: Vector
    places: Indices  # three a term: its constraint and its parameters, the second -1 if it has one

    def __init__(
        self, texts: list[str], constants: Array, terms: Mapping[tuple[int, int, int], float]
    ) -> None:
        self._texts, self.constants = texts, constants
        self.factors, self.places = np.array([*terms.values()]), np.ravel([*terms])

    @entry
    def at(self, x: Vector) -> tuple[Vector, Matrix]:
        values, slopes = self.constants.copy(), np.zeros((self.constants.size, x.size))
        for k in range(self.factors.size):
            row, i, j = self.places[3 * k], self.places[3 * k + 1], self.places[3 * k + 2]
            slope = self.factors[k] * (1.0 if j < 0 else x[j])
            values[row] += slope * x[i]
            slopes[row, i] += slope
            if j >= 0:
                slopes[row, j] += self.factors[k] * x[i]
        return values, slopes

    def words(self, i: int) -> str:
        return self._texts[i]


@lru_cache(maxsize=256)
def from_inequalities(
    inequalities: Inequalities, places: tuple[tuple[str, int], ...], where: str
) -> Constraints:
    """`places` has the parameters that they may involve. One that it lacks counts as zero."""

    def at(*changes: tuple[str, float]) -> Array:
        return np.array([*inequalities(defaultdict(float, changes)).values()], dtype=float)

    constants, terms = at(), {}
    for k, (name, i) in enumerate(places):
        up, down = at((name, 1)) - constants, at((name, -1)) - constants
        terms[i, -1], terms[i, i] = (up - down) / 2, (up + down) / 2
        for other, j in places[:k]:
            terms[i, j] = at((name, 1), (other, 1)) - at((other, 1)) - up
    found = sum(3.0 ** (1 + (j >= 0)) * factors for (_, j), factors in terms.items())
    if not np.allclose(constants + found, at(*((name, 3) for name, _ in places))):
        raise TypeError(f"{inequalities} gives more than quadratics in the parameters")
    return Quadratics(
        [text + where for text in inequalities(defaultdict(float))],
        constants,
        {(r, *k): v for k, own in terms.items() for r, v in enumerate(own) if abs(v) > 1e-12},
    )


class AboveZero(Constraints):
    """The variance that is left when every past shock is zero, at the times when it is low."""

    remedy = "Raise omega."
    path: Path
    positions: Indices
    beta: int  # the position of the parameter that smooths the intercept, or -1

    def __init__(self, path: Path, positions: Array, beta: int) -> None:
        self.path, self.positions, self.beta = path, positions, beta

    @entry
    def at(self, x: Vector) -> tuple[Vector, Matrix]:
        own, smooths, beta = taken(x, self.positions), self.beta >= 0, x[self.beta]
        floor, basis = self.path.briefly(own), self.path.slopes(own)
        if smooths:
            floor = smoothed(floor, beta)
        times = _low_points(floor, max(floor.size // (16 * own.size), 1))
        values, slopes = np.empty(times.size), np.zeros((times.size, x.size))
        for i in range(own.size):
            row = smoothed(basis[i], beta) if smooths else basis[i]
            for k in range(times.size):
                slopes[k, self.positions[i]] = row[times[k]]
        by_beta = geometric(floor, beta, floor[0] / (1 - beta)) if smooths else floor
        for k in range(times.size):
            values[k] = floor[times[k]] - LEAST_INTERCEPT
            slopes[k, self.beta] += by_beta[times[k]] * smooths
        return values, slopes

    def words(self, i: int) -> str:
        return "the intercept does not fall to zero or below"


@shared
def smoothed(series: Array, beta: float) -> Array:
    """series / (1 - beta L), after a past at its first value."""
    return geometric(series, beta, series[0] / (1 - beta))[1:]


@inlined
def _low_points(w: Array, stride: int) -> Array:
    """Every `stride`-th time, and the times at and beside each local minimum of w."""
    times, count, due = np.empty(w.size, np.intp), 1, stride
    times[0] = 0
    for t in range(1, w.size):
        low = t < w.size - 1 and w[np.uintp(t - 1)] > w[np.uintp(t)] <= w[np.uintp(t + 1)]
        if low or t == due or t == w.size - 1:
            for time in range(max(t - low, times[count - 1] + 1), t + low + 1):
                times[count], count = time, count + 1
            due += stride * (t == due)
    return times[:count]
