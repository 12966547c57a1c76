"""Fisher scoring from one starting point, with Levenberg damping, inside the constraints."""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.estimation.likelihood.step import add_secant, constrained_step, dot, quadratic_form
from mcrep.models.likelihood import Likelihood, Point
from mcrep.models.parameters import Box

_FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 5e-3, 1e-10, 1e6
_NEAR = 1.0  # a step that gains more than this says little about the curvature where it ends
_NEARLY_THERE = 1e-4  # the decrement at which exact derivatives take over
_CUTS = 8
_ROUNDING = 1e-12
_NOT_YET = np.empty(0)

_Constraints = tuple[Array, Array]


def _breaks(values: Array) -> bool:
    return bool(values.size and np.count_nonzero(values < -_ROUNDING))


def feasible_maximum(
    likelihood: Likelihood,
    box: Box,
    x: Array,
    quadratic: tuple[Array, Array, float, Array],
    constraints: _Constraints,
) -> tuple[Array, float, _Constraints | None] | None:
    """The feasible maximum of a quadratic, as in `constrained_step`; its gain and constraints.

    The constraints are curved, so a step along their tangents can end outside them. Each that it
    breaks is then added again, as seen from there and with room to spare, and the step is redone.
    """
    values, slopes = constraints
    for _ in range(_CUTS):
        target, gain = constrained_step(x, *quadratic, *box, values, slopes)
        if not values.size:
            return target, gain, None
        there, slopes_there = likelihood.constraints(target)
        if not _breaks(there):
            return target, gain, (there, slopes_there)
        broken = there < -_ROUNDING
        cuts = 1.5 * there[broken] + slopes_there[broken] @ (x - target)
        values, slopes = np.append(values, cuts), np.vstack((slopes, slopes_there[broken]))
    return None


def best_of(
    likelihood: Likelihood, box: Box, group: list[Array], enough: float = math.inf
) -> Point | None:
    """The highest of some starts, or the first whose log-likelihood is `enough`."""
    best = None
    for x in group:
        if (feasible := made_feasible(likelihood, box, x)) is not None:
            point = likelihood.evaluate(feasible)
            if point.loglik > (best.loglik if best else -math.inf):
                best = point
            if point.loglik >= enough:
                break
    return best


def made_feasible(likelihood: Likelihood, box: Box, x: Array) -> Array | None:
    """x, or a point near it that meets the constraints, if one can be found."""
    x = box.clip(x)
    values, slopes = likelihood.constraints(x)
    if not _breaks(values):
        return x
    distance = np.zeros(x.size), np.zeros((x.size, x.size)), 1.0, likelihood.typical_information(x)
    found = feasible_maximum(likelihood, box, x, distance, (values, slopes))
    return None if found is None else found[0]


class LocalSearch:
    """One search, which can be paused and then continued to a finer tolerance.

    `decrement` is what a full scoring step would still gain: half the squared Newton
    decrement, along the directions that the constraints leave open.
    The derivatives at a point are found when first needed, since many searches are dropped.
    """

    def __init__(
        self, likelihood: Likelihood, box: Box, start: Point, max_steps: int | None = None
    ) -> None:
        self._likelihood, self._box = likelihood, box
        self.point = start
        self.stuck, self.steps, self._max_steps = False, 0, max_steps or math.inf
        self._exact = False
        self._damping = _FIRST_DAMPING
        self._secants = np.zeros((2, likelihood.secants, start.x.size))
        self._constraints: _Constraints | None = None
        self._left: tuple[Array, float] | None = None  # where the last step began, and its gain
        self._decrement: float | None = None
        self._gradient = self._information = _NOT_YET

    @property
    def out_of_steps(self) -> bool:
        return self.steps >= self._max_steps

    @property
    def ended(self) -> bool:
        return self.decrement == math.inf or self.stuck or self.out_of_steps

    @property
    def decrement(self) -> float:
        return self._differentiate() if self._decrement is None else self._decrement

    @property
    def information(self) -> Array:
        if self._decrement is None:
            self._differentiate()
        return self._information

    def finish(self) -> None:
        """Go on to the maximum, the last of the way with exact derivatives."""
        self._continue(_NEARLY_THERE)
        self._exact, self.stuck = True, False
        self._damping = min(self._damping, _FIRST_DAMPING)
        self._gradient = self._likelihood.gradient(self.point)
        self._look_ahead()
        self._continue(self._likelihood.tolerance)

    def _continue(self, tolerance: float) -> None:
        last = self.steps + self._likelihood.patience
        while not self.ended and self.decrement >= tolerance and self.steps < last:
            self.step()

    def step(self) -> None:
        """Move uphill, shortening the step until it gains; set `stuck` if none does."""
        growth, self.steps, here = 4.0, self.steps + 1, self.point
        while self.decrement < math.inf and self._damping < _MOST_DAMPING:
            quadratic = self._gradient, self._curvature, self._damping, self._scales
            proposal = feasible_maximum(
                self._likelihood, self._box, here.x, quadratic, self._limits
            )
            self._damping *= growth
            if proposal is not None and proposal[1] > 0:
                x, promised, constraints = proposal
                if promised < _ROUNDING:
                    break
                trial = self._likelihood.evaluate(x)
                if (gain := trial.loglik - here.loglik) > 0:
                    factor = 0.2 if gain > 0.6 * promised else 1 if gain > 0.25 * promised else 2
                    self._damping = max(self._damping / growth * factor, _LEAST_DAMPING)
                    self.point, self._left = trial, (here.x, gain)
                    self._constraints, self._decrement = constraints, None
                    return
                move = x - here.x
                halving = quadratic_form(self._curvature, move) / dot(move * move, self._scales)
                self._damping = max(self._damping, halving)
            growth *= 2
        self.stuck = True

    def _differentiate(self) -> float:
        likelihood, point = self._likelihood, self.point
        origin, gain = self._left or (point.x, math.inf)
        gradient, information = self._gradient, self._information
        # So near the maximum that exact derivatives gain little, the information hardly changes.
        if not self._exact or gain > _NEARLY_THERE:
            self._gradient, self._information = likelihood.score(point)
            self._scales = likelihood.typical_information(point.x)
        if self._exact:
            self._gradient = likelihood.gradient(point)
        self._limits = self._constraints or likelihood.constraints(point.x)
        decrement = self._look_ahead()
        if gain < _NEAR and decrement < math.inf:
            move, fall = point.x - origin, gradient - self._gradient
            self._curvature = add_secant(self._secants, move, fall, information, self._information)
        else:
            self._secants.fill(0)
            self._curvature = self._information
        return decrement

    def _look_ahead(self) -> float:
        quadratic = self._gradient, self._information, _LEAST_DAMPING, self._scales
        _, decrement = constrained_step(self.point.x, *quadratic, *self._box, *self._limits)
        if not math.isfinite(decrement):  # the derivatives overflowed, on a cliff
            decrement = math.inf
        self._decrement = decrement
        return decrement
