"""What a spec's table shows for each cell, and where."""

import re
from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

from mcrep.diagnostics import forecasts, named
from mcrep.errors import InputError, unknown
from mcrep.spec.cell import Cell
from mcrep.spec.formula import Formula
from mcrep.spec.layout_schema import Layout
from mcrep.spec.observed import Observed
from mcrep.spec.schema import DataSpec, Spec

PLACEHOLDER = re.compile(r"\{(\w+)\}")
OVER_REPLICATIONS = ("bias", "rmse", "se", "mean", "frac_rej", "coverage", "true_value")
OF_ONE_SAMPLE = ("estimate", "std_error", "value", "p_value")
NEED_STD_ERRORS = ("frac_rej", "coverage", "std_error")
_NEED_TRUTH = ("bias", "rmse", "coverage", "true_value")
CRITERIA = ("loglik", "aic", "bic")
# Only some models record these, which shows once they have run.
DETAILS: tuple[str, ...] = ("spline_p", "spline_df", "changes", "least_ess", "largest_rhat")
DETAILS += ("calm_share", "intermediate_share", "turbulent_share")
ACROSS = ("correlation", "homogeneity_t")  # each gives several rows, under the key `other`

Kind = Literal["recorded", "test", "across", "forecast"]


class Entry(NamedTuple):
    """The statistics wanted for one quantity in one cell."""

    cell: Cell
    name: str  # as the table calls it
    statistics: tuple[str, ...]
    quantity: str  # as we call it
    kind: Kind = "recorded"

    @property
    def formula(self) -> Formula:
        return self.cell.derived.get(self.quantity, Formula({self.quantity: 1.0}))


def entries(spec: Spec, cells: Sequence[Cell]) -> list[Entry]:
    layout = spec.table
    if not layout.show:
        return _every_estimate(spec, cells)
    found: dict[tuple[Cell, str], Entry] = {}
    for name, statistics in layout.show.items():
        quantity = layout.names.get(name, name)
        offers = [
            Entry(cell, name, (), quantity, kind)
            for cell in cells
            if name not in cell.omitted and (kind := _kind(spec, cell, quantity))
        ]
        if not offers:
            message = unknown("estimate or test", quantity, _on_offer(spec, cells))
            raise InputError(message, "table", "show", name)
        for i, statistic in enumerate(statistics):
            obstacles = [_obstacle(spec, entry, statistic) for entry in offers]
            if statistic in statistics[:i]:
                raise InputError(f"'{statistic}' is listed twice; keep one.", "table", "show", name)
            if all(obstacles):
                raise InputError(str(obstacles[0]), "table", "show", name)
        for entry in offers:
            if possible := tuple(s for s in statistics if not _obstacle(spec, entry, s)):
                found[entry.cell, name] = entry._replace(statistics=possible)
    return [found[cell, name] for cell in cells for name in layout.show if (cell, name) in found]


def completed(spec: Spec, cells: Sequence[Cell], shown: Sequence[Entry]) -> Layout:
    """The layout with a place for every key that varies: those that it omits join the rows."""
    layout = spec.table
    keys = list(dict.fromkeys(key for cell in cells for key in cell.keys))
    added = added_keys(shown)
    axes = {"panels": layout.panels, "rows": layout.rows, "columns": layout.columns}
    for axis, names in axes.items():
        for name in names:
            if name not in (known := [*keys, *added, "parameter"]):
                raise InputError(unknown("grid key", name, known), "table", axis)
    for axis in ("panels", "columns"):
        for name in PLACEHOLDER.findall(getattr(layout.headings, axis) or ""):
            if name not in axes[axis]:
                message = unknown(f"key of the {axis}", name, axes[axis])
                raise InputError(message, "table", "headings", axis)
    placed = {name for names in axes.values() for name in names}
    rows = layout.rows + [key for key in varying(keys, cells, placed) + added if key not in placed]
    if not layout.show and "parameter" not in placed:
        rows.append("parameter")
    stand_ins = {
        (label := str(cell.keys["series"])): f"{layout.labels.get(label, label)} stand-in"
        for cell in cells
        if isinstance(cell.process, Observed) and cell.process.stands_in_for
    }
    return layout.model_copy(update={"rows": rows, "labels": layout.labels | stand_ins})


def added_keys(shown: Sequence[Entry]) -> list[str]:
    """Those that the quantities bring, beyond their cells'."""
    kinds = {entry.kind for entry in shown}
    return ["other"] * ("across" in kinds) + ["horizon"] * ("forecast" in kinds)


def varying(keys: Sequence[str], cells: Sequence[Cell], given: Collection[str] = ()) -> list[str]:
    """Those that vary among cells that agree on the `given` keys."""

    def distinct(*names: str) -> int:
        return len({tuple(map(cell.keys.get, names)) for cell in cells})

    return [key for key in keys if distinct(key, *given) > distinct(*given)]


def _every_estimate(spec: Spec, cells: Sequence[Cell]) -> list[Entry]:
    found = []
    for cell in cells:
        if isinstance(spec, DataSpec):
            for name in _on_offer(spec, [cell], tests=not spec.fit):
                if (kind := _kind(spec, cell, name)) and kind != "across":
                    entry = Entry(cell, name, (), name, kind)
                    possible = [s for s in OF_ONE_SAMPLE if not _obstacle(spec, entry, s)]
                    found.append(entry._replace(statistics=tuple(possible)))
            continue
        names = list(cell.truth) if cell.open_ended else [*cell.parameters, *cell.derived]
        found += [
            Entry(cell, name, ("bias", "rmse", "se"), name)
            for name in dict.fromkeys(names)
            if name in cell.truth and name not in {*cell.fixed, *cell.omitted}
        ]
    if not found:
        raise InputError("no estimate has a true value; say what to show in `table.show`.", "fit")
    return found


def _recorded(cell: Cell) -> list[str]:
    return [*cell.parameters, *cell.derived, *CRITERIA] if cell.estimator else []


def _on_offer(spec: Spec, cells: Sequence[Cell], tests: bool = True) -> list[str]:
    if isinstance(spec, DataSpec) and spec.forecasts:
        return list(forecasts.MEASURES)
    recorded = dict.fromkeys(name for cell in cells for name in _recorded(cell))
    others = named.EXAMPLES if spec.fit else named.OF_A_SERIES
    return [*recorded, *[*others, *ACROSS * isinstance(spec, DataSpec)] * tests]


def _kind(spec: Spec, cell: Cell, quantity: str) -> Kind | None:
    if isinstance(spec, DataSpec) and spec.forecasts:
        return "forecast" if quantity in forecasts.MEASURES else None
    if cell.open_ended or quantity in _recorded(cell):
        return "recorded"
    if cell.estimator and quantity in DETAILS:
        return "recorded"
    if isinstance(spec, DataSpec) and quantity in ACROSS:
        return "across"
    if isinstance(spec, DataSpec) and cell.estimator and quantity == "mean_loglik":
        return "recorded"
    return "test" if named.is_statistic(quantity) else None


def _obstacle(spec: Spec, entry: Entry, statistic: str) -> str | None:
    cell, name, observed = entry.cell, entry.quantity, isinstance(spec, DataSpec)
    known = OF_ONE_SAMPLE if observed else OVER_REPLICATIONS
    if statistic not in known:
        return unknown("statistic", statistic, known)
    terms = entry.formula.weights
    estimated = entry.kind == "recorded" and (cell.open_ended or set(terms) <= {*cell.parameters})
    estimated |= entry.kind == "forecast" and name in forecasts.COEFFICIENTS
    remedy = (
        "show its mean and se."
        if not observed
        else f"show its {'estimate' if estimated else 'value'}."
    )
    if statistic in _NEED_TRUTH and name not in cell.truth:
        return f"{name} has no true value in the dgp, so no {statistic}; {remedy}"
    if statistic in NEED_STD_ERRORS and (len(terms) != 1 or not estimated):
        return f"{name} has no standard error, so no {statistic}; {remedy}"
    tested = entry.kind == "test" and named.is_test(name)
    if not {"estimate": estimated, "value": not estimated, "p_value": tested}.get(statistic, True):
        return f"{name} has no {statistic}; {remedy}"
    return None
