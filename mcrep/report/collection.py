"""The parts of a dossier that need the lines of the table, the cache or the data."""

from collections.abc import Sequence

from mcrep.analysis.columns import Columns
from mcrep.analysis.verdicts import Line
from mcrep.charts.of_replications import distribution_chart, zip_chart
from mcrep.charts.of_series import series_chart
from mcrep.charts.of_statistics import nested_loop_chart, statistic_chart
from mcrep.output import text
from mcrep.output.tables.layout import arrange
from mcrep.report.contents import Chart, Choices, ComparedPanel
from mcrep.running.study import Study
from mcrep.spec.form.layout_schema import Layout

_OF_REPLICATIONS = {"distribution": distribution_chart, "zip": zip_chart}
_OF_STATISTICS = {"statistic": statistic_chart, "nested_loop": nested_loop_chart}


def compared(lines: Sequence[Line], layout: Layout) -> list[ComparedPanel]:
    """The paper's layout twice over: with our figures, and with the published ones."""
    panels = []
    both = zip(arrange(lines, layout, "ours"), arrange(lines, layout, "published"), strict=True)
    for ours, theirs in both:
        stub, groups, columns = ours.header
        width = len(stub)
        rows = [
            (_plain(row[:width]), _plain(row[width:]), _plain(printed[width:]))
            for row, printed in zip(ours.rows, theirs.rows, strict=True)
        ]
        panels.append(
            ComparedPanel(
                heading=ours.heading.plain,
                stub=_plain(stub),
                groups=[(heading.plain, span) for heading, span in groups],
                columns=_plain(columns),
                rows=[(labels, row, printed * any(printed)) for labels, row, printed in rows],
            )
        )
    return panels


def _plain(texts: Sequence[text.Text]) -> list[str]:
    return [item.plain for item in texts]


def choices(study: Study) -> Choices:
    reading = study.file.default.readings.get(study.reading or "", {})
    return Choices(
        digest=study.file.digest,
        phrases={
            doubt: {name: text.literal(option.phrase).plain for name, option in options.items()}
            for doubt, options in study.file.doubts.items()
        },
        options={doubt: str(name) for doubt, name in reading.get("options", {}).items()},
        chosen_by_search=reading.get("chosen_by_search", False),
        notes=[
            text.literal(n).plain for n in study.spec.notes if n not in study.file.default.notes
        ],
    )


def figures(columns: Columns, lines: Sequence[Line]) -> tuple[list[Chart], list[Chart]]:
    """Those of the table's numbers, and those of real series; none that the run has no cell for."""
    study, of_numbers, of_series = columns.study, [], []
    for name, figure in study.spec.figures.items():
        if figure.shows_series:
            of_series.append(series_chart(name, figure, columns))
        elif figure.kind in _OF_REPLICATIONS:
            of_numbers.append(_OF_REPLICATIONS[figure.kind](name, figure, columns))
        else:
            of_numbers.append(_OF_STATISTICS[figure.kind](name, figure, study, lines))
    return [c for c in of_numbers if c.plots], [c for c in of_series if c.plots]
