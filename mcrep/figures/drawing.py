"""A chart as a small PNG."""

import io
import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from PIL import Image

from mcrep.figures.chart import Chart, Curve, Plot

# Okabe and Ito's colours, which colour-blind readers can tell apart; markers differ too.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999")
_MARKERS = "osD^vP*X"
_DASHES = ("-", "--", "-.", ":")
_STYLE = {
    "text.parse_math": False,  # a label's dollar signs stay text
    "font.size": 9,
    "axes.titlesize": 9,
    "figure.labelsize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
_WIDTH, _DPI, _PALETTE = 9.0, 130, 64


def png(chart: Chart) -> bytes:
    return png_of(lambda: figure_of(chart), _PALETTE)


def png_of(draw: Callable[[], Figure], colours: int = 256) -> bytes:
    # Odd labels only earn warnings: a missing glyph is drawn as a box, and a long one is cut.
    with style.context(["default", _STYLE]), warnings.catch_warnings(action="ignore"):
        canvas: Any = FigureCanvasAgg(draw())
        canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    buffer = io.BytesIO()
    image.quantize(colours, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        buffer, "PNG"
    )
    return buffer.getvalue()


def figure_of(chart: Chart) -> Figure:
    rows = math.ceil(len(chart.plots) / chart.columns)
    over_time = not chart.x_label
    height = 0.8 + rows * (1.7 if over_time else 2.0 if rows > 1 else 3.0)
    height += 0.35 * sum(curve.style == "loop" for plot in chart.plots for curve in plot.curves)
    figure = Figure(figsize=(_WIDTH, height), dpi=_DPI, layout="constrained")
    grid = figure.subplots(rows, chart.columns, sharey=not over_time, squeeze=False).ravel()
    legend: dict[str, Any] = {}
    for axes, plot in zip(grid, chart.plots, strict=False):
        legend |= _draw(axes, plot)
    span = grid[0].get_ylim()
    for axes, plot in zip(grid, chart.plots, strict=False):
        _draw_loops(axes, [curve for curve in plot.curves if curve.style == "loop"], *span)
    for axes in grid[len(chart.plots) :]:
        axes.remove()
    if any(curve.style == "published" for plot in chart.plots for curve in plot.curves):
        legend["ours"] = Line2D([], [], color="0.3", marker="o")
        legend["published"] = Line2D([], [], color="0.3", marker="o", ls="--", mfc="white")
    for axes in grid[: len(chart.plots)][-chart.columns :]:
        axes.set_xlabel(chart.x_label)
    figure.supylabel(chart.y_label)
    legend.pop("", None)
    if legend:
        blanks = [" "] * len(legend)  # matplotlib would drop a label that starts with _
        across = max(min(110 // (max(map(len, legend)) + 7), len(legend)), 1)
        key = figure.legend(
            list(legend.values()), blanks, loc="outside upper center", ncols=across, frameon=False
        )
        for text, label in zip(key.get_texts(), legend, strict=True):
            text.set_text(label)
    return figure


def _draw(axes: Axes, plot: Plot) -> dict[str, Any]:
    axes.set_title(plot.title)
    if plot.reference is not None:
        axes.axhline(plot.reference, color="0.6", linewidth=0.7)
    ticks = sorted({x for curve in plot.curves if curve.style == "points" for x in curve.x})
    curves = _side_by_side([curve for curve in plot.curves if curve.style != "loop"], ticks)
    drawn = [(curve, _draw_curve(axes, curve)) for curve in curves]
    if 0 < len(ticks) <= 8:
        axes.set_xticks(ticks)
    return {curve.label: artist for curve, artist in drawn if curve.style != "published"}


def _side_by_side(curves: list[Curve], ticks: list[Any]) -> list[Curve]:
    """Shifted a little along the axis, so that no error bar hides another."""
    barred = any(error is not None for curve in curves for error in curve.error)
    if not barred or len(ticks) < 2 or any(isinstance(tick, str) for tick in ticks):
        return curves
    step = min(np.diff(np.array(ticks, dtype=float))) * min(0.07, 0.3 / len(curves))
    shifts = step * (np.arange(len(curves)) - (len(curves) - 1) / 2)
    return [
        curve.model_copy(update={"x": [x + shift for x in curve.x]})
        for curve, shift in zip(curves, shifts, strict=True)
    ]


def _draw_loops(axes: Axes, loops: list[Curve], low: float, high: float) -> None:
    """Under the curves, which run from `low` to `high`."""
    if not loops:
        return
    band = (high - low) / 7
    for depth, loop in enumerate(loops, start=1):
        heights = low + band * (0.4 * np.array(loop.y, dtype=float) - depth)
        axes.stairs(heights, loop.x, baseline=None, color="0.45", linewidth=0.9)
        axes.text(0, low + band * (0.5 - depth), f" {loop.label}", color="0.3", fontsize=8)
    ticks = [tick for tick in MaxNLocator(5).tick_values(low, high) if low <= tick <= high]
    axes.set(xticks=[], yticks=ticks, ylim=(low - band * (len(loops) + 0.2), high))


def _draw_curve(axes: Axes, curve: Curve) -> Any:
    x, y = curve.x, np.array(curve.y, dtype=float)
    colour, marker = _COLOURS[curve.colour % len(_COLOURS)], _MARKERS[curve.colour % len(_MARKERS)]
    if curve.style == "marks":
        for place in x:
            axes.axvline(place, color="black", linewidth=0.9, linestyle=":")
        return Line2D([], [], color="black", linewidth=0.9, linestyle=":")
    if curve.style in ("histogram", "steps"):
        dashes, base = (
            _DASHES[curve.colour % len(_DASHES)],
            0 if curve.style == "histogram" else None,
        )
        return axes.stairs(y, x, baseline=base, color=colour, linewidth=1.4, linestyle=dashes)
    if curve.style == "intervals":
        middles, reaches = np.array(x, dtype=float), np.array(curve.error, dtype=float)
        axes.hlines(y, middles - reaches, middles + reaches, color=colour, linewidth=0.6)
        return Line2D([], [], color=colour)
    if curve.error:
        errors = np.array(curve.error, dtype=float)
        axes.vlines(x, y - errors, y + errors, color=colour, linewidth=1.1)
    options: dict[str, dict[str, Any]] = {
        "points": {"marker": marker, "markersize": 3.5, "linewidth": 1.3},
        "published": {"marker": marker, "markersize": 4, "lw": 0.9, "ls": "--", "mfc": "white"},
        "line": {"linewidth": 0.7 if len(x) > 500 else 1.2},
        "level": {"linewidth": 1.6, "linestyle": "--"},
        "noise": {"linewidth": 0.4, "color": "0.5"},
    }
    options[curve.style].setdefault("color", colour)
    return axes.plot(x, y, **options[curve.style])[0]
