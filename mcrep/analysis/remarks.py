"""The notes and warnings of many fits, counted by their kind."""

import re
from collections import Counter

_NUMBER = re.compile(r"-?\d[\d.,]*(e[-+]?\d+)?")
_MOST_KINDS = 1000  # warnings that quote their data may all differ


class Remarks:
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
