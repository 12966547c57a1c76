"""Metropolis-Hastings moves of the regimes, with the parameters held.

Each move writes its proposal into the regimes of `trial`, and leaves them equal
to those of `path` again. `steps` is the change in e, by lag, when the mean
falls by one for good: the running sums of (1-L)^d.
"""

import math

import numpy as np

from mcrep.arrays import Array
from mcrep.estimation.mcmc.path_density import (
    CHUNK,
    Path,
    copy,
    fill_variances,
    log_chain,
    sum_of_terms,
)
from mcrep.estimation.mcmc.proposal import draw_block
from mcrep.models.rs_arfima import MU, D
from mcrep.numerics.compiler import inlined, kernel

_SHORTEST_BLOCK, _LONGEST_BLOCK = 16, 256
_MOST_BLOCKS = 32  # each may cost a pass over the rest of the series
_SEGMENT_MOVES = 6
_LONGEST_SHIFT = 64
_LOOK_AHEAD = 2  # points after a change that the screen sees, at the least
_LENIENCY = 3.0  # the screen ignores this much of a local log ratio


@kernel
def fill_steps(theta: Array, steps: Array) -> None:
    step = 1.0
    for lag in range(steps.size):
        steps[lag] = step
        step *= 1 - theta[D] / (lag + 1)


@kernel
def fill_second(steps: Array, regimes: Array, edges: Array, count: int, effects: Array) -> None:
    """The change in e when the second regime's mean falls by one."""
    for t in range(effects.size):
        effects[t] = 0.0
    for i in range(1 - regimes[0], count):
        later, sign = effects[edges[i] :], 2.0 * regimes[edges[i]] - 1
        for lag in range(later.size):
            later[lag] += sign * steps[lag]


@kernel
def _gain(
    theta: Array, steps: Array, path: Path, trial: Path, start: int, stop: int, chunks: range
) -> float:
    """The trial's gain in log-likelihood over some chunks; its regimes differ in start:stop."""
    begin, end = chunks.start * CHUNK, min(chunks.stop * CHUNK, steps.size)
    copy(path.shocks, trial.shocks, begin, end)
    before = 0.0
    for t in range(start, min(stop + 1, end)):
        change = float(path.regimes[t]) - float(trial.regimes[t])
        if change != before:
            shocks, by_lag = trial.shocks[max(t, begin) : end], steps[max(begin - t, 0) :]
            size = (change - before) * (theta[MU + 1] - theta[MU])
            for i in range(shocks.size):
                shocks[i] += size * by_lag[i]
        before = change
    loglik = fill_variances(theta, trial, chunks.start, chunks.stop)
    return loglik - sum_of_terms(path.terms, chunks.start, chunks.stop)


@kernel
def settle(
    theta: Array,
    steps: Array,
    path: Path,
    trial: Path,
    start: int,
    stop: int,
    log_hastings: float,
    rng: np.random.Generator,
) -> bool:
    """Accept or reject the trial's regimes in start:stop, by delayed acceptance."""
    while start < stop and trial.regimes[start] == path.regimes[start]:
        start += 1
    while start < stop and trial.regimes[stop - 1] == path.regimes[stop - 1]:
        stop -= 1
    if start == stop:
        return False
    length, last = steps.size, path.terms.size
    first, middle = start // CHUNK, min((stop + _LOOK_AHEAD) // CHUNK + 1, last)
    begin = first * CHUNK
    if begin:
        trial.shocks[begin - 1] = path.shocks[begin - 1]
        trial.variances[begin - 1] = path.variances[begin - 1]
    ratio = log_hastings + log_chain(theta, trial.regimes, start, min(stop + 1, length))
    ratio -= log_chain(theta, path.regimes, start, min(stop + 1, length))
    ratio += _gain(theta, steps, path, trial, start, stop, range(first, middle))
    # The screen changes sign with the move, so taking it out again leaves the target exact.
    screen = math.copysign(max(abs(ratio) - _LENIENCY, 0.0), ratio)
    if screen >= 0 or math.log(rng.random()) < screen:
        if middle < last:
            ratio += _gain(theta, steps, path, trial, start, stop, range(middle, last))
        if math.log(rng.random()) < ratio - screen:
            copy(trial.regimes, path.regimes, start, stop)
            copy(trial.shocks, path.shocks, begin, length)
            copy(trial.variances, path.variances, begin, length)
            copy(trial.terms, path.terms, first, last)
            return True
    copy(path.regimes, trial.regimes, start, stop)
    return False


@inlined
def _below(count: int, rng: np.random.Generator) -> int:
    return int(count * rng.random())


@kernel
def redraw_blocks(
    theta: Array, steps: Array, proposal: Array, path: Path, trial: Path, rng: np.random.Generator
) -> None:
    """Draw block after block from the proposal, all of one random size."""
    size = int(_SHORTEST_BLOCK * (_LONGEST_BLOCK / _SHORTEST_BLOCK) ** rng.random())
    offset = _below(min(size, steps.size), rng)
    count = (steps.size - offset - 1) // size + 2
    opening = _below(count, rng)
    for i in range(min(count, _MOST_BLOCKS)):
        end = offset + (opening + i) % count * size
        start, stop = max(end - size, 0), min(end, steps.size)
        if start < stop:
            log_hastings = draw_block(proposal, path.regimes, trial.regimes, start, stop, rng)
            settle(theta, steps, path, trial, start, stop, log_hastings, rng)


@kernel
def find_edges(regimes: Array, edges: Array) -> int:
    """Segment i is edges[i]:edges[i + 1]. Returns the number of segments."""
    edges[0], count = 0, 1
    for t in range(1, regimes.size):
        if regimes[np.uintp(t)] != regimes[np.uintp(t - 1)]:
            edges[count] = t
            count += 1
    edges[count] = regimes.size
    return count


@inlined
def _log_chance_to_create(size: int, length: int) -> float:
    """That of one given segment: its start is uniform, and its size log-uniform."""
    return math.log(math.log1p(1 / size) / math.log(length) / length)


@kernel
def _propose_flip(edges: Array, count: int, rng: np.random.Generator) -> tuple[int, int, float]:
    """A stretch to flip, empty if the draw is impossible, and the log Hastings ratio."""
    length, kind = edges[count], _below(3, rng)
    if kind == 0:  # create a segment within another
        start, size = _below(length, rng), int(float(length) ** rng.random())
        stop, i = start + size, 0
        while edges[i + 1] <= start:
            i += 1
        if (start > edges[i] or start == 0) and (stop < edges[i + 1] or stop == length):
            after = count + (start > 0) + (stop < length)
            if stop <= edges[i + 1] and size < length:
                return start, stop, -math.log(after) - _log_chance_to_create(size, length)
    elif kind == 1 and count > 1:  # remove one
        i = _below(count, rng)
        start, stop = edges[i], edges[i + 1]
        return start, stop, math.log(count) + _log_chance_to_create(stop - start, length)
    elif count > 1:  # shift the edge between two
        i, shift = 1 + _below(count - 1, rng), int(float(_LONGEST_SHIFT) ** (rng.random() ** 2))
        moved = edges[i] + (shift if rng.random() < 0.5 else -shift)
        if edges[i - 1] < moved < edges[i + 1]:
            return min(edges[i], moved), max(edges[i], moved), 0.0
    return 0, 0, 0.0


@kernel
def flip_segments(
    theta: Array, steps: Array, path: Path, trial: Path, rng: np.random.Generator
) -> None:
    """Create, remove and shift segments. These moves reach what the proposal overlooks."""
    edges = np.empty(steps.size + 1, np.intp)
    count = find_edges(path.regimes, edges)
    for _ in range(_SEGMENT_MOVES):
        start, stop, log_hastings = _propose_flip(edges, count, rng)
        for t in range(start, stop):
            trial.regimes[t] = 1 - path.regimes[t]
        if settle(theta, steps, path, trial, start, stop, log_hastings, rng):
            count = find_edges(path.regimes, edges)
