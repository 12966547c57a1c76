"""What every model offers to the simulator and the estimator."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.models.distributions import NORMAL
from mcrep.models.parameters import MU, NU, Box, Parameter
from mcrep.models.settings import Settings


@dataclass(frozen=True, eq=False)
class Simulation:
    """A simulated series, with each point's variance and, if it switches, its regime (1 or 2)."""

    returns: Array
    variance: Array
    regimes: Array | None = None


class Regimes(NamedTuple):
    """The probability of regime 1 at each time, given the returns so far and given them all."""

    filtered: Array
    smoothed: Array


class Point(NamedTuple):
    """A parameter vector, its log-likelihood, and what the filter left for the derivatives."""

    x: Array
    loglik: float
    path: Any = None


class Likelihood(ABC):
    """A model's log-likelihood on one series, as a function of its parameter vector."""

    tolerance = 1e-6  # a fit ends when a step would gain less than this
    patience: ClassVar[int] = 100  # or after this many steps with each precision of derivatives
    secants: ClassVar[int] = 2  # recent steps used to correct the information towards the Hessian

    def __init__(self, model: "Model", returns: Array) -> None:
        self.model, self.returns = model, returns

    @abstractmethod
    def evaluate(self, x: Array) -> Point:
        """The log-likelihood, which is -inf where the model is not defined."""

    @abstractmethod
    def score(self, point: Point, exact: bool) -> tuple[Array, Array]:
        """The gradient and an information matrix; to about four digits unless `exact`."""

    @abstractmethod
    def observation_scores(self, point: Point) -> Array:
        """The exact gradient of each observation's log-likelihood, a row each."""

    @abstractmethod
    def variance(self, point: Point) -> Array:
        """The variance of each return, given those before it."""

    @abstractmethod
    def forecast(self, point: Point, horizon: int) -> Array:
        """The variance at each of the next steps, with the intercept held at its last value."""

    @abstractmethod
    def intercept_path(self, point: Point, x: Array) -> Array:
        """omega_t, in the unit of x: the point's parameters, perhaps rescaled."""

    @abstractmethod
    def long_run_variance(self, point: Point) -> Array:
        """The level about which the variance moves at each time."""

    @abstractmethod
    def starts(self, box: Box) -> list[list[Array]]:
        """Groups of starting points, made from the data alone. The best of each is climbed."""

    def restarts(self, box: Box, best: Point, information: Array) -> list[list[Array]]:
        """More groups of starting points, suggested by the best peak so far."""
        return []

    def regimes(self, point: Point) -> Regimes | None:
        return None

    def details(self) -> dict[str, float]:
        """What a first stage found, besides the parameters."""
        return {}

    def change_points(self) -> list[int] | None:
        return None

    def degrees_of_freedom(self, free: Array) -> float:
        """What AIC and BIC count, given which parameters are estimated."""
        return float(free.sum())

    def labelled(self, point: Point, box: Box) -> Point:
        """Of the points that fit equally well by symmetry, the one to report."""
        return point

    def typical_information(self, x: Array) -> Array:
        """A rough size for the information in each parameter, which sets the metric of steps."""
        sizes = np.array([float(self.returns.size)] * x.size)
        if (i := self.model.index.get("nu")) is not None:
            sizes[i] *= (2 / (x[i] * max(x[i] - 2, 1))) ** 2
        return sizes

    def centre(self) -> float:
        """A start for the mean that outliers do not move."""
        return float(np.median(self.returns)) if "mu" in self.model.index else 0.0

    def constraints(self, x: Array) -> tuple[Array, Array]:
        """Functions of x that must not be negative, and their gradients, a row each."""
        return np.empty(0), np.empty((0, x.size))


class Model(ABC):
    """A name and its settings, which fix the parameters and their order."""

    # Raise it whenever a change can alter a simulated series or a fit: it keys the cache.
    revision: ClassVar[int]
    names: ClassVar[tuple[str, ...]]
    imposed: ClassVar[Mapping[str, Any]] = {}  # settings that it takes with one value only
    sampled: ClassVar[bool] = False  # estimated by MCMC, for want of a tractable `likelihood`

    def __init__(self, name: str, settings: Settings) -> None:
        self.name, self.settings = name, settings
        self.parameters = (
            *([MU] if settings.mean == "constant" else []),
            *self.variance_parameters(),
            *([NU] if settings.dist == "t" else []),
        )
        self.index = {parameter.name: i for i, parameter in enumerate(self.parameters)}

    @classmethod
    def accepts(cls, name: str) -> tuple[str, ...]:
        """The settings that mean something to the model of this name."""
        return ("p", "q", "dist", "mean")

    @abstractmethod
    def variance_parameters(self) -> list[Parameter]: ...

    def likelihood(self, returns: Array, earlier: Mapping["Model", Array]) -> Likelihood:
        """`earlier` holds the estimates of the `nested` models and `first_stages`."""
        raise TypeError(f"{self.name} is sampled, and has no likelihood to climb")

    @abstractmethod
    def simulate(self, x: Array, length: int, burn: int, rng: np.random.Generator) -> Simulation:
        """Draw `burn + length` points and keep the last `length`."""

    def nested(self) -> list["Model"]:
        """Special cases whose fits are among this model's starts, so that it never does worse."""
        return []

    def first_stages(self) -> list["Model"]:
        """Models whose fits this model's likelihood takes as given."""
        return []

    def for_sample(self, returns: Array, earlier: Mapping["Model", Array]) -> "Model":
        """The model as its first stages leave it, which may have more parameters."""
        return self

    def optional_parameter(self, name: str) -> Parameter | None:
        """The parameter of this name, if `for_sample` can add it."""
        return None

    def generating(self) -> "Model":
        """The model that stands behind this one when it is simulated."""
        return self

    def description(self) -> dict[str, Any]:
        return {"model": self.name, **self.settings.changed()}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.description() == other.description()

    def __hash__(self) -> int:
        return hash((self.name, self.settings))

    def check(self, x: Array, length: int) -> None:  # noqa: B027
        """Refuse parameters that are each possible alone, but not together."""

    def value(self, x: Array, name: str, absent: float = 0.0) -> float:
        return float(x[self.index[name]]) if name in self.index else absent

    def nu(self, x: Array) -> float:
        return self.value(x, "nu", NORMAL)

    def vector(self, values: Mapping[str, float]) -> Array:
        """The parameters found in `values`, and zero for the rest."""
        return np.array([values.get(name, 0.0) for name in self.index], dtype=float)

    def changed(self, x: Array, values: Mapping[str, float]) -> Array:
        """A copy of x with those of `values` that are parameters of this model."""
        return self.vector(dict(zip(self.index, x.tolist(), strict=True)) | dict(values))

    def can_rescale(self, restricted: Array) -> bool:
        """Whether bounds on the marked parameters are still a box after `rescaled`."""
        return True

    def rescaled(self, x: Array, scale: float) -> Array:
        """The parameters that describe the same series multiplied by `scale`."""
        factors = {"return": scale, "variance": scale * scale}
        shifts = {"log variance": 2 * math.log(scale)}
        units = [parameter.unit for parameter in self.parameters]
        return np.asarray(
            x * [factors.get(u, 1) for u in units] + [shifts.get(u, 0) for u in units]
        )
