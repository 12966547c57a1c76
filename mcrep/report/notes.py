"""What stands above and under a table."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from mcrep.report.comparison import VERDICTS, Line
from mcrep.report.layout import MARKS
from mcrep.spec.study import Study
from mcrep.study.record import STATUSES
from mcrep.study.summary import Summary

_MEANINGS = {
    "differs": "more than three standard errors from the published figure",
    "inconsistent": "the published bias, RMSE and SE contradict each other",
    "unreadable": "the published figure is unreadable in our copy",
}


def title(study: Study) -> str:
    words = study.spec.title or study.name
    words += f" (reading: {study.reading})" if study.reading else ""
    return words + (" (reduced run)" if study.reduced else "")


def status_counts(summary: Summary) -> dict[str, int]:
    counts = sum(summary.statuses.values(), Counter[str]())
    return {status: counts[status] for status in STATUSES}


def verdict_counts(lines: Sequence[Line]) -> dict[str, int]:
    counts = Counter(line.verdict for line in lines)
    return {verdict: counts[verdict] for verdict in VERDICTS}


def notes(study: Study, summary: Summary, lines: Sequence[Line]) -> Iterator[str]:
    spec = study.spec
    if study.reduced:
        yield (
            f"Reduced run: {study.replications:,} of {spec.replications:,} replications, "
            f"{len(study.cells):,} of {len(study.all_cells):,} cells."
        )
    statuses = status_counts(summary)
    fits = ", ".join(f"{count:,} {status}" for status, count in statuses.items())
    yield f"{study.replications:,} replications a cell, seed {spec.seed}. Fits: {fits}."
    if statuses["failed"]:
        worst = max(counts["failed"] for counts in summary.statuses.values())
        cause = "".join(f" Commonest error: {m}" for m, _ in summary.messages.most_common(1))
        yield f"Failed fits are left out, at most {worst:,} in a cell.{cause}"
    errors = sorted(line.figure.mcse for line in lines if not math.isnan(line.figure.mcse))
    if errors:
        yield (
            f"Monte Carlo standard errors: median {errors[len(errors) // 2]:.2g}, "
            f"largest {errors[-1]:.2g}. The CSV gives each."
        )
    if spec.published:
        verdicts = verdict_counts(lines)
        tally = ", ".join(f"{verdict} {count:,}" for verdict, count in verdicts.items())
        key = "".join(f" {MARKS[v]} {words}." for v, words in _MEANINGS.items() if verdicts[v])
        yield f"Against {spec.source or spec.published.table}: {tally}.{key}"
    if any(line.implied is not None for line in lines):
        yield (
            "Our RMSE is compared with the root of the published squared bias plus squared SE. "
            "The figure that the paper prints as its RMSE is in parentheses."
        )
    yield from spec.notes
