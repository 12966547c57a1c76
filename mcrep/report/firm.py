"""The findings that a referee can quote, chosen by rule from the stored results."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mcrep.comparison.contents import Tally
from mcrep.grouping import grouped
from mcrep.report.folder import Saved
from mcrep.report.overview import Paper
from mcrep.report.searches import Agreement

MOST = 6  # on the front page
_KINDS = ("arithmetic fault", "explained", "block explained", "replicates", "all agree")
_STRAYS = 0.05  # of a table's figures


class Firm(NamedTuple):
    kind: str
    paper: Paper
    places: list[tuple[Saved, str]]  # each table, and its block if it is not the whole
    phrases: Sequence[str]  # the choice, or the fault
    agree: Agreement | None = None
    tallies: Sequence[Tally] = ()
    rivals: bool = False

    @property
    def strength(self) -> int:
        """The printed figures, or rows, that it accounts for."""
        if self.agree:
            return self.agree.chosen - self.agree.stated * bool(self.phrases)
        return max((tally.hits for tally in self.tallies), default=0)


def firm(papers: Sequence[Paper], most: int | None = None) -> list[Firm]:
    """Strongest first. The kinds take turns for the places, so that none crowds out the rest."""
    found = [one for paper in papers for one in (*_faults(paper), *_passes(paper))]
    found.sort(key=lambda one: (_KINDS.index(one.kind), -one.strength))
    kinds = grouped(range(len(found)), lambda i: found[i].kind).values()
    turns = sorted((turn, i) for alike in kinds for turn, i in enumerate(alike))
    return [found[i] for i in sorted(i for _, i in turns[:most])]


def _faults(paper: Paper) -> Iterator[Firm]:
    for check in paper.inconsistencies:
        if check.fault:
            places = [(table, "") for table in check.tables]
            yield Firm("arithmetic fault", paper, places, [check.says], tallies=check.tallies)


class _Pass(NamedTuple):
    kind: str
    choice: Sequence[str]
    place: tuple[Saved, str]
    agree: Agreement
    rivals: bool = False


def _passes(paper: Paper) -> Iterator[Firm]:
    """Tables that pass in the same way make one finding."""
    full = [t for t in paper.main if not t.reduced and not t.contents.choices.chosen_by_search]
    # Where most figures are too noisy to agree, a pass says little.
    passes = [one for t in full for one in _of_table(t) if one.agree.chosen > one.agree.of / 2]
    for (kind, choice), alike in grouped(passes, lambda one: (one.kind, (*one.choice,))).items():
        agree = Agreement(
            stated=sum(one.agree.stated for one in alike),
            chosen=sum(one.agree.chosen for one in alike),
            of=sum(one.agree.of for one in alike),
        )
        places, rivals = [one.place for one in alike], any(one.rivals for one in alike)
        yield Firm(kind, paper, places, choice, agree, rivals=rivals)


def _of_table(table: Saved) -> Iterator[_Pass]:
    found, stated, whole = table.found, table.verdicts["agrees"], (table, "")
    own = Agreement(stated=stated, chosen=stated, of=table.judged)
    if not found:
        if table.verdict == "all agree":
            yield _Pass(table.verdict, [], whole, own)
    elif found.verdict == "replicates":
        # With more replications than the search, the table may see differences that it missed.
        if stated >= found.agree.stated - _STRAYS * table.judged:
            yield _Pass(found.verdict, [], whole, own)
    elif found.verdict == "explained":
        agree = found.agree.model_copy(update={"stated": stated})
        yield _Pass(found.verdict, found.choice, whole, agree, bool(found.rivals))
    else:  # blocks may overlap, so one stands for each choice
        for alike in grouped(found.explained_blocks, lambda block: (*block.choice,)).values():
            best = max(alike, key=lambda block: block.agree.chosen - block.agree.stated)
            yield _Pass("block explained", best.choice, (table, best.where), best.agree)
