"""The functions that `import mcrep` offers."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcrep.errors import InputError, shorten
from mcrep.estimation.likelihood.estimator import Estimator
from mcrep.estimation.methods import Fitted, Method, method_for
from mcrep.models.base import Simulation
from mcrep.models.process import Process, design_parameters
from mcrep.models.registry import build_model


def fit(
    returns: ArrayLike,
    model: str,
    *,
    fix: Mapping[str, float] | None = None,
    bounds: Mapping[str, Sequence[float | None]] | None = None,
    covariance: str = "hessian",
    seed: int | np.random.Generator = 0,
    **settings: Any,
) -> Fitted:
    """Fit a model: by maximum likelihood to a `Fit`, or by MCMC from `seed` to a `Posterior`.

    The settings include `p` and `q` (0 or 1; default 1), the Fourier order `k`
    (0), `dist` ("t" or "normal") and `mean` ("zero" or "constant").
    `fix` holds parameters at given values; with all of them fixed, the likelihood
    is only evaluated. `bounds` replaces the default (lower, upper) of some.
    `covariance` is "hessian", "opg" or "sandwich".
    """
    method = method_for(build_model(model, settings), fix or {}, bounds or {}, covariance)
    return fit_by(method, returns, seed)


def fit_by(method: Method, returns: ArrayLike, seed: int | np.random.Generator) -> Fitted:
    if isinstance(method, Estimator):
        return method.fit_from_scratch(returns)
    return method.fit(returns, _generator(seed))


def simulate(
    model: str,
    T: int,
    params: Mapping[str, float],
    *,
    design: Sequence[float] | None = None,
    burn: int | None = None,
    seed: int | np.random.Generator | None = None,
    **settings: Any,
) -> Simulation:
    """Draw T returns from a model, with the settings of `fit`.

    `design` lists intercepts over equal segments of the sample, in place of `omega`.
    The burn-in makes 10,000 points in all, and is at least 1,000, unless `burn` is given.
    """
    if design is not None:
        levels = design_parameters(design)
        if "omega" in params or "segments" in settings:
            raise InputError("a design sets omega and the segments; give it or them.", "design")
        params, settings = {**params, **levels}, {**settings, "segments": len(levels)}
    return Process(model, T, params, settings, burn).draw(_generator(seed))


def _generator(seed: int | np.random.Generator | None) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"the seed is {shorten(seed)}; give a whole number from 0.") from None
