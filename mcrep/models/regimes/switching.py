"""What the likelihoods with two regimes share."""

import math
from abc import abstractmethod
from typing import Any, NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.models.composed import Composed, Earlier
from mcrep.models.intercept_paths import Regimes
from mcrep.models.likelihood import Likelihood, Point
from mcrep.models.parameters import Box
from mcrep.models.recursion import Groups
from mcrep.models.regimes import hamilton
from mcrep.models.regimes.hamilton import POSTERIOR, PRECISION, PRIOR, Z
from mcrep.models.regimes.hamilton_derivatives import BY_PRIOR, BY_RESIDUAL, BY_SHAPE, sensitivities
from mcrep.models.regimes.switching_starts import SwitchingStarts
from mcrep.numerics.elementary import project, sum_of_logs
from mcrep.numerics.jacobians import PLAIN, WEIGHTED, Packing, moments

UNKNOWN = np.empty(0)  # in place of a known path of regimes
_REPEATS = 5  # of one value, which a continuous distribution would not give


class Switched(NamedTuple):
    path: Array  # as `hamilton` lays it out
    chain: tuple[float, float]  # p11 and p22
    workings: Any  # whatever the derivatives need


class Switching(Likelihood):
    """The information matrix is the outer product of the scores, corrected by secants."""

    patience = 30
    near = -math.inf
    secants = 4

    def __init__(self, model: Composed, returns: Array, earlier: Earlier) -> None:
        super().__init__(model, returns, earlier)
        self.tolerance = 1e-4
        self._first_stage = _first_stage(model, returns, earlier)
        known = self._first_stage is not None
        self.calm = 1.0 * (self._first_stage.smoothed > 0.5) if self._first_stage else UNKNOWN
        self.stale = np.zeros(returns.size, bool) if known else _stale(returns)
        self._stale_times = np.flatnonzero(self.stale)
        names = ("p11", "p22", *(p.name for p in model.distribution.parameters))
        self._seeds = model.coefficients(names)[0]
        self._ones = np.ones(returns.size)

    @abstractmethod
    def filter(self, x: Array, chain: tuple[float, float], path: Array) -> tuple[float, Any]:
        """Fill `path`; return the log-likelihood and the workings."""

    @abstractmethod
    def differentiate(
        self, point: Point, by: Array, packing: Packing, seeds: Array, scores: Array
    ) -> None:
        """Fill `scores` with those of each observation, given the filter's sensitivities."""

    @abstractmethod
    def through_recursions(self, point: Point, by: Array) -> tuple[Array, Array]:
        """The part of the gradient that goes through them, and the derivative in each posterior."""

    def evaluate(self, x: Array) -> Point:
        chain = self.model.value(x, "p11", 0.5), self.model.value(x, "p22", 0.5)
        loglik, workings = self.filter(
            x, chain, path := np.empty((hamilton.ROWS, self.returns.size))
        )
        return (
            Point(x, loglik, Switched(path, chain, workings))
            if math.isfinite(loglik)
            else Point(x, -math.inf)
        )

    def _sensitivities(self, point: Point, dtype: Any) -> Array:
        path, z = point.path.path, point.path.path[Z : Z + 2]
        if self._stale_times.size:
            z = np.where(self.stale, self.residuals(point.x) / np.sqrt(self.variance(point)), z)
        pulls, by_shape = self.model.distribution.slopes(z.ravel(), *self.model.shape(point.x))
        result = np.empty((2, BY_SHAPE + len(by_shape), self.returns.size), dtype)
        sensitivities(path, z.ravel(), pulls, by_shape, self._stale_times, result)
        return result

    def gradient(self, point: Point) -> Array:
        (path, (p11, p22), _), model = point.path, self.model
        by = self._sensitivities(point, np.float64)
        gradient, by_posterior = self.through_recursions(point, by)
        direct = by[0, BY_PRIOR:] + by[1, BY_PRIOR:] * by_posterior
        gradient[model.shape_slice] += direct[BY_SHAPE - BY_PRIOR :].sum(axis=1)
        gradient[model.mean_slice] -= project(self.regressors, direct[BY_RESIDUAL - BY_PRIOR])
        if "p11" in model.index:
            by_prior, rate = direct[0], 1 / (2 - p11 - p22)
            calm = (
                project(path[POSTERIOR:, :-1].copy(), by_prior[1:])[0]
                + by_prior[0] * rate * path[PRIOR, 0]
            )
            gradient[model.index["p11"]] += calm
            gradient[model.index["p22"]] += calm - by_prior[1:].sum() - by_prior[0] * rate
        return gradient

    def score(self, point: Point) -> tuple[Array, Array]:
        sums = moments(self._scores(point, self.packing, self.scratch), self._ones, point.x.size)
        return sums[PLAIN], sums[:WEIGHTED]

    def observation_scores(self, point: Point) -> Array:
        packing = Packing(point.x.size, exact=True)
        return packing.unpack(self._scores(point, packing, packing.empty(self.returns.size)))

    def _scores(self, point: Point, packing: Packing, scores: Array) -> Array:
        by = self._sensitivities(point, packing.dtype)
        self.differentiate(point, by, packing, self._seeds.packed(packing), scores)
        return scores

    def variance(self, point: Point) -> Array:
        (first, second), prior = self.regime_variances(point), point.path.path[PRIOR]
        return np.asarray(prior * first + (1 - prior) * second)

    def regime_variances(self, point: Point) -> Array:
        return np.asarray(1 / point.path.path[PRECISION : PRECISION + 2] ** 2)

    def regimes(self, point: Point) -> Regimes:
        path, (p11, _), _ = point.path
        return self._first_stage or Regimes(path[POSTERIOR], hamilton.smooth(path, p11))

    def shares(self, point: Point) -> Array:
        calm = self.calm if self.calm.size else self.regimes(point).smoothed
        return np.array([calm, 1 - calm])

    def chain_ahead(self, point: Point, horizon: int) -> tuple[Array, Array]:
        """The regimes' probabilities at each step ahead, and the transition matrices to there."""
        path, (p11, p22), _ = point.path
        calm = (1 - p22) / (2 - p11 - p22)
        # Known regimes have no chain, and stay as they end.
        rate = 1.0 if self.calm.size else p11 + p22 - 1
        kept = (rate ** np.arange(1, horizon + 1))[:, None, None]
        moves = kept * np.eye(2) + (1 - kept) * [calm, 1 - calm]
        return np.array([path[POSTERIOR, -1], 1 - path[POSTERIOR, -1]]) @ moves, moves

    def typical_information(self, x: Array) -> Array:
        sizes = super().typical_information(x)
        for parameter in self.model.scheme.parameters:
            i = self.model.index[parameter.name]
            sizes[i] *= 0.1 / (1 - x[i])
        return sizes

    def starts(self, box: Box) -> Groups:
        return self._either_way(SwitchingStarts(self).first(), box)

    def restarts(self, box: Box, best: Point, information: Array) -> Groups:
        groups = self._either_way(SwitchingStarts(self).splits(), box)
        if (i := self.model.index.get("d")) is None or box.lower[i] == box.upper[i]:
            return groups
        return groups + [[x] for x in self.other_memories(best)]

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
        first, second = point.path.path[PRECISION : PRECISION + 2]
        return sum_of_logs(first) < sum_of_logs(second)

    def has_collapsed(self, point: Point) -> bool:
        first, second = np.log(point.path.path[PRECISION : PRECISION + 2, ::10]).mean(axis=1)
        if not 2 * abs(first - second) > math.log(1e3):
            return False
        return bool(0.005 < self.shares(point)[int(first < second)].mean() < 0.5)

    def labelled(self, point: Point, box: Box) -> Point:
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
