"""The npcpm- models: a level between each two changes of scale in a plain fit's residuals."""

import re

import numpy as np

from mcrep.arrays import Array
from mcrep.diagnostics import mood
from mcrep.models.composed import Composed, Earlier
from mcrep.models.intercept_paths import Pattern
from mcrep.models.intercepts.first_look import first_fit
from mcrep.models.parameters import Parameter
from mcrep.models.settings import Settings
from mcrep.models.variance_parts import Intercept


class ChangePoints(Intercept):
    name = "npcpm"
    revision = 1  # the thresholds of `diagnostics.mood` are part of it
    accepts = ("arl0",)
    detail_names = ("changes",)
    single_level = False

    def __init__(self, settings: Settings, omega: Parameter, pattern: Pattern | None) -> None:
        mood.thresholds(settings.arl0)  # refuses an arl0 that has none before anything is fitted
        super().__init__(settings, omega, pattern)
        self.levels = [
            omega.suffixed(i + 1) for i in range(pattern.states[-1] + 1 if pattern else 1)
        ]

    def optional_parameter(self, name: str) -> Parameter | None:
        match = re.fullmatch(r"omega([1-9][0-9]{0,5})", str(name))
        return self.omega.suffixed(int(match[1])) if match else None

    def nested(self, model: Composed) -> list[Composed]:
        return []  # its first stage serves as its start

    def first_stages(self, model: Composed) -> list[Composed]:
        return super().nested(model)

    def find_pattern(self, model: Composed, returns: Array, earlier: Earlier) -> Pattern:
        if (first := first_fit(model, returns, earlier)) is None:
            return Pattern.failed(returns.size)
        likelihood, point = first
        z = likelihood.residuals(point.x) / np.sqrt(likelihood.variance(point))
        points = mood.change_points(z, self.settings.arl0)
        states = np.searchsorted(points, np.arange(returns.size), side="right")
        return Pattern(states, details={"changes": float(len(points))}, change_points=points)
