"""As many replications as each cell needs for its biases and means to reach a precision."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from mcrep.arrays import Array
from mcrep.running.plan import Plan
from mcrep.running.runner import Runner
from mcrep.spec.cells.cell import Cell
from mcrep.spec.quantities import Entry
from mcrep.spec.study import Study
from mcrep.study.columns import Columns

BATCH = 100


def reach_target(study: Study, target: float, runner: Runner) -> tuple[Plan, int]:
    """The plan that meets the target, and the number of fits computed on the way.

    A cell ends with the first whole batch that meets it, however many more are at hand,
    so neither the cache nor the workers can change the table.
    """
    ceiling, computed = study.replications, 0
    watched: dict[Cell, list[Entry]] = defaultdict(list)
    for entry in study.entries:
        if {"bias", "mean"} & {*entry.statistics}:
            watched[entry.cell].append(entry)
    counts = dict.fromkeys(watched, min(BATCH, ceiling))
    while True:
        plan = Plan(study, counts=counts)
        computed += runner.compute(plan)
        if not watched:
            return plan, computed
        columns = Columns(study, plan, runner.store)
        for cell, entries in list(watched.items()):
            found = [values for e in entries if (values := columns.estimates(e)) is not None]
            errors = _errors_by_batch(found, counts[cell])
            if (met := np.flatnonzero(errors <= target)).size:
                counts[cell] = min(BATCH * (int(met[0]) + 1), counts[cell])
            if met.size or counts[cell] == ceiling:
                del watched[cell]
            else:
                counts[cell] = min(_next_count(counts[cell], errors[-1] / target), ceiling)


def _errors_by_batch(quantities: Sequence[Array], count: int) -> Array:
    """The largest Monte Carlo error of their means after each batch."""
    ends = np.minimum(np.arange(BATCH, count + BATCH, BATCH), count) - 1
    largest = np.zeros(ends.size)
    for values in quantities:
        usable = np.isfinite(values)
        # Centred on an early value, so that the squares keep their digits.
        centred = np.where(usable, values - values[usable.argmax()] if usable.any() else 0.0, 0.0)
        with np.errstate(all="ignore"):
            n, sums, squares = (np.cumsum(part)[ends] for part in (usable, centred, centred**2))
            errors = np.sqrt(np.maximum(squares / n - (sums / n) ** 2, 0) / n)
        largest = np.maximum(largest, np.where((n > 1) & ~np.isnan(errors), errors, np.inf))
    return largest


def _next_count(count: int, excess: float) -> int:
    """Half the way to where the target should be met, so that few fits go unused."""
    missing = count * (min(excess, 3.0) ** 2 - 1)
    return count + BATCH * max(math.floor(missing / 2 / BATCH), 1)
