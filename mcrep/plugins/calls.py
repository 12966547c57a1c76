"""A user's function with the arguments that one cell gives it."""

import copy
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mcrep.errors import shorten
from mcrep.estimation.likelihood.result import Fit
from mcrep.models.base import Simulation
from mcrep.plugins.library import UserError, UserFunction

STD_ERROR = "_se"  # ends the name of an estimate's standard error


@dataclass(frozen=True)
class UserProcess:
    function: UserFunction
    arguments: dict[str, Any]
    params: dict[str, float]  # the numbers among them and among its defaults

    def description(self) -> dict[str, Any]:
        """Without the code, so that an edit to it leaves the random numbers as they were."""
        return {"generator": self.function.name, "arguments": self.arguments}

    def series(self, rng: np.random.Generator) -> Any:
        drawn = self.function(rng, copy.deepcopy(self.arguments))
        if drawn is None:
            raise UserError(f"the generator '{self.function.name}' returned None, not a series")
        return drawn.returns if isinstance(drawn, Simulation) else drawn


@dataclass(frozen=True)
class UserEstimator:
    function: UserFunction
    arguments: dict[str, Any]
    takes_rng: bool

    def description(self) -> dict[str, Any]:
        function = self.function
        return {"estimator": function.name, "arguments": self.arguments, "code": function.digest}

    def estimate(
        self, series: Any, rng: Callable[[], np.random.Generator]
    ) -> tuple[str, dict[str, float]]:
        """The status and the numbers. It gets a copy, since others share the series."""
        arguments = copy.deepcopy(self.arguments) | ({"rng": rng()} if self.takes_rng else {})
        found = self.function(copy.deepcopy(series), arguments)
        if isinstance(found, Fit):
            return found.status, found.params | with_std_errors(found.std_errors)
        try:
            values = {str(name): _number(value) for name, value in found.items()}
        except (AttributeError, TypeError, ValueError, OverflowError):
            raise UserError(
                f"the estimator '{self.function.name}' returned {shorten(found)}, "
                'not numbers by name such as {"rho": 0.5}'
            ) from None
        if not any(math.isfinite(values[name]) for name in estimated(values)):
            raise UserError(f"the estimator '{self.function.name}' returned no finite estimate")
        return "converged", values


def estimated(values: Mapping[str, Any]) -> list[str]:
    """The names, less those of standard errors."""
    return [n for n in values if not n.endswith(STD_ERROR) or n[: -len(STD_ERROR)] not in values]


def with_std_errors(errors: Mapping[str, float | None]) -> dict[str, float]:
    return {name + STD_ERROR: _number(error) for name, error in errors.items()}


def _number(value: Any) -> float:
    if isinstance(value, np.ndarray):
        value = value.item()
    return math.nan if value is None else float(value)
