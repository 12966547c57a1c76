"""A specification curve: every combination's distance, above the options that it takes."""

import numpy as np
from matplotlib.figure import Figure

from mcrep.explaining.combinations import AS_STATED
from mcrep.explaining.judgement import Judgement

_HALVES = ((0, "o", "#0072b2", "choosing cells"), (1, "s", "#d55e00", "held-out cells"))


def curve(judged: Judgement) -> Figure:
    ran = [one for one in judged.tried if one.choice not in judged.trials.failed]
    tried = sorted(ran, key=lambda one: one.choosing.excess)
    doubts = judged.trials.case.file.doubts
    options = [(doubt, option) for doubt, own in doubts.items() for option in own]
    options += {("slip", slip.says): 0 for one in tried for slip in one.slips}
    heights = [2.6, 0.2 + 0.22 * len(options)]
    figure = Figure(figsize=(8, sum(heights) + 0.8), dpi=100, layout="constrained")
    above, below = figure.subplots(2, sharex=True, height_ratios=heights)
    places, size = np.arange(len(tried)), float(np.clip(450 / len(tried), 2, 6))
    for half, marker, colour, label in _HALVES:
        gaps = [(one.choosing, one.held_out)[half] for one in tried]
        full = [g.replications == judged.trials.replications for g in gaps]
        above.scatter(
            places, [g.distance for g in gaps], size**2, colour, marker=marker, linewidths=0,
            alpha=np.where(full, 1, 0.4), clip_on=False,
        )  # fmt: skip
        above.plot([], [], marker, color=colour, label=label)
    above.set_ylim(bottom=0)
    above.set_ylabel("Distance from the printed figures")
    marked = {(AS_STATED, ()): ("stated", "0.88"), ran[0][:2]: ("chosen", "#fbeab4")}
    for place, one in enumerate(tried):
        if one[:2] in marked:
            label, colour = marked[one[:2]]
            above.axvspan(place - 0.5, place + 0.5, color=colour, lw=0, label=label, zorder=0)
            below.axvspan(place - 0.5, place + 0.5, color=colour, lw=0, zorder=0)
    for row, option in enumerate(options):
        taken = [
            place
            for place, one in enumerate(tried)
            if option in {*one.choice, *(("slip", slip.says) for slip in one.slips)}
        ]
        below.axhline(row, color="0.8", lw=0.5, zorder=1)
        below.plot(taken, [row] * len(taken), "o", ms=size, color="black")
    below.set_yticks(range(len(options)), [f"{doubt}: {option}" for doubt, option in options])
    below.set(ylim=(len(options) - 0.4, -0.6), xlim=(-0.7, len(tried) - 0.3), xticks=[])
    below.set_xlabel("Combinations, the nearest first. A doubt without a dot is as stated.")
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    return figure
