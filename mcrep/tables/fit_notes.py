"""The notes under a table that say how its fits went, and what the figures rest on."""

from collections import Counter
from collections.abc import Iterator, Sequence

from mcrep.cache.record import STATUSES
from mcrep.grouping import grouped
from mcrep.spec.cells.cell import Cell
from mcrep.spec.study import Study
from mcrep.spec.table_plan import varying
from mcrep.study.results import Remarks, Summary
from mcrep.tables.lines import Line
from mcrep.text import describe

_MOST_KINDS, _MOST_NAMED = 6, 3


def status_counts(summary: Summary) -> dict[str, int]:
    """The usual four always, and the others when they occur."""
    counts = sum(summary.statuses.values(), Counter[str]())
    return {s: counts[s] for s in STATUSES if counts[s] or s not in ("stopped", "warned")}


def about_the_fits(study: Study, summary: Summary) -> Iterator[str]:
    if worst := max((counts["failed"] for counts in summary.statuses.values()), default=0):
        cause = "".join(f" Commonest error: {m}" for m, _ in summary.messages.most_common(1))
        yield f"Failed fits are left out, at most {worst:,} in a cell.{cause}"
    told = (c.keys["model"] for c in study.cells if getattr(c.estimator, "starts_at_truth", False))
    if names := ", ".join(map(str, dict.fromkeys(told))):
        yield f"The search of {names} starts at the true values, which real data would not offer."
    if swapped := sum(cell.relabelled for cell in study.cells):
        yield (
            f"In {swapped:,} of {len(study.cells):,} cells the dgp's regime 1 is the turbulent "
            "one. A fit calls the calm regime 1, so there the true values are swapped to match."
        )
    if study.observed and study.replications == 1:
        yield from _each_remark(study, summary)
    else:
        yield from _counted_remarks(summary)
    if summary.unvarying and not study.observed:
        yield (
            f"In {summary.unvarying:,} of the cells every replication gave the same numbers. "
            "Check that the generator draws its random numbers from rng."
        )


def _each_remark(study: Study, summary: Summary) -> Iterator[str]:
    found = [(c, line) for c, remarks in summary.remarks.items() for line in remarks.first.values()]
    for line, alike in grouped(found, lambda pair: pair[1]).items():
        yield f"{'; '.join(_named(study, cell) for cell, _ in alike)}. {line}"


def _counted_remarks(summary: Summary) -> Iterator[str]:
    remarks, total = Remarks(), sum(summary.replications)
    for of_cell in summary.remarks.values():
        remarks.update(of_cell)
    for kind, count in remarks.fits.most_common(_MOST_KINDS):
        line = remarks.first[kind]
        # A note's fixed phrase speaks for all of them; the rest is about one series.
        words = kind if line.startswith(kind + ":") else line
        yield f"In {count:,} of {total:,} fits: {words.rstrip('.')}."
    if remarks.fits:
        more = len(remarks.fits) - _MOST_KINDS
        others = f", with {more:,} rarer kinds" * (more > 0)
        yield f"Those fits count in the figures. `mcrep export` gives each one's notes{others}."


def about_the_figures(study: Study, summary: Summary, lines: Sequence[Line]) -> Iterator[str]:
    usable = {cell: n.total() - n["failed"] for cell, n in summary.statuses.items()}
    yield from _about_what_is_undefined(study, lines)
    short = [n for n in lines if n.figure.n < usable[n.cell] and not n.figure.why_none]
    for lacking, alike in _by_what_they_need(short).items():
        worst = min(alike, key=lambda line: line.figure.n / usable[line.cell])
        left, of = usable[worst.cell] - worst.figure.n, usable[worst.cell]
        yield (
            f"Fits without {lacking} are left out of "
            f"{', '.join(dict.fromkeys(line.statistic for line in alike))}: up to "
            f"{left:,} of {of:,} in a cell ({100 * left / of:.3g}%). The CSV gives each n."
        )
    if dominated := [line for line in lines if line.figure.dominated]:
        named = (
            f"{line.statistic} of {line.parameter} ({_named(study, line.cell)})"
            for line in dominated[:_MOST_NAMED]
        )
        yield (
            f"A few replications dominate {len(dominated):,} of the figures, so neither those nor "
            f"their Monte Carlo errors can be relied on: {'; '.join(named)}"
            f"{'; and others' * (len(dominated) > _MOST_NAMED)}. A median would not suffer so."
        )
    if summary.own_intervals:
        yield "Where an estimator gives its own intervals, those are used, whatever their level."


def _about_what_is_undefined(study: Study, lines: Sequence[Line]) -> Iterator[str]:
    undefined = (line for line in lines if line.figure.why_none)
    for why, alike in grouped(undefined, lambda line: line.figure.why_none).items():
        yield f"n/a in {len(alike):,} of {len(study.cells):,} cells: {why}"
    # Without `show`, the table has only the estimates that have true values.
    left_out = (
        f"{name} of {cell.keys['model']} is left out for want of a true value: {why}."
        for cell in (() if study.layout.show else [*study.cells, *study.idle_cells])
        for name, why in cell.without_truth.items()
        if name not in {*cell.fixed, *cell.omitted}
    )
    yield from dict.fromkeys(left_out)


def _by_what_they_need(lines: Sequence[Line]) -> dict[str, list[Line]]:
    words = {
        "std_errors": "a standard error",
        "intervals": "a standard error or an interval",
        "p_values": "a p-value",
        "rivals": "a rival's estimate",
    }

    def need(line: Line) -> str:
        needs = line.figure.of.needs if line.figure.of else ()
        ordinal = line.figure.of and line.figure.of.ordinal
        otherwise = "an estimate" if ordinal else "a finite estimate"
        return next((words[need] for need in needs if need in words), otherwise)

    return grouped(lines, need)


def _named(study: Study, cell: Cell) -> str:
    keys = varying(list(cell.keys), study.cells) or ["model"]
    return describe(cell.keys, keys, study.layout.labels)
