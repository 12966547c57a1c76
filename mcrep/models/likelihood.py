"""A model's log-likelihood on one series, as a function of its parameter vector."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.models.composed import Composed, Earlier
from mcrep.models.constraints import Constraints
from mcrep.models.intercept_paths import Regimes
from mcrep.models.parameters import Box
from mcrep.models.recursion import Groups, Recursion
from mcrep.numerics.jacobians import Packing

_REMADE = ("walls", "limits", "scratch")


class Point(NamedTuple):
    """A parameter vector, its log-likelihood, and what the filter left for the derivatives."""

    x: Array
    loglik: float
    path: Any = None


class Likelihood(ABC):
    """Each regime scheme has its own, which joins the parts' derivatives by the chain rule."""

    patience: ClassVar[int] = 100  # the most steps with which a maximum is finished
    near: ClassVar[float] = 30.0  # a restart this close to the best maximum needs no alternative
    secants: ClassVar[int] = 2  # recent steps used to correct the information towards the Hessian
    region: str | None = None  # one of the volatility's; set it before the first use of `limits`

    def __init__(self, model: Composed, returns: Array, earlier: Earlier) -> None:
        self.model, self.returns, self.earlier = model, returns, earlier
        self.regressors = model.mean.regressors(returns)
        self.recursion: Recursion = model.volatility.recursion(model, returns.size, self.regressors)
        self.tolerance = model.volatility.tolerance  # a fit ends when a step would gain less
        self.packing = Packing(len(model.index), exact=False)
        self._sizes = np.full(len(model.index), float(returns.size))
        self._none = np.empty(0), np.empty((0, len(model.index)))

    @cached_property
    def scratch(self) -> Array:
        """Room for the derivatives of each observation, which every `score` uses afresh."""
        return self.packing.empty(self.returns.size)

    @cached_property
    def walls(self) -> list[Constraints]:
        """Those of the chosen region."""
        regions = self.model.volatility.regions
        return self.recursion.limits_from(regions[self.region]) if self.region else []

    @cached_property
    def limits(self) -> list[Constraints]:
        return self.recursion.limits() + self.walls

    def __getstate__(self) -> dict[str, Any]:
        """Constraints are closures, which a pickle cannot hold; they are made again when needed."""
        return {key: value for key, value in vars(self).items() if key not in _REMADE}

    @abstractmethod
    def evaluate(self, x: Array) -> Point:
        """The log-likelihood, which is -inf where the model is not defined."""

    @abstractmethod
    def gradient(self, point: Point) -> Array:
        """The exact one, by a pass backward in time, whose cost hardly grows with its size."""

    @abstractmethod
    def score(self, point: Point) -> tuple[Array, Array]:
        """The gradient and an information matrix, to about four digits."""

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

    def shares(self, point: Point) -> Array:
        """Each regime's weight at each time, a row each."""
        return np.ones((1, self.returns.size))

    def regimes(self, point: Point) -> Regimes | None:
        pattern = self.model.intercept.pattern
        return pattern.regimes if pattern else None

    def labelled(self, point: Point, box: Box) -> Point:
        """Of the points that fit equally well, the one to report."""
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

    def typical_information(self, x: Array) -> Array:
        """A rough size for the information in each parameter, which sets the metric of steps."""
        model = self.model
        sizes = self._sizes.copy()
        shape = model.distribution.typical_information(*model.shape(x))
        for i, size in enumerate(shape, model.shape_slice.start):
            sizes[i] *= size
        model.intercept.weigh(model, x, sizes)
        return sizes

    def constraints(self, x: Array) -> tuple[Array, Array]:
        """Functions of x that must not be negative, and their gradients, a row each."""
        if len(limits := self.limits) < 2:
            return limits[0].at(x) if limits else self._none
        values, slopes = zip(*(limit.at(x) for limit in limits), strict=True)
        return np.concatenate(values), np.concatenate(slopes)

    def constraint_words(self, x: Array) -> list[str]:
        return [limit.words(i) for limit in self.limits for i in range(limit.at(x)[0].size)]
