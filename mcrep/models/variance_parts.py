"""What a volatility, an intercept and a regime scheme supply: the parts that make the variance."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, TypeAlias

import numpy as np

from mcrep.arrays import Array
from mcrep.models.constraints import Constraints, Inequalities
from mcrep.models.intercept_paths import Path, Pattern, indicators
from mcrep.models.parameters import OMEGA, Parameter
from mcrep.models.part import Part
from mcrep.models.settings import Settings

# A `Composed` model. That class is built from these, so only their subclasses can name it.
AnyModel: TypeAlias = Any
Values = dict[str, float]


class Volatility(Part, ABC):
    """Its parameters are `memory`, `terms` and `shared`. Only `terms` can switch.

    `volatility/stepwise.py` is the short way to write one.
    """

    accepts: ClassVar[tuple[str, ...]] = ("p", "q")
    omega = OMEGA
    memory: ClassVar[tuple[Parameter, ...]] = ()
    shared: ClassVar[tuple[Parameter, ...]] = ()
    short_memory: ClassVar[type["Volatility"] | None] = None  # its special case without `memory`
    regions: ClassVar[Mapping[str, Inequalities]] = {}  # that a fit can be told to stay in
    can_step: ClassVar[tuple[str, ...]] = ()  # the parameters besides omega that a design can move
    omega_scales_alone = True  # whether a change of unit moves omega whatever the other parameters
    tolerance = 1e-6  # in log-likelihood, for a fit with one regime

    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    @classmethod
    def under(cls, settings: Settings, regimes: int) -> "Volatility":
        """The form that it takes with so many regimes."""
        return cls(settings)

    @property
    @abstractmethod
    def terms(self) -> list[Parameter]: ...

    @abstractmethod
    def recursion(self, model: AnyModel, length: int, regressors: Array | None = None) -> Any:
        """Its `Recursion` over a sample of this length."""

    @abstractmethod
    def at_level(self, level: float) -> Values:
        """Ordinary short-run terms, with the omega that puts ln h at `level`."""

    def inequalities(self, values: Mapping[str, Any]) -> Mapping[str, Any]:
        """Conditions that must always hold, in words, each with a quadratic that is then >= 0."""
        return {}

    def shifted(self, values: Values, shift: float) -> float:
        """The omega that moves ln h by about `shift` from where `values` put it."""
        if self.omega.unit == "log variance":
            return values["omega"] + shift
        return values["omega"] * math.exp(2 * shift)  # omega is only a part of the variance

    def slow_and_fast(self, values: Values) -> Values | None:
        """One short-memory recursion split into a slower and a faster one, at the same level."""
        return None

    def along_ridge(self, values: Values, place: float) -> Values:
        """Another beta, at a place from 0 to 1, and the changes that keep the variance similar."""
        ratio = 10 ** (-2.3 * place) / max(1 - values["beta"], 1e-4)
        scaled = {name: ratio * values[name] for name in ("omega", "alpha") if name in values}
        return scaled | {"beta": 1 - 10 ** (-2.3 * place)}

    def embedded(self, simpler: AnyModel, values: Values) -> Values:
        """A simpler model's estimates, as this one's parameters that give the same variances."""
        return values

    def single_settings(self) -> dict[str, Any]:
        """Those under which it is, with one regime, the same recursion as with two."""
        return {}

    def rescaled(self, model: AnyModel, x: Array, scale: float) -> Array:
        """Finish a change of unit in which each parameter has been moved as its `unit` says."""
        return x


class Intercept(Part):
    """Its parameters are `levels`, which are omegas, and then `terms`, which move them.

    Some take their pattern from a first look at the whole sample.
    """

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

    def find_pattern(
        self, model: AnyModel, returns: Array, earlier: Mapping[AnyModel, Array]
    ) -> Pattern | None:
        return None

    def nested(self, model: AnyModel) -> list[AnyModel]:
        """The models whose fits it starts from."""
        return [model.but(intercept=self.plain)]

    def first_stages(self, model: AnyModel) -> list[AnyModel]:
        return []

    def generating(self, model: AnyModel) -> AnyModel:
        return model.but(intercept=self.plain)

    def optional_parameter(self, name: str) -> Parameter | None:
        return None

    def limits(self, model: AnyModel) -> list[Constraints]:
        return []

    def speeds(self, model: AnyModel) -> list[int]:
        """The positions of its terms whose information falls with their cube."""
        return []

    def starts(self, likelihood: Any, simpler: Array) -> list[list[Array]]:
        """From the fit of a nested model, given as this one's parameters."""
        return [[simpler]]


class Scheme(Part, ABC):
    """How one recursion, or two, give the density of each return."""

    count: ClassVar[int] = 1  # of regimes
    parameters: ClassVar[tuple[Parameter, ...]] = ()
    refuses: ClassVar[tuple[str, ...]] = ()  # settings of other parts that mean nothing under it
    omega_only: ClassVar[type["Scheme"] | None] = None  # in a -v- scheme, the one without

    def __init__(self, volatility: type[Volatility]) -> None:
        self.switches_terms = False  # whether the short-run terms switch, as well as omega

    @classmethod
    def serving(cls, volatility: type[Volatility]) -> type["Scheme"]:
        """The scheme that is the same as this one for that volatility, and has the plainer name."""
        return cls

    @abstractmethod
    def likelihood(self, model: AnyModel, returns: Array, earlier: Mapping[AnyModel, Array]) -> Any:
        """The model's `Likelihood` of these returns."""

    def draw(self, model: AnyModel, x: Array, rng: np.random.Generator, size: int) -> Array:
        """The regime at each time, from zero."""
        return np.zeros(size, dtype=np.intp)

    def nested(self, model: AnyModel) -> list[AnyModel]:
        return []

    def first_stages(self, model: AnyModel) -> list[AnyModel]:
        return []

    def generating(self, model: AnyModel) -> AnyModel:
        return model
