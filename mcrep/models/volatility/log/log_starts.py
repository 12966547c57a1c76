"""Starting points for the log family, from the data alone.

For symmetric z, cov(ln e_t^2, sign e_{t-1-j}) = theta lambda_j E|z|, where
lambda_j are the filter's weights. Matching these moments needs no filter, so
it cannot run away as the likelihood does.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array, log_squares
from mcrep.models.composed import Composed
from mcrep.models.parameters import Box
from mcrep.models.recursion import Groups, Recursion
from mcrep.numerics.compiler import kernel
from mcrep.numerics.elementary import geometric
from mcrep.numerics.fractional import inverse_weights
from mcrep.numerics.lanes import LANES, load, store, zero

_LAGS = 48
_MEMORIES = (0.0, 0.3, 0.6, 0.95)
_BETAS = 1 - np.geomspace(1, 0.01, LANES)
_GRID = np.linspace(0, 1, LANES)


class _Retreat(NamedTuple):
    """A move to the filter's stable side."""

    theta_factor: float
    extra_gamma: float
    extra_omega: float


_FROM_PILOT = (_Retreat(1.0, 0.1, 0.1), _Retreat(0.6, 0.3, 0.6))
_FROM_FIT = (_Retreat(1.0, 0.0, 0.0), _Retreat(0.9, 0.1, 0.3))
_FROM_CLIFF = (*_FROM_FIT, _Retreat(0.8, 0.2, 0.6), _Retreat(0.6, 0.3, 1.2))

# (d, least tau): d and tau trade off along a ridge that can have a maximum at each of these.
_PILOT = (0.3, 0.3)
_RIDGE = ((0.15, 0.3), (0.45, 0.3), (0.9, 0.55))

# What real returns look like. Their theta is too small for the pilot to see.
_ORDINARY = (
    {"d": 0.55, "tau": 1.0, "alpha": 0.0, "beta": 0.4, "theta": -0.03, "gamma": 0.15},
    {"d": 0.1, "tau": 1.0, "alpha": 0.0, "beta": 0.93, "theta": -0.03, "gamma": 0.12},
    {"d": 0.4, "tau": 1.0, "alpha": -0.6, "beta": 0.85, "theta": -0.03, "gamma": 0.2},
)
# Near alpha = -1 the factor 1 + alpha L takes one from d, so d = 0.9 there is short memory under
# another name. Where news is weak such a maximum often wins by chance, and then d misleads. So the
# search starts there only if the bounds stop short of it, or the data are like a market's.
_NEAR_UNIT_ROOT = {
    "d": 0.95,
    "tau": 1.0,
    "alpha": -0.93,
    "beta": 0.75,
    "theta": -0.05,
    "gamma": 0.18,
}
_CANCELLING, _CLEAR_GAMMA = -0.9, 0.12
_CLEAR_THETA = 0.5

# An even scatter over (-1/2, 1/2)^7, from the multiples of irrational numbers.
_SCATTER = np.outer(np.arange(1, 13), np.sqrt([2, 3, 5, 7, 11, 13, 17])) % 1 - 0.5
_SPREAD = {"d": 0.5, "tau": 0.4, "alpha": 0.3, "beta": 0.3, "theta": 0.3, "gamma": 0.2, "nu": 0.8}


class LogStarts:
    def __init__(self, recursion: Recursion, returns: Array, box: Box) -> None:
        self._recursion, self._returns = recursion, returns
        self._model, self._box = recursion.model, box
        ends = zip(box.lower.tolist(), box.upper.tolist(), strict=True)
        self._bounds = dict(zip(self._model.index, ends, strict=True))

    def first(self) -> Groups:
        model, recursion, returns = self._model, self._recursion, self._returns
        errors = model.distribution
        x = self._box.clip(model.vector(model.mean.start(returns) | errors.heavy_tailed))
        residuals = recursion.residuals(x, returns)
        logs = log_squares(residuals * residuals) - errors.mean_log_square(*model.shape(x))
        levels = recursion.path.regress(logs)
        x[model.intercept_positions[0][: levels.size]] = levels
        moments = lagged_moments(logs - recursion.omega(x, 0), np.sign(residuals), _LAGS)
        theta, shape = self._match(moments / errors.mean_absolute(*model.shape(x)), *_PILOT)
        groups = [self._retreats(model.changed(x, shape | {"theta": theta}), _FROM_PILOT)]
        if abs(theta) < _CLEAR_THETA:
            shapes = [*_ORDINARY] if self._can_cancel else [*_ORDINARY, _NEAR_UNIT_ROOT]
            if not {"d", "alpha"} & model.index.keys():  # the others' betas lie between these two's
                shapes = shapes[:2]
            groups += [[model.changed(x, values)] for values in shapes]
        return groups

    @property
    def _can_cancel(self) -> bool:
        return (
            "d" in self._model.index and self._model.value(self._box.lower, "alpha") < _CANCELLING
        )

    def near_unit_root(self, x: Array) -> Groups:
        """For a fit in which, as in markets, the size of a shock matters and its sign little."""
        theta, gamma = (self._model.value(x, name) for name in ("theta", "gamma"))
        wanted = self._can_cancel and abs(theta) < _CLEAR_THETA and gamma > _CLEAR_GAMMA
        return [[self._model.changed(x, _NEAR_UNIT_ROOT)]] if wanted else []

    def along_ridge(self, x: Array) -> Groups:
        """Other values of d and tau that give nearly the weights of the fit at x."""
        if "d" not in self._model.index:
            return []
        value = self._model.value
        d, tau = value(x, "d"), value(x, "tau", 1.0)
        weights = first_weights(self._model.values(x))
        groups = []
        for place in _RIDGE:
            size, shape = self._match(weights, *place)
            if abs(shape["d"] - d) > 0.12 or abs(shape["tau"] - tau) > 0.25:
                news = {name: size * value(x, name) for name in ("theta", "gamma")}
                groups.append(self._retreats(self._model.changed(x, shape | news), _FROM_FIT))
        return groups

    @staticmethod
    def with_other_d(model: Composed, x: Array) -> list[Array]:
        """In each regime, the short-run terms that then give nearly the same weights."""
        points = []
        strong = max(abs(x[index["theta"]]) for index in model.regime_index) >= _CLEAR_THETA
        memories = _MEMORIES if strong else _MEMORIES[:1]  # see _NEAR_UNIT_ROOT
        for d in (d for d in memories if abs(d - model.value(x, "d")) > 0.15):
            moved = model.changed(x, {"d": d})
            for index in model.regime_index:
                own = {name: float(x[i]) for name, i in index.items()}
                memory = inverse_weights(d, own.get("tau", 1.0), _LAGS)[None]
                reach = 0.99 * ("alpha" in index)
                size, _, alpha, beta = match_weights(
                    first_weights(own), memory, _BETAS * ("beta" in index), -reach, reach
                )
                terms = {"alpha": alpha, "beta": beta} | {
                    n: size * own[n] for n in ("theta", "gamma")
                }
                for name in terms.keys() & index.keys():
                    moved[index[name]] = terms[name]
            points.append(moved)
        return points

    def around_cliff(self, x: Array) -> Groups:
        """A scatter about a fit whose filter is close to running away, where maxima are many."""
        offsets = (dict(zip(_SPREAD, row * [*_SPREAD.values()], strict=True)) for row in _SCATTER)
        return [
            self._retreats(x + [offset.get(name, 0.0) for name in self._model.index], _FROM_CLIFF)
            for offset in offsets
        ]

    def _match(self, weights: Array, d: float, least_tau: float) -> tuple[float, dict[str, float]]:
        d, _ = self._allowed("d", d, d)
        taus, memories, betas = _grids(
            d, self._allowed("tau", least_tau, 1.0, absent=1.0), self._allowed("beta", 0.0, 0.9)
        )
        alphas = self._allowed("alpha", -0.5, 0.9)
        size, row, alpha, beta = match_weights(weights, memories, betas, *alphas)
        return size, {"d": d, "tau": taus[row], "alpha": alpha, "beta": beta}

    def _allowed(
        self, name: str, low: float, high: float, absent: float = 0.0
    ) -> tuple[float, float]:
        lower, upper = self._bounds.get(name, (absent, absent))
        return min(max(low, lower), upper), min(max(high, lower), upper)

    def _retreats(self, x: Array, retreats: tuple[_Retreat, ...]) -> list[Array]:
        index, group = self._model.index, []
        for retreat in retreats:
            moved = x.copy()
            moved[index["theta"]] *= retreat.theta_factor
            moved[index["gamma"]] += retreat.extra_gamma
            for level in self._model.level_positions.tolist():
                moved[level] += retreat.extra_omega
            group.append(moved)
        return group


@lru_cache(maxsize=64)  # each replication asks for the same few
def _grids(
    d: float, taus: tuple[float, float], betas: tuple[float, float]
) -> tuple[list[float], Array, Array]:
    """Values of tau between two ends, the weights at each, and values of beta."""
    values = (taus[0] + (taus[1] - taus[0]) * _GRID[: LANES if taus[1] > taus[0] else 1]).tolist()
    memories = np.array([inverse_weights(d, tau, _LAGS) for tau in values])
    return values, memories, betas[0] + (betas[1] - betas[0]) * _GRID


def first_weights(values: dict[str, float]) -> Array:
    """The effect of news on ln h at the first lags."""
    memory = inverse_weights(values["d"], values.get("tau", 1.0), _LAGS)
    weights = geometric(memory, values.get("beta", 0.0), 0.0)
    return np.asarray(weights[1:] + values.get("alpha", 0.0) * weights[:-1])


@kernel
def lagged_moments(response: Array, signal: Array, count: int) -> Array:
    """The mean of response_t signal_{t-1-j} for j below `count`, a multiple of 16."""
    padded = np.zeros(response.size + count + 1)
    for t in range(response.size):
        padded[t] = response[t]
    moments = np.empty(count)
    for block in range(count // LANES):
        moment = zero(moments)
        for t in range(signal.size):
            moment += signal[t] * load(padded[t + 1 :], block)
        store(moments, block, moment * (1 / signal.size))
    return moments


@kernel
def match_weights(
    target: Array, memories: Array, betas: Array, least_alpha: float, most_alpha: float
) -> tuple[float, int, float, float]:
    """The size, row of `memories`, alpha and beta whose weights are nearest `target`.

    A row holds the weights before alpha and beta act. beta comes from a grid of sixteen.
    """
    best, answer = -1.0, (0.0, 0, least_alpha, betas[0])
    sums = np.empty((5, LANES))
    for row in range(memories.shape[0]):
        # Inner products of the target, the weights before alpha acts, and their first lag.
        now = now_now = now_lag = lag_lag = now_target = lag_target = zero(betas)
        for j in range(target.size):
            lag, now = now, load(betas, 0) * now + memories[row, j]
            now_now, now_lag, lag_lag = now_now + now * now, now_lag + now * lag, now_now
            now_target, lag_target = now_target + now * target[j], lag_target + lag * target[j]
        parts = now_now, now_lag, lag_lag, now_target, lag_target
        for k in range(5):
            store(sums, k, parts[k])
        for i in range(LANES):
            nn, nl, ll, nt, lt = sums[0, i], sums[1, i], sums[2, i], sums[3, i], sums[4, i]
            alpha = min(max((nn * lt - nl * nt) / (ll * nt - nl * lt), least_alpha), most_alpha)
            norm, overlap = nn + alpha * (2 * nl + alpha * ll), nt + alpha * lt
            if overlap * overlap > best * norm:
                best = overlap * overlap / norm
                answer = (overlap / norm, row, alpha, betas[i])
    return answer
