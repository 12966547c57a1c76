"""The numbers behind a spec's figures."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np

from mcrep.analysis.columns import Columns
from mcrep.analysis.verdicts import Line
from mcrep.arrays import Array
from mcrep.grouping import grouped
from mcrep.output.tables.layout import STATISTICS
from mcrep.output.text import describe, literal
from mcrep.report.contents import Chart, Curve, Plot
from mcrep.report.findings import published_value
from mcrep.running.study import Study
from mcrep.spec.report_schema import FigureBlock
from mcrep.spec.selection import address, selects
from mcrep.spec.table_plan import Entry

_BINS = 25
_Item = TypeVar("_Item", Line, Entry)


def statistic_chart(name: str, figure: FigureBlock, study: Study, lines: Sequence[Line]) -> Chart:
    """A statistic of the table against a key, ours beside the published."""
    lines = [n for n in lines if (n.parameter, n.statistic) == (figure.of, figure.statistic)]
    found, labels = {address(line.cell.keys): line for line in lines}, study.layout.labels
    bases = {line: found.get(address({**line.cell.keys, **figure.relative_to})) for line in lines}
    chosen = [line for line in lines if selects(figure.where, line.cell.keys) and bases[line]]
    if figure.relative_to:
        chosen = [line for line in chosen if bases[line] is not line]
    plots = []
    for title, members in _panels(figure, study, chosen):
        curves = []
        for colour, label, group in members:
            x = [line.cell.keys[figure.x] for line in group]
            ours = np.array([line.figure.value for line in group])
            theirs = np.array([published_value(line) for line in group])
            errors = np.array([1.96 * line.figure.mcse for line in group])
            if figure.relative_to:
                under = [bases[line] or line for line in group]
                with np.errstate(all="ignore"):
                    ours = ours / [line.figure.value for line in under]
                    theirs = theirs / [published_value(line) for line in under]
                errors = errors * np.nan  # a ratio's error would need the pairs
            style: dict[str, Any] = {"label": label, "x": x, "colour": colour}
            curves.append(Curve(style="points", y=_short(ours), error=_short(errors), **style))
            if np.isfinite(theirs).any():
                curves.append(Curve(style="published", y=_short(theirs), **style))
        reference = 1.0 if figure.relative_to else 0.0 if figure.statistic == "bias" else None
        plots.append(Plot(title=title, curves=curves, reference=reference))
    what = labels.get(figure.of, figure.of)
    if figure.statistic in STATISTICS:
        what = f"{STATISTICS[figure.statistic]} of {what}"
    if figure.relative_to:
        what += f" over that of {describe(figure.relative_to, figure.relative_to, labels)}"
    bars = any(e is not None for plot in plots for curve in plot.curves for e in curve.error)
    caption = f"{what}, against {figure.x}." + " Bars are 1.96 Monte Carlo errors." * bars
    return chart(name, figure, caption, (figure.x, what), plots, _columns(figure, chosen))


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
        for title, members in _panels(figure, study, chosen):
            curves, truths = [], set()
            for colour, label, (entry,) in members:
                values = estimates[id(entry)]
                shares = _short(np.histogram(values, edges)[0] / values.size)
                x = [float(f"{edge:.8g}") for edge in edges]
                curves.append(Curve(style="histogram", label=label, x=x, y=shares, colour=colour))
                truths.add(entry.cell.truth.get(entry.quantity))
            if marks := sorted(truth for truth in truths if truth is not None):
                curves.append(Curve(style="marks", label="true value", x=marks))
            plots.append(Plot(title=title, curves=curves))
    what = study.layout.labels.get(figure.of, figure.of)
    caption, axes = f"The estimates of {what}.", (f"Estimate of {what}", "Share of fits")
    return chart(name, figure, caption, axes, plots, _columns(figure, chosen))


def chart(
    name: str,
    figure: FigureBlock,
    caption: str,
    axes: tuple[str, str],
    plots: list[Plot],
    columns: int,
) -> Chart:
    """The spec's caption comes before the words that say what is drawn."""
    x_label, y_label = (literal(label).plain for label in axes)
    words = literal(f"{figure.caption} {caption}").plain
    return Chart(
        name=name, caption=words, x_label=x_label, y_label=y_label, plots=plots, columns=columns
    )


def _panels(
    figure: FigureBlock, study: Study, items: Sequence[_Item]
) -> Iterator[tuple[str, list[tuple[int, str, list[_Item]]]]]:
    """Each panel's title and curves. The keys that still vary tell the curves apart."""
    labels, colours = study.layout.labels, dict[str, int]()
    panels = _by_keys(sorted(items, key=lambda item: _rank(item, figure.panels)), figure.panels)
    keys = dict.fromkeys(key for item in items for key in item.cell.keys if key != figure.x)
    varying = [key for key in keys if any(len(_by_keys(panel, [key])) > 1 for panel in panels)]
    for panel in panels:
        curves = []
        for group in _by_keys(panel, varying):
            label = describe(group[0].cell.keys, varying, labels)
            group.sort(key=lambda item: item.cell.keys.get(figure.x, 0))
            curves.append((colours.setdefault(label, len(colours)), label, group))
        yield describe(panel[0].cell.keys, figure.panels, labels), curves


def _rank(item: Line | Entry, keys: Sequence[str]) -> list[float]:
    return [item.cell.ranks.get(key, math.inf) for key in keys]


def _by_keys(items: Iterable[_Item], keys: Sequence[str]) -> list[list[_Item]]:
    return list(grouped(items, lambda item: tuple(map(item.cell.keys.get, keys))).values())


def _columns(figure: FigureBlock, items: Sequence[_Item]) -> int:
    """The last key of the panels runs across the page, if it fits."""
    across, count = (len(_by_keys(items, keys)) for keys in (figure.panels[-1:], figure.panels))
    return across if 2 <= across <= 4 else min(max(count, 1), 3)


def _short(values: Array) -> list[float | None]:
    return [float(f"{value:.5g}") if math.isfinite(value) else None for value in values]
