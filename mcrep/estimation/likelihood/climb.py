"""Fisher scoring from one starting point, with Levenberg damping, inside the constraints."""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.estimation.likelihood.step import constrained_step, dot, quadratic_form, with_secants
from mcrep.models.likelihood import Likelihood, Point
from mcrep.models.parameters import Box

_FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 5e-3, 1e-10, 1e6
_NEAR = 1.0  # a step that gains more than this says little about the curvature where it ends
_NEARLY_THERE = 1e-4  # the headroom at which exact derivatives take over
_CUTS = 8
_ROUNDING = 1e-12

_Constraints = tuple[Array, Array]


def feasible_peak(
    likelihood: Likelihood,
    box: Box,
    x: Array,
    quadratic: tuple[Array, Array, Array],
    constraints: _Constraints,
) -> tuple[Array, float, _Constraints | None] | None:
    """The feasible peak of a (gradient, curvature, ridge) about x, its gain and its constraints.

    The constraints are curved, so a step along their tangents can end outside them. Each that it
    breaks is then added again, as seen from there and with room to spare, and the step is redone.
    """
    values, slopes = constraints
    for _ in range(_CUTS):
        target, gain = constrained_step(x, *quadratic, *box, values, slopes)
        if not values.size:
            return target, gain, None
        there, slopes_there = likelihood.constraints(target)
        broken = there < -_ROUNDING
        if not broken.any():
            return target, gain, (there, slopes_there)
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
    if not values.size or values.min() >= -_ROUNDING:
        return x
    distance = np.zeros(x.size), np.zeros((x.size, x.size)), likelihood.typical_information(x)
    found = feasible_peak(likelihood, box, x, distance, (values, slopes))
    return None if found is None else found[0]


class Climb:
    """One ascent, which can be paused and then continued to a finer tolerance.

    `headroom` is what a full scoring step would still gain: the size of the
    gradient, in log-likelihood, along the directions that the constraints leave open.
    """

    def __init__(
        self, likelihood: Likelihood, box: Box, start: Point, max_steps: int | None = None
    ) -> None:
        self._likelihood, self._box = likelihood, box
        self.point = start
        self.stuck, self.steps, self._max_steps = False, 0, max_steps or math.inf
        self._exact = False
        self._damping = _FIRST_DAMPING
        # Recent moves, and the part of the gradient's fall that the information did not explain.
        self._moves = np.zeros((likelihood.secants, start.x.size))
        self._surprises = np.zeros_like(self._moves)
        self._differentiate()

    @property
    def out_of_steps(self) -> bool:
        return self.steps >= self._max_steps

    @property
    def ended(self) -> bool:
        return self.stuck or self.out_of_steps

    def finish(self) -> None:
        """Go on to the peak, the last of the way with exact derivatives."""
        self._continue(_NEARLY_THERE)
        self._exact, self.stuck = True, False
        self._damping = min(self._damping, _FIRST_DAMPING)
        self.gradient = self._likelihood.gradient(self.point)
        self._look_ahead()
        self._continue(self._likelihood.tolerance)

    def _continue(self, tolerance: float) -> None:
        for _ in range(self._likelihood.patience):
            if self.ended or self.headroom < tolerance:
                return
            self.step()

    def step(self) -> None:
        """Move uphill, shortening the step until it gains; set `stuck` if none does."""
        curvature = with_secants(self.information, self._moves, self._surprises)
        growth, self.steps = 4.0, self.steps + 1
        while self._damping < _MOST_DAMPING:
            quadratic = self.gradient, curvature, self._damping * self._scales
            proposal = feasible_peak(
                self._likelihood, self._box, self.point.x, quadratic, self._constraints
            )
            self._damping *= growth
            if proposal is not None and proposal[1] > 0:
                x, promised, constraints = proposal
                if promised < _ROUNDING:
                    break
                trial = self._likelihood.evaluate(x)
                if trial.loglik > self.point.loglik:
                    self._damping /= growth
                    self._accept(trial, promised, constraints)
                    return
                move = x - self.point.x
                halving = quadratic_form(curvature, move) / dot(move * move, self._scales)
                self._damping = max(self._damping, halving)
            growth *= 2
        self.stuck = True

    def _accept(self, trial: Point, promised: float, constraints: _Constraints | None) -> None:
        gain, move = trial.loglik - self.point.loglik, trial.x - self.point.x
        gradient, information = self.gradient, self.information
        self.point = trial
        self._differentiate(constraints, far=gain > _NEARLY_THERE)
        if gain < _NEAR and not self.stuck:
            self._moves[:-1], self._surprises[:-1] = self._moves[1:], self._surprises[1:]
            explained = 0.5 * (information + self.information) @ move
            self._moves[-1], self._surprises[-1] = move, gradient - self.gradient - explained
        else:
            self._moves.fill(0)
        factor = 0.2 if gain > 0.6 * promised else 1.0 if gain > 0.25 * promised else 2.0
        self._damping = max(self._damping * factor, _LEAST_DAMPING)

    def _differentiate(self, constraints: _Constraints | None = None, far: bool = True) -> None:
        x = self.point.x
        if not self._exact or far:  # so near the peak, the information hardly changes
            self.gradient, self.information = self._likelihood.score(self.point)
            self._scales = self._likelihood.typical_information(x)
        if self._exact:
            self.gradient = self._likelihood.gradient(self.point)
        self._constraints = constraints or self._likelihood.constraints(x)
        self._look_ahead()

    def _look_ahead(self) -> None:
        x, ridge = self.point.x, _LEAST_DAMPING * self._scales
        _, self.headroom = constrained_step(
            x, self.gradient, self.information, ridge, *self._box, *self._constraints
        )
        if not math.isfinite(self.headroom):  # the derivatives overflowed, on a cliff
            self.stuck, self.headroom = True, math.inf
