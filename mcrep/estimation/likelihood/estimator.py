"""Maximum likelihood for any model, within bounds and with parameters held fixed."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcrep.errors import InputError, unknown
from mcrep.estimation.likelihood.covariance import KINDS, binding, on_bounds
from mcrep.estimation.likelihood.global_search import GlobalSearch
from mcrep.estimation.likelihood.local_search import LocalSearch
from mcrep.estimation.likelihood.problem import Problem
from mcrep.estimation.likelihood.procedure import OF_SCIPY, WIDEST, Procedure
from mcrep.estimation.likelihood.result import Fit
from mcrep.estimation.likelihood.scoring import SCORING
from mcrep.estimation.likelihood.single_start import about_the_start, scipy_search, starting_point
from mcrep.estimation.series_notes import about_an_outlier, about_the_series
from mcrep.models.composed import Composed
from mcrep.models.likelihood import Point
from mcrep.models.model import Model
from mcrep.models.parameters import Box, make_box
from mcrep.models.recursion import Groups
from mcrep.numerics.native import compile_together

# Raise it whenever a change in this package can alter a fit: it keys the cache.
REVISION = 4
_SMALL_GRADIENT = 1e-3  # log-likelihood still to gain: the maximum is within 0.05 standard errors
_Estimates = Mapping[Model, Mapping[str, float]]


class Estimator:
    starts_at_truth = False  # which a table must then say

    def __init__(
        self,
        model: Composed,
        fix: Mapping[str, float],
        bounds: Mapping[str, Sequence[float | None]],
        covariance: str = "hessian",
        procedure: Procedure = Procedure(),  # noqa: B008
    ) -> None:
        if not isinstance(covariance, str) or covariance not in KINDS:
            raise InputError(unknown("covariance", covariance, KINDS), "covariance")
        self.model, self.covariance, self.procedure = model, covariance, procedure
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
        return self.model.description() | {"bounds": self.restrictions()} | self.procedure.changed()

    def earlier(self) -> list["Estimator"]:
        """The simpler fits that this one builds on, under its bounds where they share a name."""

        def helper(model: Composed, bounds: Mapping[str, tuple[float, float]]) -> Estimator:
            own = {name: ends for name, ends in bounds.items() if name in model.index}
            return Estimator(model, {}, own, procedure=self.procedure.for_helper(model))

        searches = self.procedure.search == "global" and (self.box.lower < self.box.upper).any()
        nested = [helper(model, self._restrictions) for model in self.model.nested if searches]
        return nested + [helper(model, {}) for model in self.model.first_stages()]

    def fit(self, returns: ArrayLike, earlier: _Estimates) -> Fit:
        """`earlier` holds the estimates of those fits."""
        problem = self._problem(returns, earlier)
        likelihood, box, rivals = problem.likelihood, problem.box, list[Point]()
        with np.errstate(all="ignore"):  # trial points overflow, and are rejected for it
            if (box.lower == box.upper).all():
                point = likelihood.evaluate(box.lower)
                status = "converged" if point.loglik > -math.inf else "failed"
            elif (local := self._maximised(problem, earlier, rivals)) is None:
                point, status = Point(np.full(box.lower.size, np.nan), -math.inf), "failed"
            else:
                point, status = likelihood.labelled(local.point, box), _status(problem, local)
            fit = Fit(problem, point, status, self.covariance)
            mean = self.model.mean
            fit.notes += about_the_series(
                problem.returns, problem.typical, bool(mean.parameters), mean.persists
            )
            fit.notes += about_an_outlier(problem.returns, problem.typical, lambda: fit.variance)
            fit.notes += _about_the_fit(problem, point, status, rivals)
        return fit

    def _maximised(
        self, problem: Problem, earlier: _Estimates, rivals: list[Point]
    ) -> LocalSearch | None:
        likelihood, box, procedure = problem.likelihood, problem.box, self.procedure
        compile_together(likelihood, SCORING)
        start = None
        if procedure.start or procedure.search != "global":
            start = starting_point(likelihood, box, problem.working_values(procedure.start or {}))
        if procedure.search == "global":
            search = GlobalSearch(likelihood, box, procedure.max_steps)
            local = search.global_maximum(
                [[start.x]] if start else [], lambda: self._profile(problem, earlier)
            )
            rivals += [search.rival] if search.rival else []
            return local
        if start is None:
            return None
        if procedure.search in OF_SCIPY:
            return scipy_search(likelihood, box, start, procedure.search, procedure.max_steps)
        local = LocalSearch(likelihood, box, start, procedure.max_steps)
        local.finish()
        return local

    def _profile(self, problem: Problem, earlier: _Estimates) -> Groups:
        """The fits with d held at each tenth that its bounds allow."""
        low, high = (self.model.value(ends, "d") for ends in self.box)
        known = {repr(need.description()): earlier[need.model] for need in self.earlier()}
        groups = []
        for d in (tenth / 10 for tenth in range(11) if low <= tenth / 10 <= high and low < high):
            held = Estimator(self.model, {"d": d}, self._restrictions, procedure=self.procedure)
            groups.append(
                [problem.to_working(held.fit_from_scratch(problem.returns, known).params)]
            )
        return [group for group in groups if np.isfinite(group).all()]

    def fit_from_scratch(
        self, returns: ArrayLike, done: Mapping[str, Mapping[str, float]] = {}
    ) -> Fit:
        """Make the earlier fits too, each once, but for those whose descriptions are `done`."""
        fit = self._after_earlier(returns, dict(done))
        if self.procedure.start and fit.loglik > -math.inf:
            fit.notes += about_the_start(fit._problem, self.procedure.start)
        return fit

    def _after_earlier(self, returns: ArrayLike, known: dict[str, Mapping[str, float]]) -> Fit:
        needs = {repr(need.description()): need for need in self.earlier()}
        for key, need in needs.items():
            if key not in known:
                known[key] = need._after_earlier(returns, known).params
        return self.fit(returns, {need.model: known[key] for key, need in needs.items()})

    def restore(
        self, returns: ArrayLike, earlier: _Estimates, params: Mapping[str, float], status: str
    ) -> Fit:
        """The fit that gave these estimates, without the search and its notes."""
        problem = self._problem(returns, earlier)
        point = problem.likelihood.evaluate(problem.to_working(params))
        return Fit(problem, point, status, self.covariance)

    def _problem(self, returns: ArrayLike, earlier: _Estimates) -> Problem:
        # Where SciPy's searches go depends on the unit, and an author leaves it as it is.
        rescale = self.procedure.search not in OF_SCIPY
        problem = Problem(self.model, self.box, returns, earlier, self._restrictions, rescale)
        if self.procedure.region != WIDEST:
            problem.likelihood.region = self.procedure.region
        return problem


def _status(problem: Problem, local: LocalSearch) -> str:
    model, likelihood, box, x = problem.model, problem.likelihood, problem.box, local.point.x
    arrived = local.decrement < _SMALL_GRADIENT
    if local.out_of_steps and not arrived:
        return "stopped"
    residuals, loglik = likelihood.residuals(x), local.point.loglik
    if not model.distribution.beats_constant_variance(residuals, loglik, *model.shape(x)):
        return "failed"
    if not arrived:
        return "stalled"
    touches = on_bounds(x, box).any() or binding(likelihood, x, box.lower < box.upper)[0].size
    return "boundary" if touches else "converged"


def _about_the_fit(
    problem: Problem, point: Point, status: str, rivals: list[Point]
) -> Iterator[str]:
    model, likelihood = problem.model, problem.likelihood
    if status == "failed":
        yield f"The fit failed: {_cause_of_failure(problem, point)}"
        return
    for rival in rivals:
        here, there = model.values(point.x), model.values(likelihood.labelled(rival, problem.box).x)
        names = [name for name in ("d", "p11", "p22") if name in here]
        theirs = ", ".join(f"{name} = {there[name]:.3f}" for name in names)
        ours = ", ".join(f"{here[name]:.3f}" for name in names)
        yield (
            f"Another peak fits almost as well: it is only {point.loglik - rival.loglik:.2f} lower "
            f"in log-likelihood, and has {theirs} against {ours} here. "
            "The data hardly choose between them."
        )
    if model.switching and likelihood.has_collapsed(point):
        yield (
            "A regime has collapsed: its variance is under a thousandth of the other's, so it "
            "describes returns that are nearly equal, not a calm market. Look for stale prices."
        )


def _cause_of_failure(problem: Problem, point: Point) -> str:
    likelihood, box, pattern = problem.likelihood, problem.box, problem.model.intercept.pattern
    if point.loglik > -math.inf:
        return (
            "a constant variance fits better. Loosen the fixed values or bounds, or check the data."
        )
    if pattern and not np.isfinite(pattern.shape).all():
        return "so did its first stage. Fit that model alone to see why."
    x = box.clip(next((group[0] for group in likelihood.starts(box)), box.lower))
    if (values := likelihood.constraints(x)[0]).size and values.min() < 0:
        words = likelihood.constraint_words(x)[int(values.argmin())]
        return f"the fixed values and bounds break the constraint that {words}. Change them."
    return "no start gave a finite, positive variance. Change the start, fixed values or bounds."
