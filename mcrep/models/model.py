"""What every model offers to the simulator and to the estimators."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from mcrep.arrays import Array
from mcrep.models.parameters import Parameter, make_box
from mcrep.models.settings import Settings

_POWERS_OF_SCALE = {"return": 1, "variance": 2}


@dataclass(frozen=True, eq=False)
class Simulation:
    """A simulated series, as `mcrep.simulate` returns it.

    Attributes
    ----------
    returns, variance : numpy.ndarray
        Each point, and its variance given those before it.
    regimes : numpy.ndarray or None
        Each point's regime, 1 or 2, if the model switches.

    Examples
    --------
    >>> import mcrep
    >>> series = mcrep.simulate("garch", 100, {"omega": 0.1, "alpha": 0.1, "beta": 0.8, "nu": 8})
    >>> series.returns.shape, series.regimes
    ((100,), None)
    """

    returns: Array
    variance: Array
    regimes: Array | None = None


class Model(ABC):
    """A name and its settings, which fix the parameters and their order."""

    revision: int  # of its numerics, which keys the cache
    accepted: tuple[str, ...]  # the settings that mean something to it
    sampled = False  # estimated by MCMC, for want of a tractable likelihood
    has_variance = True  # and with it residuals, a likelihood and forecasts
    optional: ClassVar[Mapping[str, float]] = {}  # the parameters that a dgp may leave out
    detail_names: tuple[str, ...] = ()  # of the numbers that its fits give besides the parameters

    def __init__(self, name: str, settings: Settings, parameters: Sequence[Parameter]) -> None:
        self.name, self.settings, self.parameters = name, settings, tuple(parameters)
        self.index = {parameter.name: i for i, parameter in enumerate(parameters)}
        self._powers = np.array([_POWERS_OF_SCALE.get(p.unit, 0) for p in parameters])
        self._logarithmic = np.array([p.unit == "log variance" for p in parameters])
        self._neutral = [(parameter.name, parameter.neutral) for parameter in parameters]
        self.box = make_box(parameters, {}, {})  # the default bounds

    @abstractmethod
    def simulate(self, x: Array, length: int, burn: int, rng: np.random.Generator) -> Simulation:
        """Draw `burn + length` points and keep the last `length`."""

    @abstractmethod
    def check(self, x: Array, length: int) -> None:
        """Refuse parameters that are each possible alone, but not together."""

    @abstractmethod
    def generating(self) -> "Model":
        """The model that stands behind this one when it is simulated."""

    def first_stages(self) -> Sequence["Model"]:
        """Models whose fits this one takes as given."""
        return []

    def meaning(self, name: str) -> str:
        """As `Part.meaning`, for a model that is not made of parts."""
        return f"the {name} of {self.name}"

    def estimates(self, meaning: str) -> bool:
        """Whether it is meant for another model's parameter, which it describes in other words."""
        return False

    def description(self) -> dict[str, Any]:
        return {"model": self.name, **self.settings.changed()}

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Model)
            and vars(other.settings) == vars(self.settings)
            and other.name == self.name
        )

    def __hash__(self) -> int:
        return hash(self.name)

    def value(self, x: Array, name: str, absent: float = 0.0) -> float:
        return float(x[self.index[name]]) if name in self.index else absent

    def values(self, x: Array) -> dict[str, float]:
        return dict(zip(self.index, x.tolist(), strict=True))

    def vector(self, values: Mapping[str, float]) -> Array:
        """The parameters found in `values`, and the rest at their neutral values."""
        return np.array([values.get(name, neutral) for name, neutral in self._neutral], dtype=float)

    def changed(self, x: Array, values: Mapping[str, float]) -> Array:
        """A copy of x with those of `values` that are parameters of this model."""
        x = x.copy()
        for name in values.keys() & self.index.keys():
            x[self.index[name]] = values[name]
        return x

    def rescaled(self, x: Array, scale: float) -> Array:
        """The parameters that describe the same series multiplied by `scale`."""
        factors = np.array([1.0, scale, scale * scale])[self._powers]
        return np.asarray(x * factors + 2 * math.log(scale) * self._logarithmic)
