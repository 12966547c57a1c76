"""What a spec's table shows for each cell, and where."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from mcrep.diagnostics import named
from mcrep.errors import InputError, unknown
from mcrep.spec.cells import Cell
from mcrep.spec.schema import STATISTICS, Layout

CRITERIA = ("loglik", "aic", "bic")
PLACEHOLDER = re.compile(r"\{(\w+)\}")
_NEED_TRUTH = ("bias", "rmse", "coverage")
NEED_STD_ERRORS = ("frac_rej", "coverage")


class Entry(NamedTuple):
    """The statistics wanted for one quantity in one cell."""

    cell: Cell
    name: str
    statistics: tuple[str, ...]

    @property
    def is_diagnostic(self) -> bool:
        return self.name not in _quantities(self.cell)


def entries(layout: Layout, cells: Sequence[Cell]) -> list[Entry]:
    if not layout.show:
        return _every_estimate(cells)
    found: list[Entry] = []
    for cell in cells:
        for name, statistics in layout.show.items():
            possible = tuple(s for s in statistics if _obstacle(cell, name, s) is None)
            if _offers(cell, name) and possible:
                found.append(Entry(cell, name, possible))
    shown = {(entry.name, statistic) for entry in found for statistic in entry.statistics}
    for name, statistics in layout.show.items():
        for i, statistic in enumerate(statistics):
            if statistic in statistics[:i]:
                raise InputError(f"'{statistic}' is listed twice; keep one.", "table", "show", name)
            if (name, statistic) not in shown:
                raise InputError(_why_absent(cells, name, statistic), "table", "show", name)
    return found


def completed(layout: Layout, cells: Sequence[Cell]) -> Layout:
    """The layout with a place for every key that varies: those that it omits join the rows."""
    keys = list(dict.fromkeys(key for cell in cells for key in cell.keys))
    axes = {"panels": layout.panels, "rows": layout.rows, "columns": layout.columns}
    for axis, names in axes.items():
        for name in names:
            if name not in (*keys, "parameter"):
                raise InputError(unknown("grid key", name, [*keys, "parameter"]), "table", axis)
    for axis in ("panels", "columns"):
        for name in PLACEHOLDER.findall(getattr(layout.headings, axis) or ""):
            if name not in axes[axis]:
                message = unknown(f"key of the {axis}", name, axes[axis])
                raise InputError(message, "table", "headings", axis)
    placed = {name for names in axes.values() for name in names}
    rows = layout.rows + [key for key in varying(keys, cells) if key not in placed]
    if not layout.show and "parameter" not in placed:
        rows.append("parameter")
    return layout.model_copy(update={"rows": rows})


def varying(keys: Sequence[str], cells: Sequence[Cell]) -> list[str]:
    return [key for key in keys if len({cell.keys.get(key) for cell in cells}) > 1]


def _every_estimate(cells: Sequence[Cell]) -> list[Entry]:
    found = []
    for cell in cells:
        fixed = {n for n, (low, high) in cell.estimator.restrictions().items() if low == high}
        names = [n for n in _quantities(cell) if n in cell.truth and n not in fixed]
        found += [Entry(cell, name, ("bias", "rmse", "se")) for name in names]
    if not found:
        raise InputError("no estimate has a true value; say what to show in `table.show`.", "fit")
    return found


def _quantities(cell: Cell) -> list[str]:
    return list(dict.fromkeys((*cell.estimator.model.index, *cell.derived, *CRITERIA)))


def _offers(cell: Cell, name: str) -> bool:
    return name in _quantities(cell) or named.is_statistic(name)


def _obstacle(cell: Cell, name: str, statistic: str) -> str | None:
    if statistic not in STATISTICS:
        return unknown("statistic", statistic, STATISTICS)
    if statistic in _NEED_TRUTH and name not in cell.truth:
        return f"{name} has no true value in the dgp, so no {statistic}; show its mean and se."
    terms = cell.derived[name].weights if name in cell.derived else [name]
    if statistic in NEED_STD_ERRORS and (
        len(terms) != 1 or set(terms) - {*cell.estimator.model.index}
    ):
        return f"{name} has no standard error, so no {statistic}; show its mean and se."
    return None


def _why_absent(cells: Sequence[Cell], name: str, statistic: str) -> str:
    for cell in cells:
        if _offers(cell, name) and (obstacle := _obstacle(cell, name, statistic)):
            return obstacle
    estimates = dict.fromkeys(n for cell in cells for n in _quantities(cell))
    return unknown("estimate or test", name, [*estimates, *named.EXAMPLES])
