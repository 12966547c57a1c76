"""Parts of a table that agree although the whole does not."""

import itertools
from collections.abc import Sequence
from statistics import NormalDist
from typing import Any, NamedTuple

from mcrep.explaining.matching import Candidate, Matcher
from mcrep.explaining.places import Name, place, varied_keys
from mcrep.grouping import grouped

_FEWEST_CELLS = 3
_LEVEL = 0.025  # the chance that luck makes any of a table's blocks look nearer


class Block(NamedTuple):
    where: dict[str, Any]  # the values of one or two keys
    names: list[Name]
    verdict: str = ""

    def holds(self, name: Name) -> bool:
        return self.where.items() <= place(name).items()


def every_block(names: Sequence[Name], held_out: Sequence[Name]) -> list[Block]:
    """Each value of a key, and of two keys, that has a few cells and some in each half."""
    places, keys, judging = {name: place(name) for name in names}, varied_keys(names), {*held_out}
    found: dict[frozenset[Name], Block] = {}
    for some in [*itertools.combinations(keys, 1), *itertools.combinations(keys, 2)]:
        values = {name: tuple(map(places[name].get, some)) for name in names}
        for at, inside in grouped(names, values.__getitem__).items():
            cells, judged = len({name[0] for name in inside}), sum(n in judging for n in inside)
            if None not in at and cells >= _FEWEST_CELLS and 0 < judged < len(inside):
                found.setdefault(frozenset(inside), Block(dict(zip(some, at, strict=True)), inside))
    return sorted(found.values(), key=lambda block: -len(block.names))


def passing(blocks: Sequence[Block], matcher: Matcher, chosen: Candidate) -> list[Block]:
    """Those that replicate or are explained, but for any that lies within another."""
    deviations = NormalDist().inv_cdf(1 - _LEVEL / max(len(blocks), 1))
    judging, found = {*matcher.held_out}, list[Block]()
    for block in blocks:
        if any({*block.names} <= {*larger.names} for larger in found):
            continue
        held_out = [name for name in block.names if name in judging]
        if _agrees(matcher.stated, block.names):
            # Among many small blocks, some would agree by luck.
            found += [block._replace(verdict="replicates")] * (len(block.where) == 1)
        elif (
            _agrees(chosen, block.names)
            and _agrees(chosen, held_out)
            and chosen.gaps(held_out).is_nearer(chosen.stated_gaps(held_out), deviations)
        ):
            found.append(block._replace(verdict="explained"))
    return found


def _agrees(candidate: Candidate, names: Sequence[Name]) -> bool:
    """A block is spared no misprint, and cannot pass on figures that are too noisy to judge."""
    verdicts = [candidate.lines[name].verdict for name in names if name in candidate.lines]
    return 2 * verdicts.count("agrees") > len(names) and candidate.passes(names, misprints=0)
