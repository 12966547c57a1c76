"""Figures of real series and of their fits. Only their images are ever written."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mcrep.diagnostics.mood import change_points
from mcrep.diagnostics.portmanteau import autocorrelations
from mcrep.estimation.methods import Fitted
from mcrep.figures.chart import Chart, Curve, Plot
from mcrep.figures.panels import chart
from mcrep.spec.cells.cell import Cell
from mcrep.spec.cells.observed import Observed
from mcrep.spec.cells.selection import selects
from mcrep.spec.form.report_schema import FigureBlock
from mcrep.spec.form.schema import DataSpec
from mcrep.spec.study import Study
from mcrep.study.columns import Columns
from mcrep.text import describe, literal

_LAGS = 100
_WORDS = {  # the caption, and the vertical axis
    "autocorrelations": (
        "Autocorrelations of the series and of its absolute values.",
        "Autocorrelation",
    ),
    "change_points": (
        "The series with its change points: the model's own, or else those of Mood's test on its "
        "standardised residuals, with one false alarm in 50,000 points.",
        "Return",
    ),
    "volatility": ("The fitted volatility and its long-run level.", "Standard deviation"),
    "probabilities": ("The series, and the smoothed probability of regime 1.", ""),
}


def series_chart(name: str, figure: FigureBlock, columns: Columns) -> Chart:
    cells = [cell for cell in columns.study.cells if selects(figure.where, cell.keys)]
    caption, y_label = _WORDS[figure.kind]
    if figure.kind == "autocorrelations":
        plots = list(map(_autocorrelations, dict.fromkeys(cell.observed for cell in cells)))
        return chart(name, figure, caption, ("Lag", y_label), plots, min(len(plots), 2) or 1)
    keys = [key for key in (cells[0].keys if cells else ()) if key != "series"]
    keys = [key for key in keys if key == "model" or len({cell.keys[key] for cell in cells}) > 1]
    plots = []
    for cell in cells:
        if not columns.fits(cell).statuses["failed"]:
            title = _title(cell, keys, columns.study)
            fit = columns.plan.cells[cell].restore(columns.store)
            plots += _of_a_fit(figure.kind, title, cell.observed, fit)
    return chart(name, figure, caption, ("", y_label), plots, 1)


def _title(cell: Cell, keys: list[str], study: Study) -> str:
    assert isinstance(study.spec, DataSpec)
    block = study.spec.data[str(cell.keys["series"])].block
    series = cell.observed.title + f", in blocks of {block}" * (block > 1)
    series += f", T = {cell.observed.values.size}"
    return literal(f"{series}: {describe(cell.keys, keys, study.layout.labels)}").plain


def _autocorrelations(series: Observed) -> Plot:
    lags = min(_LAGS, series.values.size // 4)
    x, forms = list(range(1, lags + 1)), (series.values, np.abs(series.values))
    with np.errstate(all="ignore"):  # absolute values may be constant
        found = [autocorrelations(form, lags).tolist() for form in forms]
    curves = [
        Curve(style="line", label=label, x=x, y=y, colour=i)
        for i, (label, y) in enumerate(zip(("series", "absolute values"), found, strict=True))
    ]
    title = literal(f"{series.title}, T = {series.values.size}").plain
    return Plot(title=title, curves=curves, reference=0.0)


def _of_a_fit(kind: str, title: str, series: Observed, fit: Fitted) -> Iterator[Plot]:
    times = np.arange(1, series.values.size + 1) if series.times is None else series.times
    x: list[Any] = (times if series.times is None else times.astype("datetime64[s]")).tolist()
    noise = Curve(style="noise", x=x, y=series.values.tolist())
    if kind == "volatility":
        fitted, level = (np.sqrt(path).tolist() for path in (fit.variance, fit.long_run_variance))
        curves = [
            Curve(style="line", label="fitted", x=x, y=fitted),
            Curve(style="level", label="long-run level", x=x, y=level, colour=1),
        ]
        yield Plot(title=title, curves=curves)
    elif kind == "change_points":
        if (points := fit.change_points) is None:
            points = change_points(fit.residuals / np.sqrt(fit.variance))
        marks = Curve(style="marks", label="change point", x=[x[point] for point in points])
        yield Plot(title=f"{title} ({len(points)} found)", curves=[noise, marks])
    elif (smoothed := fit.smoothed_probabilities) is not None:
        yield Plot(title=title, curves=[noise])
        curve = Curve(style="line", x=x, y=smoothed[:, 0].tolist())
        yield Plot(title="Smoothed probability of regime 1", curves=[curve])
