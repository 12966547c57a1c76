"""Two regimes, between which a Markov chain moves.

In an mrs- model they are hidden. A 2s- model takes them as known, from a first fit of the
short-memory mrs- model. With long memory only omega switches, unless the name has -v-.
"""

from typing import ClassVar

import numpy as np

from mcrep.arrays import Array
from mcrep.models.composed import Composed, Earlier
from mcrep.models.likelihood import Likelihood
from mcrep.models.parameters import STAYING, Parameter
from mcrep.models.regimes.coupled import Coupled
from mcrep.models.regimes.hamilton import draw_regimes
from mcrep.models.regimes.single import Single
from mcrep.models.regimes.uncoupled import Uncoupled
from mcrep.models.variance_parts import Scheme, Volatility
from mcrep.models.volatility.log.egarch import Egarch


class Markov(Scheme):
    name = "mrs"
    count = 2
    parameters: ClassVar[tuple[Parameter, ...]] = tuple(STAYING)
    meanings: ClassVar = {
        "p11": "the chance that the variance stays in regime 1",
        "p22": "the chance that the variance stays in regime 2",
    }
    refuses = ("segments", "breaks", "placement")

    def __init__(self, volatility: type[Volatility]) -> None:
        self.switches_terms = bool(self.omega_only) or not volatility.memory

    @classmethod
    def serving(cls, volatility: type[Volatility]) -> type[Scheme]:
        return cls if volatility.memory else cls.omega_only or cls

    def likelihood(self, model: Composed, returns: Array, earlier: Earlier) -> Likelihood:
        # The log family's news is z, which depends on the regime, and so on the filter.
        kind = Coupled if isinstance(model.volatility, Egarch) else Uncoupled
        return kind(model, returns, earlier)

    def draw(self, model: Composed, x: Array, rng: np.random.Generator, size: int) -> Array:
        return draw_regimes(rng.random(size), model.value(x, "p11"), model.value(x, "p22"))

    def nested(self, model: Composed) -> list[Composed]:
        simpler = model.but(model.volatility.single_settings(), scheme=self.omega_only or Single)
        if not (self.parameters and model.volatility.short_memory):
            return [simpler]
        return [
            simpler,
            _with_short_memory(model),
            *[model.but(scheme=Single)] * bool(self.omega_only),
        ]


class MarkovInAllTerms(Markov):
    name = "mrs-v"
    omega_only = Markov


class TwoStages(Markov):
    name = "2s"
    revision = 2
    parameters = ()

    def first_stages(self, model: Composed) -> list[Composed]:
        return [_with_short_memory(model)]

    def generating(self, model: Composed) -> Composed:
        return model.but(scheme=MarkovInAllTerms if self.omega_only else Markov)


class TwoStagesInAllTerms(TwoStages):
    name = "2s-v"
    omega_only = TwoStages


def _with_short_memory(model: Composed) -> Composed:
    if (volatility := model.volatility.short_memory) is None:
        return model.but(scheme=Markov)
    return model.but({"p": 1, "q": 1}, scheme=Markov, volatility=volatility)
