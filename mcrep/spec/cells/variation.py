"""The cells of a spec to which changes apply, each perhaps to some cells only.

A change alters what is computed, never what the table calls it: each cell keeps the labels that
it has in the stated spec, so that it is still set against the same printed figures.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mcrep.errors import InputError, under
from mcrep.spec.cells.cell import Cell
from mcrep.spec.cells.expansion import Supplies, expand
from mcrep.spec.cells.selection import check_selector, selects
from mcrep.spec.form.changes import Change, applied
from mcrep.spec.form.schema import Spec, checked_spec

_Position = frozenset[tuple[str, int]]


def cells_of(spec: Spec, supplies: Supplies, home: Path) -> list[Cell]:
    """`home` is the spec's folder."""
    if spec.variation is None:
        return expand(spec, supplies, home)
    base, changes = spec.variation
    # A claim may widen the grid, to set the table against cells that it lacks.
    written = checked_spec(applied(base, [change for change in changes if not change.where])).grid
    if wider := {key: values for key, values in spec.grid.items() if values != written[key]}:
        base = {**base, "grid": {**base["grid"], **wider}}
    stated = expand(checked_spec(base), supplies, home)
    for change in () if wider else changes:
        _check_where(change, stated)
    made: dict[tuple[int, ...], dict[_Position, Cell]] = {(): {_position(c): c for c in stated}}
    cells = []
    for cell in stated:
        active = tuple(i for i, change in enumerate(changes) if selects(change.where, cell.keys))
        if active not in made:
            changed = checked_spec(applied(base, [changes[i] for i in active]))
            made[active] = {_position(c): c for c in expand(changed, supplies, home)}
            if made[active].keys() != made[()].keys():
                raise InputError(
                    "this adds or removes cells, and the table must stay the paper's; "
                    "give as many values and models as the spec has.",
                    *changes[active[-1]].place,
                )
        cells.append(_relabelled(made[active][_position(cell)], cell))
    return cells


def _check_where(change: Change, cells: Sequence[Cell]) -> None:
    with under(*change.place, "where"):
        check_selector(change.where, [cell.keys for cell in cells])
        if not any(selects(change.where, cell.keys) for cell in cells):
            raise InputError("no cell has all of these values at once; drop one.")


def _position(cell: Cell) -> _Position:
    return frozenset((key, rank) for key, rank in cell.ranks.items() if rank)


def _relabelled(cell: Cell, stated: Cell) -> Cell:
    """Where the data were made with another grid value, the bias is still from the printed one."""
    moved = [key for key, value in stated.keys.items() if cell.keys.get(key, value) != value]
    scored = [key for key in moved if key in stated.truth and key not in cell.without_truth]
    truth = {**cell.truth, **{key: stated.truth[key] for key in scored}}
    return replace(cell, keys=stated.keys, ranks=stated.ranks, facts=stated.facts, truth=truth)
