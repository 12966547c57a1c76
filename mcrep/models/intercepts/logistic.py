"""The tv- models: omega_t = omega + sum_r shift_r / (1 + exp(-speed_r (t/T - location_r)))."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.special import expit

from mcrep.arrays import Array
from mcrep.models.composed import Composed
from mcrep.models.constraints import Constraints, Quadratics
from mcrep.models.intercept_paths import Path, Pattern
from mcrep.models.likelihood import Likelihood
from mcrep.models.parameters import Parameter
from mcrep.models.recursion import Groups
from mcrep.models.settings import Settings
from mcrep.models.variance_parts import Intercept
from mcrep.numerics.compiler import inlined
from mcrep.numerics.elementary import exp
from mcrep.numerics.native import Matrix, Vector, method

# Slower than 1 is a straight line over the sample, and faster than 1,000 is a step.
SPEED = Parameter("speed", (1.0, 1000.0), (1e-6, math.inf), neutral=30.0)
LOCATION = Parameter("location", (0.01, 0.99), (0.0, 1.0))

_ZONES = 8  # stretches of the sample, each of which offers its likeliest break as a start
_ABRUPT = 300.0
_TAIL = -36  # cutting it off keeps single precision clear of slow subnormal numbers
_GRADUAL = ((8.0, 0.5), (30.0, 0.2), (30.0, 0.5), (30.0, 0.8))  # speed and location


class _LogisticPath(Path):
    """Its values are omega, then shift, speed and location for each transition."""

    linear = False
    times: Vector

    def __init__(self, length: int) -> None:
        super().__init__(np.ones((1, length)))
        self.can_dip, self.times = True, np.arange(1, length + 1) / length

    def at(self, values: Array) -> Array:
        path = np.full(self.times.size, values[0])
        for shift, speed, location in values[1:].reshape(-1, 3):
            distance = speed * (self.times - location)
            path += shift * (expit(distance) * (distance > _TAIL))
        return path

    @method
    def briefly(self, values: Vector) -> Vector:
        times, path = self.times, np.full(self.times.size, values[0])
        for i in range(1, values.size, 3):
            shift, speed, location = values[i], values[i + 1], values[i + 2]
            for t in range(times.size):
                path[t] += shift * _progress(speed * (times[t] - location))
        return path

    @method
    def slopes(self, values: Vector) -> Matrix:
        times, rows = self.times, np.ones((values.size, self.times.size))
        for i in range(1, values.size, 3):
            shift, speed, location = values[i], values[i + 1], values[i + 2]
            for t in range(times.size):
                rows[i, t] = progress = _progress(speed * (times[t] - location))
                pace = shift * progress * (1 - progress)
                rows[i + 1, t], rows[i + 2, t] = pace * (times[t] - location), -speed * pace
        return rows


@inlined
def _progress(distance: float) -> float:
    return 1 / (1 + exp(-min(distance, 700.0))) if distance > _TAIL else 0.0


class Logistic(Intercept):
    name = "tv"
    accepts = ("transitions",)

    def __init__(self, settings: Settings, omega: Parameter, pattern: Pattern | None) -> None:
        super().__init__(settings, omega, pattern)
        shift = Parameter("shift", unit="none" if self.logarithmic else omega.unit)
        for r in range(1, settings.transitions + 1):
            location = replace(LOCATION, neutral=r / (settings.transitions + 1))
            self.terms += [parameter.suffixed(r) for parameter in (shift, SPEED, location)]

    @property
    def form(self) -> str:
        count = self.settings.transitions
        return f"{count} logistic transition{'s' * (count > 1)}"

    def moves(self, values: Mapping[str, float]) -> bool:
        return any(values[shift.name] for shift in self.terms[::3])

    def path(self, length: int) -> Path:
        return _LogisticPath(length)

    def nested(self, model: Composed) -> list[Composed]:
        fewer = self.settings.transitions - 1
        return [model.but({"transitions": fewer})] if fewer else super().nested(model)

    def generating(self, model: Composed) -> Composed:
        return model

    def limits(self, model: Composed) -> list[Constraints]:
        pairs = [*pairwise(model.intercept_positions[0][3::3].tolist())]
        words = "the locations rise (number the transitions in order of time)"
        terms = {
            (r, i, -1): sign
            for r, pair in enumerate(pairs)
            for i, sign in zip(pair, (-1.0, 1.0), strict=True)
        }
        return [Quadratics([words] * len(pairs), np.zeros(len(pairs)), terms)] if pairs else []

    def speeds(self, model: Composed) -> list[int]:
        return [*model.intercept_positions[0][2::3]]

    def starts(self, likelihood: Likelihood, simpler: Array) -> Groups:
        """The simpler fit, with one more transition that does not yet shift anything."""
        where, groups = likelihood.model.intercept_positions[0][1:], []
        breaks = _likely_breaks(likelihood, simpler)
        for speed, location in (*_GRADUAL, *((_ABRUPT, location) for location in breaks)):
            x, transitions = simpler.copy(), simpler[where].reshape(-1, 3)
            transitions[-1] = 0.0, speed, location
            x[where] = transitions[np.argsort(transitions[:, 2], kind="stable")].ravel()
            groups.append([x])
        return groups


def _likely_breaks(likelihood: Likelihood, x: Array) -> list[float]:
    """In each zone, the time at which a step in omega has the largest score statistic."""
    point, model = likelihood.evaluate(x), likelihood.model
    if point.loglik == -math.inf:
        return []
    scores = likelihood.observation_scores(point)[:, model.level_positions[0]]
    times = np.arange(1, scores.size + 1) / scores.size
    weights = np.cumsum(
        likelihood.variance(point) ** (0.0 if model.intercept.logarithmic else -2.0)
    )
    shares, sums = weights / weights[-1], np.cumsum(scores)
    statistics = (sums - shares * sums[-1]) ** 2 / (shares * (1 - shares) + 1e-9)
    inner = np.flatnonzero((times > LOCATION.bounds[0]) & (times < LOCATION.bounds[1]))
    zones = np.array_split(inner, _ZONES)
    return [float(times[zone[statistics[zone].argmax()]]) for zone in zones if zone.size]
