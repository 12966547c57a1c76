"""Fisher scoring with Levenberg damping, inside the constraints: compiled once for all models.

A search keeps its `state` and `memory` between calls. The memory has a column for each parameter.
"""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.estimation.likelihood.step import Steps, add_secant, copy, dot, quadratic_form
from mcrep.models.likelihood import Likelihood
from mcrep.numerics.compiler import inlined
from mcrep.numerics.native import Matrix, Vector, entry, method

# DECREMENT is NaN until the derivatives at the point are found, since many searches are dropped.
# GAIN is that of the last step: infinite at the start, and zero if only the gradient is wanted.
DAMPING, STEPS, DECREMENT, GAIN, STUCK, EXACT, STATE = range(7)
# The rows of the memory, which the information, the curvature and the secants follow.
# Those from HEIGHT to the end of the information describe a basin.
LOWER, UPPER, GRADIENT, SCALES, ORIGIN, HEIGHT, X, INFORMATION = range(8)

FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 5e-3, 1e-10, 1e6
NEARLY_THERE = 1e-4  # the decrement at which exact derivatives take over
ROUNDING = 1e-12
_NEAR = 1.0  # a step that gains more than this says little about the curvature where it ends
_SAME_MAXIMUM = 5.0  # squared distance, in standard errors, within which two searches have merged
_CUTS = 8


class Scoring(Steps):
    @entry
    def advance(
        self,
        likelihood: Likelihood,
        state: Vector,
        memory: Matrix,
        work: Vector,
        goal: tuple[float, float, float, float],
        basins: Matrix,
    ) -> tuple[Vector, int]:
        """Step until the decrement, the steps or the hope of a height meet the goal.

        Returns the point's work, and the row of a higher basin that the search has entered, or -1.
        """
        (tolerance, last, highest, optimism), x = goal, memory[X]
        values, slopes = likelihood.limit.at(x)
        while True:
            known = _basin(memory, basins)
            if known >= 0:
                break
            if math.isnan(state[DECREMENT]):
                self.differentiate(likelihood, state, memory, work, values, slopes)
            decrement, height = state[DECREMENT], memory[HEIGHT, 0]
            if not tolerance <= decrement < np.inf or state[STUCK] or state[STEPS] >= last:
                break
            if height + optimism * decrement < highest:
                break
            work, values, slopes = self.step(likelihood, state, memory, work, values, slopes)
        return work, known

    @method
    def step(
        self,
        likelihood: Likelihood,
        state: Vector,
        memory: Matrix,
        work: Vector,
        values: Vector,
        slopes: Matrix,
    ) -> tuple[Vector, Vector, Matrix]:
        """Move uphill, shortening the step until it gains; the search is stuck if none does."""
        x, curvature, growth = memory[X], _square(memory, 1), 4.0
        trial = np.empty(work.size)
        state[STEPS] += 1
        while state[DAMPING] < _MOST_DAMPING:
            damping = state[DAMPING]
            target, promised, there, slopes_there = self.feasible(
                likelihood, memory, curvature, damping, values, slopes
            )
            state[DAMPING] *= growth
            if promised > 0:
                if promised < ROUNDING:
                    break
                height = likelihood.loglik_at(target, trial)
                gain = height - memory[HEIGHT, 0]
                if 0 < gain < np.inf:
                    factor = (
                        0.2 if gain > 0.6 * promised else 1.0 if gain > 0.25 * promised else 2.0
                    )
                    state[DAMPING] = max(damping * factor, _LEAST_DAMPING)
                    state[GAIN], state[DECREMENT], memory[HEIGHT, 0] = gain, np.nan, height
                    copy(x, memory[ORIGIN])
                    copy(target, x)
                    return trial, there, slopes_there
                size = 0.0
                for i in range(x.size):
                    target[i] -= x[i]
                    size += target[i] * target[i] * memory[SCALES, i]
                state[DAMPING] = max(state[DAMPING], quadratic_form(curvature, target) / size)
            growth *= 2
        state[STUCK] = 1
        return work, values, slopes

    @entry
    def feasible(
        self,
        likelihood: Likelihood,
        memory: Matrix,
        curvature: Matrix,
        damping: float,
        values: Vector,
        slopes: Matrix,
    ) -> tuple[Vector, float, Vector, Matrix]:
        """The quadratic's feasible maximum; its gain, or NaN if none is found; its constraints.

        The constraints are curved, so a step along their tangents can end outside them. Each that
        it breaks is added again, as seen from there and with room to spare, and the step is redone.
        """
        x = target = memory[X]
        for _ in range(_CUTS):
            target, gain = _constrained(self, memory, curvature, damping, values, slopes)
            there, slopes_there = likelihood.limit.at(target)
            count = values.size
            cuts, normals = np.empty(count + there.size), np.empty((count + there.size, x.size))
            for i in range(there.size):
                if there[i] < -ROUNDING:
                    normal = slopes_there[i]
                    cuts[count] = 1.5 * there[i] + (dot(normal, x) - dot(normal, target))
                    copy(normal, normals[count])
                    count += 1
            if count == values.size:
                return target, gain, there, slopes_there
            for i in range(values.size):
                cuts[i] = values[i]
                copy(slopes[i], normals[i])
            values, slopes = cuts[:count], normals[:count]
        return target, np.nan, values, slopes

    @method
    def differentiate(
        self,
        likelihood: Likelihood,
        state: Vector,
        memory: Matrix,
        work: Vector,
        values: Vector,
        slopes: Matrix,
    ) -> None:
        x, gain, kept = memory[X], state[GAIN], _square(memory, 0)
        gradient, information = memory[GRADIENT], kept
        # So near the maximum that exact derivatives gain little, the information hardly changes.
        if not state[EXACT] or gain > NEARLY_THERE:
            gradient, information = likelihood.score_at(x, work)
            copy(likelihood.typical_information(x), memory[SCALES])
        if state[EXACT]:
            gradient = likelihood.gradient_at(x, work)
        move, fall = np.empty(x.size), np.empty(x.size)
        for i in range(x.size):
            move[i], fall[i] = x[i] - memory[ORIGIN, i], memory[GRADIENT, i] - gradient[i]
            memory[GRADIENT, i] = gradient[i]
        decrement = _constrained(self, memory, information, _LEAST_DAMPING, values, slopes)[1]
        state[DECREMENT] = decrement if math.isfinite(decrement) else np.inf  # as on a cliff
        if gain:
            curvature, secants = _square(memory, 1), memory[INFORMATION + 2 * x.size :]
            for i in range(x.size):
                copy(information[i], curvature[i])
            if gain < _NEAR and math.isfinite(decrement):
                add_secant(secants, move, fall, kept, information, curvature)
            else:
                for row in range(secants.shape[0]):
                    for i in range(x.size):
                        secants[row, i] = 0.0
            for i in range(x.size):
                copy(information[i], kept[i])


SCORING = Scoring()


@inlined
def _square(memory: Array, which: int) -> Array:
    first = INFORMATION + which * memory.shape[1]
    return memory[first : first + memory.shape[1]]


@inlined
def _constrained(
    steps: Steps, memory: Array, curvature: Array, damping: float, values: Array, slopes: Array
) -> tuple[Array, float]:
    x, gradient, scales, lower, upper = (
        memory[X],
        memory[GRADIENT],
        memory[SCALES],
        memory[LOWER],
        memory[UPPER],
    )
    return steps.constrained(x, gradient, curvature, damping, scales, lower, upper, values, slopes)


@inlined
def _basin(memory: Array, basins: Array) -> int:
    size = memory.shape[1]
    gap = np.empty(size)
    for first in range(0, basins.shape[0], size + 2):
        for i in range(size):
            gap[i] = memory[X, i] - basins[first + 1, i]
        near = quadratic_form(basins[first + 2 :], gap) < _SAME_MAXIMUM
        if near and basins[first, 0] > memory[HEIGHT, 0]:
            return first
    return -1
