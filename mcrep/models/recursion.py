"""A volatility at work on one sample: its variances, derivatives, constraints and starts."""

from abc import ABC, abstractmethod
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.errors import InputError
from mcrep.models.composed import Composed
from mcrep.models.constraints import AboveZero, Constraints, Inequalities, from_inequalities
from mcrep.models.intercept_paths import Path
from mcrep.models.parameters import LEAST_INTERCEPT, Box
from mcrep.numerics.compiler import inlined
from mcrep.numerics.elementary import combine, project, taken
from mcrep.numerics.jacobians import Coefficients, packed
from mcrep.numerics.native import Blocks, IndexMatrix, Matrix, Native, Vector, method

Groups = list[list[Array]]  # of starting points; a local search starts from the best of each group
Z, PRECISION = range(2)  # the first rows of a pass's work


class Pass(NamedTuple):
    """One regime's recursion over the sample."""

    x: Array
    regime: int
    residuals: Array
    work: Array

    def row(self, i: int) -> Array:
        return self.work[i * self.residuals.size : (i + 1) * self.residuals.size]


class Recursion(Native, ABC):
    """A model's volatility over a sample of one length, for each of its regimes.

    A pass leaves `room` numbers as its work: z_t, 1 / sqrt(h_t), and what its derivatives need.
    """

    length: int
    room: int
    regressors: Matrix
    values: Coefficients
    path: Path
    positions: IndexMatrix  # of each regime's intercept among the parameters
    packed_path: Blocks
    smoothing = False  # whether beta smooths the intercept

    def __init__(self, model: Composed, length: int, regressors: Array | None) -> None:
        self.model, self.length, self.positions = model, length, model.intercept_positions
        self.regressors = np.empty((0, length)) if regressors is None else regressors
        self.path, self.regimes = model.intercept.path(length), range(model.scheme.count)

    def prepare(self) -> None:
        self.packed_path = self.path.packed(len(self.model.index), self.positions)

    @method
    @abstractmethod
    def run(self, x: Vector, regime: int, residuals: Vector, work: Vector) -> float:
        """The sum of ln h_t, which is not finite unless every variance is finite and positive."""

    @method
    @abstractmethod
    def differentiate(
        self, x: Vector, regime: int, residuals: Vector, work: Vector, jacobian: Blocks
    ) -> None:
        """Fill `jacobian` with the derivatives of ln h_t."""

    @method
    @abstractmethod
    def gradient(
        self, x: Vector, regime: int, residuals: Vector, work: Vector, weights: Vector
    ) -> Vector:
        """That of sum_t weights_t ln h_t."""

    @method
    def intercept_jacobian(self, own: Vector, regime: int, like: Blocks) -> Blocks:
        """That of omega_t at its `own` values, which has one row if it never changes."""
        blocks, kept = like.shape[0], self.packed_path
        if kept.size and kept.itemsize == like.itemsize:
            return kept[regime * blocks : (regime + 1) * blocks].view(like.dtype)
        return packed(self.path.slopes(own), self.positions[regime], like)

    @method
    def add_intercept(self, x: Vector, regime: int, by_omega: Vector, gradient: Vector) -> None:
        """Add to a gradient the effects of its derivatives in each omega_t."""
        positions = self.positions[regime]
        by_own = project(self.path.slopes(taken(x, positions)), by_omega)
        for i in range(positions.size):
            gradient[positions[i]] += by_own[i]

    @method
    def add_residuals(self, by_residual: Vector, gradient: Vector) -> None:
        """The same, for each e_t."""
        by_mean = project(self.regressors, by_residual)
        for i in range(by_mean.size):
            gradient[i] -= by_mean[i]

    @abstractmethod
    def simulate(self, x: Array, z: Array, regimes: Array, **steps: Array) -> Array:
        """The variances after the burn-in, which is all of `z` but the last `length`."""

    @abstractmethod
    def forecast(self, passes: list[Pass], chances: Array, moves: Array) -> Array:
        """`chances[s]` are the regimes' at step s + 1; `moves[s]` is the matrix to there."""

    @abstractmethod
    def long_run_variance(self, x: Array, shares: Array, variance: Array) -> Array:
        """Averaged over the regimes, which have a row of `shares` each."""

    @abstractmethod
    def starts(self, returns: Array, box: Box) -> Groups:
        """For one regime, from the data alone."""

    def restarts(self, returns: Array, box: Box, best: Pass, information: Array) -> Groups:
        return []

    def memory_is_elusive(self, x: Array, shares: Array) -> bool:
        """Whether a fit like x calls for a search at each d in turn, which is slow but sure."""
        return False

    def other_memories(self, x: Array, levels: Array) -> list[Array]:
        """Points like x with another d, for regimes whose variances are typically `levels`."""
        return []

    def residuals(self, x: Array, returns: Array) -> Array:
        if not self.regressors.size:
            return returns
        return np.asarray(returns - combine(x[self.model.mean_slice], self.regressors))

    def omega(self, x: Array, regime: int) -> Array:
        return self.path.at(x[self.model.intercept_positions[regime]])

    def floor(self, x: Array, regime: int) -> Array:
        """What must stay above zero for the variance to do so, whatever the returns."""
        return self.omega(x, regime)

    def limits(self) -> list[Constraints]:
        """The constraints that always apply."""
        inequalities = self.model.volatility.inequalities
        dips = self.path.can_dip and not self.model.intercept.logarithmic
        beta = self.model.index.get("beta", -1) if self.smoothing else -1
        return [
            *(self.limits_from(inequalities) if inequalities(defaultdict(float)) else ()),
            *(AboveZero(self.path, own, beta) for own in self.positions if dips),
            *self.model.intercept.limits(self.model),
        ]

    def limits_from(self, inequalities: Inequalities) -> list[Constraints]:
        volatility = self.model.volatility
        names = [p.name for p in (*volatility.memory, *volatility.terms, *volatility.shared)]
        index = self.model.regime_index
        return [
            from_inequalities(inequalities, tuple((n, index[regime][n]) for n in names), where)
            for regime, where in self.distinct_regimes()
        ]

    def distinct_regimes(self) -> list[tuple[int, str]]:
        """Those with short-run terms of their own, and the words that name each."""
        if self.model.scheme.count == 1 or not self.model.scheme.switches_terms:
            return [(0, "")]
        return [(regime, f" in regime {regime + 1}") for regime in self.regimes]

    def check(self, x: Array) -> None:
        for limit in self.limits():
            values, _ = limit.at(x)
            if (broken := np.flatnonzero(values < -LEAST_INTERCEPT * 1.001)).size:
                raise InputError(
                    f"these parameters break the constraint that {limit.words(int(broken[0]))} "
                    f"(by {-values[broken[0]]:.3g}). {limit.remedy}"
                )
        if (
            not self.model.intercept.logarithmic
            and min(self.floor(x, j).min() for j in self.regimes) <= 0
        ):
            raise InputError(
                "these parameters let the intercept fall to zero or below. Raise omega."
            )


def scaled_to_mean(floors: Array, variance: Array) -> Array:
    """Stands in for a long-run variance that does not exist."""
    floor = floors if floors.any() else np.ones(variance.size)
    return np.asarray(floor * variance.mean() / floor.mean())


@inlined
def rows_of(work: Array, count: int, length: int) -> Array:
    return work[: count * length].reshape(count, length)


@inlined
def less_mean(x: Array, returns: Array, regressors: Array) -> Array:
    """`Recursion.residuals`, for kernels."""
    if not regressors.size:
        return returns
    residuals = returns.copy()
    for i in range(regressors.shape[0]):
        for t in range(returns.size):
            residuals[t] -= x[i] * regressors[i, t]
    return residuals


@inlined
def mean_jacobian(recursion: Recursion, like: Array) -> Array:
    """That of the mean, which is minus that of e_t. It has no rows for a mean of zero."""
    return packed(recursion.regressors, recursion.values.everything, like)
