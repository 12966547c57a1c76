"""A tested claim in words, beside what the paper's own figures say of it."""

import math
from collections.abc import Iterable, Sequence

from mcrep.comparison.claims import ClaimTester, Comparison, Tested, outcome
from mcrep.comparison.contents import Finding
from mcrep.spec.cells.cell import Cell
from mcrep.spec.cells.selection import Selector, address
from mcrep.spec.form.report_schema import Claim
from mcrep.spec.study import Study
from mcrep.statistics.one_sample import OF_ONE_SAMPLE
from mcrep.study.columns import Columns
from mcrep.study.results import Summary
from mcrep.tables.lines import Line
from mcrep.text import describe, literal, spelt


def findings(columns: Columns, summary: Summary, lines: Sequence[Line]) -> list[Finding]:
    """`columns` include the baselines, which the table's `summary` and `lines` lack."""
    study, tester = columns.study, ClaimTester(columns, summary.results)
    return [_finding(claim, tester.test(claim), lines, study) for claim in study.spec.claims]


def _finding(claim: Claim, tested: Tested, lines: Sequence[Line], study: Study) -> Finding:
    layout = study.layout
    cells = [comparison.cell for comparison in tested.comparisons]
    keys = dict.fromkeys(key for cell in cells for key in cell.keys)
    varying = [key for key in keys if len({cell.keys.get(key) for cell in cells}) > 1]
    rows = []
    for name, cell, rival, ours, other, error, judged in tested.comparisons:
        label = describe(cell.keys, varying, layout.labels)
        if len(claim.of) > 1:
            label = ", ".join(filter(None, (layout.labels.get(name, name), label)))
        if rival:
            label = label or describe(cell.keys, claim.rivals, layout.labels)
            label += f" against {describe(rival.keys, claim.rivals, layout.labels)}"
        numbers = f"{ours:z.4f}", f"{other:z.4f}", _with_error(ours - other, error)
        rows.append((literal(label).plain or "the one cell", *numbers, judged))
    return Finding(
        says=literal(claim.says).plain,
        rule=literal(_rule(claim, study)).plain,
        verdict=tested.verdict,
        average=_with_error(tested.difference, tested.error) if rows else "",
        in_print=_in_print(claim, tested.comparisons, lines),
        comparisons=rows,
    )


def _rule(claim: Claim, study: Study) -> str:
    layout, name = study.layout, claim.statistic
    definitions = (entry.definitions[name] for entry in study.entries if name in entry.definitions)
    known = OF_ONE_SAMPLE.get(name) if study.observed else next(definitions, None)

    def listing(values: Iterable[object], word: str) -> str:
        *first, last = (layout.labels.get(spelt(value), spelt(value)) for value in values)
        return f"{', '.join(first)} {word} {last}" if first else last

    def cells(selector: Selector, word: str) -> str:
        return ", and ".join(f"{key} = {listing(values, word)}" for key, values in selector.items())

    other = f"that for {cells(claim.rivals, 'and')}" if claim.rivals else f"{claim.against:g}"
    relation: str = claim.expect
    if claim.tolerance:
        words = {"near": "within {:g} of", "below": "not above, by {:g} or more,"}
        relation = words.get(claim.expect, "not below, by {:g} or more,").format(claim.tolerance)
    subject = f"{known.phrase if known else f'the {name} of'} ".lstrip() + "each of " * (
        len(claim.of) > 1
    )
    place = f"Where {cells(claim.where, 'or')}" if claim.where else "In every cell"
    return f"{place}, {subject}{listing(claim.of, 'and')} is {relation} {other}."


def _with_error(difference: float, error: float) -> str:
    spread = "n/a" if math.isnan(error) else f"{error:.4f}"
    return f"{difference:+z.4f}" + f" ({spread})" * (error != 0)


def _in_print(claim: Claim, comparisons: Sequence[Comparison], lines: Sequence[Line]) -> str:
    """How many of the comparisons the published figures satisfy, taken at face value."""
    printed = {
        (address(line.cell.keys), line.parameter, line.statistic): line.published_value
        for line in lines
    }

    def value(cell: Cell, name: str) -> float:
        place = address(cell.keys), name
        if claim.statistic not in ("bias", "abs_bias"):
            return printed.get((*place, claim.statistic), math.nan)
        from_mean = printed.get((*place, "mean"), math.nan) - cell.truth.get(name, math.nan)
        bias = printed.get((*place, "bias"), from_mean)
        return abs(bias) if claim.statistic == "abs_bias" else bias

    differences = [
        value(cell, name) - (value(rival, name) if rival else other)
        for name, cell, rival, _, other, *_ in comparisons
    ]
    outcomes = [outcome(claim, d, 0.0) for d in differences if not math.isnan(d)]
    return f"{outcomes.count('for')} of {len(outcomes)}" if outcomes else ""
