"""Fitting a `Spectrum` to one series."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from mcrep.arrays import Array, checked_series, log_squares
from mcrep.errors import InputError
from mcrep.estimation.fitted import FitResult
from mcrep.estimation.periodogram import whittle
from mcrep.models.parameters import Box, make_box
from mcrep.models.spectra import Spectrum

_TRANSFORMS: dict[str, Callable[[Array], Array]] = {
    "absolute": np.abs,
    "squared": np.square,
    "log-squared": lambda returns: log_squares(returns**2),
}


class MemoryFit(FitResult):
    """An estimate of d from the periodogram. It has no likelihood, residuals or variance.

    Attributes
    ----------
    params, std_errors : dict
        Of d and, for `whittle`, of any `ar1` and `ma1`.
    details : dict
        `m` is the number of frequencies that were used.
    status : {"converged", "boundary", "failed"}
    """

    loglik = aic = bic = math.nan
    change_points = filtered_probabilities = smoothed_probabilities = None

    def __init__(
        self, method: "MemoryEstimator", found: Sequence[tuple[float, float]], nobs: int, m: int
    ) -> None:
        self.model, self.nobs, self.details, self.notes = method.model.name, nobs, {"m": m}, []
        self.params, self.std_error_notes = {}, dict[str, str]()
        self.std_errors: dict[str, float | None] = {}
        for name, (value, error), (low, high) in zip(
            method.model.index, found, method.ends, strict=True
        ):
            on_a_bound = not low + 1e-12 < value < high - 1e-12
            why = "fixed" if low == high else "on a bound" if on_a_bound else ""
            why = why or "not identified" * math.isnan(error)
            self.params[name], self.std_errors[name] = value, None if why else error
            self.std_error_notes |= {name: why} if why else {}
        self.status = "boundary" if "on a bound" in self.std_error_notes.values() else "converged"
        if math.isnan(self.params["d"]):
            self.status, self.std_error_notes = (
                "failed",
                dict.fromkeys(self.params, "the fit failed"),
            )
            self.notes.append("The fit failed: the periodogram is zero at the lowest frequencies.")

    def _lacking(self) -> NoReturn:
        raise InputError(f"{self.model} estimates d alone; for variances, fit a volatility model.")

    residuals = variance = long_run_variance = intercept = property(_lacking)

    def _residual_variances(self, horizon: int) -> Array:
        self._lacking()

    def _return_variances(self, forecasts: Array) -> Array:
        self._lacking()


class MemoryEstimator:
    def __init__(
        self,
        model: Spectrum,
        fix: Mapping[str, float],
        bounds: Mapping[str, Sequence[float | None]],
    ) -> None:
        self.model = model
        self.box = make_box(model.parameters, fix, bounds) if fix or bounds else model.box
        self.ends = list(zip(self.box.lower.tolist(), self.box.upper.tolist(), strict=True))

    def restrictions(self) -> dict[str, tuple[float, float]]:
        return self.box.restrictions(self.model.parameters)

    def description(self) -> dict[str, Any]:
        return self.model.description() | {"bounds": self.restrictions()}

    def fit(self, returns: ArrayLike) -> MemoryFit:
        model, settings = self.model, self.model.settings
        x = checked_series(returns, "values", model.fewest_points)
        nobs, m = x.size, model.frequencies(x.size)
        if settings.transform != "none":
            x = _TRANSFORMS[settings.transform](x / np.abs(x).max())
        if model.difference:
            x = np.diff(x, model.difference)
        if settings.transform != "none" or settings.mean == "constant":
            x = x - x.mean()
        with np.errstate(all="ignore"):  # a periodogram of zeros ends in NaN, and fails the fit
            (d, error), *others = self._estimates(x, m)
        d = min(max(d + model.difference, self.ends[0][0]), self.ends[0][1])
        return MemoryFit(self, [(d, error), *others], nobs, m)

    def _estimates(self, x: Array, m: int) -> list[tuple[float, float]]:
        name, shift = self.model.name, self.model.difference
        low, high = (end - shift for end in self.ends[0])
        if not x.any():
            return [(math.nan, math.nan)] * len(self.model.index)
        if name == "gph":
            d, error = whittle.gph(x, m)
            return [(d if math.isfinite(d) else math.nan, error)]
        if name == "exact-local-whittle":
            return [whittle.exact_local_whittle(x, m, low, high)]
        tapered = self.model.settings.taper != "none"
        powers = whittle.periodogram(x, m, tapered)
        if (lags := list(self.model.index)[1:]) and powers.any():
            moved = shift * (np.arange(1 + len(lags)) == 0)
            box = Box(*(ends - moved for ends in self.box))
            found = whittle.arfima_whittle(powers, x.size, lags, box)
            return list(zip(*(part.tolist() for part in found), strict=True))
        logs = whittle.log_frequencies(x.size, m, name == "whittle", 0.5 * tapered)
        d, error = whittle.convex_minimum(powers, logs, low, high)
        if tapered:  # the taper makes neighbouring frequencies correlated
            logs = whittle.log_frequencies(x.size, m, True, 0.5)
            error = math.sqrt(1.5 / (logs @ logs))
        return [(d, error)] * len(self.model.index)
