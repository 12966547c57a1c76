"""What a search's pictures show, by the endings of their files."""

from functools import partial

from mcrep.explaining.combinations import AS_STATED
from mcrep.explaining.distance import is_judged
from mcrep.explaining.verdict import Judgement
from mcrep.figures.drawing import png_of
from mcrep.figures.heat_map import heat_map
from mcrep.figures.specification_curve import Combination, specification_curve


def pictures(judged: Judgement) -> dict[str, bytes]:
    return {"png": _curve(judged), "gaps.png": _gaps(judged)}


def _curve(judged: Judgement) -> bytes:
    trials = judged.trials
    ran = [one for one in judged.tried if one.choice not in trials.failed]
    marks = {(AS_STATED, ()): "stated", ran[0][:2]: "chosen"}
    ran.sort(key=lambda one: one.choosing.excess)
    combinations = [
        Combination(
            {*one.choice, *(("slip", slip.says) for slip in one.slips)},
            [gaps.distance for gaps in (one.choosing, one.held_out)],
            [gaps.replications == trials.replications for gaps in (one.choosing, one.held_out)],
            marks.get(one[:2]),
        )
        for one in ran
    ]
    options = [(doubt, option) for doubt, own in trials.case.file.doubts.items() for option in own]
    options += {("slip", slip.says): 0 for one in ran for slip in one.slips}
    return png_of(partial(specification_curve, combinations, options))


def _gaps(judged: Judgement) -> bytes:
    lines = [line for line in judged.winner.lines.values() if is_judged(line)]
    whose = "as chosen" if judged.winner.departures else "as stated"
    label = f"Our figure {whose}, less the printed one, in standard errors"
    return png_of(partial(heat_map, lines, judged.trials.case.stated.layout, label))
