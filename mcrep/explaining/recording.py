"""Writing a search's finding into its spec, leaving the rest of the file as it was typed."""

from typing import Any

from mcrep.errors import InputError
from mcrep.explaining import wording
from mcrep.explaining.judgement import Judgement
from mcrep.output import files
from mcrep.running.study import Study
from mcrep.spec.loading import editing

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
    for found in ({}, editing.REMOVE):  # whichever way the search ends
        _edited(study, found, {})


def reading(judged: Judgement) -> dict[str, Any]:
    options = judged.trials.case.options(judged.winner)
    departures = {doubt: name for doubt, name in options.items() if (doubt, name) in judged.winner}
    return {READING: {"chosen_by_search": True, "options": departures}}


def record(judged: Judgement) -> None:
    """The note under the table and, if the winner is nearer than the stated spec, its reading."""
    study = judged.trials.case.stated
    page = f"See explained/{study.stem}.md among the results, which `mcrep explain` writes."
    note = {"digest": study.file.digest, "says": f"{wording.summary(judged)} {page}"}
    found = reading(judged)[READING] if judged.helps else editing.REMOVE
    files.rewrite(study.file.path, _edited(study, found, note))


def _edited(study: Study, found: Any, note: Any) -> bytes:
    return editing.edited(study.file.path, {("readings", READING): found, ("explained",): note})
