"""The gaps that remain, drawn in the table's own layout."""

import math
import re
from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure

from mcrep.spec.form.blocks import Layout
from mcrep.tables.layout import Panel, arrange
from mcrep.tables.lines import Line

_EDGES = [-30, -10, -3, 3, 10, 30]  # standard errors
_COLOURS = colormaps["RdBu_r"].resampled(len(_EDGES) + 1).with_extremes(bad="0.85")
_SCALE = BoundaryNorm(_EDGES, _COLOURS.N, extend="both")
_CELL, _LARGEST, _MOST_LABELLED = (0.52, 0.19), 40, 2_000  # inches, inches and figures


def heat_map(judged: Sequence[Line], layout: Layout, label: str) -> Figure:
    lines = [
        line._replace(figure=line.figure._replace(value=line.z), verdict="", implied=None)
        for line in judged
    ]
    panels = arrange(lines, layout.model_copy(update={"digits": 2}), "ours")
    heights = [_CELL[1] * len(panel.rows) + 0.9 for panel in panels]
    width = 2.6 + _CELL[0] * max(len(panel.header.columns) for panel in panels)
    size = (min(max(width, 6), _LARGEST), min(sum(heights) + 0.9, _LARGEST))
    figure = Figure(figsize=size, dpi=100, layout="constrained")
    axes = figure.subplots(len(panels), height_ratios=heights, squeeze=False)[:, 0]
    for own, panel in zip(axes, panels, strict=True):
        _draw(own, panel, labelled=len(lines) <= _MOST_LABELLED)
    figure.colorbar(
        ScalarMappable(_SCALE, _COLOURS), ax=list(axes), location="bottom", aspect=40,
        pad=0.1 / size[1], fraction=0.3 / size[1], label=label,
    )  # fmt: skip
    return figure


def _draw(axes: Axes, panel: Panel, labelled: bool) -> None:
    stub, groups, columns = panel.header
    gaps = np.array([[_number(cell.plain) for cell in row[len(stub) :]] for row in panel.rows])
    axes.imshow(gaps, cmap=_COLOURS, norm=_SCALE, aspect="auto")
    axes.set_title(panel.heading.plain, loc="left", fontsize=9, fontweight="bold")
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labeltop=True, labelbottom=False, labelsize=7)
    names = [re.sub(r"(?<=\w)\(| ", lambda m: f"\n{m[0].strip()}", c.plain) for c in columns]
    axes.set_xticks(range(len(columns)), names)
    rows = [zip(stub, row, strict=False) for row in panel.rows] if labelled else []
    labels = [
        ", ".join(f"{k.plain} = {v.plain}" if k.plain else v.plain for k, v in row if v.plain)
        for row in rows
    ]
    axes.set_yticks(range(len(labels)), labels)
    ends = np.cumsum([span for _, span in groups]) - 0.5
    if groups:
        above = axes.secondary_xaxis("top")
        middles = [end - span / 2 for end, (_, span) in zip(ends, groups, strict=True)]
        above.set_xticks(middles, [heading.plain for heading, _ in groups])
        above.tick_params(length=0, labelsize=7, pad=13 + 9 * max(n.count("\n") for n in names))
        above.spines[:].set_visible(False)
    for end in ends[:-1]:
        axes.axvline(end, color="black", lw=0.8)
    for (row, column), z in np.ndenumerate(gaps) if labelled else ():
        if not math.isnan(z):
            words, ink = f"{z:z.0f}" if abs(z) < 1e4 else f"{z:.0e}", "wk"[bool(abs(z) < 10)]
            axes.text(column, row, words, ha="center", va="center", fontsize=7, color=ink)


def _number(text: str) -> float:
    """The first in a cell of the table."""
    found = re.search(r"-?(\d[\d.]*(e[-+]\d+)?|inf)", text)
    return float(found[0]) if found else math.nan
