"""GARCH, FIGARCH and HYGARCH.

(1 - beta L) h_t = omega_t + [1 - beta L - (1 - phi L) (1 - tau + tau (1-L)^d)] e_t^2
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mcrep.arrays import Array
from mcrep.errors import InputError
from mcrep.models import distributions
from mcrep.models.base import Model, Point, Simulation
from mcrep.models.curved_intercepts import ExponentialIntercept
from mcrep.models.forecasts import ONE_REGIME, expected_squares, long_run_level
from mcrep.models.intercepts import Intercept, equal_segments, steps_and_waves
from mcrep.models.level_recursion import LEAST_INTERCEPT, LevelRecursion
from mcrep.models.one_regime import Filtered, OneRegime, OneRegimeModel
from mcrep.models.parameters import BELOW_ONE, Box, Parameter
from mcrep.models.settings import Settings
from mcrep.models.volatility.level import level_filter as kernel
from mcrep.models.volatility.level.level_terms import FIRST
from mcrep.numerics.fractional import lag_weights
from mcrep.numerics.quadrature import exact_rule
from mcrep.numerics.seeding import Lanes

OMEGA = Parameter("omega", (LEAST_INTERCEPT, math.inf), (0.0, math.inf), "variance")
D = Parameter("d", (0.0, 1.0), (0.0, 1.0))
TAU = Parameter("tau", (0.0, 2.0), (0.0, math.inf))
PHI = Parameter("phi", (-BELOW_ONE, BELOW_ONE), (-1.0, 1.0))
BETA = Parameter("beta", (-BELOW_ONE, BELOW_ONE), (-0.999999, 0.999999))
GARCH_ALPHA = Parameter("alpha", (0.0, math.inf), (0.0, math.inf))
GARCH_BETA = Parameter("beta", (0.0, BELOW_ONE), (0.0, 0.999999))

_MEMORY = {"garch": [], "figarch": [D], "hygarch": [D, TAU]}

# phi and beta nearly cancel, so each stretch of the line phi = beta can hold a peak of its own.
_Groups = tuple[tuple[dict[str, float], ...], ...]
_LONG_STARTS: _Groups = (
    ({"d": 0.3, "phi": 0.15, "beta": 0.2}, {"d": 0.6, "phi": 0.15, "beta": 0.55}),
    ({"d": 0.35, "phi": 0.97, "beta": 0.97},),
    ({"d": 0.05, "phi": 0.85, "beta": 0.7},),
    ({"d": 0.3, "phi": -0.6, "beta": -0.55},),
)
_WHEN_PERSISTENT: _Groups = (
    ({"d": 0.8, "phi": 0.7, "beta": 0.82},),
    ({"d": 0.5, "phi": 0.995, "beta": 0.995},),
)
_WITHOUT_PHI: _Groups = (
    ({"d": 0.4, "beta": 0.3}, {"d": 0.2, "beta": 0.1}),
    ({"d": 0.8, "beta": 0.7},),
)
_SHORT_STARTS: _Groups = (
    ({"alpha": 0.08, "beta": 0.9}, {"alpha": 0.15, "beta": 0.75}),
    ({"alpha": 0.2, "beta": 0.3},),
)


def short_run_parameters(long_memory: bool, p: int, q: int) -> list[Parameter]:
    return [PHI] * q + [BETA] * p if long_memory else [GARCH_ALPHA] * q + [GARCH_BETA] * p


class LevelModel(OneRegimeModel):
    names = tuple(_MEMORY)
    revision = 1

    def __init__(self, name: str, settings: Settings) -> None:
        # Without Fourier terms both forms are one model, whose fits are then shared.
        super().__init__(name, settings if settings.k else replace(settings, fourier="linear"))

    @property
    def kind(self) -> str:
        return self.name.rpartition("-")[2]

    @classmethod
    def accepts(cls, name: str) -> tuple[str, ...]:
        truncation = ["truncation"] * (name.rpartition("-")[2] != "garch")
        return (*super().accepts(name), "fourier", "placement", *truncation)

    def intercept_parameters(self) -> list[Parameter]:
        return steps_and_waves(OMEGA, self.settings)

    def variance_parameters(self) -> list[Parameter]:
        settings, memory = self.settings, _MEMORY[self.kind]
        return [
            *self.intercept_parameters(),
            *memory,
            *short_run_parameters(bool(memory), settings.p, settings.q),
        ]

    def intercept(self, length: int) -> Intercept:
        if self.settings.fourier == "linear":
            return super().intercept(length)
        segments = self.settings.segments
        return ExponentialIntercept(equal_segments(length, segments), segments, self.settings.k)

    def nested(self) -> list[Model]:
        if self.settings.fourier == "linear":
            return []
        return [LevelModel(self.name, replace(self.settings, k=0))]

    def likelihood(self, returns: Array, earlier: Mapping[Model, Array]) -> "LevelLikelihood":
        return LevelLikelihood(self, returns, earlier)

    def check(self, x: Array, length: int) -> None:
        check_positive(self._recursion(length), x)

    def simulate(self, x: Array, length: int, burn: int, rng: np.random.Generator) -> Simulation:
        z = distributions.draw(rng, self.nu(x), burn + length)
        regimes = np.zeros(z.size, dtype=np.intp)
        variance = simulated_variance([self._recursion(length)], x, self.value(x, "d"), z, regimes)
        return Simulation(self.value(x, "mu") + np.sqrt(variance) * z[burn:], variance)

    def _recursion(self, length: int) -> LevelRecursion:
        return LevelRecursion(
            self.settings, self.index, self.intercept(length), self.intercept_slice
        )


class LevelVariant(LevelModel):
    """GARCH or FIGARCH with an intercept of its own in place of steps and waves."""

    @classmethod
    def accepts(cls, name: str) -> tuple[str, ...]:
        return tuple(s for s in super().accepts(name) if s not in ("k", "segments", "fourier"))

    def plain(self) -> Model:
        """The same with a constant intercept."""
        return LevelModel(self.kind, self.settings_for(LevelModel))

    def settings_for(self, family: type[Model]) -> Settings:
        accepted = family.accepts(self.kind)
        return Settings(**{k: v for k, v in self.settings.changed().items() if k in accepted})


def check_positive(recursion: LevelRecursion, x: Array) -> None:
    weights, _ = recursion.weight_constraints(x)
    if (negative := np.flatnonzero(weights < -1e-12)).size:
        raise InputError(
            f"these parameters give lag {negative[0] + 1} of e^2 the negative weight "
            f"{weights[negative[0]]:.3g}, so the variance could fall below zero. "
            "Move phi and beta closer together."
        )
    if recursion.floor(x).min() <= 0:
        raise InputError("these parameters let the intercept fall to zero or below. Raise omega.")


def simulated_variance(
    recursions: Sequence[LevelRecursion], x: Array, d: float, z: Array, regimes: Array
) -> Array:
    """The variances after the burn-in, which is whatever of `z` comes before the intercepts."""
    floors = np.array([recursion.floor(x) for recursion in recursions])
    burn, lags = z.size - floors.shape[1], recursions[0].lags_for(z.size)
    floors = np.pad(floors, ((0, 0), (burn, 0)), mode="edge")
    rule = exact_rule(lags, d)

    def variance(before: float) -> Array:
        terms = np.array([recursion.terms(x, before, 0.0, lags)[0] for recursion in recursions])
        if not recursions[0].long_memory:
            terms[:, FIRST] -= floors[:, 0]
        weights = lag_weights(d, rule)[0]
        return kernel.simulate_level(z, regimes, floors, terms, before, lags, rule, weights)

    if not burn:
        # The filter sets earlier squares to the sample's mean square, which is linear in them.
        base, shifted = (np.mean(variance(before) * z * z) for before in (0.0, 1.0))
        if shifted - base < 1:
            return variance(base / (1 - shifted + base))
    return variance(floors[regimes[0], 0])[burn:]


class LevelLikelihood(OneRegime):
    def __init__(self, model: LevelModel, returns: Array, earlier: Mapping[Model, Array]) -> None:
        super().__init__(model, returns, model.intercept(returns.size))
        self._recursion = LevelRecursion(
            model.settings, model.index, self.intercept, model.intercept_slice
        )
        self.simpler = [
            _embedded(model, simpler, x)
            for simpler, x in earlier.items()
            if isinstance(simpler, LevelModel) and np.isfinite(x).all()
        ]
        if not self._recursion.long_memory:
            self.tolerance = 1e-10  # cheap here, and GARCH has a benchmark to six digits

    def filter(self, x: Array) -> Filtered | None:
        squares = self._recursion.squares(self.returns, x)
        done = self._recursion.run(x, squares)
        precision, z = np.empty(self.returns.size), np.empty(self.returns.size)
        logs = kernel.standardise(squares.residuals, done.variance, precision, z)
        return None if math.isnan(logs) else Filtered(logs, z, precision, (done, squares))

    def differentiate(self, point: Point, lanes: Lanes, jacobian: Array) -> None:
        filtered = point.path[0]
        done, squares = filtered.workings
        self._recursion.differentiate(done, squares, filtered.precision, lanes, jacobian)

    def forecast(self, point: Point, horizon: int) -> Array:
        done, squares = point.path[0].workings
        outlook = self._recursion.outlook(point.x, squares, done, horizon)
        return expected_squares([outlook], np.ones((horizon, 1)), ONE_REGIME)

    def long_run_variance(self, point: Point) -> Array:
        return long_run_level([self._recursion], point.x, np.ones((1, 1)), self.variance(point))

    def constraints(self, x: Array) -> tuple[Array, Array]:
        weights = self._recursion.weight_constraints(x)
        if not self.intercept.can_dip:
            return weights
        floor = self._recursion.floor_constraints(x)
        return np.concatenate((weights[0], floor[0])), np.concatenate((weights[1], floor[1]))

    def starts(self, box: Box) -> list[list[Array]]:
        return [[x] for x in self.simpler] or self._starts(self._shapes(), box)

    def restarts(self, box: Box, best: Point, information: Array) -> list[list[Array]]:
        persistent = self.model.value(best.x, "d") > 0.5 and {"phi", "beta"} <= {*self.model.index}
        shapes = _WHEN_PERSISTENT if persistent else ()
        if not self.simpler:
            return self._starts(shapes, box)
        # The intercept's movements may favour another peak than the simpler fit had.
        groups = self._starts(self._shapes() + shapes, box)
        return [[self._moving_like(best.x, x) for x in group] for group in groups]

    def _shapes(self) -> _Groups:
        if not self._recursion.long_memory:
            return _SHORT_STARTS
        p, q = self.model.settings.p, self.model.settings.q
        return _LONG_STARTS if p and q else _WITHOUT_PHI[: 1 + p]

    def _moving_like(self, fitted: Array, start: Array) -> Array:
        """`start`, with the fitted intercept scaled to its own constant one."""
        model, where = self.model, self.model.intercept_slice
        size = np.mean(self.intercept.path(fitted[where]))
        ratio = start[where][0] / max(size, LEAST_INTERCEPT)
        x = model.changed(start, {name: model.value(fitted, name) for name in ("mu", "nu")})
        x[where] = model.rescaled(fitted, math.sqrt(ratio))[where]
        return x

    def _starts(self, groups: _Groups, box: Box) -> list[list[Array]]:
        centre = self.centre()
        typical = float(np.mean(np.abs(self.returns - centre))) ** 2
        common = {"mu": centre, "tau": 1.0, "nu": 8.0}
        return [[self._start(common | shape, typical, box) for shape in group] for group in groups]

    def _start(self, values: dict[str, float], typical: float, box: Box) -> Array:
        """The shape in `values`, with the intercept that gives the variance a typical level."""
        x = box.clip(self.model.vector(values))
        value = self.model.value
        beta = value(x, "beta")
        if self._recursion.long_memory:
            share = 1 - self._recursion.terms(x, 1.0, 0.0, self._recursion.lags)[0][FIRST]
        else:
            share = 1 - value(x, "alpha") / (1 - beta)
        floor = 1.5 * typical * max(share, 0.03)
        x[self.model.level_slice] = floor * (1 - beta * self._recursion.inside)
        return x


def _embedded(model: LevelModel, simpler: Model, x: Array) -> Array:
    """A simpler model's estimates as parameters of `model` that give the same variances."""
    values = dict(zip(simpler.index, x.tolist(), strict=True))
    result = model.vector(values)
    if "omega" in values:
        result[model.level_slice] = values["omega"]
    return result
