"""Where each figure stands in a table."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from mcrep.spec.cells.selection import address
from mcrep.tables.lines import Line

Name = tuple[frozenset[tuple[str, object]], str, str]  # a cell's keys, a parameter and a statistic
Lines = Mapping[Name, Line]


def by_name(lines: Sequence[Line]) -> dict[Name, Line]:
    return {(address(line.cell.keys), line.parameter, line.statistic): line for line in lines}


def place(name: Name) -> dict[str, Any]:
    keys = sorted(name[0], key=lambda item: item[0])
    return dict(keys, parameter=name[1], statistic=name[2])


def varied_keys(names: Iterable[Name]) -> list[str]:
    """The keys of their places that tell some of these figures apart."""
    places = [place(name) for name in names]
    keys = dict.fromkeys(key for at in places for key in at)
    return [key for key in keys if len({at.get(key) for at in places}) > 1]


def heading(line: Line) -> str:
    """A statistic's name within a sentence."""
    words = line.figure.of.heading if line.figure.of else line.statistic.replace("_", " ")
    return words if words[:2].isupper() else words[0].lower() + words[1:]
