"""What a regime scheme supplies."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from mcrep.arrays import Array
from mcrep.models.likelihood import Likelihood
from mcrep.models.parameters import Parameter
from mcrep.models.part import Part
from mcrep.models.volatility.volatility import Volatility

if TYPE_CHECKING:
    from mcrep.models.composed import Composed, Earlier


class Scheme(Part, ABC):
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
    def likelihood(self, model: "Composed", returns: Array, earlier: "Earlier") -> Likelihood: ...

    def draw(self, model: "Composed", x: Array, rng: np.random.Generator, size: int) -> Array:
        """The regime at each time, from zero."""
        return np.zeros(size, dtype=np.intp)

    def nested(self, model: "Composed") -> list["Composed"]:
        return []

    def first_stages(self, model: "Composed") -> list["Composed"]:
        return []

    def generating(self, model: "Composed") -> "Composed":
        return model
