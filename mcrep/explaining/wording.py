"""A search's finding in a few sentences, none of which says more than its test showed."""

from collections.abc import Mapping
from typing import Any

from mcrep.explaining.distance import is_judged, strays
from mcrep.explaining.verdict import Judgement
from mcrep.spec.form.changes import listing
from mcrep.text import describe

_MOST_RIVALS = 3


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def where(judged: Judgement, keys: Mapping[str, Any]) -> str:
    """In the order of the spec's own keys."""
    study = judged.trials.case.stated
    order = dict.fromkeys([*(key for cell in study.cells for key in cell.keys), *keys])
    return describe(keys, order, study.layout.labels)


def summary(judged: Judgement) -> str:
    trials, verdict, choice = judged.trials, judged.verdict, listing(judged.winner.phrases)
    count = counted(len(trials.choosing) - len(trials.failed), "combination")
    searched = f"{count} and the slips of printing"
    sentences = {
        "replicates": "As stated, the spec agrees with the printed table, within noise.",
        "explained": f"Of {searched}, the search chose {choice}. That agrees with the printed "
        "table, also in the cells that did not choose it.",
        "partly": f"Of {searched}, the search chose {choice}. That closes "
        f"{int(100 * judged.closed)}% of the distance in the cells that did not choose it, and "
        "what is left is beyond chance. "
        + ("Unless a rival is the cause, something" if judged.rivals else "Something")
        + " not on the list is at work, and the chosen options may only stand in for it.",
        "unexplained": f"No explanation of the whole table was found in {searched}. "
        + (
            f"The search chose {choice}, which is not nearer beyond noise in the held-out cells."
            if choice
            else "The search keeps the stated spec."
        ),
    }
    return " ".join(filter(None, [sentences[verdict], *_caveats(judged)]))


def _caveats(judged: Judgement) -> list[str]:
    found = []
    if judged.unseen:
        size, passed = judged.unseen
        found.append(f"A gap of {size:.1f} standard errors in each figure could have gone unseen.")
        if far := len(strays(passed.lines, judged.names)):
            found.append(f"The test allows for {counted(far, 'figure')} over four errors off.")
        verdicts = [line.verdict for line in passed.lines.values() if is_judged(line)]
        if noisy := verdicts.count("inconclusive"):
            found.append(f"Too noisy to judge: {noisy:,} of {counted(len(verdicts), 'figure')}.")
    if rivals := [listing(rival.phrases) for rival in judged.rivals]:
        numbered = (f"({i}) {rival}" for i, rival in enumerate(rivals[:_MOST_RIVALS], start=1))
        named = "; ".join(numbered) if rivals[1:] else rivals[0]
        more = len(rivals) - _MOST_RIVALS
        opening = (
            "The table cannot tell the choice from"
            if judged.verdict == "explained"
            else "Though not chosen, this table agrees with"
        )
        found.append(
            f"{opening} {counted(len(rivals), 'rival')}: {named}"
            f"{f'; and {more:,} more on its page' * (more > 0)}."
        )
    if failed := len(judged.trials.failed):
        found.append(f"Not run, as their fits failed: {counted(failed, 'combination')}.")
    return found
