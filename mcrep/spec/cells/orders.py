"""A fit whose Fourier order is chosen on each series, as `k: bic` asks."""

from collections.abc import Callable
from typing import Any

from mcrep.errors import InputError, unknown, whole_number
from mcrep.estimation.likelihood.order import RULES
from mcrep.models.catalogue import accepted_settings
from mcrep.spec.cells.cell import Choice
from mcrep.spec.cells.grid import Combination
from mcrep.spec.cells.usage import Usage
from mcrep.spec.form.blocks import FitBlock

_MAX_K = 8


def with_choice(
    fit: FitBlock, grid: Combination, usage: Usage, build: Callable[[FitBlock], Any]
) -> tuple[Any, Choice | None]:
    """The estimator of the highest order, and the choice among the orders if there is one."""
    if usage.users_function("estimator", fit.model):
        return build(fit), None
    given = fit.model_dump(exclude_unset=True)
    top, rule = given.pop("max_k", _MAX_K), given.get("k")
    from_grid = "k" not in given and "k" in grid.values and "k" in accepted_settings(fit.model)
    if from_grid:
        rule = usage.take(grid, "k")
    if not isinstance(rule, str):
        if "max_k" in fit.settings and not from_grid:
            raise InputError("max_k is the highest order that `k: bic` tries; add that.", "max_k")
        return build(FitBlock.model_validate(given)), None
    if rule not in RULES:
        raise InputError(f"{unknown('rule for k', rule, RULES)} Or give a whole number.", "k")
    top = whole_number("max_k", top, 1, 20)
    candidates = [build(FitBlock.model_validate(given | {"k": k})) for k in range(top + 1)]
    return candidates[-1], Choice(rule, candidates)
