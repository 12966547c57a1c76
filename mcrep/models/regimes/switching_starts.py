"""Starting points for the two-regime models, from the data and from simpler fits."""

from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.models.likelihood import Likelihood, Point
from mcrep.models.recursion import Groups
from mcrep.models.variance_parts import Values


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
_SMOOTHING = 50  # points averaged to tell calm stretches from turbulent ones
_CLEAR_GAIN = 30.0  # over the simpler fits, in log-likelihood
# An even scatter over the unit cube, from the multiples of irrational numbers.
_SCATTER = np.outer(np.arange(1, 31), np.sqrt([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37])) % 1


class SwitchingStarts:
    def __init__(self, likelihood: Likelihood) -> None:
        self._likelihood, self._model = likelihood, likelihood.model
        self._volatility, self._hidden = self._model.volatility, "p11" in self._model.index
        self._fits = [
            self._volatility.embedded(simpler, simpler.values(x))
            for simpler, x in likelihood.earlier.items()
            if np.isfinite(x).all()
        ]

    def first(self) -> Groups:
        """The simpler fits as they are, and the two levels that the data suggest."""
        groups = [[self._spread(values)] for values in self._fits]
        if not groups or not self._model.scheme.omega_only:
            groups.append(self._two_levels())
        return groups

    def splits(self) -> Groups:
        """The one-regime fit pulled apart: equal regimes are a saddle that no gradient leaves."""
        values = next((values for values in self._fits if "omega" in values), None)
        if values is None or not self._hidden:
            return []
        groups = [[self._split(values, split) for split in splits] for splits in _SPLITS]
        # A quick mixture of two speeds can mimic long memory.
        if not self._volatility.memory and (speeds := self._volatility.slow_and_fast(values)):
            groups.append([self._spread(values | speeds | {"p11": 0.7, "p22": 0.8})])
        return groups

    def scatter(self, best: Point) -> Groups:
        """Regimes that add little, or that do not last, have many maxima of about one height."""
        model, evaluate = self._model, self._likelihood.evaluate
        if not self._hidden or not self._fits:
            return []
        lasting = min(model.value(best.x, "p11"), model.value(best.x, "p22")) > 0.5
        simpler = (evaluate(self._spread(values)).loglik for values in self._fits)
        if lasting and best.loglik > max(simpler) + _CLEAR_GAIN:
            return []
        rows = _SCATTER[: 4 + 2 * len(model.switching)]
        return [[self._scattered(best.x, row.reshape(-1, 2).T.tolist())] for row in rows]

    def _scattered(self, x: Array, places: list[list[float]]) -> Array:
        """Each regime gets another duration, level and place on its ridge, and a push off it."""
        model, moved = self._model, x.copy()
        reach = 0.4 if model.intercept.logarithmic else 0.12
        for j, index in enumerate(model.regime_index):
            staying, level, ridge, *pushes = places[j]
            if not model.scheme.switches_terms:
                ridge, *pushes = places[0][2:]
            values = {name: float(x[i]) for name, i in index.items()}
            values |= self._volatility.along_ridge(values, ridge) if "beta" in values else {}
            values["omega"] = self._volatility.shifted(values, level - 0.5)
            values[f"p{j + 1}{j + 1}"] = 1 - 10 ** (-0.05 - 3.45 * staying)
            terms = [p.name for p in self._volatility.terms if p.name != "beta"]
            for name, push in zip(terms, pushes, strict=False):
                values[name] += reach * (push - 0.5)
            for name in {"omega", "beta", f"p{j + 1}{j + 1}", *terms} & index.keys():
                moved[index[name]] = values[name]
        return moved

    def _split(self, values: Values, split: _Split) -> Array:
        first, second = (self._volatility.shifted(values, shift) for shift in split[:2])
        return self._spread(
            values | {"omega1": first, "omega2": second, "p11": split.p11, "p22": split.p22}
        )

    def _spread(self, values: Values) -> Array:
        """A value without a regime serves both; a term that is shared takes their mean."""
        model = self._model
        both = {
            f"{name}{j}": values[name] for name in model.switching if name in values for j in "12"
        }
        shared = {
            name: (values[f"{name}1"] + values[f"{name}2"]) / 2
            for name in model.index
            if f"{name}1" in values and f"{name}2" in values
        }
        return model.vector(both | shared | values)

    def _two_levels(self) -> list[Array]:
        """At the two levels of ln h that best split the local averages of ln e^2."""
        model, likelihood = self._model, self._likelihood
        values = model.mean.start(likelihood.returns) | model.distribution.heavy_tailed
        size = np.abs(likelihood.residuals(x := model.vector(values)))
        sums = np.cumsum(2 * np.log(size + 0.01 * np.median(size[size > 0])))
        width = min(_SMOOTHING, sums.size // 4)
        local = np.sort(sums[width:] - sums[:-width]) / width
        local -= model.distribution.mean_log_square(*model.shape(x))
        below, counts = np.cumsum(local - local.mean())[:-1], np.arange(1, local.size)
        cut = int(np.argmax(below**2 / (counts * counts[::-1]))) + 1
        calm, turbulent = (
            self._volatility.at_level(float(part.mean())) for part in np.split(local, [cut])
        )
        values |= calm | {"omega1": calm["omega"], "omega2": turbulent["omega"]}
        chains = _STAYING if self._hidden else _STAYING[:1]
        return [self._spread(values | {"p11": p11, "p22": p22}) for p11, p22 in chains]
