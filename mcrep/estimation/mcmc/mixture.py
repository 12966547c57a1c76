"""A mixture of Student's t distributions over the free coordinates, and its fit to weighted points.

The regimes' names are arbitrary, so every component has a mirror image, in
which they have changed places. One component then serves both namings.
"""

import math
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.borrowed import borrowed
from mcrep.numerics.compiler import borrowing, inlined, kernel
from mcrep.numerics.lanes import LANES, load, total, zero

_DEGREES = 8  # even, so that a chi-square is a sum of exponentials
_TINY = 1e-300  # densities are divided by
_PRIOR_POINTS = 6.0  # what a component's last shape is worth in its next fit
_FEWEST_POINTS = 8.0  # a component with fewer is dropped


class Mixture(NamedTuple):
    mirror: Array  # the order of a point's coordinates in its mirror image
    shares: Array
    centres: Array
    factors: Array  # Cholesky factors of the scale matrices
    whiteners: Array  # their inverses, transposed, and with rows padded to sixteen
    heights: Array  # each component's density at its centre, up to a constant


def make_mixture(mirror: Array, shares: Array, centres: Array, scales: Array) -> Mixture:
    # A chain that stands still must not make a matrix singular.
    scales = scales + np.eye(centres.shape[1]) * (1e-6 * scales + 1e-20)
    factors, shares = np.linalg.cholesky(scales), shares / shares.sum()
    heights = shares / np.prod(np.diagonal(factors, axis1=1, axis2=2), axis=1)
    whiteners = np.zeros((*centres.shape, LANES))
    whiteners[:, :, : centres.shape[1]] = np.linalg.inv(factors).transpose(0, 2, 1)
    tables = map(np.ascontiguousarray, (centres, factors, whiteners, heights))
    return Mixture(mirror, shares, *tables)


@borrowing
def _part(mixture: Mixture, k: int, point: Array) -> tuple[float, float]:
    """Component k's part of the density, and the point's weight in a fit of that component."""
    white, centres = zero(point), mixture.centres
    for j in range(np.uintp(point.size)):
        white += (point[j] - centres[np.uintp(k), j]) * load(
            mixture.whiteners, k * point.size + np.intp(j)
        )
    nearness = _DEGREES / (_DEGREES + total(white * white))
    density = mixture.heights[k] * (math.sqrt(nearness) if point.size % 2 else 1.0)
    for _ in range((_DEGREES + point.size) // 2):
        density *= nearness
    return density, nearness * (1 + point.size / _DEGREES)


@inlined
def reflect(mixture: Mixture, point: Array, image: Array) -> None:
    for i in range(point.size):
        image[i] = point[mixture.mirror[i]]


@kernel
def density(mixture: Mixture, point: Array) -> float:
    """That of `draw`, which leaves out the mirror images, up to a constant."""
    result = _TINY
    for k in range(mixture.shares.size):
        result += _part(mixture, k, point)[0]
    return result


@kernel
def draw(mixture: Mixture, point: Array, rng: np.random.Generator) -> None:
    k, left = 0, rng.random() - mixture.shares[0]
    while left > 0 and k + 1 < mixture.shares.size:
        k += 1
        left -= mixture.shares[k]
    product = 1.0
    for _ in range(_DEGREES // 2):
        product *= 1 - rng.random()
    size = math.sqrt(_DEGREES / (-2 * math.log(product)))
    for i in range(point.size):
        point[i] = mixture.centres[k, i]
    for j in range(point.size):
        normal = size * rng.standard_normal()
        for i in range(j, point.size):
            point[i] += mixture.factors[k, i, j] * normal


@kernel
def _moments(mixture: Mixture, points: Array, weights: Array) -> tuple[Array, Array, Array, Array]:
    """The E step: each component's count, and its weighted sums about its present centre."""
    mixture, points = borrowed((mixture, points))
    count, size = mixture.centres.shape
    counts, masses = np.zeros(count), np.zeros(count)
    sums, squares = np.zeros((count, size)), np.zeros((count, size, size))
    image, gap, parts = np.empty(size), np.empty(size), np.empty((2 * count, 2))
    for n in range(weights.size):
        reflect(mixture, points[n], image)
        whole = _TINY
        for k in range(count):
            parts[2 * k, 0], parts[2 * k, 1] = _part(mixture, k, points[n])
            parts[2 * k + 1, 0], parts[2 * k + 1, 1] = _part(mixture, k, image)
            whole += parts[2 * k, 0] + parts[2 * k + 1, 0]
        for m in range(2 * count):
            if parts[m, 0] > 0.01 * whole:
                k, share = m // 2, weights[n] * parts[m, 0] / whole
                mass = share * parts[m, 1]
                counts[k] += share
                masses[k] += mass
                for i in range(size):
                    gap[i] = (image[i] if m % 2 else points[n, i]) - mixture.centres[k, i]
                    sums[k, i] += mass * gap[i]
                    for j in range(i + 1):
                        squares[k, i, j] += mass * gap[i] * gap[j]
    return counts, masses, sums, squares


def refitted(mixture: Mixture, points: Array, weights: Array, components: int) -> Mixture:
    """One step of EM, and a split if there are under `components`. Weights count points."""
    counts, masses, sums, squares = _moments(mixture, points, weights)
    squares += np.tril(squares, -1).transpose(0, 2, 1)
    shifts = sums / (masses + 1)[:, None]
    squares -= np.einsum("ki,kj->kij", sums, shifts)
    squares += _PRIOR_POINTS * np.einsum("kil,kjl->kij", mixture.factors, mixture.factors)
    kept = counts >= min(_FEWEST_POINTS, counts.max())
    scales = (squares / (counts + _PRIOR_POINTS)[:, None, None])[kept]
    counts, centres = counts[kept] + 1, (mixture.centres + shifts)[kept]
    if counts.size < components and counts.max() > 10 * _FEWEST_POINTS:
        k = counts.argmax()
        widest = np.diagonal(scales[k]).argmax()
        step = 0.5 * scales[k, widest] / math.sqrt(scales[k, widest, widest])
        counts[k] /= 2
        centres[k] -= step
        counts, scales = np.append(counts, counts[k]), np.concatenate((scales, scales[[k]]))
        centres = np.vstack((centres, centres[k] + 2 * step))
    return make_mixture(mixture.mirror, counts, centres, scales)
