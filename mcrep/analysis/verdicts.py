"""Each of our figures beside the published one, with a verdict."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from mcrep.analysis.published import Printed, PublishedTable
from mcrep.analysis.statistics import Figure, Result
from mcrep.analysis.summary import Summary
from mcrep.spec.cell import Cell
from mcrep.spec.observed import Observed
from mcrep.spec.schema import Published

VERDICTS = ("agrees", "differs", "inconsistent", "unreadable", "other-data")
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
    table = PublishedTable(published) if published else None
    lines: list[Line] = []
    for result in summary.results:
        row = table.row(result.cell.facts, result.name) if table else {}
        if isinstance(series := result.cell.process, Observed):
            lines += _judged_on_data(result, row, series)
        elif published:
            lines += _judged(result, row, published)
        else:
            lines += (Line(result.cell, result.name, *item) for item in result.figures.items())
    return lines


def _judged_on_data(result: Result, row: dict[str, Printed], series: Observed) -> Iterator[Line]:
    """An estimate is judged by its printed standard error, and the rest by their printed digits."""
    for statistic, figure in result.figures.items():
        printed = row.get(statistic, _NOTHING)
        line = Line(result.cell, result.name, statistic, figure, printed.text)
        if series.stands_in_for:
            yield line._replace(verdict="other-data")
        elif statistic in row:
            error = row.get("std_error", _NOTHING).value if statistic == "estimate" else 0.0
            variance = printed.last_digit**2 / 12 + (0.0 if math.isnan(error) else error**2)
            z = (figure.value - printed.value) / math.sqrt(variance)
            yield line._replace(z=z, verdict=_verdict(z) if printed.text else "unreadable")
        else:
            yield line


def _verdict(z: float) -> str:
    return "" if math.isnan(z) else "agrees" if abs(z) <= _WITHIN else "differs"


def _judged(result: Result, row: dict[str, Printed], published: Published) -> Iterator[Line]:
    bias, se = row.get("bias", _NOTHING), row.get("se", _NOTHING)
    imply_rmse = published.rmse == "from-bias-and-se"
    replications = published.replications or max(f.n for f in result.figures.values()) or 1
    inconsistent = not imply_rmse and contradicts_itself(row, replications)
    for statistic, figure in result.figures.items():
        line = Line(result.cell, result.name, statistic, figure)
        if statistic not in row or statistic == "true_value":  # that only restates the design
            yield line._replace(printed=row.get(statistic, _NOTHING).text)
            continue
        theirs, last_digit = row[statistic].value, row[statistic].last_digit
        if statistic == "rmse" and imply_rmse:
            theirs, last_digit = math.hypot(bias.value, se.value), se.last_digit
            line = line._replace(implied=theirs)
        their_se = result.se if math.isnan(se.value) else se.value
        variance = figure.mcse**2 + last_digit**2 / 12
        variance += _one_draw_variance(statistic, theirs, their_se, figure) / replications
        z = (figure.value - theirs) / math.sqrt(variance)
        if math.isnan(theirs):
            verdict = "unreadable"
        elif inconsistent and statistic in ("bias", "rmse", "se"):
            verdict = "inconsistent"
        else:
            verdict = _verdict(z)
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
