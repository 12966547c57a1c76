"""The combinations of a grid's values."""

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from mcrep.errors import InputError, shorten
from mcrep.spec.document import Place

Value = int | float | str
# The CSV and the table layout have their own uses for these.
_RESERVED = (
    "dgp",
    "model",
    "parameter",
    "statistic",
    "value",
    "mcse",
    "n",
    "published",
    "z",
    "verdict",
)


class Axis(NamedTuple):
    """One entry of a grid: a key and its values, or keys that move together, as in `p, q`."""

    names: tuple[str, ...]
    rows: list[tuple[Value, ...]]
    place: Place


class Combination(NamedTuple):
    values: dict[str, Value]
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
                    if name in ("dgp", "model")
                    else f"rename it, to {name.upper()} for instance"
                )
                raise InputError(
                    f"'{name}' cannot be a grid key, as the CSV has such a column; {remedy}.", *here
                )
            if name in taken:
                raise InputError(f"the grid has '{name}' twice; keep one.", *here)
            taken.append(name)
        rows: dict[tuple[Value, ...], None] = {}
        for i, entry in enumerate(entries):
            row = tuple(entry) if isinstance(entry, list) and len(names) > 1 else (entry,)
            if len(row) != len(names) or any(type(v) not in (int, float, str) for v in row):
                wanted = f"[{', '.join(names)}]" if len(names) > 1 else "a number or a name"
                raise InputError(f"found {shorten(entry)}; give {wanted}.", *here, i)
            if row in rows:
                raise InputError(f"{shorten(entry)} is listed twice; keep one.", *here, i)
            rows[row] = None
        axes.append(Axis(names, list(rows), here))
    return axes


def size(axes: list[Axis]) -> int:
    return math.prod(len(axis.rows) for axis in axes)


def combinations(axes: list[Axis]) -> Iterator[Combination]:
    for ranks in itertools.product(*(range(len(axis.rows)) for axis in axes)):
        combination = Combination({}, {}, {})
        for axis, rank in zip(axes, ranks, strict=True):
            for name, value in zip(axis.names, axis.rows[rank], strict=True):
                combination.values[name], combination.ranks[name] = value, rank
                combination.places[name] = axis.place
        yield combination
