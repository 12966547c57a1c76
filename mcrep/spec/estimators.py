"""From a `fit` block and a point of the grid to the estimator."""

from collections.abc import Collection

from mcrep.errors import InputError, unknown
from mcrep.estimation.methods import Method, method_for
from mcrep.models.registry import build_model
from mcrep.plugins.calls import UserEstimator
from mcrep.plugins.library import UserFunction
from mcrep.spec.document import Place
from mcrep.spec.grid import Combination
from mcrep.spec.model_schema import FitBlock
from mcrep.spec.usage import Usage


def build_estimator(
    fit: FitBlock, place: Place, grid: Combination, truths: Collection[str], usage: Usage
) -> Method | UserEstimator:
    if function := usage.users_function("estimator", fit.model):
        return _users_estimator(function, fit, grid, truths, usage)
    model = build_model(fit.model, usage.settings(fit, grid, skip=()))
    usage.names |= dict.fromkeys(model.index)
    fix = usage.applicable(fit.fix, model.index, (*place, "fix"))
    bounds = usage.applicable(fit.bounds, model.index, (*place, "bounds"))
    return method_for(model, fix, bounds, fit.covariance)


def _users_estimator(
    function: UserFunction, fit: FitBlock, grid: Combination, truths: Collection[str], usage: Usage
) -> UserEstimator:
    signature = function.arguments()
    named = {n: p for n, p in signature.items() if p.kind is not p.VAR_KEYWORD and n != "rng"}
    takes_any = any(p.kind is p.VAR_KEYWORD for p in signature.values())
    usage.names |= dict.fromkeys(named)
    ours = [key for key in ("fix", "bounds", "covariance") if key in fit.model_fields_set]
    arguments = fit.settings | {key: getattr(fit, key) for key in ours}
    for name in arguments:
        if name not in named and not takes_any:
            raise InputError(unknown(f"argument of {fit.model}", name, named), name)
    for name, parameter in named.items():
        if name in arguments:
            continue
        required = parameter.default is parameter.empty
        if name in truths and name != "T" and (required or name in grid.values):
            raise InputError(
                f"{fit.model} asks for {name}, which is a true value of the dgp and is kept from "
                "estimators; rename the argument, or give it a value in this block."
            )
        if name in grid.values:
            arguments[name] = usage.take(grid, name)
        elif required:
            raise InputError(f"{fit.model} needs a value for {name}; add it to the grid or here.")
    return UserEstimator(function, arguments, "rng" in signature)
