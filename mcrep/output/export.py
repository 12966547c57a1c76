"""Every replication's estimates as a CSV, one a row."""

import csv
import math
from collections.abc import Iterator
from typing import Any, TextIO

from mcrep.cache.store import Store
from mcrep.output.tables.tidy import inert
from mcrep.plugins.calls import estimated
from mcrep.running.plan import Placed, Plan
from mcrep.running.study import Study
from mcrep.spec.cell import Cell
from mcrep.spec.table_plan import varying

_COLUMNS = ("replication", "status", "parameter", "estimate", "std_error", "true_value", "message")
_AT_ONCE = 10_000  # replications in memory, and for which the cache is kept from other runs


def export(study: Study, plan: Plan, store: Store, file: TextIO) -> None:
    keys = list(dict.fromkeys(key for cell in study.all_cells for key in cell.keys))
    keys = [key for key in keys if key != "dgp" or varying([key], study.all_cells)]
    keys.sort(key=lambda key: key == "model")
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow([*map(inert, keys), *_COLUMNS])
    for cell, placed in plan.cells.items():
        labels = [inert(cell.keys.get(key, "")) for key in keys]
        writer.writerows([*labels, *row] for row in _rows(cell, placed, store))


def _rows(cell: Cell, placed: Placed, store: Store) -> Iterator[list[Any]]:
    task, ending = placed.std_errors()
    for start in range(0, placed.replications, _AT_ONCE):
        stop = min(start + _AT_ONCE, placed.replications)
        errors = dict(store.read(task, start, stop))
        for i, record in list(store.read(placed.task, start, stop)):
            found = errors[i].values if i in errors else {}
            for name in estimated(record.values) or [""]:
                numbers = record.values.get(name), found.get(name + ending), cell.truth.get(name)
                shown = ["" if x is None or math.isnan(x) else repr(x) for x in numbers]
                yield [i + 1, record.status, inert(name), *shown, inert(record.message)]
