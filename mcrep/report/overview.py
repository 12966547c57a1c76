"""A folder's tables by paper: scores, claims and inconsistencies, each gathered across tables."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mcrep.analysis.verdicts import VERDICTS_UNJUDGED
from mcrep.grouping import grouped
from mcrep.report.contents import Finding, Tally
from mcrep.report.folder import Saved

_DATA = ("simulated", "real", "stand-in")


class Score(NamedTuple):
    """The verdicts of tables that share their kind of data and their reading."""

    tables: list[Saved]

    @property
    def verdicts(self) -> Counter[str]:
        return sum((table.verdicts for table in self.tables), Counter[str]())

    @property
    def share(self) -> str:
        """Of the figures that could be judged, those that agree; never rounded to all or none."""
        agree, differ = self.verdicts["agrees"], self.verdicts["differs"]
        if not agree + differ:
            return ""
        percent = round(100 * agree / (agree + differ))
        return f"{min(max(percent, agree > 0), 100 - (differ > 0)):d}%"

    @property
    def unjudged(self) -> str:
        if not any(self.verdicts):
            return "no published figures"
        return ", ".join(
            f"{n:,} {kind}" for kind in VERDICTS_UNJUDGED if (n := self.verdicts[kind])
        )

    @property
    def reduced(self) -> int:
        return sum(table.reduced for table in self.tables)


class ClaimAcross(NamedTuple):
    says: str
    tests: list[tuple[Saved, Finding]]

    def verdicts(self, default: bool) -> dict[str, list[Saved]]:
        """The tables that gave each verdict, in the default reading or in the others."""
        tests = [test for test in self.tests if (test[0].reading is None) == default]
        groups = grouped(tests, lambda test: test[1].verdict)
        return {verdict: [table for table, _ in group] for verdict, group in groups.items()}


class AuditAcross(NamedTuple):
    says: str
    tables: list[str]
    tallies: list[Tally]
    arithmetic: list[str]


@dataclass(frozen=True)
class Paper:
    citation: str
    tables: list[Saved]

    @property
    def name(self) -> str:
        """As the sources of its tables give it, if they agree."""
        names = {_source(table)[0] for table in self.tables}
        return (names.pop() if len(names) == 1 else "") or self.citation or "Other studies"

    @property
    def totals(self) -> list[Score]:
        groups = grouped(self.tables, lambda table: (table.dossier.data, table.reading))
        order = sorted(groups, key=lambda key: (_DATA.index(key[0]), key[1] or ""))
        return [Score(groups[key]) for key in order]

    @property
    def scores(self) -> list[Score]:
        return [Score([table]) for table in self.tables]

    @property
    def claims(self) -> list[ClaimAcross]:
        tests = [(table, found) for table in self.tables for found in table.dossier.findings]
        return [ClaimAcross(*item) for item in grouped(tests, lambda test: test[1].says).items()]

    @property
    def audits(self) -> list[AuditAcross]:
        """A published table counts once, however many readings of it were run."""
        once = [tables[0] for tables in grouped(self.tables, lambda table: table.spec).values()]
        checks = [(number(table), audit) for table in once for audit in table.dossier.audits]
        found = []
        for says, group in grouped(checks, lambda check: check[1].says).items():
            tallies = grouped((t for _, audit in group for t in audit.tallies), lambda t: t.what)
            summed = [
                Tally(hits=sum(t.hits for t in same), total=sum(t.total for t in same), what=what)
                for what, same in tallies.items()
            ]
            worked = [f"{name}. {line}" for name, audit in group for line in audit.arithmetic]
            found.append(AuditAcross(says, [name for name, _ in group], summed, worked))
        return found


def papers(tables: Sequence[Saved]) -> list[Paper]:
    groups = grouped(tables, lambda table: table.dossier.paper)
    return [Paper(*item) for item in sorted(groups.items(), key=lambda item: not item[0])]


def number(table: Saved) -> str:
    """Such as `Table 3`; the spec's name if it names no paper."""
    return (table.dossier.paper and _source(table)[1]) or table.spec


def numbers(tables: Sequence[str]) -> str:
    """Such as `Tables 3, 4`."""
    if len(tables) > 1 and all(table.startswith("Table ") for table in tables):
        return "Tables " + ", ".join(table.removeprefix("Table ") for table in tables)
    return ", ".join(tables)


def name(table: Saved) -> str:
    return number(table) + _flags(table)


def names(tables: Sequence[Saved]) -> str:
    groups = grouped(tables, _flags).items()
    return ", ".join(numbers([*map(number, alike)]) + flags for flags, alike in groups)


def _flags(table: Saved) -> str:
    """Whatever sets it apart from a full run of the default reading on the paper's data."""
    stand_in = table.dossier.data == "stand-in"
    flags = [table.reading, "stand-in" * stand_in, "reduced" * table.reduced]
    return f" ({', '.join(filter(None, flags))})" * any(flags)


def _source(table: Saved) -> tuple[str, str]:
    paper, comma, rest = table.dossier.source.rpartition(", Table ")
    return (paper, f"Table {rest}") if comma and table.dossier.paper else ("", "")
