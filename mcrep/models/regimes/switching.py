"""What the likelihoods with two regimes share."""

import math
from abc import abstractmethod
from typing import Any

import numpy as np

from mcrep.arrays import Array
from mcrep.models.composed import Composed, Earlier
from mcrep.models.distributions import distribution
from mcrep.models.intercept_paths import Regimes
from mcrep.models.likelihood import Likelihood, Point
from mcrep.models.parameters import Box
from mcrep.models.recursion import Groups, rows_of
from mcrep.models.regimes import hamilton
from mcrep.models.regimes.hamilton import POSTERIOR, PRECISION, PRIOR, ROWS, Z, pooled
from mcrep.models.regimes.hamilton_derivatives import BY_PRIOR, BY_RESIDUAL, BY_SHAPE, sensitivities
from mcrep.models.regimes.switching_starts import SwitchingStarts
from mcrep.numerics.compiler import inlined
from mcrep.numerics.elementary import sum_of, sum_of_logs
from mcrep.numerics.jacobians import PLAIN, WEIGHTED, Coefficients, Packing, moments, packed
from mcrep.numerics.native import Blocks, Cube, Flags, Indices, Matrix, Vector, method

UNKNOWN = np.empty(0)  # in place of a known path of regimes
_REPEATS = 5  # of one value, which a continuous distribution would not give


class Switching(Likelihood):
    """The information matrix is the outer product of the scores, corrected by secants.

    A point's work begins with the path, as `hamilton` lays it out.
    """

    patience = 60
    near = -math.inf
    secants = 4

    calm: Vector
    stale: Flags
    stale_times: Indices
    chain: Coefficients  # p11, p22 and the errors' shape
    ones: Vector

    def __init__(self, model: Composed, returns: Array, earlier: Earlier) -> None:
        super().__init__(model, returns, earlier)
        self.tolerance = 1e-4
        self._first_stage = _first_stage(model, returns, earlier)
        known = self._first_stage is not None
        self.calm = 1.0 * (self._first_stage.smoothed > 0.5) if self._first_stage else UNKNOWN
        self.stale = np.zeros(returns.size, bool) if known else _stale(returns)
        self.stale_times = np.flatnonzero(self.stale)
        names = ("p11", "p22", *(p.name for p in model.distribution.parameters))
        self.chain = model.coefficients(names, p11=0.5, p22=0.5)
        self.ones = np.ones(returns.size)

    @property
    def constants(self) -> Any:
        """With `shapes`, it fills in the filter."""
        return self.errors.constants

    @property
    def shapes(self) -> int:
        return self.errors.shapes

    @method
    @abstractmethod
    def differentiate(
        self, x: Vector, work: Vector, by: Blocks, seeds: Blocks, scores: Blocks
    ) -> None:
        """Fill `scores` with those of each observation, given the filter's sensitivities."""

    @method
    @abstractmethod
    def through_recursions(self, x: Vector, work: Vector, by: Cube) -> tuple[Vector, Vector]:
        """The part of the gradient that goes through them, and the derivative in each posterior."""

    @method
    def densities(self, x: Vector, work: Vector) -> tuple[Vector, Matrix]:
        """Regime 1's z and then regime 2's, and the errors' log-density there, with derivatives."""
        length, z = self.returns.size, work[: 2 * self.returns.size]
        if self.stale_times.size:
            z, path = z.copy(), rows_of(work, ROWS, length)
            for t in self.stale_times:
                a, b = path[PRECISION, t], path[PRECISION + 1, t]
                z[t] = z[length + t] = path[Z, t] / a * pooled(a, b, path[PRIOR, t])
        rows = np.empty((distribution.BY_SHAPE + x.size - self.first_shape, z.size))
        self.errors.fill(z, x[self.first_shape :], rows)
        return z, rows

    @method
    def gradient_at(self, x: Vector, work: Vector) -> Vector:
        length, by = self.returns.size, _sensitivities(self, x, work, work)
        gradient, by_posterior = self.through_recursions(x, work, by)
        direct = with_posterior(by, by_posterior)
        for i in range(self.first_shape, x.size):
            gradient[i] += sum_of(direct[BY_SHAPE + i - self.first_shape])
        self.recursion.add_residuals(direct[BY_RESIDUAL], gradient)
        if self.staying.size:
            (p11, p22), path, by_prior = (
                chain_at(self, x),
                rows_of(work, ROWS, length),
                direct[BY_PRIOR],
            )
            first = by_prior[0] / (2 - p11 - p22)
            calm = first * path[PRIOR, 0]
            for t in range(1, length):
                calm += path[POSTERIOR, t - 1] * by_prior[t]
            gradient[self.staying[0]] += calm
            gradient[self.staying[1]] += calm - sum_of(by_prior[1:]) - first
        return gradient

    @method
    def score_at(self, x: Vector, work: Vector) -> tuple[Vector, Matrix]:
        self.fill_scores(x, work, self.scratch)
        sums = moments(self.scratch, self.ones, x.size)
        return sums[PLAIN], sums[:WEIGHTED]

    @method
    def fill_scores(self, x: Vector, work: Vector, scores: Blocks) -> None:
        seeds = packed(self.chain.slopes[: x.size], self.chain.everything, scores)
        self.differentiate(x, work, _sensitivities(self, x, work, scores), seeds, scores)

    def observation_scores(self, point: Point) -> Array:
        packing = Packing(point.x.size, exact=True)
        self.compile_exact()
        self.fill_scores(point.x, point.work, scores := packing.empty(self.returns.size))
        return packing.unpack(scores)

    def path(self, point: Point) -> Array:
        return point.work[: ROWS * self.returns.size].reshape(ROWS, -1)

    def variance(self, point: Point) -> Array:
        (first, second), prior = self.regime_variances(point), self.path(point)[PRIOR]
        return np.asarray(prior * first + (1 - prior) * second)

    def regime_variances(self, point: Point) -> Array:
        return np.asarray(1 / self.path(point)[PRECISION : PRECISION + 2] ** 2)

    def regimes(self, point: Point) -> Regimes:
        path, p11 = self.path(point), self.chain.at(point.x, 0)[0]
        return self._first_stage or Regimes(path[POSTERIOR], hamilton.smooth(path, p11))

    def shares(self, point: Point) -> Array:
        calm = self.calm if self.calm.size else self.regimes(point).smoothed
        return np.array([calm, 1 - calm])

    def chain_ahead(self, point: Point, horizon: int) -> tuple[Array, Array]:
        """The regimes' probabilities at each step ahead, and the transition matrices to there."""
        path, (p11, p22, *_) = self.path(point), self.chain.at(point.x, 0)
        calm = (1 - p22) / (2 - p11 - p22)
        # Known regimes have no chain, and stay as they end.
        rate = 1.0 if self.calm.size else p11 + p22 - 1
        kept = (rate ** np.arange(1, horizon + 1))[:, None, None]
        moves = kept * np.eye(2) + (1 - kept) * [calm, 1 - calm]
        return np.array([path[POSTERIOR, -1], 1 - path[POSTERIOR, -1]]) @ moves, moves

    def starts(self, box: Box) -> Groups:
        return self._either_way(SwitchingStarts(self).first(), box)

    def restarts(self, box: Box, best: Point, information: Array) -> Groups:
        groups = self._either_way(SwitchingStarts(self).splits(), box)
        if (i := self.model.index.get("d")) is None or box.lower[i] == box.upper[i]:
            return groups
        return groups + [[x] for x in self.other_memories(best)]

    def scattered_starts(self, best: Point) -> Groups:
        return SwitchingStarts(self).scatter(best)

    def other_memories(self, point: Point) -> list[Array]:
        logs, shares = np.log(self.regime_variances(point)), self.shares(point) + 1e-9
        return self.recursion.other_memories(point.x, np.exp(np.average(logs, 1, shares)))

    def _either_way(self, groups: Groups, box: Box) -> Groups:
        """Bounds that tell the regimes apart may suit regime 1 to be the turbulent one."""
        if self.calm.size or is_symmetric(self.model, box):
            return groups
        return groups + [[x[mirror(self.model)] for x in group] for group in groups]

    def turbulent_first(self, point: Point) -> bool:
        """Regime 1 is to be the one with the lower mean ln h."""
        first, second = self.path(point)[PRECISION : PRECISION + 2]
        return sum_of_logs(first) < sum_of_logs(second)

    def has_collapsed(self, point: Point) -> bool:
        first, second = np.log(self.path(point)[PRECISION : PRECISION + 2, ::10]).mean(axis=1)
        if not 2 * abs(first - second) > math.log(1e3):
            return False
        return bool(0.005 < self.shares(point)[int(first < second)].mean() < 0.5)

    def _relabelled(self, point: Point, box: Box) -> Point:
        order = mirror(self.model)
        if not self.calm.size:
            swap = self.turbulent_first(point) and is_symmetric(self.model, box)
            return self.evaluate(point.x[order]) if swap else point
        if self.calm.min() < self.calm.max():
            return point
        # The sample says nothing of a state that it never visits: report the other's values.
        x, seen = point.x.copy(), self.model.regime_index[not self.calm[0]]
        for name in self.model.switching:
            x[order[seen[name]]] = x[seen[name]]
        return self.evaluate(box.clip(x))


@inlined
def chain_at(likelihood: Switching, x: Array) -> tuple[float, float]:
    values = likelihood.chain.taken(x, 0)
    return values[0], values[1]


@inlined
def with_posterior(by: Array, by_posterior: Array) -> Array:
    """The log-likelihood's derivatives in each cause, at once and through the posterior."""
    result = np.empty((by.shape[1], by.shape[2]))
    for i in range(1, by.shape[1]):
        for t in range(by.shape[2]):
            result[i, t] = by[0, i, t] + by[1, i, t] * by_posterior[t]
    return result


@inlined
def _sensitivities(likelihood: Switching, x: Array, work: Array, like: Array) -> Array:
    (z, rows), length = likelihood.densities(x, work), likelihood.returns.size
    by_z, by_shape = rows[distribution.BY_Z], rows[distribution.BY_SHAPE :]
    result = np.empty((2, BY_SHAPE + by_shape.shape[0], length), like.dtype)
    sensitivities(rows_of(work, ROWS, length), z, by_z, by_shape, likelihood.stale_times, result)
    return result


def mirror(model: Composed) -> Array:
    """The permutation of the parameters that swaps the regimes."""
    pairs = [(f"{name}1", f"{name}2") for name in model.switching] + [("p11", "p22")]
    other = dict(pairs) | {second: first for first, second in pairs}
    return np.array([model.index[other.get(name, name)] for name in model.index])


def is_symmetric(model: Composed, box: Box) -> bool:
    """Whether the bounds leave it to the fit which regime is which."""
    return all((ends == ends[mirror(model)]).all() for ends in box)


def _stale(returns: Array) -> Array:
    """Unchanged prices: returns of zero, or at the value to which demeaning has moved zero."""
    values, counts = np.unique(returns, return_counts=True)
    commonest = values[counts.argmax()] if counts.max() >= _REPEATS else 0.0
    return np.asarray((returns == 0) | (returns == commonest))


def _first_stage(model: Composed, returns: Array, earlier: Earlier) -> Regimes | None:
    for stage in model.scheme.first_stages(model):
        likelihood: Likelihood = stage.likelihood(returns, {})
        point = likelihood.evaluate(earlier[stage])
        if point.loglik > -math.inf:
            return likelihood.regimes(point)
        return Regimes(np.ones(returns.size), np.ones(returns.size))  # no regimes were found
    return None
