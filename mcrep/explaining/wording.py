"""A search's finding in a sentence or two."""

from collections.abc import Sequence

from mcrep.explaining.judgement import Judgement
from mcrep.spec.loading.changes import chosen, listing


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def share(closed: float) -> str:
    """Rounded down, so that less than half never reads as half."""
    return f"{int(100 * closed)}%"


def summary(judged: Judgement) -> str:
    case = judged.trials.case
    doubts, count = case.file.doubts, counted(len(judged.tried), "combination")
    if judged.verdict == "replicates":
        return "As stated, the spec reproduces the printed table, within the noise of both."
    if not doubts:
        return "The spec lists no doubts, so nothing was tried that might explain the differences."
    options = listing([change.phrase for change in chosen(doubts, dict(judged.winner))])
    closes = f"{share(judged.closed)} of the distance to the printed figures"
    if judged.verdict == "explained":
        return (
            f"The printed figures are like those made with {options}. Of {count} searched, that "
            f"is the one chosen, and it closes {closes} in cells that did not choose it."
        )
    ruled_out = f"No explanation was found in {count} of {_about(list(doubts))}."
    if judged.helps:
        return f"{ruled_out} The one chosen, with {options}, closes only {closes}."
    if judged.winner:
        unproven = "is not nearer beyond noise in the held-out cells"
        return f"{ruled_out} The one chosen, with {options}, {unproven}."
    return f"{ruled_out} The search keeps the stated spec."


def _about(doubts: Sequence[str]) -> str:
    return f"the doubt{'s' * (len(doubts) > 1)} {listing([repr(doubt) for doubt in doubts])}"
