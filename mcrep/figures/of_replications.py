"""Charts of the single replications: histograms and zip plots."""

import numpy as np

from mcrep.arrays import Array
from mcrep.figures.chart import Chart, Curve, Plot
from mcrep.figures.panels import across, chart, held_fixed, panelled, rounded
from mcrep.spec.cells.selection import selects
from mcrep.spec.form.report_schema import FigureBlock
from mcrep.spec.table_plan import varying
from mcrep.statistics.formulas import intervals
from mcrep.study.columns import Columns
from mcrep.text import describe

_BINS, _MOST_INTERVALS = 25, 200


def distribution_chart(name: str, figure: FigureBlock, columns: Columns) -> Chart:
    """Histograms of an estimate over the replications."""
    study, estimates = columns.study, dict[int, Array]()
    chosen = []
    for entry in study.entries:
        if entry.name == figure.of and selects(figure.where, entry.cell.keys):
            values = columns.estimates(entry)
            if values is not None and np.isfinite(values).any():
                chosen.append(entry)
                estimates[id(entry)] = values[np.isfinite(values)]
    plots = []
    if chosen:
        edges = np.histogram_bin_edges(np.concatenate(list(estimates.values())), _BINS)
        for title, members in panelled(figure, study, chosen):
            curves, truths = [], set()
            for colour, label, (entry,) in members:
                values = estimates[id(entry)]
                shares = rounded(np.histogram(values, edges)[0] / values.size)
                x = [float(f"{edge:.8g}") for edge in edges]
                curves.append(Curve(style="histogram", label=label, x=x, y=shares, colour=colour))
                truths.add(entry.cell.truth.get(entry.quantity))
            if marks := sorted(truth for truth in truths if truth is not None):
                curves.append(Curve(style="marks", label="true value", x=marks))
            plots.append(Plot(title=title, curves=curves))
    what = study.layout.labels.get(figure.of, figure.of)
    caption = f"The estimates of {what}{held_fixed(figure, study, chosen)}."
    axes = (f"Estimate of {what}", "Share of fits")
    return chart(name, figure, caption, axes, plots, across(figure, chosen))


def zip_chart(name: str, figure: FigureBlock, columns: Columns) -> Chart:
    """Each cell's intervals, from that which holds the truth best to that which misses it most."""
    study, statistic, plots = columns.study, figure.statistic or "coverage", []
    level = float(statistic.partition("_")[2] or 0.95)
    chosen = [
        e for e in study.entries if e.name == figure.of and selects(figure.where, e.cell.keys)
    ]
    keys = dict.fromkeys(key for entry in chosen for key in entry.cell.keys)
    named = varying(list(keys), [entry.cell for entry in chosen])
    for entry in chosen:
        if statistic not in entry.definitions or (draws := columns.draws(entry, statistic)) is None:
            continue
        with np.errstate(all="ignore"):
            ends = np.array(intervals(draws, level))
            lower, upper = ends[:, np.isfinite(ends).all(axis=0)]
            order = np.argsort(np.abs(lower + upper - 2 * entry.truth) / (upper - lower))
        if not order.size:
            continue
        ranks = np.linspace(0, order.size - 1, min(order.size, _MOST_INTERVALS)).round().astype(int)
        lower, upper, heights = lower[order[ranks]], upper[order[ranks]], (ranks + 1) / order.size
        holds = (lower <= entry.truth) & (entry.truth <= upper)
        curves = [
            Curve(
                style="intervals",
                label=label,
                x=rounded((lower + upper)[kept] / 2),
                y=rounded(100 * heights[kept]),
                error=rounded((upper - lower)[kept] / 2),
                colour=colour,
            )
            for colour, (label, kept) in enumerate((("covers", holds), ("misses", ~holds)))
        ]
        curves.append(Curve(style="marks", label="true value", x=[entry.truth]))
        covered = f"{entry.definitions[statistic].figure(draws).value:.1%} cover"
        title = ": ".join(
            filter(None, (describe(entry.cell.keys, named, study.layout.labels), covered))
        )
        plots.append(Plot(title=title, curves=curves, reference=100 * level))
    what = study.layout.labels.get(figure.of, figure.of)
    caption = (
        f"{100 * level:.10g}% intervals for {what}{held_fixed(figure, study, chosen)}, "
        "ranked by their distance from the true value. "
        f"Misses should begin at the rule. A panel shows at most {_MOST_INTERVALS}, evenly spaced."
    )
    axes = (f"Interval for {what}", "Percentile of the distance")
    wide = 2 if len(plots) == 4 else min(len(plots), 3)
    return chart(name, figure, caption, axes, plots, wide or 1)
