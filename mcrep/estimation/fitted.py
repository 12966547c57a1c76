"""What a fit offers whichever way it was made: its notes, its dated paths and a summary."""

from __future__ import annotations

import html
import math
import textwrap
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from tabulate import tabulate

from mcrep.arrays import Array
from mcrep.errors import InputError, unknown, whole_number

if TYPE_CHECKING:
    import pandas as pd

LONGEST_HORIZON = 10_000
FORECASTS = ("residual", "return")
_PATHS = ("residuals", "variance", "long_run_variance", "intercept")
_HEADERS = ("parameter", "estimate", "std. error")


class FitResult(ABC):
    model: str
    status: str
    params: dict[str, float]
    loglik: float
    aic: float
    bic: float
    nobs: int
    notes: list[str]  # whatever should be known before the numbers are trusted, a sentence each
    _index: Any = None  # that of the pandas Series that was fitted

    def forecast(self, horizon: int, of: str = "residual") -> Array:
        """The variance of each of the next residuals, h, at the last intercept.

        The level family gives the conditional expectation, and the log family exp(E ln h).

        Parameters
        ----------
        horizon : int
            The number of steps ahead.
        of : {"residual", "return"}
            The returns' variance is larger where the mean carries shocks on.

        Returns
        -------
        numpy.ndarray
        """
        horizon = whole_number("horizon", horizon, 1, LONGEST_HORIZON)
        if not isinstance(of, str) or of not in FORECASTS:
            raise InputError(unknown("subject of a forecast", of, FORECASTS), "of")
        forecasts = self._residual_variances(horizon)
        return forecasts if of == "residual" else self._return_variances(forecasts)

    @abstractmethod
    def _residual_variances(self, horizon: int) -> Array: ...

    @abstractmethod
    def _return_variances(self, forecasts: Array) -> Array: ...

    def to_frame(self) -> pd.DataFrame:
        """The paths over time, a column each, under the dates of the Series that was fitted."""
        import pandas as pd

        columns = {name: getattr(self, name) for name in _PATHS}
        for kind in ("filtered", "smoothed"):
            if (both := getattr(self, f"{kind}_probabilities")) is not None:
                columns |= {f"{kind}_probability{j + 1}": both[:, j] for j in (0, 1)}
        return pd.DataFrame(columns, index=self._index)

    def summary(self) -> str:
        """The estimates with their standard errors, the criteria and the notes, as text."""
        heading, rows, remarks = self._summary()
        table = tabulate(rows, _HEADERS, disable_numparse=True, colalign=("left", "right", "right"))
        return "\n\n".join([heading, table, "\n".join(textwrap.fill(r, 100) for r in remarks)])

    def _summary(self) -> tuple[str, list[list[str]], list[str]]:
        fit: Any = self
        errors, reasons = fit.std_errors, fit.std_error_notes
        rows = [
            [name, f"{value:#.4g}", "n/a" if errors[name] is None else f"{errors[name]:#.3g}"]
            for name, value in self.params.items()
        ]
        remarks = [f"Log-likelihood {self.loglik:.2f}, AIC {self.aic:.2f}, BIC {self.bic:.2f}."]
        remarks = [] if math.isnan(self.loglik) else remarks
        remarks += [f"{name} is {value:.4g}." for name, value in fit.details.items()]
        remarks += [f"No standard error for {name} ({why})." for name, why in reasons.items()]
        return f"{self.model} on {self.nobs:,} returns: {self.status}", rows, remarks + self.notes

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.4g}" for name, value in self.params.items())
        facts = f"{self.model}, {self.status}, loglik={self.loglik:.3f}"
        return f"<{type(self).__name__} {facts}: {values}>"

    def _repr_html_(self) -> str:
        heading, rows, remarks = self._summary()
        table = tabulate(rows, _HEADERS, "html", disable_numparse=True, stralign="right")
        text = "<br>".join(map(html.escape, remarks))
        return f"<p><b>{html.escape(heading)}</b></p>{table}<p>{text}</p>"
