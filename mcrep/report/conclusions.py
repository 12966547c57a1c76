"""Whether a paper's claim survives: its verdicts in every table and reading, in a sentence."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from mcrep.grouping import grouped
from mcrep.report.contents import Finding
from mcrep.report.folder import Saved
from mcrep.report.naming import names
from mcrep.spec.loading.changes import listing

Test = tuple[Saved, Finding]
# What is said of one claim and of several.
FATES = {
    "survives": ("survives", "survive"),
    "depends": ("depends on the procedure", "depend on the procedure"),
    "mixed": ("holds only in part", "hold only in part"),
    "fails": ("is not borne out", "are not borne out"),
    "undecided": ("remains undecided", "remain undecided"),
    "stand-in": ("could be tested only on stand-in data",) * 2,
}
_VERBS = {
    "holds": "holds",
    "mixed": "is mixed",
    "fails": "fails",
    "undecided": "is undecided",
    "not tested": "was not tested",
}
_DECIDED = {"holds", "mixed", "fails"}


class Conclusion(NamedTuple):
    says: str
    tests: list[Test]

    @property
    def fate(self) -> str:
        if not (tests := self._on_own_data):
            return "stand-in"
        if any(len(_decided(same)) > 1 for same in grouped(tests, lambda t: t[0].spec).values()):
            return "depends"
        # A reading that was chosen for matching the paper is no evidence by itself.
        if not _decided([t for t in tests if not t[0].dossier.choices.chosen_by_search]):
            return "undecided"
        found = _decided(tests)
        return "survives" if found == {"holds"} else "fails" if found == {"fails"} else "mixed"

    @property
    def sentence(self) -> str:
        return self.says + "." * self.says[-1:].isalnum()

    @property
    def label(self) -> str:
        return "Only on stand-in data" if self.fate == "stand-in" else _label(self.fate)

    @property
    def reasons(self) -> str:
        """The first reading's verdicts, and those of each other that gives different ones."""
        tests = sorted(self._on_own_data or self.tests, key=lambda test: _rank(test[0]))
        first, *others = grouped(tests, lambda test: test[0].reading).values()
        verdicts = {table.spec: found.verdict for table, found in first}
        differing = [o for o in others if any(verdicts.get(t.spec) != f.verdict for t, f in o)]
        opening = f"Under {_reading(first)} it" if differing or first[0][0].reading else "It"
        sentences = [f"{opening} {_verdicts(first)}{_counts(first) * (self.fate != 'depends')}."]
        sentences += [f"Under {_reading(other)} it {_verdicts(other)}." for other in differing]
        alike = [  # a reading speaks only for the tables that have it
            _reading(o)
            + f" (in {names([t for t, _ in o], readings=False)})" * (len(o) < len(first))
            for o in others
            if o not in differing
        ]
        if alike:
            same = f"The verdicts of {_reading(first)} stay" if differing else "The verdicts stay"
            sentences.append(f"{same} the same under {listing(alike)}.")
        return " ".join(sentences)

    @property
    def _on_own_data(self) -> list[Test]:
        return [test for test in self.tests if test[0].dossier.data != "stand-in"]


def capital(words: str) -> str:
    return words[:1].upper() + words[1:]


def _label(fate: str) -> str:
    return capital(FATES[fate][0].removeprefix("is ").removeprefix("remains "))


def _decided(tests: Sequence[Test]) -> set[str]:
    return _DECIDED.intersection(found.verdict for _, found in tests)


def _rank(table: Saved) -> tuple[bool, bool]:
    return table.reading is not None, not table.dossier.choices.chosen_by_search


def _reading(tests: Sequence[Test]) -> str:
    table = tests[0][0]
    if table.reading is None:
        return "the default reading"
    unsaid = table.dossier.choices.chosen_by_search and table.reading != "searched"
    return f"the reading \u201c{table.reading}\u201d" + " (chosen by search)" * unsaid


def _verdicts(tests: Sequence[Test]) -> str:
    parts = [
        f"{verb} in {names(tables, readings=False)}"
        for verdict, verb in _VERBS.items()
        if (tables := [table for table, found in tests if found.verdict == verdict])
    ]
    return ", and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))


def _counts(tests: Sequence[Test]) -> str:
    """Why it does not simply hold, and whether the paper's own figures say otherwise."""
    if not _decided(tests) - {"holds"}:
        return ""
    rows = [row for _, found in tests for row in found.comparisons]
    if len(rows) == 1:
        rule = next(found.rule for _, found in tests if found.comparisons)
        return f". The test is this: {rule} We find {rows[0][1]}, set against {rows[0][2]}"
    counts = Counter(row[-1] for row in rows)
    clearly = "clearly " * any(table.dossier.data == "simulated" for table, _ in tests)
    words = f". Of {len(rows):,} comparisons, we find {counts['for']:,} {clearly}for it"
    words += f" and {counts['against']:,} {clearly}against"
    if printed := [found.in_print.split(" of ") for _, found in tests if found.in_print]:
        hits, total = (sum(map(int, column)) for column in zip(*printed, strict=True))
        words += f"; the printed figures satisfy {hits:,} of {total:,}"
    return words
