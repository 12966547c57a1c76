"""A folder's tables by paper: scores, claims and inconsistencies, each gathered across tables."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mcrep.analysis.verdicts import VERDICTS_UNJUDGED
from mcrep.grouping import grouped
from mcrep.report.conclusions import FATES, Conclusion
from mcrep.report.contents import Tally
from mcrep.report.folder import Saved
from mcrep.report.naming import number, source
from mcrep.report.outcomes import OUTCOMES, outcomes

_DATA = ("simulated", "real", "stand-in")


class Score(NamedTuple):
    """The outcomes in tables that share their kind of data and their reading."""

    tables: list[Saved]
    counts: Counter[str]

    @property
    def kind(self) -> str:
        table, reduced = self.tables[0], sum(table.reduced for table in self.tables)
        flags = [table.reading, f"{reduced} reduced" * bool(reduced)]
        return table.dossier.data + f" ({', '.join(filter(None, flags))})" * any(flags)

    @property
    def judged(self) -> dict[str, int]:
        return {outcome: self.counts[outcome] for outcome in OUTCOMES}

    @property
    def unjudged(self) -> str:
        if not any(+self.counts):
            return "no published figures"
        return ", ".join(f"{n:,} {kind}" for kind in VERDICTS_UNJUDGED if (n := self.counts[kind]))


class AuditAcross(NamedTuple):
    says: str
    tables: list[str]
    tallies: list[Tally]
    arithmetic: list[str]


@dataclass(frozen=True)
class Paper:
    citation: str
    name: str  # as the sources of its tables give it, if they agree
    stem: str  # of its page
    tables: list[Saved]

    @property
    def main(self) -> list[Saved]:
        """Each spec's default reading, or else another; on its own data, or else on a stand-in."""

        def rank(table: Saved) -> tuple[bool, ...]:
            searched = table.dossier.choices.chosen_by_search
            return table.dossier.data == "stand-in", table.reading is not None, searched

        return [min(runs, key=rank) for runs in grouped(self.tables, lambda t: t.spec).values()]

    @property
    def totals(self) -> list[Score]:
        groups = grouped(self.main, lambda table: (table.dossier.data, table.reading))
        order = sorted(groups, key=lambda key: (_DATA.index(key[0]), key[1] or ""))
        return [self._score(groups[key]) for key in order]

    @property
    def scores(self) -> list[Score]:
        return [self._score([table]) for table in self.tables]

    def _score(self, tables: list[Saved]) -> Score:
        return Score(tables, sum((outcomes(t, self.tables) for t in tables), Counter[str]()))

    @property
    def searched(self) -> list[Saved]:
        return [table for table in self.tables if table.search]

    @property
    def conclusions(self) -> list[Conclusion]:
        """Those that survive come first."""
        tests = [(table, found) for table in self.tables for found in table.dossier.findings]
        found = [Conclusion(*item) for item in grouped(tests, lambda test: test[1].says).items()]
        return sorted(found, key=lambda conclusion: list(FATES).index(conclusion.fate))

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
    found: list[Paper] = []
    for citation, members in sorted(groups.items(), key=lambda item: not item[0]):
        names = {source(table)[0] for table in members}
        name = (names.pop() if len(names) == 1 else "") or citation or "Tables that cite no paper"
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
        stem = "-".join(re.findall("[a-z0-9]+", plain))[:60].rstrip("-") or "paper"
        while any(stem == paper.stem for paper in found):
            stem += f"-{len(found) + 1}"
        found.append(Paper(citation, name, stem, members))
    return found
