"""A specification curve: every combination's distance, above the options that it takes."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

Option = tuple[str, str]  # a doubt, and one way to settle it
_HALVES = ((0, "o", "#0072b2", "choosing cells"), (1, "s", "#d55e00", "held-out cells"))
_SHADES = {"stated": "0.88", "chosen": "#fbeab4"}


class Combination(NamedTuple):
    options: Collection[Option]
    distances: Sequence[float]  # in each half
    at_full_size: Sequence[bool]
    mark: str | None


def specification_curve(tried: Sequence[Combination], options: Sequence[Option]) -> Figure:
    heights = [2.6, 0.2 + 0.22 * len(options)]
    figure = Figure(figsize=(8, sum(heights) + 0.8), dpi=100, layout="constrained")
    above, below = figure.subplots(2, sharex=True, height_ratios=heights)
    places, size = np.arange(len(tried)), float(np.clip(450 / len(tried), 2, 6))
    for half, marker, colour, label in _HALVES:
        full = [one.at_full_size[half] for one in tried]
        above.scatter(
            places, [one.distances[half] for one in tried], size**2, colour, marker=marker,
            linewidths=0, alpha=np.where(full, 1, 0.4), clip_on=False,
        )  # fmt: skip
        above.plot([], [], marker, color=colour, label=label)
    above.set_ylim(bottom=0)
    above.set_ylabel("Distance from the printed figures")
    for place, one in enumerate(tried):
        if one.mark:
            colour = _SHADES[one.mark]
            above.axvspan(place - 0.5, place + 0.5, color=colour, lw=0, label=one.mark, zorder=0)
            below.axvspan(place - 0.5, place + 0.5, color=colour, lw=0, zorder=0)
    for row, option in enumerate(options):
        taken = [place for place, one in enumerate(tried) if option in one.options]
        below.axhline(row, color="0.8", lw=0.5, zorder=1)
        below.plot(taken, [row] * len(taken), "o", ms=size, color="black")
    below.set_yticks(range(len(options)), [f"{doubt}: {option}" for doubt, option in options])
    below.set(ylim=(len(options) - 0.4, -0.6), xlim=(-0.7, len(tried) - 0.3), xticks=[])
    below.set_xlabel("Combinations, the nearest first. A doubt without a dot is as stated.")
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    return figure
