"""Maximum likelihood for any model, within bounds and with parameters held fixed."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcrep.errors import InputError, unknown
from mcrep.estimation.likelihood.climb import Climb
from mcrep.estimation.likelihood.covariance import KINDS, binding, on_bounds
from mcrep.estimation.likelihood.problem import Problem
from mcrep.estimation.likelihood.result import Fit
from mcrep.estimation.likelihood.search import find_peak
from mcrep.models.base import Model, Point
from mcrep.models.distributions import beats_constant_variance
from mcrep.models.parameters import Box, make_box

# Raise it whenever a change in this package can alter a fit: it keys the cache.
REVISION = 1
_SMALL_GRADIENT = 1e-3  # in log-likelihood still to gain: the peak is within 0.05 standard errors
_Estimates = Mapping[Model, Mapping[str, float]]


class Estimator:
    def __init__(
        self,
        model: Model,
        fix: Mapping[str, float],
        bounds: Mapping[str, Sequence[float | None]],
        covariance: str = "hessian",
    ) -> None:
        if covariance not in KINDS:
            raise InputError(unknown("covariance", covariance, KINDS), "covariance")
        self.model, self.covariance = model, covariance
        unlisted = (name for name in {**bounds, **fix} if name not in model.index)
        parameters = *model.parameters, *filter(None, map(model.optional_parameter, unlisted))
        box = make_box(parameters, fix, bounds)
        self.box = Box(*(side[: len(model.parameters)] for side in box))
        self._restrictions = box.restrictions(parameters)

    def restrictions(self) -> dict[str, tuple[float, float]]:
        """The bounds that are not the model's own."""
        return dict(self._restrictions)

    def description(self) -> dict[str, Any]:
        """Everything that the estimates depend on, besides the series."""
        return self.model.description() | {"bounds": self.restrictions()}

    def earlier(self) -> list["Estimator"]:
        """The simpler fits that this one builds on, under its bounds where they share a name."""
        if not (self.box.lower < self.box.upper).any():
            return [Estimator(model, {}, {}) for model in self.model.first_stages()]
        restrictions = self.restrictions()
        return [
            Estimator(model, {}, {n: ends for n, ends in restrictions.items() if n in model.index})
            for model in self.model.nested()
        ] + [Estimator(model, {}, {}) for model in self.model.first_stages()]

    def fit(self, returns: ArrayLike, earlier: _Estimates) -> Fit:
        """`earlier` holds the estimates of those fits."""
        problem = Problem(self.model, self.box, returns, earlier, self._restrictions)
        likelihood, box = problem.likelihood, problem.box
        with np.errstate(all="ignore"):  # trial points overflow, and are rejected for it
            if (box.lower == box.upper).all():
                point = likelihood.evaluate(box.lower)
                status = "converged" if point.loglik > -math.inf else "failed"
            elif (climb := find_peak(likelihood, box)) is None:
                point, status = Point(np.full(box.lower.size, np.nan), -math.inf), "failed"
            else:
                point, status = likelihood.labelled(climb.point, box), _status(problem, climb)
        return Fit(problem, point, status, self.covariance)

    def fit_from_scratch(self, returns: ArrayLike) -> Fit:
        """Make the earlier fits too, each once."""
        known: dict[Model, Mapping[str, float]] = {}

        def run(estimator: Estimator) -> Fit:
            needs = estimator.earlier()
            for need in needs:
                if need.model not in known:
                    known[need.model] = run(need).params
            return estimator.fit(returns, {need.model: known[need.model] for need in needs})

        return run(self)

    def restore(
        self, returns: ArrayLike, earlier: _Estimates, params: Mapping[str, float], status: str
    ) -> Fit:
        """The fit that gave these estimates, without the search."""
        problem = Problem(self.model, self.box, returns, earlier, self._restrictions)
        point = problem.likelihood.evaluate(problem.to_working(params))
        return Fit(problem, point, status, self.covariance)


def _status(problem: Problem, climb: Climb) -> str:
    model, likelihood, box, x = problem.model, problem.likelihood, problem.box, climb.point.x
    residuals = likelihood.returns - model.value(x, "mu")
    if not beats_constant_variance(residuals, model.nu(x), climb.point.loglik):
        return "failed"
    if not climb.headroom < _SMALL_GRADIENT:
        return "stalled"
    touches = on_bounds(x, box).any() or binding(likelihood, x, box.lower < box.upper).size
    return "boundary" if touches else "converged"
