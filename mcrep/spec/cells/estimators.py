"""From a `fit` block and a point of the grid to the estimator."""

from collections.abc import Collection, Iterable, Mapping

from mcrep.errors import InputError, unknown
from mcrep.estimation.likelihood.estimator import Estimator
from mcrep.estimation.methods import Method, method_for, without_procedure
from mcrep.models.catalogue import MODELS, accepted_settings, build_model, has_regimes
from mcrep.models.composed import Composed
from mcrep.models.distributions.distribution import Distribution
from mcrep.models.model import Model
from mcrep.models.process import Process
from mcrep.models.settings import Settings
from mcrep.plugins.calls import UserEstimator
from mcrep.plugins.library import UserFunction
from mcrep.spec.cells.grid import Combination
from mcrep.spec.cells.usage import Usage
from mcrep.spec.form.blocks import FitBlock
from mcrep.spec.loading.document import Place


def build_estimator(
    fit: FitBlock,
    place: Place,
    grid: Combination,
    secrets: Collection[str],
    truth: Mapping[str, float],
    usage: Usage,
) -> Method | UserEstimator:
    """`secrets` are the names that a user's estimator may not ask for."""
    if function := usage.users_function("estimator", fit.model):
        return _users_estimator(function, fit, grid, secrets, usage)
    settings, procedure = without_procedure(usage.settings(fit, grid, skip=()))
    model = build_model(fit.model, settings)
    usage.names |= dict.fromkeys(model.index)
    fix = usage.applicable(fit.fix, model.index, (*place, "fix"))
    bounds = usage.applicable(fit.bounds, model.index, (*place, "bounds"))
    start = procedure.get("start")
    if start == "truth" and truth:
        procedure["start"] = _true_start(model, truth)
    elif isinstance(start, dict):
        procedure["start"] = usage.applicable(start, model.index, (*place, "start"))
    method = method_for(model, fix, bounds, fit.covariance, procedure)
    if isinstance(method, Estimator):
        method.starts_at_truth = start == "truth"
    return method


def _true_start(model: Model, truth: Mapping[str, float]) -> dict[str, float]:
    """Where the truth steps or switches and the model's parameter does not, its first value."""
    firsts = {name[:-1]: value for name, value in truth.items() if name.endswith("1")}
    known = firsts | dict(truth)
    return {name: known[name] for name in model.index if name in known}


def starting_truth(
    process: object, fit: FitBlock, grid: Combination, truth: Mapping[str, float]
) -> dict[str, float]:
    """What `start: truth` takes. A start goes by name alone, but a t's nu is none for a GED."""
    name = fit.settings.get("dist", grid.values.get("dist", Settings.dist))
    if (
        not isinstance(process, Process)
        or not isinstance(process.model, Composed)
        or fit.model not in MODELS
    ):
        return dict(truth)
    fitted = Distribution.known[name].parameters if str(name) in Distribution.known else ()
    other = {p.name for p in process.model.distribution.parameters if p not in fitted}
    other &= {p.name for p in fitted}
    return {key: value for key, value in truth.items() if key not in other}


def with_own_order(fit: FitBlock, others: Iterable[FitBlock], usage: Usage) -> FitBlock:
    """The grid's k passes a model with regimes by, if it is there for another."""

    def takes_k(block: FitBlock) -> bool:
        if usage.users_function("estimator", block.model):
            return "k" in usage.estimators_arguments(block)
        return "k" not in block.settings and "k" in accepted_settings(block.model)

    ours = has_regimes(fit.model) and not usage.users_function("estimator", fit.model)
    if ours and takes_k(fit) and any(takes_k(o) for o in others if not has_regimes(o.model)):
        return FitBlock.model_validate(fit.model_dump(exclude_unset=True) | {"k": 0})
    return fit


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
