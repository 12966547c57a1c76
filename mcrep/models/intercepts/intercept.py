"""What an intercept supplies. Some take their pattern from a first look at the whole sample."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from mcrep.arrays import Array
from mcrep.models.constraints import Constraints
from mcrep.models.intercepts.paths import Path, indicators
from mcrep.models.likelihood import Groups, Likelihood, Point, Regimes
from mcrep.models.parameters import Parameter
from mcrep.models.part import Part
from mcrep.models.settings import Settings

if TYPE_CHECKING:
    from mcrep.models.composed import Composed, Earlier


@dataclass(frozen=True, eq=False)
class Pattern:
    """omega_t is the level of state `states[t]`, and `shape[t]` moves its ln h or ln omega."""

    states: Array
    shape: Array | float = 0.0
    extra_df: float = 0.0  # spent on the shape
    details: dict[str, float] = field(default_factory=dict)
    change_points: list[int] | None = None
    regimes: Regimes | None = None

    @classmethod
    def failed(cls, length: int) -> "Pattern":
        """After a failed first stage. No parameters have a finite likelihood under it."""
        return cls(np.zeros(length, dtype=int), math.nan)

    def visited(self, levels: int) -> Array:
        return np.asarray(np.bincount(self.states, minlength=levels) > 0)


class Intercept(Part):
    """Its parameters are `levels`, which are omegas, and then `terms`, which move them."""

    single_level: bool = True
    detail_names: tuple[str, ...] = ()
    plain: ClassVar[type["Intercept"]]  # the constant one

    def __init__(self, settings: Settings, omega: Parameter, pattern: Pattern | None) -> None:
        self.settings, self.pattern = settings, pattern
        self.levels, self.terms = [omega], list[Parameter]()
        self.omega, self.logarithmic = omega, omega.unit == "log variance"

    @property
    def form(self) -> str:
        """How it moves. Its parameters have true values only under a dgp that moves alike."""
        return f"the movements of the {self.name}- models"

    def moves(self, values: Mapping[str, float]) -> bool:
        """Whether its terms move it at these values."""
        return any(values[term.name] for term in self.terms)

    def stretch(self, level: str) -> str:
        """The times at which one of several levels holds."""
        return f"at the times that the {self.name}- models find"

    def path(self, length: int) -> Path:
        assert self.pattern is not None
        basis, shape = indicators(self.pattern.states, len(self.levels)), self.pattern.shape
        if self.logarithmic:
            return Path(basis, shape + np.zeros(length))
        return Path(basis * np.exp(shape))

    def find_pattern(self, model: "Composed", returns: Array, earlier: "Earlier") -> Pattern | None:
        return None

    def nested(self, model: "Composed") -> list["Composed"]:
        """The models whose fits it starts from."""
        return [model.but(intercept=self.plain)]

    def first_stages(self, model: "Composed") -> list["Composed"]:
        return []

    def generating(self, model: "Composed") -> "Composed":
        return model.but(intercept=self.plain)

    def optional_parameter(self, name: str) -> Parameter | None:
        return None

    def limits(self, model: "Composed") -> list[Constraints]:
        return []

    def weigh(self, model: "Composed", x: Array, sizes: Array) -> None:
        """Scale the typical information of those of its terms that have far less than others."""

    def starts(self, likelihood: Likelihood, simpler: Array) -> Groups:
        """From the fit of a nested model, given as this one's parameters."""
        return [[simpler]]


def first_fit(
    model: "Composed", returns: Array, earlier: "Earlier"
) -> tuple[Likelihood, Point] | None:
    """That of the model's first stage; None if it failed."""
    (stage,) = model.first_stages()
    if not np.isfinite(x := earlier[stage]).all():
        return None
    likelihood = stage.likelihood(returns, {})
    point, residuals = likelihood.evaluate(x), likelihood.residuals(x)
    beats = stage.distribution.beats_constant_variance(residuals, point.loglik, *stage.shape(x))
    return (likelihood, point) if beats else None


def squared_deviations(model: "Composed", returns: Array) -> Array:
    """From the sample's mean, or from zero for a model without a mean."""
    return np.asarray((returns - returns.mean() * bool(model.mean.parameters)) ** 2)
