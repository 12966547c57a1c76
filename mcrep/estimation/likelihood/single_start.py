"""One local search from one start: ours, or SciPy's as an author would call it."""

import math
import warnings
from collections.abc import Mapping

import numpy as np

from mcrep.arrays import Array
from mcrep.estimation.likelihood.local_search import LocalSearch, best_of
from mcrep.estimation.likelihood.problem import Problem
from mcrep.models.likelihood import Likelihood, Point
from mcrep.models.parameters import Box

_WALL = 1e10  # the cost where the model is not defined


def starting_point(likelihood: Likelihood, box: Box, given: Mapping[str, float]) -> Point | None:
    """Parameters that are not given come from the model's first start; moving terms are idle."""
    model = likelihood.model
    idle = {term.name: term.neutral for term in model.intercept.terms} if given else {}
    values = {**idle, **given}
    if values.keys() >= model.index.keys() and (
        start := best_of(likelihood, box, [model.vector(values)])
    ):
        return start
    groups = likelihood.starts(box)
    for group in groups:
        if start := best_of(likelihood, box, [model.changed(x, values) for x in group]):
            return start
    return None


def about_the_start(problem: Problem, given: Mapping[str, float]) -> list[str]:
    """A note if the search could not begin where it was asked to."""
    model, box, wanted = problem.model, problem.box, problem.working_values(given)
    with np.errstate(all="ignore"):
        start = starting_point(problem.likelihood, box, wanted)
    if start is None:
        return ["The start gives no finite likelihood, so it was not used."]
    free, there = model.values(box.lower < box.upper), model.values(start.x)
    names = [
        n for n, v in wanted.items() if free[n] and not math.isclose(v, there[n], abs_tol=1e-6)
    ]
    used = model.values(problem.to_callers(start.x))
    where = ", ".join(f"{name} = {used[name]:.4g}" for name in names)
    return [f"The start lies outside the bounds or constraints: it was moved to {where}."] * bool(
        names
    )


def scipy_search(
    likelihood: Likelihood, box: Box, start: Point, method: str, steps: int | None
) -> LocalSearch:
    """It minimises minus the mean log-likelihood, with SciPy's own tolerances.

    Only SLSQP can be told of constraints. The others meet a large cost outside the box, where a
    variance is not positive, and outside a chosen region.
    """
    from scipy.optimize import minimize

    free, size, best = box.lower < box.upper, likelihood.returns.size, start
    limits = likelihood.walls if method != "slsqp" else []

    def whole(values: Array) -> Array:
        x = start.x.copy()
        x[free] = values
        return x

    def evaluate(values: Array) -> Point:
        x = whole(values)
        inside = (box.clip(x) == x).all() and all(limit.at(x)[0].min() > -1e-9 for limit in limits)
        return likelihood.evaluate(x) if inside else Point(x, -math.inf)

    def cost(values: Array) -> float:
        return min(-evaluate(values).loglik / size, _WALL)

    def cost_and_slopes(values: Array) -> tuple[float, Array]:
        # The exact gradient is what SciPy's differences approximate, at a tenth of their cost.
        point = evaluate(values)
        if point.loglik > -_WALL * size and np.isfinite(slopes := likelihood.gradient(point)).all():
            return -point.loglik / size, -slopes[free] / size
        return _WALL, np.zeros(values.size)

    def nearest_constraints(values: Array) -> tuple[Array, Array]:
        """SLSQP needs a fixed number, and ours vary: it gets the least of each run of them."""
        found, slopes = likelihood.constraints(box.clip(whole(values)))
        rows = [
            run[found[run].argmin()] if run.size else found.argmin()
            for run in np.array_split(np.arange(found.size), count)
        ]
        return found[rows], slopes[rows][:, free]

    options = {} if method == "bfgs" else {"bounds": np.transpose(box)[free]}
    if method == "slsqp" and (count := min(likelihood.constraints(start.x)[0].size, 24)):
        options["constraints"] = {  # type: ignore[assignment]
            "type": "ineq",
            "fun": lambda values: nearest_constraints(values)[0],
            "jac": lambda values: nearest_constraints(values)[1],
        }
    smooth = method != "nelder-mead"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the fit's status says how it ended
        found = minimize(
            cost_and_slopes if smooth else cost,
            start.x[free],
            method=method,
            jac=smooth or None,
            options={"maxiter": steps} if steps else {},
            **options,
        )
    if (end := evaluate(box.clip(whole(found.x))[free])).loglik > -math.inf:
        best = end
    return LocalSearch(likelihood, box, best, steps, found.nit)
