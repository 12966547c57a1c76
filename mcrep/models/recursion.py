"""A volatility at work on one sample: its variances, derivatives, constraints and starts."""

from abc import ABC, abstractmethod
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.errors import InputError
from mcrep.models.composed import Composed
from mcrep.models.constraints import Constraints, Inequalities, from_inequalities
from mcrep.models.parameters import LEAST_INTERCEPT, Box
from mcrep.numerics.compiler import kernel
from mcrep.numerics.elementary import combine
from mcrep.numerics.jacobians import Packing

Groups = list[list[Array]]  # of starting points; a local search starts from the best of each group


class Pass(NamedTuple):
    """One regime's recursion over the sample."""

    x: Array
    regime: int
    sum_log_variance: float
    z: Array
    precision: Array  # 1 / sqrt(h_t)
    workings: Any = None  # whatever the derivatives need


class Recursion(ABC):
    """A model's volatility over a sample of one length, for each of its regimes."""

    def __init__(self, model: Composed, length: int, regressors: Array | None) -> None:
        self.model, self.length = model, length
        self.regressors = np.empty((0, length)) if regressors is None else regressors
        self.path, self.regimes = model.intercept.path(length), range(model.scheme.count)
        self._residual_slopes: dict[bool, Array] = {}

    @abstractmethod
    def run(self, x: Array, residuals: Array, regime: int) -> Pass | None:
        """None where there is no finite, positive variance."""

    @abstractmethod
    def differentiate(self, done: Pass, packing: Packing, jacobian: Array) -> None:
        """Fill `jacobian` with the derivatives of ln h_t."""

    @abstractmethod
    def gradient(self, done: Pass, weights: Array) -> Array:
        """That of sum_t weights_t ln h_t."""

    @abstractmethod
    def simulate(self, x: Array, z: Array, regimes: Array, **steps: Array) -> Array:
        """The variances after the burn-in, which is all of `z` but the last `length`."""

    @abstractmethod
    def forecast(self, passes: list[Pass], chances: Array, moves: Array) -> Array:
        """`chances[s]` are the regimes' at step s + 1; `moves[s]` is the matrix to there."""

    @abstractmethod
    def long_run_variance(self, x: Array, shares: Array, variance: Array) -> Array:
        """Averaged over the regimes, which have a row of `shares` each."""

    @abstractmethod
    def starts(self, returns: Array, box: Box) -> Groups:
        """For one regime, from the data alone."""

    def restarts(self, returns: Array, box: Box, best: Pass, information: Array) -> Groups:
        return []

    def memory_is_elusive(self, x: Array, shares: Array) -> bool:
        """Whether a fit like x calls for a search at each d in turn, which is slow but sure."""
        return False

    def other_memories(self, x: Array, levels: Array) -> list[Array]:
        """Points like x with another d, for regimes whose variances are typically `levels`."""
        return []

    def residuals(self, x: Array, returns: Array) -> Array:
        if not self.regressors.size:
            return returns
        return np.asarray(returns - combine(x[self.model.mean_slice], self.regressors))

    def omega(self, x: Array, regime: int) -> Array:
        return self.path.at(x[self.model.intercept_positions[regime]])

    def brief_omega(self, x: Array, regime: int) -> Array:
        return self.path.briefly(x[self.model.intercept_positions[regime]])

    def intercept_slopes(self, x: Array, regime: int, packing: Packing) -> Array:
        """The Jacobian of omega_t, which has one row if it never changes."""
        positions = self.model.intercept_positions[regime]
        return self.path.packed(x[positions], packing, positions)

    def residual_slopes(self, packing: Packing) -> Array:
        """The Jacobian of e_t, which has no rows for a mean of zero."""
        if packing.exact not in self._residual_slopes:
            slopes = -self.regressors.T[: self.regressors.size]
            self._residual_slopes[packing.exact] = packing.pack(slopes, self.model.mean_slice)
        return self._residual_slopes[packing.exact]

    def floor(self, x: Array, regime: int) -> Array:
        """What must stay above zero for the variance to do so, whatever the returns."""
        return self.omega(x, regime)

    def floor_slopes(self, x: Array, regime: int, times: Array) -> Array:
        slopes, positions = np.zeros((times.size, x.size)), self.model.intercept_positions[regime]
        slopes[:, positions] = self.path.slopes(x[positions])[:, times].T
        return slopes

    def limits(self) -> list[Constraints]:
        """The constraints that always apply."""
        inequalities = self.model.volatility.inequalities
        dips = self.path.can_dip and not self.model.intercept.logarithmic
        return [
            *(self.limits_from(inequalities) if inequalities(defaultdict(float)) else ()),
            *(self._above_zero(regime) for regime in self.regimes if dips),
            *self.model.intercept.limits(self.model),
        ]

    def limits_from(self, inequalities: Inequalities) -> list[Constraints]:
        volatility = self.model.volatility
        names = [p.name for p in (*volatility.memory, *volatility.terms, *volatility.shared)]
        return [
            from_inequalities(inequalities, self.model.regime_index[regime], names, where)
            for regime, where in self.distinct_regimes()
        ]

    def distinct_regimes(self) -> list[tuple[int, str]]:
        """Those with short-run terms of their own, and the words that name each."""
        if self.model.scheme.count == 1 or not self.model.scheme.switches_terms:
            return [(0, "")]
        return [(regime, f" in regime {regime + 1}") for regime in self.regimes]

    def check(self, x: Array) -> None:
        for limit in self.limits():
            values, _ = limit.at(x)
            if (broken := np.flatnonzero(values < -LEAST_INTERCEPT * 1.001)).size:
                raise InputError(
                    f"these parameters break the constraint that {limit.words(int(broken[0]))} "
                    f"(by {-values[broken[0]]:.3g}). {limit.remedy}"
                )
        if (
            not self.model.intercept.logarithmic
            and min(self.floor(x, j).min() for j in self.regimes) <= 0
        ):
            raise InputError(
                "these parameters let the intercept fall to zero or below. Raise omega."
            )

    def _above_zero(self, regime: int) -> Constraints:
        def at(x: Array) -> tuple[Array, Array]:
            floor, size = self.floor(x, regime), self.model.intercept_positions[regime].size
            times = _low_points(floor, max(floor.size // (16 * size), 1))
            return floor[times] - LEAST_INTERCEPT, self.floor_slopes(x, regime, times)

        return Constraints(
            at, lambda _: "the intercept does not fall to zero or below", "Raise omega."
        )


def scaled_to_mean(floors: Array, variance: Array) -> Array:
    """Stands in for a long-run variance that does not exist."""
    floor = floors if floors.any() else np.ones(variance.size)
    return np.asarray(floor * variance.mean() / floor.mean())


@kernel
def _low_points(w: Array, stride: int) -> Array:
    """Every `stride`-th time, and the times at and beside each local minimum of w."""
    chosen = np.zeros(w.size, np.bool_)
    chosen[0] = chosen[-1] = True
    for t in range(0, w.size, stride):
        chosen[t] = True
    for t in range(1, w.size - 1):
        if w[t - 1] > w[t] and w[t] <= w[t + 1]:
            chosen[t - 1] = chosen[t] = chosen[t + 1] = True
    return np.flatnonzero(chosen)
