"""A series with what models make of it: volatility, intercept and regimes."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from mcrep.arrays import Array
from mcrep.errors import InputError, unknown
from mcrep.estimation.likelihood.result import Fit
from mcrep.estimation.methods import Fitted

_FORMATS = ("png", "pdf", "svg")


def check_plot_path(path: Path) -> None:
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise InputError(f"--plot {path}: {unknown('kind of file', path.suffix[1:], _FORMATS)}")


def plot_fits(
    title: str, returns: Array, times: Array | None, fits: Mapping[str, Fitted]
) -> Figure:
    x = np.arange(1, returns.size + 1) if times is None else times
    fits = {label: fit for label, fit in fits.items() if fit.status != "failed"}
    panels = ["Returns", "Volatility"]
    panels += ["Intercept"] * any(isinstance(fit, Fit) for fit in fits.values())
    panels += ["Pr(regime 1)"] * any(f.smoothed_probabilities is not None for f in fits.values())
    figure = Figure(figsize=(9, 0.6 + 1.8 * len(panels)), layout="constrained")
    axes = dict(zip(panels, np.ravel(figure.subplots(len(panels), sharex=True)), strict=True))
    axes["Returns"].set_title(title, parse_math=False)
    axes["Returns"].plot(x, returns, color="0.35", linewidth=0.4)
    for i, (label, fit) in enumerate(fits.items()):
        style = {"color": f"C{i}", "linewidth": 0.7}
        axes["Volatility"].plot(x, np.sqrt(fit.variance), label=label, **style)
        if isinstance(fit, Fit):
            level = np.sqrt(fit.long_run_variance)
            axes["Volatility"].plot(x, level, "--", color=f"C{i}", label=f"{label}, long run")
            axes["Intercept"].plot(x, fit.intercept, color=f"C{i}")
            for point in fit.change_points or ():
                axes["Returns"].axvline(x[point], linestyle="--", **style)
        if (smoothed := fit.smoothed_probabilities) is not None:
            axes["Pr(regime 1)"].plot(x, smoothed[:, 0], **style)
    for name, panel in axes.items():
        panel.set_ylabel(name)
        panel.margins(x=0)
    if fits:
        figure.legend(loc="outside lower center", ncols=4, fontsize="small", frameon=False)
    return figure
