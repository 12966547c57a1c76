"""A search for programs to read: its combinations as CSV, and its outcome as JSON."""

import csv
import io
import json
import math
from collections import Counter

from mcrep.explaining import recording, wording
from mcrep.explaining.combinations import Case
from mcrep.explaining.trials import LAST
from mcrep.explaining.verdict import OUTCOMES, Judgement
from mcrep.running.plan import Plan
from mcrep.spec.cells.selection import address
from mcrep.spec.form.changes import COLUMNS, listing

FORMAT = 2


def slip_column(case: Case) -> str:
    return "slip of printing" if "slip" in case.file.doubts else "slip"


def combinations_csv(judged: Judgement) -> str:
    case, buffer = judged.trials.case, io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow([*case.file.doubts, *COLUMNS, slip_column(case)])
    for number, (choice, slips, *halves) in enumerate(judged.tried):
        failed = choice in judged.trials.failed
        row = [*case.options(choice).values()]
        row += ["" if failed else f"{gaps.distance:.3f}" for gaps in halves]
        row.append("not run" if failed else "" if number else judged.verdict)
        sizes = [size for gaps in halves for size in (gaps.cells, gaps.replications)]
        writer.writerow([*row, len(choice) + len(slips), *sizes, "; ".join(s.says for s in slips)])
    return buffer.getvalue()


def outcome_json(judged: Judgement) -> str:
    trials, study = judged.trials, judged.trials.case.stated
    held_out = {address(cell.keys) for cell in trials.halves.held_out}
    figures = [
        {
            "cell": dict(stated.cell.keys),
            "parameter": stated.parameter,
            "statistic": stated.statistic,
            "held_out": address(stated.cell.keys) in held_out,
            "printed": stated.printed,
            "stated": _number(stated.figure.value),
            "chosen": _number(chosen.figure.value) if chosen else None,
            "outcome": word,
        }
        for stated, chosen, word in judged.outcomes()
    ]
    winner, judging = judged.winner, judged.matcher.held_out
    counts = Counter(figure["outcome"] for figure in figures)
    head = {
        "format": FORMAT,
        "spec": study.name,
        "verdict": judged.verdict,
        "summary": wording.summary(judged),
        "options": trials.case.options(winner.choice),
        "slips": [slip.says for slip in winner.slips],
        "choice": winner.phrases,
        "reading": recording.READING if recording.reading(judged) else None,
        "shared_with": list(judged.shared_with),
        "combinations": len(trials.choosing),
        "cells": len(study.cells),
        "replications": trials.replications,
        "search_replications": trials.count(LAST),
        "held_out_distance": {
            "stated": _number(winner.stated_gaps(judging).distance),
            "chosen": _number(winner.gaps(judging).distance),
        },
        "closed": _number(judged.closed),
        "unseen": _number(judged.unseen[0]) if judged.unseen else None,
        "rivals": [listing(rival.phrases) for rival in judged.rivals],
        "not_run": [
            {"choice": listing(trials.case.phrases(choice)), "cause": cause}
            for choice, cause in trials.failed.items()
        ],
        "agree": judged.agreeing(),
        "blocks_looked_at": len(judged.blocks_looked_at),
        "blocks": [
            {
                "where": wording.where(judged, block.where),
                "verdict": block.verdict,
                "choice": judged.phrases_in(block),
                "agree": judged.agreeing(block),
            }
            for block in judged.blocks
        ],
        "counts": {word: counts[word] for word in OUTCOMES},
        "digest": study.file.digest,
        "fingerprint": Plan(study).fingerprint(study.spec),
    }
    rows = ",\n".join(f"    {json.dumps(figure)}" for figure in figures)  # one a line
    return f'{json.dumps(head, indent=2)[:-2]},\n  "figures": [\n{rows}\n  ]\n}}\n'


def _number(value: float) -> float | None:
    return float(f"{value:.4g}") if math.isfinite(value) else None
