"""The usual intercept: a constant, or a level a segment, with k pairs of Fourier terms S_t.

They enter as omega + S_t (`linear`) or omega exp(S_t) (`exponential`). With `two-step`, S_t is
first fitted to ln e^2 by least squares, and then held.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from mcrep.arrays import Array, log_squares
from mcrep.errors import InputError
from mcrep.models.composed import Composed, Earlier
from mcrep.models.designs import segment_of_each_point
from mcrep.models.intercept_paths import Path, Pattern, indicators, waves
from mcrep.models.intercepts.first_look import squared_deviations
from mcrep.models.parameters import Parameter
from mcrep.models.settings import Settings
from mcrep.models.variance_parts import Intercept
from mcrep.numerics.elementary import combine, exp
from mcrep.numerics.native import Matrix, Vector, method

_LONGEST_KEPT = 20_000  # a study meets the same few paths again and again


class _ExponentialPath(Path):
    linear = False
    levels: int

    def __init__(self, basis: Array, levels: int) -> None:
        super().__init__(basis)
        self.levels, self.can_dip = levels, levels > 1

    def at(self, values: Array) -> Array:
        n = self.levels
        factor = np.exp(combine(values[n:], self.basis[n:]))
        return np.asarray(combine(values[:n], self.basis[:n]) * factor)

    @method
    def briefly(self, values: Vector) -> Vector:
        path, factor = combine(values[: self.levels], self.basis), self.factor(values)
        for t in range(path.size):
            path[t] *= factor[t]
        return path

    @method
    def slopes(self, values: Vector) -> Matrix:
        level, factor = combine(values[: self.levels], self.basis), self.factor(values)
        slopes, basis = np.empty(self.basis.shape), self.basis
        for i in range(values.size):
            for t in range(level.size):
                slopes[i, t] = basis[i, t] * factor[t] * (1.0 if i < self.levels else level[t])
        return slopes

    @method
    def factor(self, values: Vector) -> Vector:
        factor = combine(values[self.levels :], self.basis[self.levels :])
        for t in range(factor.size):
            factor[t] = exp(min(max(factor[t], -700.0), 700.0))
        return factor


class Fourier(Intercept):
    name = ""
    accepts = ("k", "fourier", "segments", "breaks")

    def __init__(self, settings: Settings, omega: Parameter, pattern: Pattern | None) -> None:
        segments, breaks = settings.segments, settings.breaks
        if breaks and segments not in (1, len(breaks) + 1):
            raise InputError(
                f"{len(breaks)} breaks do not make {segments} segments; give the breaks alone.",
                "breaks",
            )
        segments = len(breaks) + 1 if breaks else segments
        # Without Fourier terms all forms are one model, and added to ln h they are exponential.
        same = not settings.k or (omega.unit == "log variance" and settings.fourier != "two-step")
        settings = replace(
            settings, segments=segments, fourier="linear" if same else settings.fourier
        )
        super().__init__(settings, omega, pattern)
        self.single_level = segments == 1
        if segments > 1:
            self.levels = [omega.suffixed(i + 1) for i in range(segments)]
        names = tuple(f"{wave}{j + 1}" for j in range(settings.k) for wave in ("sin", "cos"))
        added_to_variance = settings.fourier == "linear" and not self.logarithmic
        if settings.fourier == "two-step":
            self.detail_names = names
        else:
            self.terms = [
                Parameter(n, unit=omega.unit if added_to_variance else "none") for n in names
            ]

    @property
    def form(self) -> str:
        if not self.settings.k:
            return "nothing to move it"
        added = self.settings.fourier == "linear" or self.logarithmic
        return f"{'linear' if added else 'exponential'} Fourier terms"

    def stretch(self, level: str) -> str:
        count, i = len(self.levels), [p.name for p in self.levels].index(level)
        ends = [0, *(self.settings.breaks or (j / count for j in range(1, count))), 1]
        return f"from {ends[i]:.6g} T to {ends[i + 1]:.6g} T"

    def path(self, length: int) -> Path:
        if self.pattern is not None:
            return super().path(length)
        s = self.settings
        return (_path if length > _LONGEST_KEPT else _kept_path)(
            length, s.segments, s.breaks, s.k, s.fourier
        )

    def find_pattern(self, model: Composed, returns: Array, earlier: Earlier) -> Pattern | None:
        if (settings := self.settings).fourier != "two-step":
            return None
        basis = waves(returns.size, settings.k)  # whose rows are orthogonal, and to a constant
        terms = 2 * np.mean(basis * log_squares(squared_deviations(model, returns)), axis=1)
        states = segment_of_each_point(returns.size, settings.segments, settings.breaks)
        details = dict(zip(self.detail_names, terms.tolist(), strict=True))
        return Pattern(states, combine(terms, basis), terms.size, details)

    def nested(self, model: Composed) -> list[Composed]:
        needs_help = self.settings.fourier != "linear" or (self.settings.k and model.switching)
        return [model.but({"k": 0})] if needs_help else []

    def generating(self, model: Composed) -> Composed:
        return model.but({"fourier": "exponential"}) if self.detail_names else model


def _path(length: int, segments: int, breaks: tuple[float, ...], k: int, form: str) -> Path:
    levels = indicators(segment_of_each_point(length, segments, breaks), segments)
    basis = np.vstack((levels, waves(length, k)))
    return Path(basis) if form == "linear" else _ExponentialPath(basis, segments)


_kept_path = lru_cache(maxsize=16)(_path)
Intercept.plain = Fourier
