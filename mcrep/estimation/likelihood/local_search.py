"""One local search, from a start that is made feasible first."""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.estimation.likelihood import scoring
from mcrep.estimation.likelihood.scoring import (
    DAMPING,
    DECREMENT,
    EXACT,
    GAIN,
    HEIGHT,
    INFORMATION,
    SCORING,
    STEPS,
    STUCK,
    X,
)
from mcrep.models.likelihood import Likelihood, Point
from mcrep.models.parameters import Box

_NO_BASINS = np.empty((0, 0))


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
    if not (values.size and np.count_nonzero(values < -scoring.ROUNDING)):
        return x
    memory, flat = _memory(likelihood, box, x), np.zeros((x.size, x.size))
    memory[scoring.SCALES] = likelihood.typical_information(x)
    found, gain, *_ = SCORING.feasible(likelihood, memory, flat, 1.0, values, slopes)
    return None if math.isnan(gain) else found


def _memory(likelihood: Likelihood, box: Box, x: Array) -> Array:
    memory = np.zeros((INFORMATION + 2 * (x.size + likelihood.secants), x.size))
    memory[scoring.LOWER], memory[scoring.UPPER], memory[X] = *box, x
    return memory


class LocalSearch:
    """It can be paused, and then continued to a finer tolerance."""

    def __init__(
        self,
        likelihood: Likelihood,
        box: Box,
        start: Point,
        max_steps: int | None = None,
        steps: int = 0,
    ) -> None:
        """`steps` have been made already, by another method."""
        self.point, self._likelihood, self._max_steps = start, likelihood, max_steps or math.inf
        self._state = np.array([scoring.FIRST_DAMPING, steps, math.nan, math.inf, 0, 0])
        self._memory = _memory(likelihood, box, start.x)
        self._memory[HEIGHT] = start.loglik

    @property
    def out_of_steps(self) -> bool:
        return bool(self._state[STEPS] >= self._max_steps)

    @property
    def decrement(self) -> float:
        """What a full scoring step would still gain.

        It is half the squared Newton decrement, in the directions that the constraints leave open.
        """
        if math.isnan(self._state[DECREMENT]):
            self.advance(0)
        return float(self._state[DECREMENT])

    @property
    def information(self) -> Array:
        _ = self.decrement  # which finds the derivatives
        return self._memory[INFORMATION : INFORMATION + self.point.x.size]

    def advance(
        self,
        steps: float,
        tolerance: float = 0.0,
        highest: float = -math.inf,
        optimism: float = 1.0,
        basins: Array = _NO_BASINS,
    ) -> bool:
        """Stop at the tolerance, within one of the `basins`, or with no hope of `highest`.

        It hopes for `optimism` times its decrement. Returns whether it entered a basin.
        Its own `basin` is then its point, with the information found there before.
        """
        state, memory = self._state, self._memory
        goal = tolerance, float(min(state[STEPS] + steps, self._max_steps)), highest, optimism
        work, known = SCORING.advance(
            self._likelihood, state, memory, self.point.work, goal, basins
        )
        self.point = Point(memory[X].copy(), float(memory[HEIGHT, 0]), work)
        self.basin = memory[HEIGHT : INFORMATION + memory.shape[1]].copy()
        if known >= 0:
            self.basin[2:] = basins[known + 2 : known + len(self.basin)]
        return known >= 0

    def finish(self) -> None:
        """Go on to the maximum, the last of the way with exact derivatives."""
        likelihood, state = self._likelihood, self._state
        self.advance(likelihood.patience, scoring.NEARLY_THERE)
        state[EXACT], state[STUCK], state[GAIN], state[DECREMENT] = 1, 0, 0, math.nan
        state[DAMPING] = min(state[DAMPING], scoring.FIRST_DAMPING)
        self.advance(likelihood.patience, likelihood.tolerance)
