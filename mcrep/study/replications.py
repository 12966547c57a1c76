"""Every replication's numbers as rows: its estimates, and whatever else the table shows."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from mcrep.errors import InputError
from mcrep.grouping import grouped
from mcrep.plugins.calls import P_VALUE, estimated
from mcrep.running.plan import Plan
from mcrep.running.runner import Runner
from mcrep.spec.cells.cell import Cell
from mcrep.spec.form.schema import DataSpec
from mcrep.spec.quantities import Entry
from mcrep.spec.study import Study
from mcrep.spec.table_plan import varying
from mcrep.study.columns import Columns
from mcrep.study.empirical import Empirical

COLUMNS = ("replication", "status", "parameter", "estimate", "std_error", "true_value", "message")
_AT_ONCE = 10_000  # replications in memory, and for which the cache is kept from other runs

_Numbers = dict[str, tuple[float, float, float]]  # an estimate, its error and the truth, by name


class Replications:
    """Those that the cache holds. Missing standard errors and tests are computed, and no fits."""

    def __init__(self, study: Study, runner: Runner) -> None:
        if not study.spec.fit:
            raise InputError(f"{study.file.path} fits no model; choose a spec with the key 'fit'.")
        self._study, self._store, self._plan = study, runner.store, Plan(study)
        fits = {self._plan.cells[cell].task: self._plan.cells[cell] for cell in study.cells}
        self.held = sum(int(self._store.done(task, study.replications).sum()) for task in fits)
        self.missing = len(fits) * study.replications - self.held
        if not self.held:
            raise InputError(
                f"{self._store.path} has no fits of {study.stem}; `mcrep run` it first."
            )
        for placed in fits.values():
            placed.std_errors()
        runner.compute(self._plan, fitting=False)
        keys = dict.fromkeys(key for cell in study.all_cells for key in cell.keys)
        self.keys = [key for key in keys if key != "dgp" or varying([key], study.all_cells)]
        self.keys.sort(key=lambda key: key == "model")

    def rows(self) -> Iterator[list[Any]]:
        """Under the keys and then COLUMNS."""
        for cell, entries in grouped(self._study.entries, lambda entry: entry.cell).items():
            labels = [cell.keys.get(key, "") for key in self.keys]
            count = self._plan.cells[cell].replications
            for start in range(0, count, _AT_ONCE):
                for row in self._rows(cell, entries, start, min(start + _AT_ONCE, count)):
                    yield [*labels, *row]

    def _rows(self, cell: Cell, entries: list[Entry], start: int, stop: int) -> Iterator[list[Any]]:
        study, plan, placed = self._study, self._plan, self._plan.cells[cell]
        of_errors, ending = placed.std_errors()
        others = dict.fromkeys(plan.values(study, entry) for entry in entries)
        others |= dict.fromkeys(plan.p_values(entry) for entry in entries if entry.needs_p_values)
        read = {
            task: dict(self._store.read(task, start, stop))
            for task in {placed.task, of_errors, *others}
        }
        others.pop(placed.task, None)
        prefix = "forecast_" * (entries[0].kind == "forecast")
        for i, record in read[placed.task].items():
            errors = read[of_errors][i].values if i in read[of_errors] else {}
            values = {name: record.values[name] for name in estimated(record.values)}
            for task in others:
                more = read[task][i].values if i in read[task] else {}
                values |= {prefix + name: value for name, value in more.items()}
            numbers = {
                name: (value, errors.get(name + ending, math.nan), cell.truth.get(name, math.nan))
                for name, value in values.items()
            }
            numbers |= _as_shown(entries, numbers)
            if record.values and study.observed and not prefix:
                numbers |= self._of_the_series(entries)
            message = " | ".join(record.message.splitlines())
            for name, found in (numbers or {"": (math.nan,) * 3}).items():
                yield [i + 1, record.status, name, *found, message]

    def _of_the_series(self, entries: Sequence[Entry]) -> _Numbers:
        """Tests on real data are not cached."""
        assert isinstance(self._study.spec, DataSpec)
        empirical = Empirical(Columns(self._study, self._plan, self._store), self._study.spec)
        return {
            entry.name + P_VALUE * (statistic == "p_value"): (figure.value, math.nan, math.nan)
            for entry in entries
            if entry.kind == "test" or entry.quantity == "mean_loglik"
            for result in empirical.results(entry)
            for statistic, figure in result.figures.items()
        }


def _as_shown(entries: Sequence[Entry], numbers: Mapping[str, Sequence[float]]) -> _Numbers:
    """Derived quantities, and those that the table has its own name for."""
    found = {}
    for entry in entries:
        if entry.name in numbers and entry.quantity not in entry.cell.derived:
            continue
        weights = entry.formula.weights
        if weights.keys() <= numbers.keys():
            errors = [abs(weight) * numbers[term][1] for term, weight in weights.items()]
            value = entry.formula.at({term: numbers[term][0] for term in weights})
            found[entry.name] = value, errors[0] if len(errors) == 1 else math.nan, entry.truth
    return found
