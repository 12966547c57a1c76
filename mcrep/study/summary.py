"""A study's figures, from the records in the store."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.spec.cells import Cell
from mcrep.spec.formula import Formula
from mcrep.spec.study import Study
from mcrep.study.plan import Plan
from mcrep.study.statistics import Figure, figure
from mcrep.study.store import Store, Task


class Result(NamedTuple):
    """One quantity in one cell."""

    cell: Cell
    name: str
    figures: dict[str, Figure]
    se: float  # the spread of the estimates, whether or not the table shows it


@dataclass(frozen=True)
class Summary:
    results: list[Result]
    statuses: dict[Cell, Counter[str]]
    messages: Counter[str]
    seconds: float  # of processor time in the cells' fits, whenever they were made


class _Columns(NamedTuple):
    values: dict[str, Array]  # NaN for a failed fit
    statuses: Counter[str]
    messages: Counter[str]
    seconds: float


def summarise(study: Study, plan: Plan, store: Store) -> Summary:
    count = study.replications

    @lru_cache(maxsize=3)  # a cell's entries follow each other
    def columns(task: Task) -> _Columns:
        values: dict[str, Array] = defaultdict(lambda: np.full(count, np.nan))
        statuses, messages, seconds = Counter[str](), Counter[str](), 0.0
        for replication, record in store.read(task, 0, count):
            statuses[record.status] += 1
            seconds += record.seconds
            if record.status != "failed":
                for name, value in record.values.items():
                    values[name][replication] = value
            elif record.message:
                messages[record.message] += 1
        return _Columns(values, statuses, messages, seconds)

    results, statuses, messages, seconds = [], {}, Counter[str](), 0.0
    for (cell, name, statistics), sources in zip(study.entries, plan.sources, strict=True):
        if cell not in statuses:
            fits = columns(sources.fit)
            statuses[cell], seconds = fits.statuses, seconds + fits.seconds
            messages += fits.messages
        formula = cell.derived.get(name, Formula({name: 1.0}))
        estimates = np.broadcast_to(formula.at(columns(sources.values).values), count)
        errors = np.full(count, np.nan)
        if sources.std_errors:
            ((term, weight),) = formula.weights.items()
            errors = abs(weight) * columns(sources.std_errors).values[term]
        truth = cell.truth.get(name, math.nan)
        figures = {s: figure(s, estimates, truth, errors) for s in statistics}
        results.append(Result(cell, name, figures, figure("se", estimates, truth, errors).value))
    return Summary(results, statuses, messages, seconds)
