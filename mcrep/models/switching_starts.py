"""Starting points for the two-regime models, from the data and from simpler fits."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.models.distributions import mean_log_square
from mcrep.models.switching import Switching


class _Split(NamedTuple):
    """One regime pulled apart into two: each one's shift in ln h, and its chance to last."""

    calm: float
    turbulent: float
    p11: float
    p22: float


_SPLITS = (
    (_Split(-0.3, 0.3, 0.99, 0.99), _Split(-0.3, 0.3, 0.999, 0.999)),
    (_Split(-0.1, 1.5, 0.95, 0.3), _Split(-0.4, 1.5, 0.9, 0.2), _Split(-0.05, 1.5, 0.998, 0.98)),
    (_Split(-1.5, 0.05, 0.97, 0.998), _Split(-1.5, 0.1, 0.3, 0.95)),
)
_STAYING = ((0.99, 0.99), (0.998, 0.98), (0.98, 0.998))
_NU = 4.0
_SMOOTHING = 50  # points averaged to tell calm stretches from turbulent ones

_Groups = list[list[Array]]


class SwitchingStarts(ABC):
    def __init__(self, likelihood: Switching) -> None:
        self.model, self._likelihood = likelihood.model, likelihood
        self._fits = [
            self.model.embedded(simpler, x)
            for simpler in self.model.nested() + self.model.first_stages()
            if np.isfinite(x := likelihood.earlier[simpler]).all()
        ]

    @abstractmethod
    def shifted(self, values: dict[str, float], shift: float) -> float:
        """The omega that moves ln h by about `shift` from where `values` put it."""

    @abstractmethod
    def at_level(self, level: float) -> dict[str, float]:
        """Ordinary short-run terms, with the omega that puts ln h at `level`."""

    @abstractmethod
    def slow_and_fast(self, values: dict[str, float]) -> dict[str, float]:
        """One short-memory recursion split into a slower and a faster one, at the same level."""

    def first(self) -> _Groups:
        """The simpler fits as they are, and the two levels that the data suggest."""
        model = self.model
        groups = [[model.spread_over_regimes(values)] for values in self._fits]
        if "-v-" not in model.name or not groups:
            calm, turbulent = map(self.at_level, _two_levels(self._likelihood))
            values = calm | {"omega1": calm["omega"], "omega2": turbulent["omega"]}
            values |= {"mu": self._likelihood.centre(), "nu": _NU}
            chains = _STAYING[:1] if model.two_stage else _STAYING
            groups.append([self._with_chain(values, *chain) for chain in chains])
        return groups

    def splits(self) -> _Groups:
        """The one-regime fit pulled apart: equal regimes are a saddle that no gradient leaves."""
        values = next((values for values in self._fits if "omega" in values), None)
        if values is None or self.model.two_stage:
            return []
        groups = [[self._split(values, split) for split in splits] for splits in _SPLITS]
        if not self.model.long_memory:  # a quick mixture of two speeds can mimic long memory
            groups.append([self._with_chain(values | self.slow_and_fast(values), 0.7, 0.8)])
        return groups

    def _split(self, values: dict[str, float], split: _Split) -> Array:
        first, second = self.shifted(values, split.calm), self.shifted(values, split.turbulent)
        return self._with_chain(values | {"omega1": first, "omega2": second}, split.p11, split.p22)

    def _with_chain(self, values: dict[str, float], p11: float, p22: float) -> Array:
        return self.model.spread_over_regimes(values | {"p11": p11, "p22": p22})


def _two_levels(likelihood: Switching) -> tuple[float, float]:
    """The two levels of ln h that best split the local averages of ln e^2."""
    size = np.abs(likelihood.returns - likelihood.centre())
    sums = np.cumsum(2 * np.log(size + 0.01 * np.median(size[size > 0])))
    width = min(_SMOOTHING, sums.size // 4)
    local = np.sort(sums[width:] - sums[:-width]) / width - mean_log_square(_NU)
    below, counts = np.cumsum(local - local.mean())[:-1], np.arange(1, local.size)
    cut = int(np.argmax(below**2 / (counts * counts[::-1]))) + 1
    return float(local[:cut].mean()), float(local[cut:].mean())
