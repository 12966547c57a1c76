"""Each of our figures beside the published one, with a verdict."""

import math
from collections.abc import Iterator

from mcrep.comparison.arithmetic import follows_from_bias_and_se
from mcrep.spec.cells.observed import Observed
from mcrep.spec.form.schema import Published
from mcrep.spec.published import Printed, PublishedTable
from mcrep.statistics.catalogue import Figure
from mcrep.statistics.one_sample import judged_as
from mcrep.study.results import Result, Summary
from mcrep.tables.lines import Line

VERDICTS = ("agrees", "differs", "inconclusive")
VERDICTS_UNJUDGED = ("inconsistent", "unreadable", "incomparable", "other-data")
_WITHIN = 3.0  # standard errors
_NOTHING = Printed("")


def compare(summary: Summary, published: Published | None) -> list[Line]:
    table = PublishedTable(published) if published else None
    lines: list[Line] = []
    for result in summary.results:
        row = table.row(result.cell.facts, result.name) if table else {}
        series = result.cell.process
        for line in _lines(result, row):
            if isinstance(series, Observed) and series.stands_in_for:
                line = line._replace(verdict="other-data")
            # A true value only restates the design.
            elif published and line.statistic in row and line.statistic != "true_value":
                line = _judged(line, result, row, published)
            lines.append(line)
    return lines


def _lines(result: Result, row: dict[str, Printed]) -> Iterator[Line]:
    for name, figure in result.figures.items():
        yield Line(result.cell, result.name, name, figure, row.get(name, _NOTHING).text)


def _judged(line: Line, result: Result, row: dict[str, Printed], published: Published) -> Line:
    for names, reason in published.incomparable.items():
        if {line.parameter, line.statistic} & {*map(str.strip, names.split(","))}:
            return line._replace(verdict="incomparable", reason=reason)
    if isinstance(line.cell.process, Observed):
        return _on_data(line, row)
    return _over_replications(line, result, row, published)


def _on_data(line: Line, row: dict[str, Printed]) -> Line:
    """An estimate is judged by its printed standard error. A tolerance counts as three of those."""
    printed = row[line.statistic]
    error = abs(row.get("std_error", _NOTHING).value)
    if line.statistic != "estimate" or math.isnan(error):
        error = judged_as(line.statistic, line.parameter).tolerance(printed.value) / _WITHIN
    return _with_verdict(line, printed.last_digit, error, math.inf)


def _over_replications(
    line: Line, result: Result, row: dict[str, Printed], published: Published
) -> Line:
    bias, se, ours = row.get("bias", _NOTHING), row.get("se", _NOTHING), line.figure
    imply_rmse, last_digit = published.rmse == "from-bias-and-se", row[line.statistic].last_digit
    if line.statistic == "rmse" and imply_rmse:
        line, last_digit = line._replace(implied=math.hypot(bias.value, se.value)), se.last_digit
    replications = published.replications or max(f.n for f in result.figures.values()) or 1
    assert ours.of is not None
    theirs = line.published_value
    noise = ours.of.noise(theirs, ours, se.value if se.text else result.se)
    # A share of 0 or 1 has no spread, but is no more exact for that.
    our_error = ours.mcse or noise.of_one_draw / math.sqrt(ours.n)
    error = math.hypot(our_error, noise.of_one_draw / math.sqrt(replications))
    scale = max(abs(theirs), 0.0 if ours.dominated and not se.text else noise.yardstick)
    line = _with_verdict(line, last_digit, error, scale)
    of_three = line.statistic in ("bias", "rmse", "se") and not imply_rmse
    if of_three and contradicts_itself(row, replications):
        return line._replace(verdict="inconsistent")
    return line


def _with_verdict(line: Line, last_digit: float, noise: float, scale: float) -> Line:
    """To agree, a comparison must have been able to show a difference of half the scale."""
    ours, theirs = line.figure.value, line.published_value
    error = math.hypot(noise, last_digit / math.sqrt(12))
    z = (ours - theirs) / error
    if math.isnan(theirs):
        verdict = "unreadable"
    elif math.isnan(ours):
        verdict = ""
    elif abs(z) > _WITHIN or math.isinf(ours):
        verdict = "differs"
    elif _WITHIN * noise <= max(scale, last_digit) / 2 and _same_order(line, last_digit):
        verdict = "agrees"
    else:
        verdict = "inconclusive"
    return line._replace(z=z, verdict=verdict, error=error)


def _same_order(line: Line, last_digit: float) -> bool:
    """Neither is ten times the other. A printed zero stands for up to half of its last digit."""
    ours = abs(line.figure.value)
    return all(
        theirs / 10 < ours < 10 * theirs if theirs else ours < 5 * last_digit
        for theirs in (abs(line.published_value), abs(Printed(line.printed).value))
        if not math.isnan(theirs)
    )


def contradicts_itself(row: dict[str, Printed], replications: int) -> bool:
    """Whether rmse^2 = bias^2 + se^2 fails beyond rounding."""
    legible = all(row.get(statistic, _NOTHING).text for statistic in ("bias", "rmse", "se"))
    return legible and not follows_from_bias_and_se(row, "rmse", replications)


def judged_alone(line: Line, figure: Figure, published: Published) -> Line:
    """Another figure of ours against the printed one, with no help from the rest of its row."""
    if line.verdict not in (*VERDICTS, "inconsistent") or line.implied is not None:
        return line
    line, printed = line._replace(figure=figure), Printed(line.printed)
    if figure.of is None:
        return _with_verdict(line, printed.last_digit, line.error, math.inf)
    alone = Result(line.cell, line.parameter, {line.statistic: figure}, math.nan)
    return _over_replications(line, alone, {line.statistic: printed}, published)
