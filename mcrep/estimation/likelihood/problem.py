"""One series made ready for one model: checked, and rescaled to a typical size of one."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from mcrep.arrays import Array, checked_series
from mcrep.models.composed import Composed
from mcrep.models.likelihood import Likelihood
from mcrep.models.model import Model
from mcrep.models.parameters import LEAST_INTERCEPT, Box, make_box

_TINY = 0.01


def fewest_points(box: Box) -> int:
    free = int(np.count_nonzero(box.lower < box.upper))
    return max(30, 3 * free) if free else 2


class Problem:
    """The likelihood and the box in the working unit, and the way back to the caller's."""

    def __init__(
        self,
        model: Composed,
        box: Box,
        returns: ArrayLike,
        earlier: Mapping[Model, Mapping[str, float]],
        optional: Mapping[str, tuple[float, float]] | None = None,
        rescale: bool = True,
    ) -> None:
        """`optional` bounds the parameters that only some samples have."""
        self.returns = checked_series(returns, "returns", fewest_points(box))
        restricted = (box.lower != model.box.lower) | (box.upper != model.box.upper)
        self.typical = _typical_size(self.returns)
        self.scale = self.typical if rescale and model.can_rescale(restricted) else 1.0
        working = self.returns / self.scale
        estimates = {
            simpler: simpler.rescaled(_estimates(simpler, params), 1 / self.scale)
            for simpler, params in earlier.items()
            if isinstance(simpler, Composed)
        }
        listed, model = model, model.for_sample(working, estimates)
        if model.index != listed.index:
            ends = dict(zip(listed.index, np.transpose(box).tolist(), strict=True))
            ends |= {name: pair for name, pair in (optional or {}).items() if name in model.index}
            box = make_box(model.parameters, {}, ends)
        self.model, self._callers_box, defaults = model, box, model.box
        self._chosen = Box(box.lower != defaults.lower, box.upper != defaults.upper)
        # Default bounds are meant for the working unit; the caller's are in the caller's unit.
        self.box = Box(
            *(
                np.where(chosen, model.rescaled(ends, 1 / self.scale), default)
                if np.count_nonzero(chosen)
                else default
                for chosen, ends, default in zip(self._chosen, box, defaults, strict=True)
            )
        )
        if self.typical < _TINY * self.scale:  # left in a unit for which omega's floor is too high
            floors = ~self._chosen.lower & (defaults.lower == LEAST_INTERCEPT)
            lower = self.box.lower * np.where(floors, (self.typical / self.scale) ** 2, 1.0)
            self.box = Box(lower, self.box.upper)
        self.likelihood: Likelihood = model.likelihood(working, estimates)

    def working_values(self, params: Mapping[str, float]) -> dict[str, float]:
        model = self.model  # omega's unit may depend on a parameter that is fixed, and not given
        x = model.changed(self._callers_box.clip(model.vector({})), params)
        moved = model.values(model.rescaled(x, 1 / self.scale))
        return {name: moved[name] for name in params if name in moved}

    def to_working(self, params: Mapping[str, float]) -> Array:
        return self.box.clip(self.model.rescaled(self.model.vector(params), 1 / self.scale))

    def to_callers(self, x: Array) -> Array:
        """A value on one of the caller's bounds comes back as exactly that bound."""
        values = self.model.rescaled(x, self.scale)
        for chosen, ends, callers in zip(self._chosen, self.box, self._callers_box, strict=True):
            if np.count_nonzero(chosen):
                values = np.where(chosen & (x == ends), callers, values)
        return values

    def callers_loglik(self, loglik: float) -> float:
        return loglik - self.returns.size * math.log(self.scale)


def _estimates(model: Model, params: Mapping[str, float]) -> Array:
    """A fit that ended in an error has left none."""
    return model.vector(dict.fromkeys(model.index, math.nan) | dict(params))


def _typical_size(returns: Array) -> float:
    """Like a standard deviation, but unmoved by outliers and by runs of equal returns."""
    deviations = np.abs(returns - _middle(returns))
    return 1.5 * _middle(deviations[deviations > 0])


def _middle(values: Array) -> float:
    return float(np.partition(values, values.size // 2)[values.size // 2])
