"""Which cells choose a combination and which judge it, and which few stand in for them at first."""

from collections import Counter
from collections.abc import Collection, Hashable, Sequence
from typing import NamedTuple

from mcrep.cache.keys import digest
from mcrep.grouping import grouped
from mcrep.spec.cells.cell import Cell

_FEWEST_SERIES = 4


class Halves(NamedTuple):
    choosing: list[Cell]
    held_out: list[Cell]


def series_of(cell: Cell) -> str:
    return digest(cell.process.description())


def halve(cells: Sequence[Cell], parts: Sequence[Collection[Cell]]) -> Halves:
    """Like a chessboard, so that each value of each key is on both sides.

    Cells fitted to the same series share their luck, so they stay together. That yields only if
    there are few series, or if one of these `parts` of the table would then miss a half.
    """
    series = list(grouped(cells, series_of).values())
    # Each dgp is split by itself, so that the tables that share one split it alike.
    of_each_dgp = grouped(series, lambda group: group[0].keys.get("dgp")).values()
    splits = [[_alternate(groups) for groups in of_each_dgp], [_alternate(series)]]
    for split in splits if len(series) >= _FEWEST_SERIES else ():
        halves = Halves(*([cell for dealt in split for cell in dealt[side]] for side in (0, 1)))
        if 3 * min(map(len, halves)) >= len(cells) and all(_in_both(p, halves) for p in parts):
            return halves
    halves = _alternate([[cell] for cell in cells])
    missed = {cell for part in parts if not _in_both(part, halves) for cell in part}
    return _alternate([[cell] for cell in sorted(cells, key=lambda cell: cell not in missed)])


def _in_both(part: Collection[Cell], halves: Halves) -> bool:
    counts = [sum(cell in part for cell in half) for half in halves]
    return all(counts) or sum(counts) < 2


def _alternate(groups: Sequence[Sequence[Cell]]) -> Halves:
    halves, lead = Halves([], []), Counter[Hashable]()  # of the choosing half, in each key's value
    for group in groups:
        values = {item for cell in group for item in cell.keys.items()}
        side = int(sum(lead[value] for value in values) > 0)
        halves[side].extend(group)
        lead.update(dict.fromkeys(values, -1 if side else 1))
    return halves


def spread(cells: Sequence[Cell], count: int) -> list[Cell]:
    """So many of the cells, with each key's values as evenly as can be. Fewer are among more."""
    if count >= len(cells):
        return list(cells)
    kinds = Counter(key for key, _ in {item for cell in cells for item in cell.keys.items()})
    left, taken, uses = list(cells), set(), Counter[Hashable]()
    for _ in range(count):
        cell = min(left, key=lambda c: sum(uses[item] * kinds[item[0]] for item in c.keys.items()))
        left.remove(cell)
        taken.add(cell)
        uses.update(cell.keys.items())
    return [cell for cell in cells if cell in taken]
