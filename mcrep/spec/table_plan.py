"""What a spec's table shows for each cell, and where."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from mcrep.cache.keys import digest
from mcrep.errors import InputError, under, unknown
from mcrep.grouping import grouped
from mcrep.plugins.library import Plugins
from mcrep.spec import quantities
from mcrep.spec.cells.cell import Cell
from mcrep.spec.cells.observed import Observed
from mcrep.spec.form.blocks import Layout
from mcrep.spec.form.schema import DataSpec, Spec
from mcrep.spec.quantities import Entry, kind_of, obstacle_on_data, on_offer
from mcrep.statistics.catalogue import Figure, statistic_named
from mcrep.statistics.one_sample import OF_ONE_SAMPLE

PLACEHOLDER = re.compile(r"\{(\w+)\}")
_Place = tuple[str | int, ...]


def entries(spec: Spec, cells: Sequence[Cell], plugins: Plugins) -> list[Entry]:
    offered = list(_asked_for(spec, cells) if spec.table.show else _every_estimate(spec, cells))
    if not offered:
        why = next((f" ({why})" for cell in cells for why in cell.without_truth.values()), "")
        raise InputError(
            f"no estimate has a true value{why}; give some in the dgp's `truth`, "
            "or say what to show in `table.show`.",
            "fit",
        )
    found = [
        entry
        for alike in grouped(offered, lambda entry: entry.name).values()
        for entry in _with_what_is_possible(spec, alike, plugins)
        if entry.statistics or entry.undefined
    ]
    ranks = {(entry.cell, entry.name): rank for rank, entry in enumerate(offered)}
    return sorted(found, key=lambda entry: ranks[entry.cell, entry.name])


def _asked_for(spec: Spec, cells: Sequence[Cell]) -> Iterator[Entry]:
    layout, unmet = spec.table, dict.fromkeys(spec.table.show)
    for cell in cells:
        for name, statistics in layout.show.items():
            quantity = layout.names.get(name, name)
            if name not in cell.omitted and (kind := kind_of(spec, cell, quantity)):
                unmet.pop(name, None)
                orders = _shares(cell) if quantity == "k" else ()
                listed = (s for one in statistics for s in (one == "share" and orders) or [one])
                yield Entry(cell, name, tuple(listed), quantity, kind)
    for name in unmet:
        message = unknown("estimate or test", layout.names.get(name, name), on_offer(spec, cells))
        raise InputError(message, "table", "show", name)


def _shares(cell: Cell) -> tuple[str, ...]:
    return tuple(f"share_{k}" for k in range(len(cell.choice.candidates))) if cell.choice else ()


def _every_estimate(spec: Spec, cells: Sequence[Cell]) -> Iterator[Entry]:
    for cell in cells:
        if isinstance(spec, DataSpec):
            for name in on_offer(spec, [cell], tests=not spec.fit):
                if (kind := kind_of(spec, cell, name)) and kind != "across":
                    entry = Entry(cell, name, (), name, kind)
                    possible = [s for s in OF_ONE_SAMPLE if not obstacle_on_data(entry, s)]
                    yield entry._replace(statistics=tuple(possible))
            continue
        for name in dict.fromkeys(
            cell.truth if cell.open_ended else [*cell.parameters, *cell.derived]
        ):
            if name in cell.truth and name not in {*cell.fixed, *cell.omitted}:
                yield Entry(cell, name, ("bias", "rmse", "se"), name)
        if cell.choice:
            yield Entry(cell, "k", _shares(cell), "k")


def _with_what_is_possible(spec: Spec, alike: list[Entry], plugins: Plugins) -> Iterator[Entry]:
    """A statistic may be impossible in some cells, but not in all."""
    name, on_data = alike[0].name, isinstance(spec, DataSpec)
    shown = {s: ("table", "show", name) for entry in alike for s in entry.statistics}
    if twice := [s for s, count in Counter(alike[0].statistics).items() if count > 1]:
        raise InputError(f"'{twice[0]}' is listed twice; keep one.", *shown[twice[0]])
    declared = {} if on_data else _declared(spec, name)
    places, definitions = declared | shown, {}
    for statistic, place in ({} if on_data else places).items():
        with under(*place):
            definitions[statistic] = statistic_named(statistic, plugins)
    obstacles: dict[str, list[str | None]] = {statistic: [] for statistic in places}
    for peers in grouped(alike, lambda entry: on_data or _series(entry)).values():
        for entry in peers:
            wanted = dict.fromkeys((*entry.statistics, *declared))
            for s in wanted:
                obstacles[s].append(
                    obstacle_on_data(entry, s)
                    if on_data
                    else quantities.obstacle(entry, s, definitions[s], peers)
                )
            possible = [s for s in wanted if not obstacles[s][-1]]
            defined = {s: definitions[s] for s in possible if s in definitions}
            yield entry._replace(
                statistics=tuple(s for s in entry.statistics if s in possible),
                definitions=defined,
                undefined={
                    s: Figure(math.nan, math.nan, 0, definitions[s], why_none=why)
                    for s in entry.statistics
                    # A true value is no figure, so a blank says that there is none.
                    if s in definitions and s != "true_value" and (why := obstacles[s][-1])
                },
                rivals={
                    s: quantities.rivals(entry, statistic, peers)
                    for s, statistic in defined.items()
                    if "rivals" in statistic.needs
                },
            )
    for statistic, found in obstacles.items():
        if all(found):
            raise InputError(str(found[0]), *places[statistic])


def _series(entry: Entry) -> str:
    return digest(entry.cell.process.description())


def _declared(spec: Spec, name: str) -> dict[str, _Place]:
    """The statistics of a quantity that claims and figures need, with where they say so."""
    places: dict[str, _Place] = {}
    for i, claim in enumerate(spec.claims):
        if name in claim.of:
            places.setdefault(claim.statistic, ("claims", i, "statistic"))
    for label, figure in spec.figures.items():
        if figure.of == name and figure.kind == "zip":
            places.setdefault(figure.statistic or "coverage", ("figures", label, "statistic"))
    return places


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


def every_figure(spec: Spec, shown: Sequence[Entry]) -> Iterator[tuple[Entry, dict[str, int], str]]:
    """Each that is known before a run: its entry, its horizon if it has one, and its statistic."""
    forecasts = spec.forecasts if isinstance(spec, DataSpec) else None
    for entry in shown:
        for more in [{"horizon": h} for h in forecasts.horizons] if forecasts else [{}]:
            yield from ((entry, more, name) for name in (*entry.statistics, *entry.undefined))


def added_keys(shown: Sequence[Entry]) -> list[str]:
    """Those that the quantities bring, beyond their cells'."""
    kinds = {entry.kind for entry in shown}
    return ["other"] * ("across" in kinds) + ["horizon"] * ("forecast" in kinds)


def varying(keys: Sequence[str], cells: Sequence[Cell], given: Collection[str] = ()) -> list[str]:
    """Those that vary among cells that agree on the `given` keys."""

    def distinct(*names: str) -> int:
        return len({tuple(map(cell.keys.get, names)) for cell in cells})

    return [key for key in keys if distinct(key, *given) > distinct(*given)]
