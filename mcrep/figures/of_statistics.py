"""Charts of the figures in a table: against one key, or against all in nested loops."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from mcrep.figures.chart import Chart, Curve, Plot
from mcrep.figures.panels import across, by_keys, chart, held_fixed, panelled, ranked, rounded
from mcrep.spec.cells.selection import address, selects
from mcrep.spec.form.report_schema import FigureBlock
from mcrep.spec.study import Study
from mcrep.spec.table_plan import varying
from mcrep.tables.lines import Line
from mcrep.text import describe, literal, spelt


def statistic_chart(name: str, figure: FigureBlock, study: Study, lines: Sequence[Line]) -> Chart:
    """A statistic of the table against a key, ours beside the published."""
    lines = _lines_of(figure, lines)
    found, labels = {address(line.cell.keys): line for line in lines}, study.layout.labels
    bases = {line: found.get(address({**line.cell.keys, **figure.relative_to})) for line in lines}
    chosen = [line for line in lines if selects(figure.where, line.cell.keys) and bases[line]]
    if figure.relative_to:
        chosen = [line for line in chosen if bases[line] is not line]
    plots = []
    for title, members in panelled(figure, study, chosen):
        curves = []
        for colour, label, group in members:
            x = [line.cell.keys[figure.x] for line in group]
            ours = np.array([line.figure.value for line in group])
            theirs = np.array([line.published_value for line in group])
            errors = np.array([1.96 * line.figure.mcse for line in group])
            reaches = np.array([1.96 * _printed_error(line) for line in group])
            if figure.relative_to:
                under = [bases[line] or line for line in group]
                with np.errstate(all="ignore"):
                    ours = ours / [line.figure.value for line in under]
                    theirs = theirs / [line.published_value for line in under]
                errors = reaches = errors * np.nan  # a ratio's error would need the pairs
            style: dict[str, Any] = {"label": label, "x": x, "colour": colour}
            curves.append(Curve(style="points", y=rounded(ours), error=rounded(errors), **style))
            if np.isfinite(theirs).any():
                style |= {"y": rounded(theirs), "error": rounded(reaches)}
                curves.append(Curve(style="published", **style))
        reference = 1.0 if figure.relative_to else _ideal(lines)
        plots.append(Plot(title=title, curves=curves, reference=reference))
    what = _what(figure, study, lines)
    if figure.relative_to:
        what += f" over that of {describe(figure.relative_to, figure.relative_to, labels)}"
    barred = {c.style for plot in plots for c in plot.curves if any(e is not None for e in c.error)}
    caption = f"{what}, against {figure.x}{held_fixed(figure, study, chosen)}."
    caption += " Bars are 1.96 Monte Carlo errors, and a point may hide a short one." * bool(barred)
    caption += (" Those of a published figure count the paper's replications and rounding.") * (
        "published" in barred
    )
    return chart(name, figure, caption, (figure.x, what), plots, across(figure, chosen))


def nested_loop_chart(name: str, figure: FigureBlock, study: Study, lines: Sequence[Line]) -> Chart:
    """Every combination of the keys along one axis, the first key changing slowest."""
    lines = [n for n in _lines_of(figure, lines) if selects(figure.where, n.cell.keys)]
    keys = dict.fromkeys(key for line in lines for key in line.cell.keys if key != "model")
    loops = varying(list(keys), [line.cell for line in lines], figure.panels)
    labels, colours, plots = study.layout.labels, dict[str, int](), []
    for panel in by_keys(sorted(lines, key=lambda n: ranked(n, figure.panels)), figure.panels):
        scenarios = by_keys(sorted(panel, key=lambda line: ranked(line, loops)), loops)
        edges, curves = list(range(len(scenarios) + 1)), []
        for model in dict.fromkeys(str(line.cell.keys["model"]) for line in panel):
            found = ({n.cell.keys["model"]: n.figure.value for n in one} for one in scenarios)
            y = rounded(np.array([values.get(model, math.nan) for values in found]))
            label, colour = (
                literal(labels.get(model, model)).plain,
                colours.setdefault(model, len(colours)),
            )
            curves.append(Curve(style="steps", label=label, x=edges, y=y, colour=colour))
        for key in loops:
            taken = [spelt(scenario[0].cell.keys.get(key, "none")) for scenario in scenarios]
            values = list(dict.fromkeys(taken))
            label = literal(
                f"{key}: {', '.join(labels.get(value, value) for value in values)}"
            ).plain
            y = rounded(np.array([values.index(v) / max(len(values) - 1, 1) for v in taken]))
            curves.append(Curve(style="loop", label=label, x=edges, y=y))
        title = describe(panel[0].cell.keys, figure.panels, labels)
        plots.append(Plot(title=title, curves=curves, reference=_ideal(panel)))
    what = _what(figure, study, lines)
    caption = f"{what} in each scenario{held_fixed(figure, study, lines)}."
    caption += " The grey steps below give the scenario's values."
    return chart(name, figure, caption, ("Scenario", what), plots, 1)


def _printed_error(line: Line) -> float:
    """The paper's part of the error behind a verdict. On real data that is a tolerance instead."""
    variance = line.error**2 - line.figure.mcse**2
    return math.sqrt(variance) if line.figure.of and variance > 0 else math.nan


def _lines_of(figure: FigureBlock, lines: Sequence[Line]) -> list[Line]:
    return [n for n in lines if (n.parameter, n.statistic) == (figure.of, figure.statistic)]


def _what(figure: FigureBlock, study: Study, lines: Sequence[Line]) -> str:
    what = study.layout.labels.get(figure.of, figure.of)
    return next((f"{n.figure.of.heading} of {what}" for n in lines if n.figure.of), what)


def _ideal(lines: Sequence[Line]) -> float | None:
    return next((line.figure.of.ideal for line in lines if line.figure.of), None)
