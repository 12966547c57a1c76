"""Writing a search's finding into its spec, leaving the rest of the file as it was typed."""

from functools import reduce
from typing import Any

from mcrep import files
from mcrep.errors import InputError
from mcrep.explaining import wording
from mcrep.explaining.verdict import Judgement
from mcrep.spec.form.changes import chosen, listing, merged
from mcrep.spec.loading import editing
from mcrep.spec.source import VERDICT
from mcrep.spec.study import Study

READING = "searched"


def check_recordable(study: Study) -> None:
    file = study.file
    if not file.on_disk:
        raise InputError("record writes into a spec's file, and this spec is a dict; leave it out.")
    if study.reading or len(study.cells) < len(study.all_cells):
        raise InputError("--record is for a whole spec as stated; leave out --only and --reading.")
    if not file.default.readings.get(READING, {"chosen_by_search": True}).get("chosen_by_search"):
        raise InputError(f"{file.path}: --record would replace the reading '{READING}'; rename it.")
    files.check_rewritable(file.path, "a copy of the spec, from `mcrep show`")
    _edited(study, {}, {})  # whichever way the search ends
    _edited(study, editing.REMOVE, {})


def reading(judged: Judgement) -> dict[str, Any] | None:
    """The chosen options, if the held-out cells bear them out. A slip is no part of a study."""
    case, choice = judged.trials.case, judged.winner.choice
    if not (judged.helps and choice):
        return None
    departures = {d: option for d, option in case.options(choice).items() if (d, option) in choice}
    found: dict[str, Any] = {"chosen_by_search": True}
    if own := {d: option for d, option in departures.items() if d not in case.usual}:
        found["options"] = own
    # These are written out, so that the reading outlives a change to mcrep's list.
    if usual := chosen(case.file.doubts, {d: o for d, o in departures.items() if d not in own}):
        found["says"] = listing([change.phrase for change in usual])
        found |= reduce(merged, [change.entries for change in usual])
    return found


def record(judged: Judgement) -> None:
    """The note under the table, and any reading."""
    study = judged.trials.case.stated
    page = f"See explained/{study.stem}.md among the results, which `mcrep explain` writes."
    says = f"{VERDICT}{judged.verdict}. {wording.summary(judged)} {page}"
    note = {"digest": study.file.digest, "says": says}
    files.rewrite(study.file.path, _edited(study, reading(judged) or editing.REMOVE, note))


def _edited(study: Study, found: Any, note: Any) -> bytes:
    return editing.edited(study.file.path, {("readings", READING): found, ("explained",): note})
