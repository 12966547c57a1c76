"""What the two-regime models share: a Markov chain picks which of two variances scales a return."""

import math
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.models import distributions
from mcrep.models.base import Likelihood, Model, Point, Regimes, Simulation
from mcrep.models.parameters import Box, Parameter, paired
from mcrep.models.regimes import hamilton
from mcrep.models.settings import Settings
from mcrep.numerics.jacobians import gram, weighted_sums
from mcrep.numerics.seeding import Coefficients, Lanes

STAYING = [Parameter(name, (1e-4, 0.99999), (0.0, 0.999999999)) for name in ("p11", "p22")]
UNKNOWN = np.empty(0)  # in place of a known path of regimes


class SwitchingModel(Model):
    """In an `mrs-` model the regimes are hidden. A `2s-` model takes them as known, from a first
    fit of the short-memory `mrs-` model. With `-v-`, the short-run terms switch as well as omega.
    """

    single: type[Model]  # the family of its one-regime special case
    short_memory: str  # the name of that family's model without d

    @property
    def kind(self) -> str:
        return self.name.rpartition("-")[2]

    @property
    def long_memory(self) -> bool:
        return self.kind != self.short_memory

    @property
    def all_switch(self) -> bool:
        return "-v-" in self.name or not self.long_memory

    @property
    def two_stage(self) -> bool:
        return self.name.startswith("2s-")

    def arranged(self, omega: Parameter, d: Parameter, terms: list[Parameter]) -> list[Parameter]:
        short_run = paired(*terms) if self.all_switch else terms
        return [
            *paired(omega),
            *[d] * self.long_memory,
            *short_run,
            *STAYING * (not self.two_stage),
        ]

    def relative(self, name: str) -> Model:
        """The model of that name in this family, with those of these settings that it has."""
        family = type(self) if "-" in name else self.single
        settings = self.settings.changed()
        if name.endswith(self.short_memory) and self.long_memory:
            settings |= {"p": 1, "q": 1}
        if name == "egarch":  # mrs-egarch has no alpha
            settings["q"] = 0
        kept = {key: value for key, value in settings.items() if key in family.accepts(name)}
        return family(name, Settings(**kept))

    def nested(self) -> list[Model]:
        simpler = self.name.replace("-v-", "-") if "-v-" in self.name else self.kind
        return [self.relative(simpler), *self._short_memory_fit() * (not self.two_stage)]

    def first_stages(self) -> list[Model]:
        return self._short_memory_fit() * self.two_stage

    def _short_memory_fit(self) -> list[Model]:
        return [self.relative(f"mrs-{self.short_memory}")] * self.long_memory

    def generating(self) -> Model:
        return self.relative(self.name.replace("2s-", "mrs-"))

    def chain(self, x: Array) -> Array:
        nu, p11, p22 = self.nu(x), self.value(x, "p11", 0.5), self.value(x, "p22", 0.5)
        constant = distributions.log_constant(nu), distributions.log_constant_slope(nu)
        return np.array([nu, p11, p22, *constant])

    def simulate(self, x: Array, length: int, burn: int, rng: np.random.Generator) -> Simulation:
        z = distributions.draw(rng, self.nu(x), burn + length)
        regimes = hamilton.draw_regimes(rng.random(z.size), self.chain(x))
        variance = self.simulated_variance(x, z, regimes, length)
        returns = self.value(x, "mu") + np.sqrt(variance) * z[burn:]
        return Simulation(returns, variance, regimes[burn:] + 1)

    @abstractmethod
    def simulated_variance(self, x: Array, z: Array, regimes: Array, length: int) -> Array:
        """That of the last `length` points, given the errors and the regimes (0 or 1)."""

    @abstractmethod
    def embedded(self, simpler: Model, x: Array) -> dict[str, float]:
        """A simpler model's estimates as this model's parameters, without regime where shared."""

    def spread_over_regimes(self, values: Mapping[str, float]) -> Array:
        """A value without a regime serves both; a term that is shared takes their mean."""
        filled = {"p11": 0.99, "p22": 0.99} | dict(values)
        for name in self.index:
            if name not in filled and name[:-1] in values:
                filled[name] = values[name[:-1]]
            elif name not in filled and f"{name}1" in values:
                filled[name] = (values[f"{name}1"] + values[f"{name}2"]) / 2
        return self.vector(filled)


def mirror(model: Model) -> Array:
    """The permutation of the parameters that swaps the regimes."""
    swap = {"p11": "p22", "p22": "p11"}
    other = {"1": "2", "2": "1"}
    names = (swap.get(name, name[:-1] + other.get(name[-1], name[-1])) for name in model.index)
    return np.array([model.index[name] for name in names])


def for_regime(names: Sequence[str], index: Mapping[str, int], regime: int) -> list[str]:
    return [f"{name}{regime}" if f"{name}{regime}" in index else name for name in names]


class Switched(NamedTuple):
    path: Array  # as `regimes.hamilton` lays it out
    chain: Array
    workings: Any  # whatever the family's derivatives need


class Switching(Likelihood):
    """The information matrix is the outer product of the scores, corrected by secants."""

    model: SwitchingModel
    tolerance = 1e-4
    patience = 30
    secants = 4

    def __init__(
        self, model: SwitchingModel, returns: Array, earlier: Mapping[Model, Array]
    ) -> None:
        super().__init__(model, returns)
        self.earlier = earlier
        self._first_stage = _first_stage(model, returns, earlier)
        self.calm = (
            UNKNOWN if self._first_stage is None else 1.0 * (self._first_stage.smoothed > 0.5)
        )
        self._chain = Coefficients(("nu", "p11", "p22", "mu"), model.index, {})
        self._buffers: dict[bool, tuple[Lanes, Array, Array]] = {}
        self._ones = np.ones(returns.size)

    @abstractmethod
    def filter(self, x: Array, chain: Array, path: Array) -> tuple[float, Any]:
        """Fill `path`; return the log-likelihood and the workings."""

    @abstractmethod
    def differentiate(self, point: Point, lanes: Lanes, chain_seeds: Array, scores: Array) -> None:
        """Fill `scores` with those of each observation."""

    def evaluate(self, x: Array) -> Point:
        chain, path = self.model.chain(x), np.empty((self.returns.size, hamilton.COLUMNS))
        loglik, workings = self.filter(x, chain, path)
        if not math.isfinite(loglik):
            return Point(x, -math.inf)
        return Point(x, loglik, Switched(path, chain, workings))

    def score(self, point: Point, exact: bool) -> tuple[Array, Array]:
        _, scores = self._scores(point, exact)
        return weighted_sums(scores, self._ones)[1][: point.x.size], gram(scores, point.x.size)

    def observation_scores(self, point: Point) -> Array:
        lanes, scores = self._scores(point, exact=True)
        return lanes.unpack(scores)

    def variance(self, point: Point) -> Array:
        first, second = self.regime_variances(point)
        prior = point.path.path[:, hamilton.PRIOR]
        return np.asarray(prior * first + (1 - prior) * second)

    def regime_variances(self, point: Point) -> Array:
        return np.asarray(point.path.path[:, hamilton.PRECISION : hamilton.PRECISION + 2].T ** -2.0)

    def regimes(self, point: Point) -> Regimes:
        path, chain, _ = point.path
        return self._first_stage or Regimes(
            path[:, hamilton.POSTERIOR], hamilton.smooth(path, chain)
        )

    def shares(self, point: Point) -> Array:
        """Each regime's weight at each time, a row each: one or zero where they are known."""
        calm = self.calm if self.calm.size else self.regimes(point).smoothed
        return np.array([calm, 1 - calm])

    def chain_ahead(self, point: Point, horizon: int) -> tuple[Array, Array]:
        """The regimes' probabilities at each step ahead, and the transition matrices to there."""
        path, chain, _ = point.path
        p11, p22 = chain[hamilton.P11], chain[hamilton.P22]
        calm = (1 - p22) / (2 - p11 - p22)
        # Known regimes have no chain, and stay as they end.
        rate = 1.0 if self.calm.size else p11 + p22 - 1
        kept = (rate ** np.arange(1, horizon + 1))[:, None, None]
        moves = kept * np.eye(2) + (1 - kept) * [calm, 1 - calm]
        last = path[-1, hamilton.POSTERIOR]
        return np.array([last, 1 - last]) @ moves, moves

    def intercept_path(self, point: Point, x: Array) -> Array:
        return np.asarray([self.model.value(x, f"omega{j}") for j in "12"] @ self.shares(point))

    def typical_information(self, x: Array) -> Array:
        sizes = super().typical_information(x)
        for name in ("p11", "p22"):
            if (i := self.model.index.get(name)) is not None:
                sizes[i] *= 0.1 / (1 - x[i])
        return sizes

    def labelled(self, point: Point, box: Box) -> Point:
        order = mirror(self.model)
        if not self.calm.size:
            # Regime 1 has the lower mean ln h, unless the bounds tell the regimes apart.
            first, second = np.log(self.regime_variances(point)).mean(axis=1)
            swap = first > second and all((ends == ends[order]).all() for ends in box)
            return self.evaluate(point.x[order]) if swap else point
        if self.calm.min() < self.calm.max():
            return point
        # The sample says nothing of a state that it never visits: report the other's values.
        unseen = [name.endswith("2" if self.calm[0] else "1") for name in self.model.index]
        return self.evaluate(box.clip(np.where(unseen, point.x[order], point.x)))

    def _scores(self, point: Point, exact: bool) -> tuple[Lanes, Array]:
        if exact not in self._buffers:
            lanes = Lanes(point.x.size, exact)
            seeds = lanes.pack(self._chain.derivatives)
            self._buffers[exact] = lanes, seeds, lanes.zeros(self.returns.size)
        lanes, seeds, scores = self._buffers[exact]
        self.differentiate(point, lanes, seeds, scores)
        return lanes, scores


def _first_stage(model: Model, returns: Array, earlier: Mapping[Model, Array]) -> Regimes | None:
    for stage in model.first_stages():
        likelihood = stage.likelihood(returns, {})
        point = likelihood.evaluate(earlier[stage])
        if point.loglik > -math.inf:
            return likelihood.regimes(point)
        return Regimes(np.ones(returns.size), np.ones(returns.size))  # no regimes were found
    return None
