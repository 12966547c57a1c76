"""The published figures that get no verdict, counted by the reason."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from mcrep.analysis.printed.published import PublishedTable
from mcrep.analysis.verdicts import Line
from mcrep.grouping import grouped
from mcrep.running.study import Study
from mcrep.spec.form.schema import DataSpec
from mcrep.spec.loading.typed_table import TypedRow
from mcrep.spec.table_plan import added_keys

_MOST_NAMED = 5


def unjudged(study: Study, lines: Sequence[Line] | None = None) -> Iterator[str]:
    """A sentence, if there are any. Without `lines`, it tells what is known before a run."""
    if (published := study.spec.published) is None:
        return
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

    def reason(row: TypedRow) -> str:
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


def _expected(study: Study) -> Iterator[tuple[Mapping[str, Any], str, str, bool]]:
    forecasts = study.spec.forecasts if isinstance(study.spec, DataSpec) else None
    for entry in study.entries:
        for more in [{"horizon": h} for h in forecasts.horizons] if forecasts else [{}]:
            for name in (*entry.statistics, *entry.undefined):
                judged = name != "true_value" and name not in entry.undefined
                yield {**entry.cell.facts, **more}, entry.name, name, judged


def _named(why: str, rows: Sequence[TypedRow]) -> str:
    """Where the user may want to look."""
    if why.startswith(("in cells", "true")):
        return ""
    names = [f"line {row.line}" for row in rows]
    if "show" in why:
        names = list(dict.fromkeys(f"{row.statistic} of {row.parameter}" for row in rows))
    return f" ({', '.join(names[:_MOST_NAMED])}{', ...' * (len(names) > _MOST_NAMED)})"
