"""A study's stored records as arrays over the replications."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mcrep.arrays import Array
from mcrep.cache.store import Store, Task
from mcrep.errors import InputError
from mcrep.plugins.calls import LOWER, P_VALUE, UPPER
from mcrep.running.plan import Plan
from mcrep.spec.cells.cell import Cell
from mcrep.spec.quantities import Entry
from mcrep.spec.study import Study
from mcrep.statistics.draws import Draws
from mcrep.study.results import Remarks

_KEPT_RECORDS = 500_000  # claims and rivals come back to a cell, and reading one is slow


class Stored(NamedTuple):
    values: dict[str, Array]  # NaN for a failed fit
    statuses: Counter[str]
    messages: Counter[str]  # of the failures
    remarks: Remarks  # on the other fits
    seconds: float


class Columns:
    def __init__(self, study: Study, plan: Plan, store: Store) -> None:
        self.study, self.plan, self.store = study, plan, store
        self.of_task = lru_cache(maxsize=max(_KEPT_RECORDS // study.replications, 3))(self._read)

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

    def p_values(self, entry: Entry) -> Array | None:
        count, name = self.plan.cells[entry.cell].replications, entry.quantity
        if not (values := self.of_task(self.plan.p_values(entry), count).values):
            return np.full(count, np.nan)
        found = values.get(name + P_VALUE, values.get(name) if name.endswith(P_VALUE) else None)
        if found is not None and (wrong := found[(found < -1e-9) | (found > 1 + 1e-9)]).size:
            raise InputError(
                f"{entry.cell.keys['model']} gives {wrong[0]:g} as a p-value of {name}; "
                "return one between 0 and 1.",
                "fit",
            )
        return found

    def own_intervals(self, entry: Entry) -> list[Array]:
        """The lower and the upper ends, if the estimator gives either. The other is then open."""
        values, formula = self.fits(entry.cell).values, entry.formula
        (term, weight), *others = formula.weights.items()
        ends = [values.get(term + ending) for ending in (LOWER, UPPER)]
        if others or not (given := [end for end in ends if end is not None]):
            return []
        lower, upper = (
            np.where(np.isnan(given).all(axis=0), np.nan, far)
            if end is None or np.isnan(end).all()
            else end
            for end, far in zip(ends, (-np.inf, np.inf), strict=True)
        )
        if (lower > upper).all():
            raise InputError(
                f"{entry.cell.keys['model']} always gives {term}{LOWER} above {term}{UPPER}; "
                "swap them.",
                "fit",
            )
        return [formula.at({term: end}) for end in (lower, upper)][:: 1 if weight > 0 else -1]

    def draws(self, entry: Entry, name: str, size: int | None = None) -> Draws | None:
        """What the named statistic needs, over `size` replications; None if the fits lack it."""
        needs, ordinal = entry.definitions[name].needs, entry.definitions[name].ordinal
        rivals = entry.rivals.get(name, ())
        # Under a target precision cells differ in length, and rivals meet only on what all have.
        count = min(self.plan.cells[each.cell].replications for each in (entry, *rivals))

        def column(values: Array | None, infinite: bool = ordinal) -> Array:
            padded = np.full(size or count, np.nan)
            if values is not None:
                padded[:count] = values[:count]
            return padded if infinite else np.where(np.isinf(padded), np.nan, padded)

        draws = Draws(column(given := self.estimates(entry)), entry.truth)
        if "p_values" in needs:
            draws = draws._replace(p_values=column(given := self.p_values(entry)))
        if "intervals" in needs and (ends := self.own_intervals(entry)):
            return draws._replace(lower=column(ends[0], True), upper=column(ends[1], True))
        if {"std_errors", "intervals"} & {*needs}:
            draws = draws._replace(std_errors=column(self.std_errors(entry)))
        if "rivals" in needs:
            draws = draws._replace(rivals=[column(self.estimates(e)) for e in rivals])
        return None if given is None else draws

    def _read(self, task: Task, count: int) -> Stored:
        values: dict[str, Array] = {}
        statuses, messages, remarks, seconds = Counter[str](), Counter[str](), Remarks(), 0.0
        for replication, record in self.store.read(task, 0, count):
            statuses[record.status] += 1
            seconds += record.seconds
            if record.status != "failed":
                for name, value in record.values.items():
                    if name not in values:
                        values[name] = np.full(count, np.nan)
                    values[name][replication] = value
                if record.message:
                    remarks.add(record.message)
            elif record.message:
                messages[record.message.partition("\n")[0]] += 1
        return Stored(values, statuses, messages, remarks, seconds)
