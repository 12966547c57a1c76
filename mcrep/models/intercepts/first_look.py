"""What an intercept may learn from the whole sample before its own parameters are fitted."""

import numpy as np

from mcrep.arrays import Array
from mcrep.models.composed import Composed, Earlier
from mcrep.models.likelihood import Likelihood, Point


def first_fit(model: Composed, returns: Array, earlier: Earlier) -> tuple[Likelihood, Point] | None:
    """That of the model's first stage; None if it failed."""
    (stage,) = model.first_stages()
    if not np.isfinite(x := earlier[stage]).all():
        return None
    likelihood = stage.likelihood(returns, {})
    point, residuals = likelihood.evaluate(x), likelihood.residuals(x)
    beats = stage.distribution.beats_constant_variance(residuals, point.loglik, *stage.shape(x))
    return (likelihood, point) if beats else None


def squared_deviations(model: Composed, returns: Array) -> Array:
    """From the sample's mean, or from zero for a model without a mean."""
    return np.asarray((returns - returns.mean() * bool(model.mean.parameters)) ** 2)
