"""A model's log-likelihood on one series, as a function of its parameter vector."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from mcrep.arrays import Array, writeable
from mcrep.models.composed import Composed, Earlier
from mcrep.models.constraints import Constraints, joined
from mcrep.models.distributions.distribution import Distribution
from mcrep.models.intercept_paths import Regimes
from mcrep.models.parameters import Box
from mcrep.models.recursion import Groups, Recursion
from mcrep.numerics.jacobians import Packing
from mcrep.numerics.native import Blocks, Indices, Matrix, Native, Vector, entry, method


class Point(NamedTuple):
    """A parameter vector, its log-likelihood, and what the filter left for the derivatives."""

    x: Array
    loglik: float
    work: Array = np.empty(0)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled_point, tuple(self)


def _unpickled_point(*fields: Any) -> Point:
    return Point(*map(writeable, fields))


class Likelihood(Native, ABC):
    """Each regime scheme has its own, which joins the parts' derivatives by the chain rule.

    A local search calls only its compiled methods.
    """

    patience: ClassVar[int] = 100  # the most steps with which a maximum is finished
    near: ClassVar[float] = 30.0  # a restart this close to the best maximum needs no alternative
    secants: ClassVar[int] = 2  # recent steps used to correct the information towards the Hessian
    region: str | None = None  # one of the volatility's; set it before the first use of `limits`

    returns: Vector
    recursion: Recursion
    errors: Distribution
    limit: Constraints  # all of `limits`
    room: int  # in a point's work
    first_shape: int  # the position of the errors' parameters, which come last
    speeds: Indices
    staying: Indices  # the positions of p11 and p22, if it has them
    scratch: Blocks  # room for the derivatives of each observation, which every score uses afresh

    def __init__(self, model: Composed, returns: Array, earlier: Earlier) -> None:
        self.model, self.returns, self.earlier = model, returns, earlier
        self.regressors = model.mean.regressors(returns)
        self.recursion = model.volatility.recursion(model, returns.size, self.regressors)
        self.tolerance = model.volatility.tolerance  # a fit ends when a step would gain less
        self.errors, self.first_shape = model.distribution, model.shape_slice.start

    def prepare(self) -> None:
        model = self.model
        self.limit = self._all_limits
        self.speeds = np.array(model.intercept.speeds(model), np.intp)
        self.staying = np.array([model.index[p.name] for p in model.scheme.parameters], np.intp)
        self.scratch = Packing(len(model.index), exact=False).empty(self.returns.size)

    @cached_property
    def walls(self) -> list[Constraints]:
        """Those of the chosen region."""
        regions = self.model.volatility.regions
        return self.recursion.limits_from(regions[self.region]) if self.region else []

    @cached_property
    def limits(self) -> list[Constraints]:
        return self.recursion.limits() + self.walls

    @cached_property
    def _all_limits(self) -> Constraints:
        return joined(self.limits)

    @entry
    @abstractmethod
    def loglik_at(self, x: Vector, work: Vector) -> float:
        """It is not finite where the model is not defined."""

    @method
    @abstractmethod
    def gradient_at(self, x: Vector, work: Vector) -> Vector:
        """The exact one, by a pass backward in time, whose cost hardly grows with its size."""

    @method
    @abstractmethod
    def score_at(self, x: Vector, work: Vector) -> tuple[Vector, Matrix]:
        """The gradient and an information matrix, to about four digits."""

    @method
    def typical_information(self, x: Vector) -> Vector:
        """A rough size for the information in each parameter, which sets the metric of steps."""
        sizes, unit = np.empty(x.size), self.errors.expectations(x[self.first_shape :])
        for i in range(x.size):
            k = i + 1 - self.first_shape
            sizes[i] = self.returns.size * (3 * unit[k, k] if k > 0 else 1.0)
        for k in range(self.speeds.size):
            speed = x[self.speeds[k]]
            sizes[self.speeds[k]] *= 0.1 / (speed * speed * speed)
        for k in range(self.staying.size):
            sizes[self.staying[k]] *= 0.1 / (1 - x[self.staying[k]])
        return sizes

    def evaluate(self, x: Array) -> Point:
        """The log-likelihood is -inf where the model is not defined."""
        loglik = self.loglik_at(x := np.ascontiguousarray(x), work := np.empty(self.room))
        return Point(x, loglik, work) if math.isfinite(loglik) else Point(x, -math.inf)

    def gradient(self, point: Point) -> Array:
        return self.gradient_at(point.x, point.work)

    def score(self, point: Point) -> tuple[Array, Array]:
        return self.score_at(point.x, point.work)

    @abstractmethod
    def observation_scores(self, point: Point) -> Array:
        """The exact gradient of each observation's log-likelihood, a row each."""

    @abstractmethod
    def variance(self, point: Point) -> Array:
        """The variance of each return, given those before it."""

    @abstractmethod
    def forecast(self, point: Point, horizon: int) -> Array:
        """The variance at each of the next steps, with the intercept held at its last value."""

    @abstractmethod
    def starts(self, box: Box) -> Groups:
        """Made from the data and from the simpler fits."""

    @abstractmethod
    def restarts(self, box: Box, best: Point, information: Array) -> Groups:
        """More of them, suggested by the best maximum so far."""

    def wide_starts(self, box: Box, best: Point) -> Groups:
        """Many more, for a sample that leaves d in doubt."""
        return []

    def scattered_starts(self, best: Point) -> Groups:
        """For a sample with many maxima of about one height, to which no rule leads."""
        return []

    def shares(self, point: Point) -> Array:
        """Each regime's weight at each time, a row each."""
        return np.ones((1, self.returns.size))

    def regimes(self, point: Point) -> Regimes | None:
        pattern = self.model.intercept.pattern
        return pattern.regimes if pattern else None

    def labelled(self, point: Point, box: Box) -> Point:
        """Of the points that fit equally well, the one to report."""
        other = self._relabelled(point, box)
        return other if other.loglik > -math.inf else point  # a held value may not suit the rest

    def _relabelled(self, point: Point, box: Box) -> Point:
        return point

    def has_collapsed(self, point: Point) -> bool:
        """Whether a regime has shrunk onto returns that are nearly equal."""
        return False

    def residuals(self, x: Array) -> Array:
        return self.recursion.residuals(x, self.returns)

    def intercept_path(self, point: Point, x: Array) -> Array:
        """omega_t, in the unit of x: the point's parameters, perhaps rescaled."""
        paths = [self.recursion.omega(x, j) for j in range(self.model.scheme.count)]
        return np.asarray((self.shares(point) * paths).sum(axis=0))

    def long_run_variance(self, point: Point) -> Array:
        """The level about which the variance moves at each time."""
        return self.recursion.long_run_variance(point.x, self.shares(point), self.variance(point))

    def degrees_of_freedom(self, free: Array) -> float:
        """What AIC and BIC count, given which parameters are estimated."""
        if (pattern := self.model.intercept.pattern) is None:
            return float(free.sum())
        levels = self.model.level_positions
        idle = np.sum(free[levels] & ~pattern.visited(levels.size))
        return float(free.sum() - idle + pattern.extra_df)

    def constraints(self, x: Array) -> tuple[Array, Array]:
        """Functions of x that must not be negative, and their gradients, a row each."""
        if not self.limits:
            return np.empty(0), np.empty((0, x.size))
        return self._all_limits.at(np.ascontiguousarray(x))

    def constraint_words(self, x: Array) -> list[str]:
        return [limit.words(i) for limit in self.limits for i in range(limit.at(x)[0].size)]
