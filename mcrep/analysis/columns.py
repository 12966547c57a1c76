"""A study's stored records as arrays over the replications."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.cache.store import Store, Task
from mcrep.running.plan import Plan
from mcrep.running.study import Study
from mcrep.spec.cell import Cell
from mcrep.spec.table_plan import Entry


class Stored(NamedTuple):
    values: dict[str, Array]  # NaN for a failed fit
    statuses: Counter[str]
    messages: Counter[str]
    seconds: float


class Columns:
    def __init__(self, study: Study, plan: Plan, store: Store) -> None:
        self.study, self.plan, self.store = study, plan, store
        self.of_task = lru_cache(maxsize=3)(self._read)  # a cell's entries follow each other

    def fits(self, cell: Cell) -> Stored:
        placed = self.plan.cells[cell]
        return self.of_task(placed.task, placed.replications)

    def estimates(self, entry: Entry) -> Array | None:
        """None if the fits that succeeded have no such quantity."""
        count = self.plan.cells[entry.cell].replications
        values = self.of_task(self.plan.values(self.study, entry), count).values
        if not values:
            return np.full(count, np.nan)
        if not entry.formula.weights.keys() <= values.keys():
            return None
        return np.broadcast_to(entry.formula.at(values), count)

    def std_errors(self, entry: Entry) -> Array:
        placed = self.plan.cells[entry.cell]
        task, ending = placed.std_errors()
        ((term, weight),) = entry.formula.weights.items()
        errors = self.of_task(task, placed.replications).values.get(term + ending)
        return np.full(placed.replications, np.nan) if errors is None else abs(weight) * errors

    def _read(self, task: Task, count: int) -> Stored:
        values: dict[str, Array] = {}
        statuses, messages, seconds = Counter[str](), Counter[str](), 0.0
        for replication, record in self.store.read(task, 0, count):
            statuses[record.status] += 1
            seconds += record.seconds
            if record.status != "failed":
                for name, value in record.values.items():
                    if name not in values:
                        values[name] = np.full(count, np.nan)
                    values[name][replication] = value
            elif record.message:
                messages[record.message] += 1
        return Stored(values, statuses, messages, seconds)
