"""The functions that `import mcrep` offers."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcrep.data.times.labels import in_time_order, index_of
from mcrep.errors import FitWarning, InputError, by_name, shorten
from mcrep.estimation.dated_breaks import with_dates_placed
from mcrep.estimation.likelihood.estimator import Estimator
from mcrep.estimation.likelihood.procedure import PROCEDURE_KEYS
from mcrep.estimation.methods import Fitted, Method, method_for, without_procedure
from mcrep.models.catalogue import build_model
from mcrep.models.designs import read_design
from mcrep.models.model import Simulation
from mcrep.models.process import Process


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

    The settings include `p` and `q` (0 or 1; default 1), the Fourier order `k` (0),
    `dist` ("t", "normal", "ged" or "skewt") and `mean` ("zero", "constant" or "ar1").
    `breaks` are fractions of the sample or, for a pandas Series with dates, first days of segments.
    `search`, `start`, `max_steps`, `region` and `presample` state another procedure than ours.
    `fix` holds parameters at given values; with all of them fixed, the likelihood
    is only evaluated. `bounds` replaces the default (lower, upper) of some.
    `covariance` is "hessian", "opg" or "sandwich".
    Each of the fit's `notes` is also issued as a warning.
    """
    returns, notes = in_time_order(returns)
    index = index_of(returns)
    settings, procedure = without_procedure(with_dates_placed(settings, index))
    fix, bounds = by_name("fix", fix, "{'d': 0.4}"), by_name("bounds", bounds, "{'d': (0, 0.5)}")
    method = method_for(
        build_model(model, settings, PROCEDURE_KEYS), fix, bounds, covariance, procedure
    )
    found = fit_by(method, returns, seed)
    found._index, found.notes = index, [*notes, *found.notes]
    for note in found.notes:
        warnings.warn(note, FitWarning, stacklevel=2)
    return found


def fit_by(method: Method, returns: ArrayLike, seed: int | np.random.Generator) -> Fitted:
    if isinstance(method, Estimator):
        return method.fit_from_scratch(returns)
    return method.fit(returns, _generator(seed))


def simulate(
    model: str,
    T: int,
    params: Mapping[str, float],
    *,
    design: Sequence[float] | Mapping[str, Any] | None = None,
    burn: int | None = None,
    seed: int | np.random.Generator | None = None,
    **settings: Any,
) -> Simulation:
    """Draw T returns from a model, with the settings of `fit`.

    `design` takes the place of `omega`. It lists intercepts over equal segments of the sample, or
    is {"levels": [0.5, 4], "breaks": [0.37]}, whose first segment ends at floor(0.37 T).
    The burn-in makes 10,000 points in all, and is at least 1,000, unless `burn` is given.
    """
    params = by_name("params", params, "{'omega': 0.1, 'alpha': 0.1, 'beta': 0.8, 'nu': 6}")
    process = Process(
        model, T, params, settings, burn, None if design is None else read_design(design)
    )
    series = process.draw(_generator(seed))
    if not (np.abs(series.returns) < 1e100).all():
        raise InputError("the variance overflowed with these parameters; make it less persistent.")
    return series


def _generator(seed: int | np.random.Generator | None) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"the seed is {shorten(seed)}; give a whole number from 0.") from None
