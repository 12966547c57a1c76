"""A data-generating process: a model, its true parameters, a design and a sample size."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from mcrep.arrays import LONGEST_SERIES, Array
from mcrep.errors import InputError, under, unknown, whole_number
from mcrep.models.catalogue import accepted_settings, build_model
from mcrep.models.composed import Composed
from mcrep.models.designs import Design, as_drawn, segment_of_each_point
from mcrep.models.model import Model, Simulation
from mcrep.models.parameters import position
from mcrep.models.regimes.switching import Switching

_DRAWN, _LEAST_BURN = 10_000, 1_000
_LATER = ("ar1", "ma1")  # series were seeded before `arfima` had these, so a zero must not show


def generating_model(name: str, settings: Mapping[str, Any], design: Design | None) -> Model:
    if design is not None and design.of == "omega":
        if twice := {"segments", "breaks"} & {*settings}:
            raise InputError(f"a design sets the {twice.pop()}; give one or the other.", "design")
        if "segments" not in accepted_settings(name) and len(design.levels) > 1:
            raise InputError(
                f"{name} takes no design, which sets the levels of a plain intercept; "
                "choose a model without a prefix, such as garch or fiegarch.",
                "design",
            )
        settings = {**settings, "segments": len(design.levels), "breaks": design.breaks}
    return build_model(name, settings, ("presample",) * (name == "arfima")).generating()


class Process:
    def __init__(
        self,
        name: str,
        length: int,
        params: Mapping[str, float],
        settings: Mapping[str, Any],
        burn: int | None = None,
        design: Design | None = None,
    ) -> None:
        self.model = model = generating_model(name, settings, design)
        if isinstance(model, Composed) and model.switching and model.volatility.memory:
            # Such a series is seeded by its full form, in which a lag that is left out is zero.
            self.model = model.but({"p": 1, "q": 1})
            params = {**dict.fromkeys(self.model.index.keys() - model.index.keys(), 0.0), **params}
        self.length = whole_number("T", length, self.model.settings.segments, LONGEST_SERIES)
        if burn is None:
            from_zeros = self.model.settings.presample == "zero"
            burn = 0 if from_zeros else max(_DRAWN - self.length, _LEAST_BURN)
        self.burn = whole_number("burn", burn, 0, LONGEST_SERIES)
        self._drawn = self.model
        if isinstance(model, Composed) and (breaks := model.settings.breaks):
            settings_drawn = replace(model.settings, breaks=as_drawn(breaks, self.length))
            self._drawn = model.parts.build(settings_drawn)
        self._stepping = None
        if design is not None:
            if twice := [name for name in (design.of, *design.parameters) if name in params]:
                raise InputError(
                    f"the design sets {twice[0]}; give it there alone.", "params", twice[0]
                )
            if design.of != "omega":
                self._stepping = self._checked_steps(design)
            params = {
                **params,
                **({design.of: design.levels[0]} if self._stepping else design.parameters),
            }
        with under("params"):
            self.params = self._checked(params)
            self._x = self.model.vector(self.params)
            self._drawn.check(self._x, self.length)
        if self._stepping:  # which has no one true value
            del self.params[self._stepping.of]
            self.params |= self._stepping.parameters

    def _checked_steps(self, design: Design) -> Design:
        model = self.model
        plain = isinstance(model, Composed) and not model.switching
        possible = model.volatility.can_step if isinstance(model, Composed) and plain else ()
        if design.of not in possible:
            message = unknown(
                f"parameter that can step in {model.name}", design.of, ["omega", *possible]
            )
            raise InputError(message, "design")
        for level in design.levels:
            model.parameters[model.index[design.of]].checked(level)
        self._segments(design)
        return design

    def _segments(self, design: Design) -> Array:
        breaks = as_drawn(design.breaks, self.length)
        return segment_of_each_point(self.length, len(design.levels), breaks)

    def _checked(self, params: Mapping[str, float]) -> dict[str, float]:
        parameters = self.model.parameters
        for name in params:
            position(parameters, name)
        defaults = {name: v for name, v in self.model.optional.items() if name not in _LATER}
        params = {**defaults, **params}
        if missing := [n for n in self.model.index if n not in {*params, *self.model.optional}]:
            raise InputError(f"{self.model.name} needs a value for {', '.join(missing)}; add it.")
        # Adding zero turns -0.0 into 0.0, so that both describe the same series.
        return {p.name: p.checked(params[p.name]) + 0.0 for p in parameters if p.name in params}

    def description(self) -> dict[str, Any]:
        """Everything that the series depends on, besides its random numbers."""
        sizes: dict[str, Any] = {"T": self.length, "burn": self.burn}
        sizes |= {"steps": self._stepping.breaks} if self._stepping else {}
        later = self.model.optional.keys() & _LATER
        params = {name: value for name, value in self.params.items() if value or name not in later}
        return self.model.description() | sizes | {"params": params}

    def draw(self, rng: np.random.Generator) -> Simulation:
        steps: dict[str, Array] = {}
        if design := self._stepping:
            steps[design.of] = np.array(design.levels)[self._segments(design)]
        with np.errstate(over="ignore", invalid="ignore"):  # an explosive path ends at infinity
            return self._drawn.simulate(self._x, self.length, self.burn, rng, **steps)

    @cached_property
    def turbulent_first(self) -> bool:
        """Whether a fit, which calls the calm regime 1, numbers its regimes the other way."""
        model = self.model
        if not isinstance(model, Composed) or not model.switching:
            return False
        with np.errstate(all="ignore"):
            returns = model.simulate(
                self._x, 2 * _DRAWN, _LEAST_BURN, np.random.default_rng(0)
            ).returns
            likelihood = model.likelihood(returns, {})
            point = likelihood.evaluate(self._x)
        assert isinstance(likelihood, Switching)
        return point.loglik > -np.inf and likelihood.turbulent_first(point)
