"""What models with a single variance recursion share: all that follows from ln h_t."""

import math
from abc import abstractmethod
from typing import Any, NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.models import distributions
from mcrep.models.base import Likelihood, Model, Point
from mcrep.models.density import log_variance_scores, misfit
from mcrep.models.intercepts import Intercept, equal_segments
from mcrep.models.parameters import Parameter
from mcrep.models.settings import Settings
from mcrep.numerics.jacobians import gram, weighted_sums
from mcrep.numerics.seeding import Lanes


class Filtered(NamedTuple):
    sum_log_variance: float
    z: Array
    precision: Array  # 1 / sqrt(h_t)
    workings: Any  # whatever the family's derivatives need


class OneRegimeModel(Model):
    """Its parameters start with those of the intercept, after the mean."""

    def __init__(self, name: str, settings: Settings) -> None:
        super().__init__(name, settings)
        first = int("mu" in self.index)
        self.level_slice = slice(first, first + sum(n.startswith("omega") for n in self.index))
        self.intercept_slice = slice(first, first + len(self.intercept_parameters()))

    @classmethod
    def accepts(cls, name: str) -> tuple[str, ...]:
        return (*super().accepts(name), "k", "segments")

    @abstractmethod
    def intercept_parameters(self) -> list[Parameter]: ...

    def intercept(self, length: int) -> Intercept:
        segments = self.settings.segments
        return Intercept(equal_segments(length, segments), segments, self.settings.k)


class OneRegime(Likelihood):
    model: OneRegimeModel

    def __init__(self, model: OneRegimeModel, returns: Array, intercept: Intercept) -> None:
        super().__init__(model, returns)
        self.intercept = intercept
        self._buffers: dict[bool, tuple[Lanes, Array]] = {}

    @abstractmethod
    def filter(self, x: Array) -> Filtered | None:
        """Run the variance recursion; None where it has no finite, positive solution."""

    @abstractmethod
    def differentiate(self, point: Point, lanes: Lanes, jacobian: Array) -> None:
        """Fill `jacobian` with the derivatives of ln h_t."""

    def evaluate(self, x: Array) -> Point:
        filtered = self.filter(x)
        if filtered is None:
            return Point(x, -math.inf)
        nu = self.model.nu(x)
        penalty = misfit(filtered.z, nu)
        constant = self.returns.size * distributions.log_constant(nu)
        loglik = constant - 0.5 * filtered.sum_log_variance - penalty
        return Point(x, loglik if math.isfinite(loglik) else -math.inf, (filtered, penalty))

    def score(self, point: Point, exact: bool) -> tuple[Array, Array]:
        filtered, penalty = point.path
        index, size, length = self.model.index, point.x.size, self.returns.size
        nu = self.model.nu(point.x)
        _, jacobian = self._jacobian(point, exact)
        scores = log_variance_scores(filtered.z, nu)
        gradient, sums = weighted_sums(jacobian, scores)
        unit = distributions.information(nu)
        information = unit.log_variance * gram(jacobian, size)
        if (i := index.get("nu")) is not None:
            gradient[i] += length * distributions.log_constant_slope(nu) - penalty / (nu + 1)
            gradient[i] += (scores.sum() + length / 2) / (nu - 2)
            cross = unit.log_variance_and_nu * sums[:size]
            information[i] += cross
            information[:, i] += cross
            information[i, i] += length * unit.nu
        if (i := index.get("mu")) is not None:
            gradient[i] += self._mean_scores(filtered, nu).sum()
            information[i, i] += unit.mean * np.sum(filtered.precision**2)
        return gradient[:size], information

    def observation_scores(self, point: Point) -> Array:
        filtered, _ = point.path
        nu = self.model.nu(point.x)
        lanes, jacobian = self._jacobian(point, exact=True)
        by_log_variance = log_variance_scores(filtered.z, nu)
        scores = by_log_variance[:, None] * lanes.unpack(jacobian)
        if (i := self.model.index.get("nu")) is not None:
            scores[:, i] += distributions.log_constant_slope(nu) + (by_log_variance + 0.5) / (
                nu - 2
            )
            scores[:, i] -= 0.5 * np.log1p(filtered.z**2 / (nu - 2))
        if (i := self.model.index.get("mu")) is not None:
            scores[:, i] += self._mean_scores(filtered, nu)
        return np.asarray(scores)

    def variance(self, point: Point) -> Array:
        return np.asarray(point.path[0].precision ** -2.0)

    def intercept_path(self, point: Point, x: Array) -> Array:
        return self.intercept.path(x[self.model.intercept_slice])

    @staticmethod
    def _mean_scores(filtered: Filtered, nu: float) -> Array:
        return np.asarray(distributions.residual_scores(filtered.z, nu) * filtered.precision)

    def _jacobian(self, point: Point, exact: bool) -> tuple[Lanes, Array]:
        if exact not in self._buffers:
            lanes = Lanes(point.x.size, exact)
            self._buffers[exact] = lanes, lanes.zeros(self.returns.size)
        self.differentiate(point, *self._buffers[exact])
        return self._buffers[exact]
