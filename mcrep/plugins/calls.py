"""A user's function with the arguments that one cell gives it."""

import copy
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mcrep.cache.record import Record
from mcrep.errors import shorten
from mcrep.estimation.likelihood.result import Fit
from mcrep.estimation.periodogram.estimator import MemoryFit
from mcrep.models.model import Simulation
from mcrep.plugins.library import UserError, UserFunction
from mcrep.plugins.warning_capture import captured_warnings

# What follows an estimate's name in those of its standard error, p-value and interval.
STD_ERROR, P_VALUE, LOWER, UPPER = "_se", "_p", "_lower", "_upper"


@dataclass(frozen=True)
class UserProcess:
    function: UserFunction
    arguments: dict[str, Any]
    params: dict[str, float]  # the numbers among them and among its defaults

    def description(self) -> dict[str, Any]:
        """Without the code, so that an edit to it leaves the random numbers as they were."""
        return {"generator": self.function.name, "arguments": self.arguments}

    def series(self, rng: np.random.Generator, caught: list[str]) -> Any:
        before = _state(rng)
        with captured_warnings(caught):
            drawn = self.function(rng, copy.deepcopy(self.arguments))
        if _state(rng) == before:
            caught.append(
                f"The generator '{self.function.name}' ignored rng, so its series do not follow "
                "the seed, and may all be the same. Draw every random number from rng."
            )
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

    def estimate(self, series: Any, rng: Callable[[], np.random.Generator]) -> Record:
        """The function gets a copy, since others share the series."""
        arguments = copy.deepcopy(self.arguments) | ({"rng": rng()} if self.takes_rng else {})
        caught: list[str] = []
        with captured_warnings(caught):
            record = self._record(self.function(copy.deepcopy(series), arguments))
        return warned(record, caught)

    def _record(self, found: Any) -> Record:
        if isinstance(found, Fit | MemoryFit):
            values = found.params | with_std_errors(found.std_errors)
            return Record(found.status, values, "\n".join(found.notes))
        try:
            values = {str(name): _number(value) for name, value in found.items()}
        except (AttributeError, TypeError, ValueError, OverflowError):
            raise UserError(
                f"the estimator '{self.function.name}' returned {shorten(found)}, "
                'not numbers by name such as {"rho": 0.5}'
            ) from None
        if all(math.isnan(values[name]) for name in estimated(values)):
            raise UserError(f"the estimator '{self.function.name}' returned no finite estimate")
        return Record("converged", values)


def warned(record: Record, warnings: Sequence[str]) -> Record:
    """With those of the warnings that it lacks. Its estimates still count."""
    lines = record.message.splitlines()
    if not (new := [line for line in warnings if line not in lines]):
        return record
    status = "warned" if record.status == "converged" else record.status
    return record._replace(status=status, message="\n".join(lines + new))


def _state(rng: np.random.Generator) -> object:
    source = rng.bit_generator
    return source.state, getattr(source.seed_seq, "n_children_spawned", 0)


def estimated(values: Mapping[str, Any]) -> list[str]:
    """The names, less those of standard errors."""
    return [n for n in values if not n.endswith(STD_ERROR) or n[: -len(STD_ERROR)] not in values]


def with_std_errors(errors: Mapping[str, float | None]) -> dict[str, float]:
    return {name + STD_ERROR: _number(error) for name, error in errors.items()}


def _number(value: Any) -> float:
    if isinstance(value, np.ndarray):
        value = value.item()
    return math.nan if value is None else float(value)
