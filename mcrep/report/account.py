"""A paper's results in one paragraph. Every sentence follows from its tables and searches."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from mcrep.grouping import grouped
from mcrep.report.conclusions import FATES, capital
from mcrep.report.folder import Saved
from mcrep.report.naming import names
from mcrep.report.outcomes import is_choice
from mcrep.report.overview import Paper
from mcrep.report.searches import Found

_Searched = tuple[Saved, Found]
_KINDS = {"simulated": "simulation results", "real": "results on real data"}
_MOST, _STRAYS = 0.75, 0.05  # shares of a table's figures
_FEWEST_IN_A_PART, _STANDS_OUT = 20, 0.25


def account(paper: Paper) -> str:
    judged = [table for table in paper.main if _judged(table.verdicts)]
    sentences: list[str] = []
    for data in _KINDS:
        if tables := [table for table in judged if table.dossier.data == data]:
            sentences += [*_agreement(tables), *_causes(tables, paper)]
    sentences += [*_unjudged(paper, judged), *_conclusions(paper)]
    return " ".join(map(capital, sentences))


def readings(paper: Paper) -> str:
    """What the readings change that its conclusions name, but for one that `account` describes."""
    others = [
        table
        for table in paper.tables
        if table.reading
        and table.dossier.findings
        and not any(is_choice(table, main) for main in paper.main)
    ]
    sentences = []
    for name, tables in grouped(others, lambda table: table.reading).items():
        notes = " ".join(dict.fromkeys(n for table in tables for n in table.dossier.choices.notes))
        if notes:
            rest = notes.removeprefix("This reading")
            sentences.append(f"The reading \u201c{name}\u201d{': ' * (rest == notes)}{rest}")
    return " ".join(sentences)


def _judged(counts: Counter[str]) -> int:
    return counts["agrees"] + counts["differs"] + counts["inconclusive"]


def _verb(count: int, one: str, several: str) -> str:
    return one if count == 1 else several


def _clauses(parts: Iterable[str]) -> str:
    """Joined with commas, even if their numbers have some."""
    *first, last = filter(None, parts)
    return f"{', '.join(first)} and {last}" if first else last


def _total(tables: Sequence[Saved]) -> Counter[str]:
    return sum((table.verdicts for table in tables), Counter[str]())


def _share(counts: Counter[str]) -> float:
    return counts["agrees"] / _judged(counts)


def _agreeing(counts: Counter[str]) -> str:
    return f"{counts['agrees']:,} of {_judged(counts):,}"


def _agreement(tables: Sequence[Saved]) -> Iterator[str]:
    counts, data = _total(tables), tables[0].dossier.data
    agree, differ, noisy = (counts[word] for word in ("agrees", "differs", "inconclusive"))
    parts = [
        (f"{agree:,} {_verb(agree, 'agrees', 'agree')}" if agree else "none agrees") + " with ours",
        f"{differ:,} {_verb(differ, 'differs', 'differ')}" if differ else "none differs",
        f"{noisy:,} {_verb(noisy, 'is', 'are')} too noisy to judge" * bool(noisy),
    ]
    caveat = ", though our copy of the data may not be the paper's" * bool(
        data == "real" and differ
    )
    yield (
        f"{names(tables)} {_verb(len(tables), 'prints', 'print')} {_judged(counts):,} "
        f"{_KINDS[data]} that we can compare. Of these, {_clauses(parts)}{caveat}."
    )
    whole = [table for table in tables if _replicates(table)]
    rest = [table for table in tables if table not in whole]
    if whole:
        count = f" ({_agreeing(_total(whole))} figures)" * bool(rest)
        yield f"{names(whole)} {_verb(len(whole), 'replicates', 'replicate')}{count}."
    most = [table for table in rest if _share(table.verdicts) >= _MOST]
    if most and len(most) < len(tables):
        yield f"Most figures agree in {names(most)} ({_agreeing(_total(most))})."
    elif rest and data == "simulated":
        yield from _best_part(rest)


def _replicates(table: Saved) -> bool:
    """A search allows for stray figures, but may have been too small to see the table's."""
    counts = table.verdicts
    allowed = _STRAYS if table.search and table.search.found.verdict == "replicates" else 0
    return counts["differs"] <= allowed * _judged(counts) and _share(counts) > 0.5


def _best_part(tables: Sequence[Saved]) -> Iterator[str]:
    """The rows that share a key's value and agree far more than the rest, if any do."""
    parts: dict[str, Counter[str]] = {}
    for table in tables:
        places = ("", f"in {names([table])} ") if len(tables) > 1 else ("",)
        for key in table.keys:
            if len({row[key] for row in table.rows}) > 1:
                for row, place in itertools.product(table.rows, places):
                    if row[key]:
                        part = parts.setdefault(f"{place}where {key} = {row[key]}", Counter())
                        part[row["verdict"]] += 1
    usual = _share(_total(tables))
    leads = {
        place: (_share(counts) - usual) * math.sqrt(_judged(counts))
        for place, counts in parts.items()
        if _judged(counts) >= _FEWEST_IN_A_PART and _share(counts) >= usual + _STANDS_OUT
    }
    if leads:
        best = max(leads, key=lambda place: leads[place])
        yield f"They agree more often {best} ({_agreeing(parts[best])})."


def _causes(judged: Sequence[Saved], paper: Paper) -> Iterator[str]:
    left = [table for table in judged if table.verdicts["differs"] and not _replicates(table)]
    searched = [(t, t.search.found) for t in left if t.search and t.search.found.options]
    for group in grouped(searched, lambda s: frozenset([s[0].stem, *s[1].shared_with])).values():
        yield from _search(group, paper)
    if others := [table for table in left if not any(table is t for t, _ in searched)]:
        yield f"We have not searched for the cause of the differences in {names(others)}."


def _search(group: Sequence[_Searched], paper: Paper) -> Iterator[str]:
    """Of tables that shared one choice."""
    if blind := [table for table, found in group if found.verdict == "replicates"]:
        yield f"The search of {names(blind)} found no difference, as a whole, to explain."
    if not (group := [one for one in group if one[1].verdict != "replicates"]):
        return
    tables = [table for table, _ in group]
    explained = [one for one in group if one[1].verdict == "explained"]
    nearer = [one for one in group if one[1].reading and one[1].verdict != "explained"]
    no_nearer = [table for table, found in group if not found.reading]
    if len(no_nearer) == len(group):
        tried = _items(_phrases(group, chosen=None))
        yield f"A search found no explanation of {names(tables)} in what it tried: {tried}."
        return
    chosen = [
        f"in {names(having)}, " * (len(having) < len(tables)) + phrase
        for phrase, having in _phrases(group, chosen=True).items()
    ]
    yield f"For {names(tables)}, a search chose this procedure: {_items(chosen)}."
    distance = "of the distance to the printed figures, in cells that did not choose it"
    if explained:
        yield (
            f"It produces figures like those of {names([t for t, _ in explained])}, and closes "
            f"{_closed(explained)} {distance}."
        )
    shortfalls = []
    if nearer:
        measure = "of that distance" if explained else f"{distance},"
        shortfalls.append(
            f"closes only {_closed(nearer)} {measure} in {names([t for t, _ in nearer])}"
        )
    if no_nearer:
        shortfalls.append(f"is no nearer, beyond noise, in {names(no_nearer)}")
    if count := len(nearer) + len(no_nearer):
        rest = _verb(count, "that table remains", "these remain")
        yield f"It {', and '.join(shortfalls)}, so {rest} unexplained."
    reruns = [(t, other) for t in tables for other in paper.tables if is_choice(other, t)]
    if whole := [(table, other) for table, other in reruns if not other.reduced]:
        before, after = ([pair[side] for pair in whole] for side in (0, 1))
        yield (  # to be near is not to agree
            f"With that procedure, the figures that agree in {names(before)} go from "
            f"{_total(before)['agrees']:,} to {_agreeing(_total(after))}."
        )
    if passed := [p for p in _phrases(group, chosen=False) if p not in _phrases(group, True)]:
        yield f"The search tried and passed over the following: {_items(passed)}."
    yield "This shows what produces such figures, and not what the authors did."


def _items(phrases: Iterable[str]) -> str:
    *first, last = phrases
    return f"{'; '.join(first)}; and {last}" if first else last


def _phrases(group: Sequence[_Searched], chosen: bool | None) -> dict[str, list[Saved]]:
    """The options that were chosen, were not, or either, each with the tables that have it."""
    having: dict[str, list[Saved]] = {}
    for table, found in group:
        for doubt, taken in found.options.items():
            unworded = f"{doubt} = {taken}" if taken != "stated" else f"other options of {doubt}"
            options = {taken if taken != "stated" else "": unworded}
            for option, phrase in table.dossier.choices.phrases.get(doubt, options).items():
                if chosen in (None, option == taken):
                    having.setdefault(phrase, []).append(table)
    return having


def _closed(group: Sequence[_Searched]) -> str:
    """Rounded down, so that less than half never reads as half."""
    shares = sorted(int(100 * (found.closed or 0)) for _, found in group)
    return f"{shares[0]}%" + f" to {shares[-1]}%" * (shares[-1] > shares[0])


def _unjudged(paper: Paper, judged: Sequence[Saved]) -> Iterator[str]:
    others = [table for table in paper.main if not any(table is one for one in judged)]
    if stand_ins := [table for table in others if table.dossier.data == "stand-in"]:
        which = _verb(len(stand_ins), "its", "their")
        yield (
            f"We lack the series behind {names(stand_ins).replace(' (stand-in)', '')} and ran "
            f"others in their place, so {which} figures are not judged."
        )
    if unprinted := [table for table in others if table.dossier.data != "stand-in"]:
        yield f"There are no published figures to judge in {names(unprinted)}."


def _conclusions(paper: Paper) -> Iterator[str]:
    counts = Counter(conclusion.fate for conclusion in paper.conclusions)
    parts = [f"{n:,} {_verb(n, *verbs)}" for fate, verbs in FATES.items() if (n := counts[fate])]
    if counts.total() == 1:
        yield f"The one conclusion that we examined {parts[0].partition(' ')[2]}."
    elif len(parts) == 1:
        yield f"The {counts.total():,} conclusions that we examined {parts[0].partition(' ')[2]}."
    elif parts:
        yield f"Of the {counts.total():,} conclusions that we examined, {_clauses(parts)}."
