"""v_t = sum_{j <= N} pi_j x_{t-j} for a series that is known in advance, sixteen times at once.

The states of `numerics.fractional` do not depend on d, so `update` records them once,
before every sixteenth time. Each run of sixteen sums is then a linear function of a checkpoint,
of the values that enter the window during the run, and of those that leave it.

x starts with one entry that stands for all times before the sample.
"""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.numerics.compiler import inlined
from mcrep.numerics.fractional import HEAD, RATE, exact_rule, lag_weights
from mcrep.numerics.lanes import LANES, aligned, empty_rows, load, store, zero, zero_rows
from mcrep.numerics.native import Matrix, Native, Vector, method

SLACK = 2 * LANES  # the room that the sums need, past the end of the series


class Window(Native):
    """A series with no lags, whose sums are all zero."""

    x: Vector

    def __init__(self, length: int) -> None:
        self.x = np.empty(length + 1)

    @method
    def update(self) -> None:
        """To be called when x has changed."""

    @method
    def fill_sums(self, d: float, slopes: bool, v: Vector) -> None:
        """With `slopes`, their derivatives in d."""
        for t in range(v.size):
            v[t] = 0.0


class FractionalWindow(Window):
    lags: int
    rule: Matrix
    padded: Vector  # x, with time t at t + lags + 1
    states: Matrix  # the checkpoints
    powers: Matrix
    fading: Vector

    def __init__(self, length: int, lags: int) -> None:
        super().__init__(length)
        self.lags, self.rule = lags, exact_rule(lags, 0)
        runs, rates = 2 * math.ceil(self.x.size / SLACK), self.rule[RATE]
        self.padded = np.empty(runs * LANES + lags + 1)
        self.states, self.powers = np.empty((runs, rates.size)), aligned((rates.size, LANES))
        self.fading = np.empty(rates.size)

    @method
    def update(self) -> None:
        x, lags, rule, padded, states = self.x, self.lags, self.rule, self.padded, self.states
        runs, nodes = states.shape
        for t in range(padded.size):
            padded[t] = x[0]
        for t in range(x.size):
            padded[np.uintp(t + lags + 1)] = x[t]
        steady, fading = steady_states(rule, lags, x[0])
        for i in range(nodes // LANES):
            state, rate, faded = load(steady, i), load(rule, i), load(fading, i)
            store(self.fading, i, faded)
            for run in range(runs):
                store(states, run * (nodes // LANES) + i, state)
                for t in range(np.uintp(run * LANES), np.uintp((run + 1) * LANES)):
                    state = rate * state + (padded[t + np.uintp(lags - HEAD)] - padded[t] * faded)
        for i in range(nodes):
            power = 1.0
            for lane in range(LANES):
                self.powers[i, lane] = power
                power *= rule[RATE, i]

    @method
    def fill_sums(self, d: float, slopes: bool, v: Vector) -> None:
        lags, rule, padded, states = self.lags, self.rule, self.padded, self.states
        powers, fading = self.powers, self.fading
        weights = lag_weights(d, rule)[int(slopes)]
        runs, nodes = states.shape
        # A row of `effects` is what one state, entering value or leaving value adds to a run.
        effects, ends = zero_rows(nodes + 2 * LANES + HEAD, padded), empty_rows(2, padded)
        near = far = zero(padded)
        for i in range(nodes):
            node = weights[i] * load(powers, i)
            store(effects, i, powers[i, 1] * node)
            near += node
            far += fading[i] * node
        store(ends, 0, near)
        store(ends, 1, far)
        entering, leaving = effects[nodes : nodes + LANES + HEAD], effects[nodes + LANES + HEAD :]
        for lane in range(LANES):
            for m in range(lane + 1):
                entering[m, lane], leaving[m, lane] = ends[0, lane - m], -ends[1, lane - m]
            for j in range(1, HEAD + 1):
                entering[lane + HEAD + 1 - j, lane] = weights[nodes + j - 1]
        for run in range(0, runs, 2):  # two at a time, in six sums that do not wait for each other
            a = b = c = d = e = f = zero(padded)
            for i in range(np.uintp(nodes)):
                a += states[np.uintp(run), i] * load(effects, i)
                b += states[np.uintp(run + 1), i] * load(effects, i)
            for m in range(LANES + HEAD):
                c += padded[np.uintp(run * LANES + lags - HEAD + m)] * load(entering, m)
                d += padded[np.uintp((run + 1) * LANES + lags - HEAD + m)] * load(entering, m)
            for m in range(LANES):
                e += padded[np.uintp(run * LANES + m)] * load(leaving, m)
                f += padded[np.uintp((run + 1) * LANES + m)] * load(leaving, m)
            store(v, run, a + c + e)
            store(v, run + 1, b + d + f)


@inlined
def lagged(x: Array, index: int) -> float:
    return float(x[np.uintp(max(index, 0))])


@inlined
def steady_states(rule: Array, lags: int, before: float) -> tuple[Array, Array]:
    """The states after a constant past, and the factor by which a value has faded as it leaves."""
    blocks = rule.shape[1] // LANES
    states, fading = zero_rows(blocks, rule), zero_rows(blocks, rule)
    for i in range(rule.shape[1]):
        if rule[RATE, i] > 0:
            speed = math.log(rule[RATE, i])
            fading[i // LANES, i % LANES] = math.exp(speed * (lags - HEAD))
            states[i // LANES, i % LANES] = (
                before * math.expm1(speed * (lags - HEAD)) / math.expm1(speed)
            )
    return states, fading
