"""A data-generating process: a model, its true parameters and a sample size."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mcrep.arrays import LONGEST_SERIES
from mcrep.errors import InputError, shorten, under, whole_number
from mcrep.models.base import Simulation
from mcrep.models.parameters import position
from mcrep.models.registry import build_model

_DRAWN, _LEAST_BURN = 10_000, 1_000


class Process:
    def __init__(
        self,
        name: str,
        length: int,
        params: Mapping[str, float],
        settings: Mapping[str, Any],
        burn: int | None = None,
    ) -> None:
        self.model = build_model(name, settings).generating()
        self.length = whole_number("T", length, self.model.settings.segments, LONGEST_SERIES)
        if burn is None:
            burn = max(_DRAWN - self.length, _LEAST_BURN)
        self.burn = whole_number("burn", burn, 0, LONGEST_SERIES)
        with under("params"):
            self.params = self._checked(params)
            self._x = self.model.vector(self.params)
            self.model.check(self._x, self.length)

    def _checked(self, params: Mapping[str, float]) -> dict[str, float]:
        parameters = self.model.parameters
        for name in params:
            position(parameters, name)
        if missing := [name for name in self.model.index if name not in params]:
            raise InputError(f"{self.model.name} needs a value for {', '.join(missing)}; add it.")
        # Adding zero turns -0.0 into 0.0, so that both describe the same series.
        return {p.name: p.checked(params[p.name]) + 0.0 for p in parameters}

    def description(self) -> dict[str, Any]:
        """Everything that the series depends on, besides its random numbers."""
        sizes = {"T": self.length, "burn": self.burn}
        return self.model.description() | sizes | {"params": self.params}

    def draw(self, rng: np.random.Generator) -> Simulation:
        with np.errstate(over="ignore", invalid="ignore"):  # an explosive path ends at infinity
            return self.model.simulate(self._x, self.length, self.burn, rng)


def design_parameters(design: Sequence[float]) -> dict[str, float]:
    """A list of intercepts over equal segments, as the parameters of a model with as many."""
    if not isinstance(design, Sequence | np.ndarray) or not len(design):
        raise InputError(f"the design is {shorten(design)}; give a list of intercepts.", "design")
    if len(design) == 1:
        return {"omega": design[0]}
    return {f"omega{i + 1}": level for i, level in enumerate(design)}
