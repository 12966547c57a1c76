"""The charts that a spec's `figures` ask for."""

from collections.abc import Sequence

from mcrep.figures.chart import Chart
from mcrep.figures.of_replications import distribution_chart, zip_chart
from mcrep.figures.of_series import series_chart
from mcrep.figures.of_statistics import nested_loop_chart, statistic_chart
from mcrep.study.columns import Columns
from mcrep.tables.lines import Line

_OF_REPLICATIONS = {"distribution": distribution_chart, "zip": zip_chart}
_OF_STATISTICS = {"statistic": statistic_chart, "nested_loop": nested_loop_chart}


def charts(columns: Columns, lines: Sequence[Line]) -> list[Chart]:
    """Those of the table's numbers, then those of real series, if the run has cells for them."""
    study, of_numbers, of_series = columns.study, [], []
    for name, figure in study.spec.figures.items():
        if figure.shows_series:
            of_series.append(series_chart(name, figure, columns))
        elif figure.kind in _OF_REPLICATIONS:
            of_numbers.append(_OF_REPLICATIONS[figure.kind](name, figure, columns))
        else:
            of_numbers.append(_OF_STATISTICS[figure.kind](name, figure, study, lines))
    return [chart for chart in of_numbers + of_series if chart.plots]
