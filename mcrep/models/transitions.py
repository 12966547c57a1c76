"""TV-FIGARCH: an intercept that moves by logistic transitions."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mcrep.arrays import Array
from mcrep.errors import InputError
from mcrep.models.base import Model
from mcrep.models.curved_intercepts import LogisticIntercept
from mcrep.models.intercepts import Intercept
from mcrep.models.level_family import OMEGA, LevelLikelihood, LevelVariant
from mcrep.models.parameters import Box, Parameter

SHIFT = Parameter("shift", unit="variance")
# Slower than 1 is a straight line over the sample, and faster than 1,000 is a step.
SPEED = Parameter("speed", (1.0, 1000.0), (1e-6, math.inf))
LOCATION = Parameter("location", (0.01, 0.99), (0.0, 1.0))

_ZONES = 8  # stretches of the sample, each of which offers its likeliest break as a start
_ABRUPT = 300.0
_GRADUAL = ((8.0, 0.5), (30.0, 0.2), (30.0, 0.5), (30.0, 0.8))  # speed and location


class TransitionModel(LevelVariant):
    names = ("tv-figarch",)
    revision = 1

    @classmethod
    def accepts(cls, name: str) -> tuple[str, ...]:
        return (*super().accepts(name), "transitions")

    def intercept_parameters(self) -> list[Parameter]:
        numbers = range(1, self.settings.transitions + 1)
        return [OMEGA, *(p.suffixed(r) for r in numbers for p in (SHIFT, SPEED, LOCATION))]

    def intercept(self, length: int) -> Intercept:
        return LogisticIntercept(length)

    def positions(self, parameter: Parameter) -> slice:
        """Where the transitions keep their shifts, speeds or locations."""
        return slice(self.index[f"{parameter.name}1"], self.intercept_slice.stop, 3)

    def nested(self) -> list[Model]:
        if fewer := self.settings.transitions - 1:
            return [TransitionModel(self.name, replace(self.settings, transitions=fewer))]
        return [self.plain()]

    def check(self, x: Array, length: int) -> None:
        if (np.diff(x[self.positions(LOCATION)]) < 0).any():
            raise InputError("the locations do not rise; number the transitions in order of time.")
        super().check(x, length)

    def likelihood(self, returns: Array, earlier: Mapping[Model, Array]) -> "Transitions":
        return Transitions(self, returns, earlier)


class Transitions(LevelLikelihood):
    model: TransitionModel

    def constraints(self, x: Array) -> tuple[Array, Array]:
        values, slopes = super().constraints(x)
        order = np.diff(np.eye(x.size)[self.model.positions(LOCATION)], axis=0)
        return np.append(values, order @ x), np.vstack((slopes, order))

    def typical_information(self, x: Array) -> Array:
        sizes, speeds = super().typical_information(x), self.model.positions(SPEED)
        sizes[speeds] *= 0.1 / x[speeds] ** 3
        return sizes

    def starts(self, box: Box) -> list[list[Array]]:
        """The simpler fit, with one more transition that does not yet shift anything."""
        if not self.simpler:
            flat = [group[0] for group in super().starts(box)]
            ranks = np.linspace(0, 1, self.model.settings.transitions + 2)[1:-1]
            for x in flat:
                x[self.model.positions(SPEED)], x[self.model.positions(LOCATION)] = 30.0, ranks
            return [[x] for x in flat]
        x = self.simpler[0]
        shapes = [*_GRADUAL, *((_ABRUPT, location) for location in self._likely_breaks(x))]
        return [[self._with_transition(x, *shape)] for shape in shapes]

    def _with_transition(self, x: Array, speed: float, location: float) -> Array:
        x, where = x.copy(), self.model.intercept_slice
        transitions = x[where][1:].reshape(-1, 3)
        transitions[-1] = 0.0, speed, location
        transitions[:] = transitions[np.argsort(transitions[:, 2], kind="stable")]
        return x

    def _likely_breaks(self, x: Array) -> list[float]:
        """In each zone, the time at which a step in omega has the largest score statistic."""
        point = self.evaluate(x)
        if point.loglik == -math.inf:
            return []
        scores = self.observation_scores(point)[:, self.model.index["omega"]]
        times = np.arange(1, scores.size + 1) / scores.size
        weights = np.cumsum(self.variance(point) ** -2.0)
        shares, sums = weights / weights[-1], np.cumsum(scores)
        statistics = (sums - shares * sums[-1]) ** 2 / (shares * (1 - shares) + 1e-9)
        inner = np.flatnonzero((times > LOCATION.bounds[0]) & (times < LOCATION.bounds[1]))
        zones = np.array_split(inner, _ZONES)
        return [float(times[zone[statistics[zone].argmax()]]) for zone in zones if zone.size]
