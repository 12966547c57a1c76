"""A model made of five parts: a mean, a volatility, an intercept, a distribution and regimes."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.errors import InputError
from mcrep.models.distributions.distribution import Distribution
from mcrep.models.intercept_paths import Pattern
from mcrep.models.means.mean import Mean
from mcrep.models.model import Model, Simulation
from mcrep.models.parameters import Parameter, paired
from mcrep.models.settings import Settings
from mcrep.models.variance_parts import Intercept, Scheme, Volatility
from mcrep.numerics.jacobians import Coefficients

Earlier = Mapping["Composed", Array]  # the estimates of a model's nested models and first stages


class Parts(NamedTuple):
    """Those that a model's name chooses. Its settings choose the mean and the distribution."""

    scheme: type[Scheme]
    intercept: type[Intercept]
    volatility: type[Volatility]

    @property
    def name(self) -> str:
        return "-".join(part.name for part in self if part.name)

    @property
    def revision(self) -> int:
        return 1 + sum(part.revision - 1 for part in self)

    @property
    def sampled(self) -> bool:
        return False

    @property
    def accepted(self) -> tuple[str, ...]:
        offered = (*self.volatility.accepts, "dist", "mean", *self.intercept.accepts)
        return tuple(name for name in offered if name not in self.scheme.refuses)

    def build(self, settings: Settings) -> "Composed":
        model: Composed = _composed(self, settings)
        return model


class Composed(Model):
    """Its parameters are those of the mean, intercept, volatility, chain and errors, in turn."""

    def __init__(self, parts: Parts, settings: Settings, pattern: Pattern | None = None) -> None:
        self.mean: Mean = Mean.known[settings.mean]()
        self.distribution: Distribution = Distribution.known[settings.dist]()
        self.scheme = parts.scheme.serving(parts.volatility)(parts.volatility)
        self.volatility = parts.volatility.under(settings, self.scheme.count)
        self.intercept = parts.intercept(self.volatility.settings, self.volatility.omega, pattern)
        self.parts, self.accepted = parts._replace(scheme=type(self.scheme)), parts.accepted
        self.revision = parts.revision + self.mean.revision + self.distribution.revision - 2
        self.detail_names = self.intercept.detail_names
        levels, terms = self.intercept.levels, self.volatility.terms
        self.switching: list[str] = []
        if self.scheme.count > 1:
            if not self.intercept.single_level:
                raise InputError(
                    f"{parts.name} is not defined: its regimes and its intercept would each set "
                    "the level of omega. Drop one of them; Fourier terms (k) do go with regimes."
                )
            self.switching = [p.name for p in [*levels, *terms * self.scheme.switches_terms]]
            levels, terms = paired(*levels), paired(*terms) if self.scheme.switches_terms else terms
        parameters = [
            *self.mean.parameters,
            *levels,
            *self.intercept.terms,
            *self.volatility.memory,
            *terms,
            *self.volatility.shared,
            *self.scheme.parameters,
            *self.distribution.parameters,
        ]
        super().__init__(self.parts.name, self.intercept.settings, parameters)
        self.mean_slice = slice(len(self.mean.parameters))
        self.shape_slice = slice(len(parameters) - len(self.distribution.parameters), None)
        # For each regime: where it finds each parameter by its plain name, and its intercept's.
        self.regime_index = [
            self.index | {name: self.index[f"{name}{j + 1}"] for name in self.switching}
            for j in range(self.scheme.count)
        ]
        names = [p.name for p in (*self.intercept.levels, *self.intercept.terms)]
        self.intercept_positions = np.array([[at[n] for n in names] for at in self.regime_index])
        self.level_positions = self.intercept_positions[0][: len(self.intercept.levels)]
        self._coefficients: dict[object, Coefficients] = {}

    def but(self, settings: Mapping[str, Any] = {}, **parts: Any) -> "Composed":
        """A relative with other parts or settings. It keeps those of these that it accepts."""
        other = self.parts._replace(**parts)
        given, accepted = {**self.settings.changed(), **settings}, other.accepted
        return other.build(Settings(**{key: given[key] for key in given if key in accepted}))

    @cached_property
    def nested(self) -> list["Composed"]:
        """Special cases whose fits are among this model's starts, so that it never does worse."""
        return [*self.scheme.nested(self), *self.intercept.nested(self)]

    def first_stages(self) -> list["Composed"]:
        return [*self.scheme.first_stages(self), *self.intercept.first_stages(self)]

    def generating(self) -> "Composed":
        model: Composed = self.intercept.generating(self.scheme.generating(self))
        return model.parts.build(replace(model.settings, presample="mean"))

    def for_sample(self, returns: Array, earlier: Earlier) -> "Composed":
        """The model as its first stages leave it, which may have more parameters."""
        if self.intercept.pattern is not None:
            return self
        pattern = self.intercept.find_pattern(self, returns, earlier)
        return self if pattern is None else Composed(self.parts, self.settings, pattern)

    def optional_parameter(self, name: str) -> Parameter | None:
        """The parameter of this name, if `for_sample` can add it."""
        return self.intercept.optional_parameter(name)

    def likelihood(self, returns: Array, earlier: Earlier) -> Any:
        """Its `Likelihood`, a class that is built on this one."""
        return self.scheme.likelihood(self.for_sample(returns, earlier), returns, earlier)

    def coefficients(self, names: tuple[str, ...], **absent: float) -> Coefficients:
        """For each regime, where a kernel finds these among the parameters."""
        if (key := (names, *absent.items())) not in self._coefficients:
            found = Coefficients(names, self.regime_index, len(self.index), **absent)
            self._coefficients[key] = found
        return self._coefficients[key]

    def shape(self, x: Array) -> list[float]:
        """The parameters of the distribution."""
        values: list[float] = x[self.shape_slice].tolist()
        return values

    def check(self, x: Array, length: int) -> None:
        self.volatility.recursion(self, length).check(x)

    def simulate(
        self, x: Array, length: int, burn: int, rng: np.random.Generator, **steps: Array
    ) -> Simulation:
        """`steps` gives parameters a value at each point of the kept sample."""
        z = self.distribution.draw(rng, burn + length, *self.shape(x))
        regimes = self.scheme.draw(self, x, rng, z.size)
        variance = self.volatility.recursion(self, length).simulate(x, z, regimes, **steps)
        returns = self.mean.returns(np.sqrt(variance) * z[burn:], *x[self.mean_slice].tolist())
        return Simulation(returns, variance, regimes[burn:] + 1 if self.switching else None)

    def can_rescale(self, restricted: Array) -> bool:
        """Whether bounds on the marked parameters are still a box after `rescaled`."""
        return self.volatility.omega_scales_alone or not restricted[self.intercept_positions].any()

    def rescaled(self, x: Array, scale: float) -> Array:
        if scale == 1:  # bounds may be infinite, and so may not be mixed
            return x.copy()
        return self.volatility.rescaled(self, super().rescaled(x, scale), scale)


_composed: Any = lru_cache(maxsize=256)(Composed)
