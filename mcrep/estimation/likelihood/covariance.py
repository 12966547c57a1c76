"""Standard errors from the Hessian, the outer product of the scores, or both."""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space

from mcrep.arrays import Array
from mcrep.models.likelihood import Likelihood, Point
from mcrep.models.parameters import Box

KINDS = ("hessian", "opg", "sandwich")
_STEP = 1e-5  # for differences of the gradient, in conditional standard errors
_FLAT = 1e-7  # curvature below this, on that scale, is lost in the error of those differences
_OFF_KINK = 2e-4  # in standard errors too
_OFF_CUSP = 0.2
_TOUCHING = 1e-7
_SHORT = 1e-3  # for differences of the change of unit, in standard errors
_HELD = 1e-3  # constraints that leave a parameter less than this share of its room hold it


class StandardErrors(NamedTuple):
    values: list[float | None]
    reasons: list[str | None]  # why a value is missing


def on_bounds(x: Array, box: Box) -> Array:
    """Which free parameters lie on a bound, to within a change of unit's rounding."""
    gap = np.minimum(x - box.lower, box.upper - x)
    return np.asarray((box.lower < box.upper) & (gap <= 1e-12 * np.abs(x)))


def binding(likelihood: Likelihood, x: Array, movable: Array) -> tuple[Array, Array]:
    """The constraints that x lies on: their numbers, and their gradients in what can move."""
    values, slopes = likelihood.constraints(x)
    if not values.size:
        return values, slopes
    sizes = np.sqrt((slopes * slopes) @ movable)
    touching = (values <= _TOUCHING * sizes) & (sizes > 0)
    if not np.count_nonzero(touching):
        return values[:0], slopes[:0]
    return np.flatnonzero(touching), slopes[touching][:, movable] / sizes[touching, None]


def standard_errors(
    likelihood: Likelihood, point: Point, box: Box, kind: str, report: Callable[[Array], Array]
) -> StandardErrors:
    """Those of `report(x)`, given that parameters stay on the bounds and constraints they touch."""
    x = point.x
    fixed, bounded = box.lower == box.upper, on_bounds(x, box)
    movable = ~fixed & ~bounded
    gradient, information = likelihood.gradient(point), likelihood.score(point)[1]
    floor = 1e-8 * likelihood.typical_information(x)
    sizes = np.maximum(np.diag(information), floor)[movable] ** -0.5
    # Each column is a direction in which x can move, about one standard error long.
    directions = np.eye(x.size)[:, movable] * sizes
    unhindered = directions
    touched, normals = binding(likelihood, x, movable)
    if touched.size:
        directions = directions @ null_space(normals * sizes, rcond=1e-6)

    model = likelihood.model
    rough = (model.volatility.rough or model.distribution.rough) and movable[model.mean_slice].any()
    if rough:  # a step of about one standard error in each parameter of the mean
        widths = (likelihood.regressors**2 / likelihood.variance(point)).sum(axis=1) ** -0.5
        strides = np.eye(x.size)[model.mean_slice] * widths[:, None]
    if kind != "hessian":
        # A maximum often lies on a cusp, where one return's score would swamp the others.
        beside = likelihood.evaluate(x + _OFF_CUSP * strides[0]) if rough else point
        scores = (
            likelihood.observation_scores(beside if beside.loglik > -math.inf else point)
            @ directions
        )
        curvature = spread = scores.T @ scores
    if kind != "opg" and rough:
        curvature = _curvature_across_cusps(likelihood, x, gradient, directions, strides)
    elif kind != "opg":
        at = x
        if (i := model.index.get("mu")) is not None and movable[i]:
            # |z| has a kink wherever mu equals a return, and a maximum often lies on one.
            aside = x + np.eye(x.size)[i] * _OFF_KINK * max(information[i, i], floor[i]) ** -0.5
            if (moved := likelihood.evaluate(aside)).loglik > -math.inf:
                at, gradient = aside, likelihood.gradient(moved)
        curvature = _curvature(likelihood, at, gradient, directions)
    if not np.isfinite(curvature).all():
        curvature = spread = np.zeros_like(curvature)
    heights, axes = np.linalg.eigh(curvature)
    firm = heights > _FLAT
    inverse = (axes[:, firm] / heights[firm]) @ axes[:, firm].T
    covariance = inverse @ spread @ inverse if kind == "sandwich" else inverse

    def effects_of(moves: Array) -> Array:
        changes = [report(x + _SHORT * u) - report(x - _SHORT * u) for u in moves.T]
        return np.reshape(changes, (-1, x.size)).T / (2 * _SHORT)

    effects = effects_of(directions)
    variances = np.einsum("ij,jk,ik->i", effects, covariance, effects)
    reach = np.linalg.norm(effects, axis=1)
    # An estimate keeps its standard error if the directions without a maximum hardly move it.
    drift = (effects @ axes[:, ~firm]) ** 2 @ (1 / np.maximum(-heights[~firm], _FLAT))
    loose = drift > 0.1 * variances
    held = {}
    if touched.size:
        words, room = likelihood.constraint_words(x), np.linalg.norm(effects_of(unhindered), axis=1)
        for k in np.flatnonzero(movable & (reach < _HELD * room)).tolist():
            holders = touched[np.abs(normals[:, np.sum(movable[:k])]) > _HELD]
            named = ", and that ".join(dict.fromkeys(words[j] for j in holders[:2]))
            held[k] = f"held by the constraint that {named}"
    matrix = "outer product of the scores" if kind == "opg" else "Hessian"
    reasons = [
        "fixed" if fixed[i]
        else held[i] if i in held
        else "on a bound" if bounded[i] or reach[i] <= 1e-12 * abs(report(x)[i])
        else f"the {matrix} is singular in this direction" if loose[i] or not variances[i] > 0
        else None
        for i in range(x.size)
    ]  # fmt: skip
    values = [None if why else math.sqrt(v) for why, v in zip(reasons, variances, strict=True)]
    return StandardErrors(values, reasons)


def _curvature_across_cusps(
    likelihood: Likelihood, x: Array, gradient: Array, directions: Array, strides: Array
) -> Array:
    """In the mean, the curvature at x is that of the nearest return's cusp: take long `strides`."""
    mean = likelihood.model.mean_slice
    in_strides, rest = directions[mean] / strides.sum(axis=1)[:, None], directions.copy()
    rest[mean] = 0

    def slopes(move: Array) -> Array:
        moved = likelihood.evaluate(x + move)
        return likelihood.gradient(moved) if moved.loglik > -math.inf else np.full(x.size, np.nan)

    def bend(u: Array, v: Array) -> float:
        signs = itertools.product((1, -1), repeat=2)
        return -sum(a * b * likelihood.evaluate(x + a * u + b * v).loglik for a, b in signs) / 4

    own = np.array([[bend(u, v) for v in strides] for u in strides])
    cross = in_strides.T @ np.array([slopes(-u) - slopes(u) for u in strides]) @ rest / 2
    others = _curvature(likelihood, x, gradient, rest)
    return np.asarray(others + cross + cross.T + in_strides.T @ own @ in_strides)


def _curvature(likelihood: Likelihood, x: Array, gradient: Array, directions: Array) -> Array:
    """Minus the Hessian along `directions`, from forward differences of the exact gradient."""
    falls = np.full((directions.shape[1], x.size), np.nan)
    for fall, direction in zip(falls, directions.T, strict=True):
        moved = likelihood.evaluate(x + _STEP * direction)
        if moved.loglik > -math.inf:
            fall[:] = (gradient - likelihood.gradient(moved)) / _STEP
    curvature = falls @ directions
    return np.asarray((curvature + curvature.T) / 2)
