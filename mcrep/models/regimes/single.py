"""One regime: the likelihood follows from one recursion's ln h_t."""

import math
from collections.abc import Sequence

import numpy as np

from mcrep.arrays import Array
from mcrep.models.composed import Composed, Earlier
from mcrep.models.likelihood import Likelihood, Point
from mcrep.models.parameters import LEAST_INTERCEPT, Box
from mcrep.models.recursion import Groups
from mcrep.models.variance_parts import Scheme
from mcrep.numerics.compiler import kernel
from mcrep.numerics.elementary import project
from mcrep.numerics.jacobians import PLAIN, WEIGHTED, Packing, moments


class Single(Scheme):
    name = ""
    refuses = ("shock",)

    def likelihood(self, model: Composed, returns: Array, earlier: Earlier) -> Likelihood:
        return OneRegime(model, returns, earlier)


class OneRegime(Likelihood):
    """A point's path is the recursion's pass, the log-density of its z, and the errors' shape."""

    def __init__(self, model: Composed, returns: Array, earlier: Earlier) -> None:
        super().__init__(model, returns, earlier)
        self._simpler = [
            self._embedded(simpler, x)
            for simpler, x in earlier.items()
            if not simpler.switching and np.isfinite(x).all()
        ]

    def evaluate(self, x: Array) -> Point:
        if (done := self.recursion.run(x, self.residuals(x), 0)) is None:
            return Point(x, -math.inf)
        density = self.model.distribution.loglik(done.z, *(shape := self.model.shape(x)))
        loglik = density - 0.5 * done.sum_log_variance
        return Point(x, loglik if math.isfinite(loglik) else -math.inf, (done, density, shape))

    def gradient(self, point: Point) -> Array:
        done, density, shape = point.path
        weights, by_shape = self.model.distribution.summed_slopes(done.z, density, *shape)
        return self._completed(self.recursion.gradient(done, weights), by_shape, point)

    def score(self, point: Point) -> tuple[Array, Array]:
        model, (done, density, shape) = self.model, point.path
        self.recursion.differentiate(done, self.packing, self.scratch)
        weights, by_shape = model.distribution.summed_slopes(done.z, density, *shape)
        sums = moments(self.scratch, weights, point.x.size)
        unit, of_mean = model.distribution.information(*shape)
        _weigh(sums, unit, self.returns.size)
        if self.regressors.size:
            rows = self.regressors * done.precision
            sums[model.mean_slice, model.mean_slice] += of_mean * np.einsum("it,jt", rows, rows)
        return self._completed(sums[WEIGHTED], by_shape, point), sums[:WEIGHTED]

    def _completed(self, gradient: Array, by_shape: Sequence[float], point: Point) -> Array:
        """Add the part of the gradient that does not go through h."""
        (done, _, shape), model = point.path, self.model
        for i, slope in enumerate(by_shape, model.shape_slice.start):
            gradient[i] += slope
        if self.regressors.size:
            pulls, _ = model.distribution.slopes(done.z, *shape)
            gradient[model.mean_slice] += project(self.regressors, pulls * done.precision)
        return gradient

    def observation_scores(self, point: Point) -> Array:
        model, done, packing = self.model, point.path[0], Packing(point.x.size, exact=True)
        self.recursion.differentiate(done, packing, jacobian := packing.empty(self.returns.size))
        pulls, by_shape = model.distribution.slopes(done.z, *model.shape(point.x))
        scores = (0.5 * pulls * done.z - 0.5)[:, None] * packing.unpack(jacobian)
        scores[:, model.shape_slice] += by_shape.T
        scores[:, model.mean_slice] += (self.regressors * pulls * done.precision).T
        return np.asarray(scores)

    def variance(self, point: Point) -> Array:
        return np.asarray(point.path[0].precision ** -2.0)

    def forecast(self, point: Point, horizon: int) -> Array:
        return self.recursion.forecast([point.path[0]], np.ones((horizon, 1)), np.ones((1, 1, 1)))

    def starts(self, box: Box) -> Groups:
        intercept = self.model.intercept
        if intercept.pattern and not np.isfinite(intercept.pattern.shape).all():
            return []
        groups = [group for x in self._simpler for group in intercept.starts(self, x)]
        return groups or self.recursion.starts(self.returns, box)

    def restarts(self, box: Box, best: Point, information: Array) -> Groups:
        groups = self.recursion.restarts(self.returns, box, best.path[0], information)
        if not self._simpler:
            return groups
        # The intercept's movements may favour another maximum than the simpler fit had.
        groups = self.recursion.starts(self.returns, box) + groups
        return [[self._moving_like(best.x, x) for x in group] for group in groups]

    def labelled(self, point: Point, box: Box) -> Point:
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


@kernel
def _weigh(information: Array, unit: Array, length: int) -> None:
    """From the Jacobian's `moments` to the information. The shape's parameters come last."""
    size, sums = information.shape[1], information[PLAIN]
    first = size - unit.shape[0]
    for i in range(size):
        for j in range(size):
            value = unit[0, 0] * information[i, j]
            value += unit[i - first, 0] * sums[j] if i > first else 0.0
            value += unit[j - first, 0] * sums[i] if j > first else 0.0
            value += unit[i - first, j - first] * length if min(i, j) > first else 0.0
            information[i, j] = value
