"""The notes under a table that count its verdicts, and the published figures without one."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from mcrep.comparison.verdicts import VERDICTS, VERDICTS_UNJUDGED
from mcrep.data.published import TypedRow
from mcrep.grouping import grouped
from mcrep.spec.published import PublishedTable, models_lacking
from mcrep.spec.study import Study
from mcrep.spec.table_plan import added_keys, every_figure
from mcrep.statistics.catalogue import Figure
from mcrep.statistics.one_sample import judged_as
from mcrep.tables.layout import MARKS, Table, arrange
from mcrep.tables.lines import Line
from mcrep.text import literal

_MOST_NAMED = 5
_MEANINGS = {
    "differs": "more than three standard errors from the published figure",
    "inconclusive": "within three standard errors, but too noisy to have shown a difference",
    "inconsistent": "the published bias, RMSE and SE contradict each other",
    "unreadable": "the published figure is unreadable in our copy",
}
_ON_DATA = {
    "differs": "beyond the tolerance",
    "inconclusive": "within the tolerance, but one figure is ten times the other",
}


def verdict_counts(lines: Sequence[Line]) -> dict[str, int]:
    counts = Counter(line.verdict for line in lines)
    return {verdict: counts[verdict] for verdict in (*VERDICTS, *VERDICTS_UNJUDGED)}


def comparison_notes(study: Study, lines: Sequence[Line]) -> Iterator[str]:
    if published := study.spec.published:
        yield from _about_the_verdicts(study.spec.source or published.name, study, lines)
        yield from unjudged(study, lines)


def _about_the_verdicts(source: str, study: Study, lines: Sequence[Line]) -> Iterator[str]:
    verdicts = verdict_counts(lines)
    if other := verdicts.pop("other-data"):
        yield f"{other:,} figures come from other data than those of {source}, and are not judged."
    if any(verdicts.values()):
        meanings = _MEANINGS | (_ON_DATA if study.observed else {})
        tally = ", ".join(f"{verdict} {count:,}" for verdict, count in verdicts.items() if count)
        key = "".join(f" {MARKS[v]} {words}." for v, words in meanings.items() if verdicts[v])
        yield f"Against {source}: {tally}.{key}"
    if study.observed and (judged := [line for line in lines if line.verdict in VERDICTS]):
        rules = dict.fromkeys(judged_as(line.statistic, line.parameter).rule for line in judged)
        yield f"Tolerances, besides the printed rounding: {'; '.join(rules)}."
    for reason, alike in grouped((n for n in lines if n.reason), lambda n: n.reason).items():
        names = (
            n.statistic if n.statistic.endswith(("_error", "_value")) else n.parameter
            for n in alike
        )
        yield f"Incomparable: {', '.join(dict.fromkeys(names))}. {reason}"
    if any(line.implied is not None for line in lines):
        yield (
            "Our RMSE is compared with the root of the published squared bias plus squared SE. "
            "The figure that the paper prints as its RMSE is in parentheses."
        )


def unjudged(study: Study, lines: Sequence[Line] | None = None) -> Iterator[str]:
    """Sentences on the labels that were assumed, and on the figures without a verdict.

    Without `lines`, it tells what is known before a run.
    """
    if (published := study.spec.published) is None:
        return
    if published.opened and (assumed := published.opened.assumed):
        yield (
            f"The labels in {published.file} are not all the spec's, so mcrep read "
            f"{'; '.join(dict.fromkeys(assumed))}. To settle that, give the paper's names in "
            "`table.labels`."
        )
    table, added = PublishedTable(published), added_keys(study.entries)

    def address(facts: Mapping[str, Any], name: str = "", without: Sequence[str] = added) -> object:
        return table.address({**facts, **dict.fromkeys(without, "")}, name)

    unknown = ["other"] * ("other" in added and lines is None)  # only a run finds its values
    figures = _expected(study)
    if lines is not None:
        figures = ((n.cell.facts, n.parameter, n.statistic, bool(n.verdict)) for n in lines)
    judged = {(address(facts, name, unknown), s): done for facts, name, s, done in figures}
    shown = {(address(e.cell.facts, e.name), s) for e in study.entries for s in e.statistics}
    run, every = ({address(c.facts) for c in cells} for cells in (study.cells, study.all_cells))

    lacking = models_lacking(published.typed, study.all_cells)

    def reason(row: TypedRow) -> str:
        if row.keys.get("model") in lacking:
            return "of an estimator that the spec lacks"
        if done := judged.get((address(row.keys, row.parameter, unknown), row.statistic)):
            return ""
        if (cell := address(row.keys)) not in run:
            return "in cells that this run leaves out" if cell in every else "in no cell of ours"
        if row.statistic == "true_value":
            return "true values, which only restate the design"
        if done is None and (address(row.keys, row.parameter), row.statistic) not in shown:
            return "not in `table.show`"
        return "without a figure of ours"

    by_reason = grouped(table.figures, reason)
    if count := len(table.figures) - len(by_reason.pop("", ())):
        parts = (f"{len(rows):,} {why}{_named(why, rows)}" for why, rows in by_reason.items())
        share = f"{count:,} of {len(table.figures):,} published figures"
        yield f"Not judged: {share}; {'; '.join(parts)}."


def as_read(study: Study) -> Table:
    """The published figures in the spec's layout."""
    assert study.spec.published
    table, lines = PublishedTable(study.spec.published), []
    for entry in study.entries:
        row = table.row(entry.cell.facts, entry.name)
        for name in filter(row.__contains__, entry.statistics):
            figure = Figure(math.nan, math.nan, 0, entry.definitions.get(name))
            verdict = "" if row[name].text else "unreadable"
            lines.append(
                Line(entry.cell, entry.name, name, figure, row[name].text, verdict=verdict)
            )
    title = literal(f"{study.spec.published.file}, as it was read")
    return Table(title, arrange(lines, study.layout, "published"), [])


def _expected(study: Study) -> Iterator[tuple[Mapping[str, Any], str, str, bool]]:
    for entry, more, name in every_figure(study.spec, study.entries):
        judged = name != "true_value" and name not in entry.undefined
        yield {**entry.cell.facts, **more}, entry.name, name, judged


def _named(why: str, rows: Sequence[TypedRow]) -> str:
    """Where the user may want to look."""
    if why.startswith(("in cells", "true")):
        return ""
    names = [f"line {row.line}" for row in rows]
    if "estimator" in why:
        names = list(dict.fromkeys(str(row.keys["model"]) for row in rows))
    if "show" in why:
        names = list(dict.fromkeys(f"{row.statistic} of {row.parameter}" for row in rows))
    return f" ({', '.join(names[:_MOST_NAMED])}{', ...' * (len(names) > _MOST_NAMED)})"
