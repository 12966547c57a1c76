"""Level models whose intercept has a pattern that a first stage finds in the whole sample."""

import math
import re
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from mcrep.arrays import Array
from mcrep.diagnostics import mood
from mcrep.models.base import Likelihood, Model, Point, Regimes
from mcrep.models.distributions import beats_constant_variance
from mcrep.models.intercepts import Intercept
from mcrep.models.level_family import OMEGA, LevelLikelihood, LevelVariant
from mcrep.models.parameters import Box, Parameter
from mcrep.models.settings import Settings
from mcrep.models.spline import smoothing_spline
from mcrep.models.switching_level import SwitchingLevelModel

_OFFSET = 0.02  # of the median square, added before the logarithm so that zeros do not rule it


@dataclass(frozen=True, eq=False)
class Pattern:
    """omega_t is the level of state `states[t]`, times `shape[t]`."""

    states: Array
    shape: Array | float = 1.0
    extra_df: float = 0.0  # spent on the shape
    details: dict[str, float] = field(default_factory=dict)
    change_points: list[int] | None = None
    regimes: Regimes | None = None

    @classmethod
    def failed(cls, length: int) -> "Pattern":
        """After a failed first stage. No parameters have a finite likelihood under it."""
        return cls(np.zeros(length, dtype=int), math.nan)


class StagedModel(LevelVariant):
    def __init__(self, name: str, settings: Settings, pattern: Pattern | None = None) -> None:
        self.pattern = pattern
        super().__init__(name, settings)

    @abstractmethod
    def find_pattern(self, returns: Array, earlier: Mapping[Model, Array]) -> Pattern: ...

    def for_sample(self, returns: Array, earlier: Mapping[Model, Array]) -> "StagedModel":
        return type(self)(self.name, self.settings, self.find_pattern(returns, earlier))

    def likelihood(self, returns: Array, earlier: Mapping[Model, Array]) -> "Staged":
        if self.pattern is None:
            return self.for_sample(returns, earlier).likelihood(returns, earlier)
        return Staged(self, self.pattern, returns, earlier)

    def intercept(self, length: int) -> Intercept:
        assert self.pattern is not None
        intercept = Intercept(self.pattern.states, len(self.intercept_parameters()), 0)
        intercept.basis *= self.pattern.shape
        return intercept

    def generating(self) -> Model:
        return self.plain()

    def _first_fit(
        self, returns: Array, earlier: Mapping[Model, Array]
    ) -> tuple[Likelihood, Point] | None:
        """None if it failed."""
        (stage,) = self.first_stages()
        x = earlier[stage]
        if not np.isfinite(x).all():
            return None
        likelihood = stage.likelihood(returns, {})
        point = likelihood.evaluate(x)
        beats = beats_constant_variance(returns - stage.value(x, "mu"), stage.nu(x), point.loglik)
        return (likelihood, point) if beats else None


class SplineModel(StagedModel):
    """omega_t = omega exp(f_t), where f is a smoothing spline through ln e^2, less its mean."""

    names = ("s-garch", "s-figarch")
    revision = 1

    def nested(self) -> list[Model]:
        return [self.plain()]  # only as a start: no omega flattens the spline

    def find_pattern(self, returns: Array, earlier: Mapping[Model, Array]) -> Pattern:
        squares = (returns - returns.mean() * ("mu" in self.index)) ** 2
        logs = np.log(squares + _OFFSET * np.median(squares[squares > 0]))
        spline = smoothing_spline(logs - logs.mean())
        details = {"spline_p": spline.p, "spline_df": spline.df}
        states = np.zeros(returns.size, dtype=int)
        return Pattern(states, np.exp(spline.values), spline.df - 1, details)


class ChangePointModel(StagedModel):
    """A level for each stretch between the changes of scale in FIGARCH's standardised residuals."""

    names = ("npcpm-figarch",)
    revision = 1  # the thresholds of `diagnostics.mood` are part of it

    def __init__(self, name: str, settings: Settings, pattern: Pattern | None = None) -> None:
        mood.thresholds(settings.arl0)  # refuses an arl0 that has none before anything is fitted
        super().__init__(name, settings, pattern)

    @classmethod
    def accepts(cls, name: str) -> tuple[str, ...]:
        return (*super().accepts(name), "arl0")

    def intercept_parameters(self) -> list[Parameter]:
        last = 0 if self.pattern is None else int(self.pattern.states[-1])
        return [OMEGA.suffixed(i + 1) for i in range(last + 1)]

    def optional_parameter(self, name: str) -> Parameter | None:
        match = re.fullmatch(r"omega([1-9][0-9]{0,5})", str(name))
        return OMEGA.suffixed(int(match[1])) if match else None

    def first_stages(self) -> list[Model]:
        return [self.plain()]

    def find_pattern(self, returns: Array, earlier: Mapping[Model, Array]) -> Pattern:
        if (first := self._first_fit(returns, earlier)) is None:
            return Pattern.failed(returns.size)
        points = mood.change_points(first[1].path[0].z, self.settings.arl0)
        states = np.searchsorted(points, np.arange(returns.size), side="right")
        return Pattern(states, details={"changes": float(len(points))}, change_points=points)


class ThreeStateModel(StagedModel):
    """A level each for calm, intermediate and turbulent times (Shi and Ho)."""

    names = ("3s-figarch",)
    revision = 1

    def intercept_parameters(self) -> list[Parameter]:
        return [OMEGA.suffixed(state) for state in (1, 2, 3)]

    def nested(self) -> list[Model]:
        return [self.plain()]

    def first_stages(self) -> list[Model]:
        return [SwitchingLevelModel("mrs-garch", Settings(p=0, q=0, mean=self.settings.mean))]

    def generating(self) -> Model:
        return SwitchingLevelModel("mrs-figarch", self.settings_for(SwitchingLevelModel))

    def find_pattern(self, returns: Array, earlier: Mapping[Model, Array]) -> Pattern:
        first = self._first_fit(returns, earlier)
        if first is None or (regimes := first[0].regimes(first[1])) is None:
            return Pattern.failed(returns.size)
        states = 1 + (regimes.smoothed < 1 / 3).astype(int) - (regimes.smoothed > 2 / 3)
        names = "calm_share", "intermediate_share", "turbulent_share"
        shares = {name: float(np.mean(states == i)) for i, name in enumerate(names)}
        return Pattern(states, details=shares, regimes=regimes)


class Staged(LevelLikelihood):
    def __init__(
        self, model: StagedModel, pattern: Pattern, returns: Array, earlier: Mapping[Model, Array]
    ) -> None:
        super().__init__(model, returns, earlier)
        self._pattern = pattern
        self._visited = self.intercept.basis.any(axis=1)

    def starts(self, box: Box) -> list[list[Array]]:
        return super().starts(box) if np.isfinite(self._pattern.shape).all() else []

    def details(self) -> dict[str, float]:
        return dict(self._pattern.details)

    def change_points(self) -> list[int] | None:
        return self._pattern.change_points

    def regimes(self, point: Point) -> Regimes | None:
        return self._pattern.regimes

    def degrees_of_freedom(self, free: Array) -> float:
        idle = np.sum(free[self.model.level_slice] & ~self._visited)
        return float(free.sum() - idle + self._pattern.extra_df)

    def labelled(self, point: Point, box: Box) -> Point:
        """The sample says nothing of a state that it never visits: report its neighbours' level."""
        if self._visited.all():
            return point
        x, seen = point.x.copy(), np.flatnonzero(self._visited)
        levels = x[self.model.level_slice]
        levels[:] = np.interp(np.arange(levels.size), seen, levels[seen])
        return self.evaluate(box.clip(x))
