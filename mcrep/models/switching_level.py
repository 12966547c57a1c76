"""The level family with two regimes. Both recursions receive e_t^2, so the filter is exact."""

import math
from collections.abc import Mapping

import numpy as np

from mcrep.arrays import Array
from mcrep.models import level_family
from mcrep.models.base import Model, Point
from mcrep.models.forecasts import expected_squares, long_run_level
from mcrep.models.intercepts import Intercept
from mcrep.models.level_family import OMEGA, D, LevelModel
from mcrep.models.level_recursion import LevelRecursion, Pass, Squares
from mcrep.models.parameters import Box, Parameter
from mcrep.models.regimes import hamilton
from mcrep.models.switching import Switching, SwitchingModel
from mcrep.models.switching_starts import SwitchingStarts
from mcrep.numerics.seeding import Lanes


class SwitchingLevelModel(SwitchingModel):
    names = ("mrs-garch", "mrs-figarch", "mrs-v-figarch", "2s-figarch", "2s-v-figarch")
    revision = 1
    single, short_memory = LevelModel, "garch"

    @classmethod
    def accepts(cls, name: str) -> tuple[str, ...]:
        return (*super().accepts(name), *["truncation"] * name.endswith("figarch"))

    def variance_parameters(self) -> list[Parameter]:
        terms = level_family.short_run_parameters(
            self.long_memory, self.settings.p, self.settings.q
        )
        return self.arranged(OMEGA, D, terms)

    def recursions(self, length: int) -> list[LevelRecursion]:
        constant = Intercept(np.zeros(length), 1, 0)
        places = {j: self.index[f"omega{j}"] for j in "12"}
        return [
            LevelRecursion(self.settings, self.index, constant, slice(at, at + 1), regime)
            for regime, at in places.items()
        ]

    def likelihood(self, returns: Array, earlier: Mapping[Model, Array]) -> "SwitchingLevel":
        return SwitchingLevel(self, returns, earlier)

    def check(self, x: Array, length: int) -> None:
        for recursion in self.recursions(length):
            level_family.check_positive(recursion, x)

    def simulated_variance(self, x: Array, z: Array, regimes: Array, length: int) -> Array:
        return level_family.simulated_variance(
            self.recursions(length), x, self.value(x, "d"), z, regimes
        )

    def embedded(self, simpler: Model, x: Array) -> dict[str, float]:
        values = dict(zip(simpler.index, x.tolist(), strict=True))
        if self.long_memory and "d" not in values:  # GARCH is FIGARCH at d = 0, phi = alpha + beta
            values |= {f"phi{j}": values[f"alpha{j}"] + values[f"beta{j}"] for j in "12"}
        return values


class SwitchingLevel(Switching):
    model: SwitchingLevelModel

    def __init__(
        self, model: SwitchingLevelModel, returns: Array, earlier: Mapping[Model, Array]
    ) -> None:
        super().__init__(model, returns, earlier)
        self._recursions = model.recursions(returns.size)
        self._jacobians: dict[bool, list[Array]] = {}

    def filter(
        self, x: Array, chain: Array, path: Array
    ) -> tuple[float, tuple[Squares, list[Pass]]]:
        squares = self._recursions[0].squares(self.returns, x)
        passes = [recursion.run(x, squares) for recursion in self._recursions]
        variances = passes[0].variance, passes[1].variance
        if not all(h.min() > 1e-250 and h.max() < 1e250 for h in variances):
            return -math.inf, (squares, passes)
        loglik = hamilton.hamilton_filter(squares.residuals, variances, chain, self.calm, path)
        return loglik, (squares, passes)

    def differentiate(self, point: Point, lanes: Lanes, chain_seeds: Array, scores: Array) -> None:
        path, chain, (squares, passes) = point.path
        if lanes.exact not in self._jacobians:
            self._jacobians[lanes.exact] = [lanes.zeros(self.returns.size) for _ in passes]
        first, second = self._jacobians[lanes.exact]
        for j, jacobian in enumerate((first, second)):
            precision = path[:, hamilton.PRECISION + j].copy()
            self._recursions[j].differentiate(passes[j], squares, precision, lanes, jacobian)
        for i in range(lanes.blocks):
            hamilton.hamilton_scores(path, chain, chain_seeds[i], first[i], second[i], scores[i])

    def forecast(self, point: Point, horizon: int) -> Array:
        squares, passes = point.path.workings
        outlooks = [
            recursion.outlook(point.x, squares, done, horizon)
            for recursion, done in zip(self._recursions, passes, strict=True)
        ]
        return expected_squares(outlooks, *self.chain_ahead(point, horizon))

    def long_run_variance(self, point: Point) -> Array:
        return long_run_level(self._recursions, point.x, self.shares(point), self.variance(point))

    def constraints(self, x: Array) -> tuple[Array, Array]:
        first = self._recursions[0].weight_constraints(x)
        if not self.model.all_switch:
            return first
        second = self._recursions[1].weight_constraints(x)
        return np.concatenate((first[0], second[0])), np.concatenate((first[1], second[1]))

    def starts(self, box: Box) -> list[list[Array]]:
        return _Starts(self).first()

    def restarts(self, box: Box, best: Point, information: Array) -> list[list[Array]]:
        return _Starts(self).splits()


class _Starts(SwitchingStarts):
    def shifted(self, values: dict[str, float], shift: float) -> float:
        return values["omega"] * math.exp(2 * shift)  # omega is only a part of the variance

    def at_level(self, level: float) -> dict[str, float]:
        alpha, beta = 0.1 * self.model.settings.q, 0.65 * self.model.settings.p
        omega = math.exp(level) * (1 - alpha - beta)
        return {"omega": omega, "d": 0.02, "alpha": alpha, "phi": alpha + beta, "beta": beta}

    def slow_and_fast(self, values: dict[str, float]) -> dict[str, float]:
        omega, alpha, beta = (values.get(name, 0.0) for name in ("omega", "alpha", "beta"))
        return {
            **{"omega1": 0.05 * omega, "alpha1": 0.1 * alpha, "beta1": 0.88 + 0.12 * beta},
            **{"omega2": 1.5 * omega, "alpha2": 1.7 * alpha, "beta2": 0.85 * beta},
        }
