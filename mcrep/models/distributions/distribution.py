"""What a distribution supplies, and all that follows from its log-density."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np

from mcrep.arrays import Array, mean
from mcrep.models.parameters import Parameter
from mcrep.models.part import Part
from mcrep.numerics.duals import dual, duals, spread
from mcrep.numerics.elementary import exp, project, sum_of
from mcrep.numerics.native import Matrix, Native, Vector, entry
from mcrep.numerics.templates import OPEN

constants = log_density = shapes = OPEN
DENSITY, BY_Z, BY_SHAPE = range(3)  # the rows that `fill` fills, with one for each of the shape
ABSOLUTE, OF_MEAN = -2, -1  # the last rows of the expectations
# A double-exponential rule on each half line, which copes with heavy tails and a kink at zero.
_S, _SPACING = np.linspace(-3.5, 4.5, 200, retstep=True)
_HALF = np.exp(np.sinh(_S))
NODES = np.concatenate((-_HALF, _HALF))
_WIDTHS = np.tile(_HALF * np.cosh(_S) * _SPACING, 2)


class Distribution(Part, Native, ABC):
    """A subclass gives `parameters`, `constants`, `log_density` and `draw`.

    It may give its moments in closed form. Those that a simulation uses must then never change.
    """

    parameters: ClassVar[tuple[Parameter, ...]] = ()  # which the methods take as `shape`
    heavy_tailed: ClassVar[dict[str, float]] = {}  # a start besides the parameters' neutral values
    # These two are static. They are compiled, and differentiated by dual numbers.
    constants: Callable[[Any], Any]  # from the shape to a tuple of what does not depend on z
    log_density: Callable[[float, Any], float]  # of z and those constants

    nodes: Vector
    widths: Vector
    last_shape: Vector
    last_expectations: Matrix

    def __init__(self) -> None:
        self.shapes = len(self.parameters)
        self.nodes, self.widths, self.last_shape = NODES, _WIDTHS, np.zeros(self.shapes)
        self.last_expectations = np.zeros((self.shapes + 3, self.shapes + 1))

    @abstractmethod
    def draw(self, rng: np.random.Generator, size: int, *shape: float) -> Array: ...

    @entry
    def fill(self, z: Vector, shape: Vector, rows: Matrix) -> None:
        """With the log-density at each z, and its derivatives."""
        known = constants(duals(shape, shapes, 1))
        for t in range(z.size):
            spread(log_density(dual(z[t], 0), known), rows, t, 1, shapes)

    @entry
    def expectations(self, shape: Vector) -> Matrix:
        """Fisher's information in ln h and the shape; E|z| and its slopes; that in the mean."""
        result, nodes, size = self.last_expectations, self.nodes, shape.size + 1
        known = result[0, 0] > 0
        for i in range(shape.size):
            known, self.last_shape[i] = known and self.last_shape[i] == shape[i], shape[i]
        if known:
            return result.copy()
        rows, masses = np.empty((size + 1, nodes.size)), np.empty(nodes.size)
        self.fill(nodes, shape, rows)
        # E|z| is twice its part on either side of zero. The side without the mode has no kink.
        side, of_mean = -1.0 if rows[BY_Z, nodes.size // 2] > 0 else 1.0, 0.0
        for k in range(nodes.size):
            masses[k] = self.widths[k] * exp(rows[DENSITY, k]) if rows[DENSITY, k] > -200 else 0.0
            for i in range(1, 1 if masses[k] else size + 1):
                rows[i, k] = 0.0  # they may be infinite
            of_mean += masses[k] * rows[BY_Z, k] * rows[BY_Z, k]
            rows[BY_Z, k] = -0.5 * rows[BY_Z, k] * nodes[k] - 0.5  # the score of ln h
        weights = np.empty(nodes.size)
        for i in range(size + 1):
            for k in range(nodes.size):
                factor = rows[BY_Z + i, k] if i < size else 2 * max(side * nodes[k], 0.0)
                weights[k] = masses[k] * factor
            products = project(rows[BY_Z:], weights)
            for j in range(size):
                result[i, j] = products[j]
        result[ABSOLUTE, 0], result[OF_MEAN, 0] = sum_of(weights), of_mean
        return result.copy()

    def with_slopes(self, z: Array, *shape: float) -> Array:
        self.fill(z, np.array(shape, float), rows := np.empty((BY_SHAPE + len(shape), z.size)))
        return rows

    def masses(self, *shape: float) -> Array:
        """The weights that turn a sum over NODES into an expectation."""
        return np.asarray(_WIDTHS * np.exp(self.with_slopes(NODES, *shape)[DENSITY]))

    def mean_absolute(self, *shape: float) -> float:
        """E|z|."""
        return float(self.expectations(np.array(shape, float))[ABSOLUTE, 0])

    def mean_log_square(self, *shape: float) -> float:
        """E ln z^2."""
        return float(self.masses(*shape) @ np.log(NODES * NODES))

    def information(self, *shape: float) -> float:
        """Fisher's in ln h, in one observation."""
        return float(self.expectations(np.array(shape, float))[0, 0])

    def beats_constant_variance(self, residuals: Array, loglik: float, *shape: float) -> bool:
        """As any fitted model should. The margin is for samples whose best fit is constant."""
        log_h, unit = 2 * math.log(mean(np.abs(residuals))), self.information(*shape)
        for _ in range(50):
            rows = self.with_slopes(z := residuals * math.exp(-0.5 * log_h), *shape)
            constant = z.size * (mean(rows[DENSITY]) - 0.5 * log_h)
            step = -0.5 * (mean(rows[BY_Z] * z) + 1) / unit
            # Twice what the step promises bounds what is left to gain.
            if abs(step) < 1e-3 or constant + z.size * unit * step * step < loglik - 5:
                break
            log_h += min(max(step, -2.0), 2.0)
        return not loglik < constant - 0.01
