"""`mcrep.fit` and `mcrep.simulate`: one series at a time."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcrep.data.time_index import in_time_order, index_of
from mcrep.errors import FitWarning, InputError, by_name, shorten
from mcrep.estimation.dated_breaks import with_dates_placed
from mcrep.estimation.likelihood.estimator import Estimator
from mcrep.estimation.likelihood.procedure import PROCEDURE_KEYS
from mcrep.estimation.methods import Fitted, Method, method_for, without_procedure
from mcrep.estimation.periodogram.estimator import MemoryEstimator
from mcrep.models.catalogue import build_model
from mcrep.models.designs import read_design
from mcrep.models.model import Simulation
from mcrep.models.process import Process
from mcrep.models.spectra import bounds_by_name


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
    """Fit a model to one series of returns.

    Parameters
    ----------
    returns : array-like
        Oldest first. A pandas Series with dates is put in that order.
    model : str
        Such as "garch", "figarch", "hyegarch" or "mrs-egarch". The manual's models.md lists them.
    fix : dict, optional
        Parameters to hold at given values. With all fixed, the likelihood is only evaluated.
    bounds : dict, optional
        The (lower, upper) bounds of some parameters, in place of the defaults.
    covariance : {"hessian", "opg", "sandwich"}
        The source of the standard errors.
    seed : int or numpy.random.Generator
        For a model that is fitted by MCMC.
    **settings
        `p` and `q` are 0 or 1 (default 1), and `k` is the Fourier order (0). `dist` is "t",
        "normal", "ged", "skewt" or "sged"; `mean` is "zero", "constant" or "ar1". `breaks` are
        fractions of the sample or, for a Series with dates, the first days of segments.
        `search`, `start`, `max_steps`, `region` and `presample` state another procedure than ours.

    Returns
    -------
    Fit or Posterior
        The latter for a model that is fitted by MCMC. Each of its `notes` is also a warning.
        An estimator of d, such as "gph", gives the estimates and standard errors alone.

    Raises
    ------
    InputError
        If the series or a setting is unusable. A fit that fails has the status "failed" instead.

    Examples
    --------
    >>> import mcrep
    >>> truth = {"omega": 0.1, "alpha": 0.1, "beta": 0.8, "nu": 8}
    >>> returns = mcrep.simulate("garch", 5000, truth, seed=1).returns
    >>> fit = mcrep.fit(returns, "garch")
    >>> fit.status, round(fit.params["alpha"], 1)
    ('converged', 0.1)
    """
    returns, notes = in_time_order(returns)
    index = index_of(returns)
    settings, procedure = without_procedure(with_dates_placed(settings, index))
    bounds = bounds_by_name(model, bounds)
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
    if isinstance(method, MemoryEstimator):
        return method.fit(returns)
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
    """Draw one series from a model.

    Parameters
    ----------
    model : str
        As in `fit`.
    T : int
        The number of returns.
    params : dict
        The true value of each parameter.
    design : list or dict, optional
        Structural breaks, in place of `omega`. It lists intercepts over equal segments, or is
        {"levels": [0.5, 4], "breaks": [0.37]}, whose first segment ends at floor(0.37 T).
    burn : int, optional
        The points that are drawn first and thrown away. The default makes 10,000 in all, and is
        at least 1,000.
    seed : int or numpy.random.Generator, optional
        The same seed gives the same series in every release.
    **settings
        As in `fit`.

    Returns
    -------
    Simulation

    Examples
    --------
    >>> import mcrep
    >>> truth = {"alpha": 0.1, "beta": 0.8}
    >>> series = mcrep.simulate("garch", 2000, truth, design=[0.1, 0.9], dist="normal", seed=1)
    >>> [round(half.mean()) for half in series.variance.reshape(2, -1)]
    [1, 9]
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
