"""A search for programs to read: its combinations as CSV, and its outcome as JSON."""

import csv
import io
import json
import math
from collections import Counter

from mcrep.explaining import recording, wording
from mcrep.explaining.combinations import AS_STATED
from mcrep.explaining.judgement import Judgement
from mcrep.running.plan import Plan
from mcrep.spec.cells.selection import address
from mcrep.spec.loading.changes import COLUMNS

FORMAT = 1
OUTCOMES = ("agrees", "explained", "inconclusive", "unexplained")


def combinations_csv(judged: Judgement) -> str:
    case, buffer = judged.trials.case, io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow([*case.file.doubts, *COLUMNS])
    for choice, *halves in judged.tried:
        row = [*case.options(choice).values(), *(f"{gaps.distance:.3f}" for gaps in halves)]
        row.append(judged.verdict if choice == judged.winner else "")
        sizes = [size for gaps in halves for size in (gaps.cells, gaps.replications)]
        writer.writerow([*row, len(choice), *sizes])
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
    counts = Counter(figure["outcome"] for figure in figures)
    head = {
        "format": FORMAT,
        "spec": study.name,
        "verdict": judged.verdict,
        "summary": wording.summary(judged),
        "options": trials.case.options(judged.winner),
        "reading": recording.READING if judged.helps else None,
        "shared_with": list(judged.shared_with),
        "combinations": len(judged.tried),
        "cells": len(study.cells),
        "replications": trials.replications,
        "held_out_distance": {
            "stated": _number(judged.of(AS_STATED).held_out.distance),
            "chosen": _number(judged.of(judged.winner).held_out.distance),
        },
        "closed": _number(judged.closed),
        "counts": {word: counts[word] for word in OUTCOMES},
        "digest": study.file.digest,
        "fingerprint": Plan(study).fingerprint(study.spec),
    }
    rows = ",\n".join(f"    {json.dumps(figure)}" for figure in figures)  # one a line
    return f'{json.dumps(head, indent=2)[:-2]},\n  "figures": [\n{rows}\n  ]\n}}\n'


def _number(value: float) -> float | None:
    return float(f"{value:.4g}") if math.isfinite(value) else None
