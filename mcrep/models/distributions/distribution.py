"""What a distribution supplies, and all that follows from its log-density."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

import numpy as np

from mcrep.arrays import Array, mean
from mcrep.models.parameters import Parameter
from mcrep.models.part import Part
from mcrep.numerics.templates import OPEN, specialised

log_density = OPEN
_STEP = 1e-5
# A double-exponential rule on each half line, which copes with heavy tails and a kink at zero.
_S, _SPACING = np.linspace(-3.5, 4.5, 200, retstep=True)
_HALF = np.exp(np.sinh(_S))
NODES = np.concatenate((-_HALF, _HALF))
_WIDTHS = np.tile(_HALF * np.cosh(_S) * _SPACING, 2)


def _log_densities(z: Array, constants: Array) -> Array:
    result = np.empty(z.size)
    for t in range(z.size):
        result[t] = log_density(z[t], constants)
    return result


class Distribution(Part, ABC):
    """A subclass gives the attributes and abstract methods. It may override the rest for speed."""

    parameters: ClassVar[tuple[Parameter, ...]] = ()  # which the methods take as `shape`
    heavy_tailed: ClassVar[dict[str, float]] = {}  # a start besides the parameters' neutral values
    log_density: Callable[[float, Any], float]  # of z and `constants`; static, and compiled

    @abstractmethod
    def constants(self, *shape: float) -> Array:
        """Whatever `log_density` needs that does not depend on z."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, size: int, *shape: float) -> Array: ...

    def log_densities(self, z: Array, *shape: float) -> Array:
        compiled = specialised(_log_densities, log_density=self.log_density)
        return compiled(z, self.constants(*shape))

    def loglik(self, z: Array, *shape: float) -> float:
        return float(self.log_densities(z, *shape).sum())

    def slopes(self, z: Array, *shape: float) -> tuple[Array, Array]:
        """Minus the log-density's derivative in z, and its derivatives in the shape, a row each."""
        step = _STEP * (np.abs(z) + 1e-3)
        fall = self.log_densities(z - step, *shape) - self.log_densities(z + step, *shape)
        by_shape = _differences(lambda *moved: self.log_densities(z, *moved), shape)
        return fall / (2 * step), np.reshape(by_shape, (len(shape), z.size))

    def summed_slopes(
        self, z: Array, loglik: float, *shape: float
    ) -> tuple[Array, Sequence[float]]:
        """Each observation's score in its ln h, and the derivatives of `loglik` in the shape."""
        pulls, by_shape = self.slopes(z, *shape)
        return 0.5 * pulls * z - 0.5, by_shape.sum(axis=1).tolist()

    def masses(self, *shape: float) -> Array:
        """The weights that turn a sum over NODES into an expectation."""
        return np.asarray(_WIDTHS * np.exp(self.log_densities(NODES, *shape)))

    def mean_absolute(self, *shape: float) -> float:
        """E|z|."""
        return float(self.masses(*shape) @ np.abs(NODES))

    def mean_absolute_slopes(self, *shape: float) -> list[float]:
        return _differences(self.mean_absolute, shape)

    def mean_log_square(self, *shape: float) -> float:
        """E ln z^2."""
        return float(self.masses(*shape) @ np.log(NODES * NODES))

    def information(self, *shape: float) -> tuple[Array, float]:
        """Fisher's, in one observation: a matrix for ln h and the shape, and that of the mean."""
        masses = self.masses(*shape)
        z, masses = NODES[masses > 1e-30], masses[masses > 1e-30]
        pulls, by_shape = self.slopes(z, *shape)
        scores = np.vstack((0.5 * pulls * z - 0.5, by_shape))
        return (scores * masses) @ scores.T, float(masses @ pulls**2)

    def typical_information(self, *shape: float) -> list[float]:
        """A rough size for that in each parameter of the shape."""
        return [max(abs(value), 1.0) ** -3 for value in shape]

    def beats_constant_variance(self, residuals: Array, loglik: float, *shape: float) -> bool:
        """As any fitted model should. The margin is for samples whose best fit is constant."""
        log_h, unit = 2 * math.log(mean(np.abs(residuals))), self.information(*shape)[0][0, 0]
        for _ in range(50):
            z = residuals * math.exp(-0.5 * log_h)
            plain = self.loglik(z, *shape)
            constant = plain - 0.5 * z.size * log_h
            step = mean(self.summed_slopes(z, plain, *shape)[0]) / unit
            # Twice what the step promises bounds what is left to gain.
            if abs(step) < 1e-3 or constant + z.size * unit * step * step < loglik - 5:
                break
            log_h += min(max(step, -2.0), 2.0)
        return not loglik < constant - 0.01


def _differences(function: Callable[..., Any], shape: Sequence[float]) -> list[Any]:
    steps = np.diag(_STEP * np.maximum(np.abs(shape), 1.0))
    return [(function(*shape + s) - function(*shape - s)) / (2 * s.max()) for s in steps]
