"""What a study found: its figures, and how its fits went."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from mcrep.spec.cells.cell import Cell
from mcrep.statistics.catalogue import Figure

_NUMBER = re.compile(r"-?\d[\d.,]*(e[-+]?\d+)?")
_MOST_KINDS = 1000  # warnings that quote their data may all differ


class Result(NamedTuple):
    """One quantity in one cell."""

    cell: Cell
    name: str
    figures: dict[str, Figure]
    se: float  # the spread of the estimates, whether or not the table shows it


class Remarks:
    """The notes and warnings of many fits, counted by their kind."""

    def __init__(self) -> None:
        self.fits = Counter[str]()  # with a remark of each kind
        self.first: dict[str, str] = {}

    def add(self, message: str) -> None:
        """Those of one fit, one a line."""
        for kind, line in {_kind(line): line for line in message.splitlines()}.items():
            self._count(kind, line, 1)

    def update(self, other: "Remarks") -> None:
        for kind, line in other.first.items():
            self._count(kind, line, other.fits[kind])

    def _count(self, kind: str, line: str, fits: int) -> None:
        if kind not in self.first and len(self.first) >= _MOST_KINDS:
            kind = ""
        self.fits[kind] += fits
        self.first.setdefault(kind, line)


def _kind(line: str) -> str:
    """A note of ours begins with a fixed phrase. A warning is known by its words."""
    head = line.partition(":")[0]
    return _NUMBER.sub("#", line) if head.endswith("Warning") else head


@dataclass(frozen=True)
class Summary:
    results: list[Result]
    statuses: dict[Cell, Counter[str]]
    messages: Counter[str]
    seconds: float  # of processor time in the cells' fits, whenever they were made
    remarks: dict[Cell, Remarks] = field(default_factory=dict)
    unvarying: int = 0  # cells whose replications all gave the same numbers
    own_intervals: bool = False  # whether a figure rests on those that an estimator gives

    @property
    def replications(self) -> list[int]:
        """Of each cell."""
        return [counts.total() for counts in self.statuses.values()]
