"""What a fit gives back."""

import math
from functools import cached_property

import numpy as np

from mcrep.arrays import Array
from mcrep.estimation.fitted import FitResult
from mcrep.estimation.likelihood.covariance import StandardErrors, standard_errors
from mcrep.estimation.likelihood.problem import Problem
from mcrep.models.intercept_paths import Regimes
from mcrep.models.likelihood import Point


class Fit(FitResult):
    """A model fitted to one series by maximum likelihood, as `mcrep.fit` returns it.

    Attributes
    ----------
    model : str
    status : str
        "converged", "boundary" (converged on a bound or a constraint), "stalled" (the gradient is
        not yet small), "stopped" (by `max_steps`) or "failed" (no finite likelihood, or a worse
        one than a constant variance has).
    params, std_errors : dict
        By the parameters' names. A standard error may be None, and `std_error_notes` says why.
    loglik, aic, bic : float
    nobs : int
    notes : list of str
        Whatever should be known before the numbers are trusted.
    residuals, variance, long_run_variance, intercept : numpy.ndarray
        Paths over time, which `to_frame` puts under the series' dates.
    filtered_probabilities, smoothed_probabilities : numpy.ndarray or None
        A column for each hidden regime.
    details : dict
        What some models find besides their parameters.
    change_points : list of int or None
        The number of points before each change, for a model that looks for changes.

    Examples
    --------
    >>> import mcrep
    >>> truth = {"omega": 0.1, "alpha": 0.1, "beta": 0.8, "nu": 8}
    >>> fit = mcrep.fit(mcrep.simulate("garch", 2000, truth, seed=1).returns, "garch")
    >>> list(fit.params), fit.variance.shape, fit.forecast(5).shape
    (['omega', 'alpha', 'beta', 'nu'], (2000,), (5,))
    """

    def __init__(self, problem: Problem, point: Point, status: str, covariance: str) -> None:
        self._problem, self._point, self._covariance = problem, point, covariance
        self.model = problem.model.name
        self.status, self.notes = status, []
        self.params: dict[str, float] = dict(
            zip(problem.model.index, problem.to_callers(point.x).tolist(), strict=True)
        )
        self.loglik = problem.callers_loglik(point.loglik)
        self.nobs = int(problem.returns.size)
        estimated = problem.likelihood.degrees_of_freedom(problem.box.lower < problem.box.upper)
        self.aic = 2 * estimated - 2 * self.loglik
        self.bic = math.log(self.nobs) * estimated - 2 * self.loglik
        pattern = problem.model.intercept.pattern
        self.details: dict[str, float] = dict(pattern.details) if pattern else {}
        self.change_points: list[int] | None = pattern.change_points if pattern else None

    @property
    def residuals(self) -> Array:
        """The returns less their mean, e_t."""
        model, returns = self._problem.model, self._problem.returns
        values = model.vector(self.params)[model.mean_slice]
        return np.asarray(returns - np.einsum("i,it", values, model.mean.regressors(returns)))

    @cached_property
    def variance(self) -> Array:
        """h_t: the variance of each return and of its residual, given the returns before it."""
        if self.loglik == -math.inf:
            return np.full(self.nobs, np.nan)
        return self._problem.likelihood.variance(self._point) * self._problem.scale**2

    @cached_property
    def intercept(self) -> Array:
        """omega_t, in the unit of `params`. Hidden regimes count by their smoothed probability."""
        if self.loglik == -math.inf:
            return np.full(self.nobs, np.nan)
        estimates = self._problem.to_callers(self._point.x)
        return self._problem.likelihood.intercept_path(self._point, estimates)

    @cached_property
    def long_run_variance(self) -> Array:
        """The level about which `variance` moves at each time.

        In the log family it is exp(E ln h). In the level family it is the unconditional variance
        at that time's intercept or, where none exists, the intercept scaled to the mean `variance`.
        """
        if self.loglik == -math.inf:
            return np.full(self.nobs, np.nan)
        return self._problem.likelihood.long_run_variance(self._point) * self._problem.scale**2

    def _residual_variances(self, horizon: int) -> Array:
        if self.loglik == -math.inf:
            return np.full(horizon, np.nan)
        with np.errstate(over="ignore"):  # an explosive fit ends at infinity
            return self._problem.likelihood.forecast(self._point, horizon) * self._problem.scale**2

    def _return_variances(self, forecasts: Array) -> Array:
        model = self._problem.model
        values = model.vector(self.params)[model.mean_slice]
        return model.mean.return_variances(forecasts, *values.tolist())

    @property
    def filtered_probabilities(self) -> Array | None:
        """A column a regime, given the returns so far; None for a model without regimes."""
        return None if self._regimes is None else _both(self._regimes.filtered)

    @property
    def smoothed_probabilities(self) -> Array | None:
        """The same, given the whole sample."""
        return None if self._regimes is None else _both(self._regimes.smoothed)

    @cached_property
    def _regimes(self) -> Regimes | None:
        return None if self.loglik == -math.inf else self._problem.likelihood.regimes(self._point)

    @property
    def std_errors(self) -> dict[str, float | None]:
        """None where there is none; `std_error_notes` says why."""
        return dict(zip(self.params, self._errors.values, strict=True))

    @property
    def std_error_notes(self) -> dict[str, str]:
        reasons = zip(self.params, self._errors.reasons, strict=True)
        return {name: reason for name, reason in reasons if reason}

    @cached_property
    def _errors(self) -> StandardErrors:
        problem, count = self._problem, len(self.params)
        if self.status == "failed":
            return StandardErrors([None] * count, ["the fit failed"] * count)
        with np.errstate(all="ignore"):  # derivatives overflow on a cliff; the reasons say so
            return standard_errors(
                problem.likelihood, self._point, problem.box, self._covariance, problem.to_callers
            )


def _both(first: Array) -> Array:
    return np.column_stack((first, 1 - first))
