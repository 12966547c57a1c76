"""The s- models: omega is moved by a smoothing spline through ln e^2, less its mean."""

import numpy as np

from mcrep.arrays import Array
from mcrep.models.composed import Composed, Earlier
from mcrep.models.intercept_paths import Pattern
from mcrep.models.intercepts.first_look import squared_deviations
from mcrep.models.variance_parts import Intercept

_OFFSET = 0.02  # of the median square, added before the logarithm so that zeros do not rule it


class Spline(Intercept):
    name = "s"
    accepts = ("spline_df",)
    detail_names = ("spline_p", "spline_df")

    def find_pattern(self, model: Composed, returns: Array, earlier: Earlier) -> Pattern:
        from mcrep.numerics.smoothing import smoothing_spline  # SciPy's splines are slow to import

        squares = squared_deviations(model, returns)
        logs = np.log(squares + _OFFSET * np.median(squares[squares > 0]))
        spline = smoothing_spline(logs - logs.mean(), self.settings.spline_df)
        details = {"spline_p": spline.p, "spline_df": spline.df}
        return Pattern(np.zeros(returns.size, dtype=int), spline.values, spline.df - 1, details)
