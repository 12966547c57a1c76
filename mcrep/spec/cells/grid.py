"""The combinations of a grid's values."""

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from mcrep.errors import InputError, shorten
from mcrep.spec.loading.document import Place
from mcrep.spec.matching import as_typed, comparable

Value = int | float | str  # or a bool, which is an int
MOST_KEYS = 100
_RESERVED = ("dgp", "model", "parameter")  # the table's layout has its own uses for these


class Axis(NamedTuple):
    """One entry of a grid: a key and its values, or keys that move together, as in `p, q`."""

    names: tuple[str, ...]
    rows: dict[tuple[Value, ...], tuple[Any, ...]]  # the labels, and what they stand for
    place: Place


class Combination(NamedTuple):
    values: dict[str, Value]  # as the models get them; one with a name may be a list
    labels: dict[str, Value]  # as the table shows them
    ranks: dict[str, int]  # each key's position on its axis
    places: dict[str, Place]


def read_axes(grid: dict[str, list[Any]], place: Place, outer: list[Axis]) -> list[Axis]:
    """The axes of `outer`, followed by those of `grid`."""
    axes = list(outer)
    for key, entries in grid.items():
        names, here = tuple(name.strip() for name in key.split(",")), (*place, key)
        taken = [name for axis in axes for name in axis.names]
        for name in names:
            if name in _RESERVED:
                remedy = (
                    "to compare models, list them under labels in `dgp` or `fit`"
                    if name != "parameter"
                    else "rename it"
                )
                raise InputError(
                    f"'{name}' cannot be a grid key, as the CSV has such a column; {remedy}.", *here
                )
            if name in taken:
                raise InputError(f"the grid has '{name}' twice; keep one.", *here)
            if len(taken) == MOST_KEYS:
                raise InputError(
                    f"the grid has over {MOST_KEYS} keys; move constants to the dgp or fit.", *place
                )
            taken.append(name)
        rows, seen = {}, set()
        for at, labels, values in _rows(names, entries, here):
            if (alike := tuple(map(comparable, labels))) in seen:
                entry = labels[0] if len(labels) == 1 else list(labels)
                raise InputError(f"{shorten(entry)} is listed twice; keep one.", *at)
            rows[labels] = values
            seen.add(alike)
        axes.append(Axis(names, rows, here))
    return axes


def _rows(
    names: tuple[str, ...], entries: list[Any], place: Place
) -> Iterator[tuple[Place, tuple[Value, ...], tuple[Any, ...]]]:
    """A plain value is its own label. Any other needs a name, as in `{low: [0.1, 0.2]}`."""
    for i, entry in enumerate(entries):
        if isinstance(entry, dict) and entry and len(names) == 1:
            if names == ("design",) and "levels" in entry:  # which would pass for a design's name
                raise InputError(
                    "a design needs a name for the table; write it as "
                    "{early: {levels: [0.5, 4], breaks: [0.37]}}, or list it under `designs`.",
                    *place,
                    i,
                )
            for label, value in entry.items():
                if value is None:
                    raise InputError(f"{label} has no value; give it one.", *place, label)
                yield (*place, label), (label,), (value,)
            continue
        row = tuple(entry) if isinstance(entry, list) and len(names) > 1 else (entry,)
        if len(row) != len(names) or not all(isinstance(v, Value) for v in row):
            single = "a number, a name, true or false, or named lists such as {low: [1, 2]}"
            wanted = f"[{', '.join(names)}]" if len(names) > 1 else single
            raise InputError(f"found {shorten(entry)}; give {wanted}.", *place, i)
        yield (*place, i), tuple(map(as_typed, row)), row


def size(axes: list[Axis]) -> int:
    return math.prod(len(axis.rows) for axis in axes)


def combinations(axes: list[Axis]) -> Iterator[Combination]:
    for rows in itertools.product(*(enumerate(axis.rows.items()) for axis in axes)):
        combination = Combination({}, {}, {}, {})
        for axis, (rank, (labels, values)) in zip(axes, rows, strict=True):
            for name, label, value in zip(axis.names, labels, values, strict=True):
                combination.values[name], combination.labels[name] = value, label
                combination.ranks[name], combination.places[name] = rank, axis.place
        yield combination
