"""The 3s- models: a level each for calm, intermediate and turbulent times (Shi and Ho)."""

import numpy as np

from mcrep.arrays import Array
from mcrep.models.composed import Composed, Earlier
from mcrep.models.intercept_paths import Pattern
from mcrep.models.intercepts.first_look import first_fit
from mcrep.models.parameters import Parameter
from mcrep.models.regimes.markov import Markov
from mcrep.models.settings import Settings
from mcrep.models.variance_parts import Intercept
from mcrep.models.volatility.level.garch import Garch


class ThreeStates(Intercept):
    name = "3s"
    detail_names = ("calm_share", "intermediate_share", "turbulent_share")
    single_level = False

    def __init__(self, settings: Settings, omega: Parameter, pattern: Pattern | None) -> None:
        super().__init__(settings, omega, pattern)
        self.levels = [omega.suffixed(state) for state in (1, 2, 3)]

    def first_stages(self, model: Composed) -> list[Composed]:
        settings = {"p": 0, "q": 0, "dist": "t", "presample": "mean"}
        return [model.but(settings, scheme=Markov, intercept=self.plain, volatility=Garch)]

    def generating(self, model: Composed) -> Composed:
        return model.but(scheme=Markov, intercept=self.plain)

    def find_pattern(self, model: Composed, returns: Array, earlier: Earlier) -> Pattern:
        first = first_fit(model, returns, earlier)
        if first is None or (regimes := first[0].regimes(first[1])) is None:
            return Pattern.failed(returns.size)
        states = 1 + (regimes.smoothed < 1 / 3).astype(int) - (regimes.smoothed > 2 / 3)
        shares = {name: float(np.mean(states == i)) for i, name in enumerate(self.detail_names)}
        return Pattern(states, details=shares, regimes=regimes)
