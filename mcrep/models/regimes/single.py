"""One regime: the likelihood follows from one recursion's ln h_t."""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.models.composed import Composed, Earlier
from mcrep.models.distributions.distribution import BY_SHAPE, BY_Z, DENSITY, OF_MEAN
from mcrep.models.likelihood import Likelihood, Point
from mcrep.models.parameters import LEAST_INTERCEPT, Box
from mcrep.models.recursion import PRECISION, Groups, Pass, Z, less_mean, rows_of
from mcrep.models.variance_parts import Scheme
from mcrep.numerics.compiler import inlined
from mcrep.numerics.elementary import sum_of
from mcrep.numerics.jacobians import PLAIN, WEIGHTED, Packing, moments
from mcrep.numerics.native import Matrix, Vector, entry, method


class Single(Scheme):
    name = ""
    refuses = ("shock",)

    def likelihood(self, model: Composed, returns: Array, earlier: Earlier) -> Likelihood:
        return OneRegime(model, returns, earlier)


class OneRegime(Likelihood):
    """A point's work is the recursion's, and then the log-density of its z, with derivatives."""

    def __init__(self, model: Composed, returns: Array, earlier: Earlier) -> None:
        super().__init__(model, returns, earlier)
        self.room = self.recursion.room + (BY_SHAPE + self.errors.shapes) * returns.size
        self._simpler = [
            self._embedded(simpler, x)
            for simpler, x in earlier.items()
            if not simpler.switching and np.isfinite(x).all()
        ]

    @entry
    def loglik_at(self, x: Vector, work: Vector) -> float:
        residuals = less_mean(x, self.returns, self.recursion.regressors)
        logs = self.recursion.run(x, 0, residuals, work)
        if not math.isfinite(logs):
            return -np.inf
        rows = _densities(self, x, work)
        self.errors.fill(work[: residuals.size], x[self.first_shape :], rows)
        return sum_of(rows[DENSITY]) - 0.5 * logs

    @method
    def gradient_at(self, x: Vector, work: Vector) -> Vector:
        residuals, weights, direct = self.parts(x, work)
        gradient = self.recursion.gradient(x, 0, residuals, work, weights)
        for i in range(x.size):
            gradient[i] += direct[i]
        return gradient

    @method
    def score_at(self, x: Vector, work: Vector) -> tuple[Vector, Matrix]:
        (residuals, weights, gradient), regressors = self.parts(x, work), self.recursion.regressors
        self.recursion.differentiate(x, 0, residuals, work, self.scratch)
        sums, length = moments(self.scratch, weights, x.size), residuals.size
        unit, precision = self.errors.expectations(x[self.first_shape :]), work[length:]
        _weigh(sums, unit, length)
        for i in range(regressors.shape[0]):
            for j in range(regressors.shape[0]):
                for t in range(length):
                    weights[t] = regressors[i, t] * regressors[j, t] * precision[t] * precision[t]
                sums[i, j] += unit[OF_MEAN, 0] * sum_of(weights)
        for i in range(x.size):
            gradient[i] += sums[WEIGHTED, i]
        return gradient, sums[:WEIGHTED]

    @method
    def parts(self, x: Vector, work: Vector) -> tuple[Vector, Vector, Vector]:
        """The residuals, each observation's score in its ln h, and the gradient with h held."""
        rows, regressors, length = (
            _densities(self, x, work),
            self.recursion.regressors,
            self.returns.size,
        )
        direct, weights, precision = np.zeros(x.size), np.empty(length), work[length:]
        for i in range(self.first_shape, x.size):
            direct[i] = sum_of(rows[BY_SHAPE + i - self.first_shape])
        for i in range(regressors.shape[0]):
            for t in range(length):
                weights[t] = -rows[BY_Z, t] * precision[t] * regressors[i, t]
            direct[i] = sum_of(weights)
        for t in range(length):
            weights[t] = -0.5 * rows[BY_Z, t] * work[t] - 0.5
        return less_mean(x, self.returns, regressors), weights, direct

    def _pass(self, point: Point) -> Pass:
        return Pass(point.x, 0, self.residuals(point.x), point.work)

    def observation_scores(self, point: Point) -> Array:
        model, done, packing = self.model, self._pass(point), Packing(point.x.size, exact=True)
        self.recursion.compile_exact()
        self.recursion.differentiate(*done, jacobian := packing.empty(self.returns.size))
        rows = point.work[self.recursion.room :].reshape(-1, self.returns.size)
        scores = (-0.5 * rows[BY_Z] * done.row(Z) - 0.5)[:, None] * packing.unpack(jacobian)
        scores[:, model.shape_slice] += rows[BY_SHAPE:].T
        scores[:, model.mean_slice] -= (self.regressors * rows[BY_Z] * done.row(PRECISION)).T
        return np.asarray(scores)

    def variance(self, point: Point) -> Array:
        return np.asarray(self._pass(point).row(PRECISION) ** -2.0)

    def forecast(self, point: Point, horizon: int) -> Array:
        return self.recursion.forecast(
            [self._pass(point)], np.ones((horizon, 1)), np.ones((1, 1, 1))
        )

    def starts(self, box: Box) -> Groups:
        intercept = self.model.intercept
        if intercept.pattern and not np.isfinite(intercept.pattern.shape).all():
            return []
        groups = [group for x in self._simpler for group in intercept.starts(self, x)]
        return groups or self.recursion.starts(self.returns, box)

    def restarts(self, box: Box, best: Point, information: Array) -> Groups:
        groups = self.recursion.restarts(self.returns, box, self._pass(best), information)
        if not self._simpler:
            return groups
        # The intercept's movements may favour another maximum than the simpler fit had.
        groups = self.recursion.starts(self.returns, box) + groups
        return [[self._moving_like(best.x, x) for x in group] for group in groups]

    def _relabelled(self, point: Point, box: Box) -> Point:
        """The sample says nothing of a state that it never visits: report its neighbours' level."""
        pattern, levels = self.model.intercept.pattern, self.model.level_positions
        if pattern is None or (visited := pattern.visited(levels.size)).all():
            return point
        x = point.x.copy()
        x[levels] = np.interp(levels, levels[visited], x[levels[visited]])
        return self.evaluate(box.clip(x))

    def _embedded(self, simpler: Composed, x: Array) -> Array:
        result = self.model.vector(values := simpler.values(x))
        if "omega" in values:
            result[self.model.level_positions] = values["omega"]
        return result

    def _moving_like(self, fitted: Array, start: Array) -> Array:
        """`start`, with the fitted mean, errors and intercept, the last scaled to its own level."""
        model, x = self.model, start.copy()
        for part in (model.mean_slice, model.intercept_positions[0], model.shape_slice):
            x[part] = fitted[part]
        size = max(self.recursion.omega(fitted, 0).mean(), LEAST_INTERCEPT)
        x[[p.unit == "variance" for p in model.parameters]] *= (
            start[model.level_positions[0]] / size
        )
        return x


@inlined
def _densities(likelihood: OneRegime, x: Array, work: Array) -> Array:
    count = BY_SHAPE + x.size - likelihood.first_shape
    return rows_of(work[likelihood.recursion.room :], count, likelihood.returns.size)


@inlined
def _weigh(information: Array, unit: Array, length: int) -> None:
    """From the Jacobian's `moments` to the information. The shape's parameters come last."""
    size, sums = information.shape[1], information[PLAIN]
    first = size - unit.shape[1]
    for i in range(size):
        for j in range(size):
            value = unit[0, 0] * information[i, j]
            value += unit[i - first, 0] * sums[j] if i > first else 0.0
            value += unit[j - first, 0] * sums[i] if j > first else 0.0
            value += unit[i - first, j - first] * length if min(i, j) > first else 0.0
            information[i, j] = value
