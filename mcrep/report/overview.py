"""A folder's tables by paper: scores, claims and inconsistencies, each gathered across tables."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mcrep.comparison.contents import Finding, Tally
from mcrep.comparison.verdicts import VERDICTS_UNJUDGED
from mcrep.grouping import grouped
from mcrep.report.folder import Saved
from mcrep.report.naming import number, source
from mcrep.report.outcomes import outcomes
from mcrep.report.searches import flagged

_DATA = ("simulated", "real", "stand-in")


class Score(NamedTuple):
    """The outcomes in tables that share their kind of data and their reading."""

    tables: list[Saved]
    counts: Counter[str]

    @classmethod
    def of(cls, tables: list[Saved]) -> "Score":
        return cls(tables, sum(map(outcomes, tables), Counter[str]()))

    @property
    def kind(self) -> str:
        table, reduced = self.tables[0], sum(table.reduced for table in self.tables)
        flags = [table.reading, f"{reduced} reduced" * bool(reduced)]
        return table.contents.data + f" ({', '.join(filter(None, flags))})" * any(flags)

    @property
    def unjudged(self) -> str:
        if not any(+self.counts):
            return "no published figures"
        return ", ".join(f"{n:,} {kind}" for kind in VERDICTS_UNJUDGED if (n := self.counts[kind]))


class InconsistencyAcross(NamedTuple):
    says: str
    tables: list[Saved]
    tallies: list[Tally]
    arithmetic: list[str]
    fault: bool


@dataclass(frozen=True)
class Paper:
    citation: str
    name: str  # as most sources of its tables give it
    stem: str  # of its page
    tables: list[Saved]

    @property
    def main(self) -> list[Saved]:
        """Each spec's default reading, or else another; on its own data, or else on a stand-in."""

        def rank(table: Saved) -> tuple[bool, ...]:
            searched = table.contents.choices.chosen_by_search
            return table.contents.data == "stand-in", table.reading is not None, searched

        return [min(runs, key=rank) for runs in grouped(self.tables, lambda t: t.spec).values()]

    @property
    def totals(self) -> list[Score]:
        groups = grouped(self.main, lambda table: (table.contents.data, table.reading))
        order = sorted(groups, key=lambda key: (_DATA.index(key[0]), key[1] or ""))
        return [Score.of(groups[key]) for key in order]

    @property
    def scores(self) -> list[Score]:
        return [Score.of([table]) for table in self.tables]

    @property
    def searched(self) -> list[Saved]:
        return [table for table in self.tables if table.search]

    @property
    def claims(self) -> dict[str, list[tuple[Saved, Finding]]]:
        tests = [(table, found) for table in self.tables for found in table.contents.findings]
        return grouped(tests, lambda test: test[1].says)

    @property
    def readings(self) -> dict[tuple[str | None, str], list[Saved]]:
        """By their name and what they change, which may differ from table to table."""
        named = (table for table in self.tables if table.reading)
        return grouped(named, lambda table: (table.reading, " ".join(table.contents.choices.notes)))

    @property
    def inconsistencies(self) -> list[InconsistencyAcross]:
        """A published table counts once, however many readings of it were run."""
        checks = [(table, check) for table in self.main for check in table.contents.inconsistencies]
        found = []
        for says, group in grouped(checks, lambda check: check[1].says).items():
            tallies = grouped((t for _, check in group for t in check.tallies), lambda t: t.what)
            summed = [
                Tally(hits=sum(t.hits for t in same), total=sum(t.total for t in same), what=what)
                for what, same in tallies.items()
            ]
            worked = [f"{number(t)}. {line}" for t, check in group for line in check.arithmetic]
            fault = all(check.arithmetic_fault for _, check in group)
            found.append(InconsistencyAcross(says, [t for t, _ in group], summed, worked, fault))
        return found

    def notes(self, table: Saved) -> list[str]:
        """Under the paper's one name, though the table may have been run under another."""
        notes, name = table.contents.notes, source(table)[0]
        if name:
            notes = [note.replace(f"Against {name},", f"Against {self.name},") for note in notes]
        return [flagged(note) for note in notes]


def papers(tables: Sequence[Saved]) -> list[Paper]:
    groups = grouped(tables, lambda table: table.contents.paper)
    found: list[Paper] = []
    for citation, members in sorted(groups.items(), key=lambda item: not item[0]):
        names = [name for table in members if (name := source(table)[0])]
        name = max(names, key=names.count, default=citation or "Tables that cite no paper")
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
        stem = "-".join(re.findall("[a-z0-9]+", plain))[:60].rstrip("-") or "paper"
        while any(stem == paper.stem for paper in found):
            stem += f"-{len(found) + 1}"
        found.append(Paper(citation, name, stem, members))
    return found
