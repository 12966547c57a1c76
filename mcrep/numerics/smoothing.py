"""A cubic smoothing spline through equally spaced points, with its penalty chosen by BIC.

It minimises p sum_t (y_t - f(t))^2 + (1 - p) int f''(x)^2 dx over t = 1..T. Beyond 200 points
the knots are thinned evenly: a curve that smooth hardly notices, and one small eigenproblem
then gives the fit at every penalty, without the ill conditioning of T knots and a tiny p.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import linalg
from scipy.interpolate import BSpline
from threadpoolctl import ThreadpoolController

from mcrep.arrays import Array

_INTERVALS = 200
_STEP = 0.05  # between the penalties that are tried, in powers of ten


class Spline(NamedTuple):
    values: Array
    p: float
    df: float  # the trace of the smoother, from 2 for a straight line


def smoothing_spline(y: Array, df: float | None = None) -> Spline:
    """With `df`, the penalty is the one whose smoother has the nearest trace."""
    # On a busy machine BLAS threads make these small matrices a hundred times slower.
    with _thread_pools().limit(limits=1):
        return _fitted(y, df)


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def _fitted(y: Array, wanted_df: float | None) -> Spline:
    length = y.size
    intervals = min(length - 1, _INTERVALS)
    width = (length - 1) / intervals
    times = np.minimum(np.arange(length) / width, intervals)
    design = BSpline.design_matrix(times, np.arange(-3.0, intervals + 4), 3)
    gram, roughness = (design.T @ design).toarray(), _roughness(intervals) / width**3
    # In this basis both matrices are diagonal. Their sum is definite even with a knot a point.
    seen, basis = linalg.eigh(gram, gram + width**4 * roughness)
    seen[-2:] = 1.0  # straight lines, which have no roughness
    moments = basis.T @ (design.T @ y)
    penalties = 10 ** np.arange(0, 4 * math.log10(length), _STEP)
    gains = 1 / (seen + np.outer(penalties / width**4, 1 - seen))
    df = gains @ seen
    squares = np.sum(y * y) - (gains * (2 - gains * seen)) @ moments**2
    bic = length * np.log(np.maximum(squares, 1e-9 * length)) + df * math.log(length)
    # BIC falls without limit as a spline comes to interpolate.
    best = int(np.argmin(np.where(df <= max(intervals / 2, df[-1]), bic, np.inf)))
    if wanted_df is not None:
        best = int(np.argmin(np.abs(df - wanted_df)))
    values = design @ (basis @ (gains[best] * moments))
    return Spline(values, float(1 / (1 + penalties[best])), float(df[best]))


def _roughness(intervals: int) -> Array:
    """int f''^2 as a quadratic form in the coefficients of B-splines on unit intervals."""
    nodes = intervals + 1
    curvature = np.diff(np.eye(nodes + 2), 2, axis=0)  # f'' at the knots; it is linear between
    overlap = (4 * np.eye(nodes) + np.eye(nodes, k=1) + np.eye(nodes, k=-1)) / 6
    overlap[0, 0] = overlap[-1, -1] = 1 / 3
    return np.asarray(curvature.T @ overlap @ curvature)
