"""Each of our figures beside the published one, with a verdict."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from mcrep.report.published import Printed, PublishedTable
from mcrep.spec.cells import Cell
from mcrep.spec.schema import Published
from mcrep.study.statistics import Figure
from mcrep.study.summary import Result, Summary

VERDICTS = ("agrees", "differs", "inconsistent", "unreadable")
_WITHIN = 3.0  # standard errors
_NOTHING = Printed("")


class Line(NamedTuple):
    """One number of a table."""

    cell: Cell
    parameter: str
    statistic: str
    figure: Figure
    printed: str = ""
    implied: float | None = None  # what it is compared with, if not the printed figure
    z: float = math.nan
    verdict: str = ""


def compare(summary: Summary, published: Published | None) -> list[Line]:
    table = PublishedTable(published.table) if published else None
    lines: list[Line] = []
    for result in summary.results:
        if published and table:
            lines += _judged(result, table.row(result.cell.facts, result.name), published)
        else:
            lines += (Line(result.cell, result.name, *item) for item in result.figures.items())
    return lines


def _judged(result: Result, row: dict[str, Printed], published: Published) -> Iterator[Line]:
    bias, se = row.get("bias", _NOTHING), row.get("se", _NOTHING)
    imply_rmse = published.rmse == "from-bias-and-se"
    inconsistent = not imply_rmse and contradicts_itself(row, published.replications)
    for statistic, figure in result.figures.items():
        line = Line(result.cell, result.name, statistic, figure)
        if statistic not in row:
            yield line
            continue
        theirs, last_digit = row[statistic].value, row[statistic].last_digit
        if statistic == "rmse" and imply_rmse:
            theirs, last_digit = math.hypot(bias.value, se.value), se.last_digit
            line = line._replace(implied=theirs)
        their_se = result.se if math.isnan(se.value) else se.value
        variance = figure.mcse**2 + last_digit**2 / 12
        variance += _one_draw_variance(statistic, theirs, their_se, figure) / published.replications
        z = (figure.value - theirs) / math.sqrt(variance)
        if math.isnan(theirs):
            verdict = "unreadable"
        elif inconsistent and statistic in ("bias", "rmse", "se"):
            verdict = "inconsistent"
        else:
            verdict = "" if math.isnan(z) else "agrees" if abs(z) <= _WITHIN else "differs"
        yield line._replace(printed=row[statistic].text, z=z, verdict=verdict)


def _one_draw_variance(statistic: str, theirs: float, their_se: float, ours: Figure) -> float:
    """The published figure's Monte Carlo variance, times its number of replications."""
    if statistic in ("bias", "mean"):
        return their_se**2
    if statistic in ("se", "rmse"):
        # No paper prints a kurtosis, so their relative error is taken to be like ours.
        return theirs**2 * (ours.n * (ours.mcse / ours.value) ** 2 if ours.value else 0.5)
    return theirs * (1 - theirs)


def contradicts_itself(row: dict[str, Printed], replications: int) -> bool:
    """Whether rmse^2 = bias^2 + se^2 fails beyond rounding, with either divisor for se."""
    bias, rmse, se = (row.get(statistic, _NOTHING) for statistic in ("bias", "rmse", "se"))
    slack = (bias.last_digit + rmse.last_digit + se.last_digit) / 2
    least = math.hypot(bias.value, se.value * math.sqrt(1 - 1 / replications))
    return rmse.value < least - slack or rmse.value > math.hypot(bias.value, se.value) + slack
