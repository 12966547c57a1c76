"""Checks of whether printed figures behave as those of a working estimator would."""

import copy
import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mcrep.comparison.printed_rows import Found, PrintedRows, tally
from mcrep.errors import InputError, unknown
from mcrep.estimation.likelihood.estimator import Estimator
from mcrep.grouping import grouped
from mcrep.models.catalogue import MODELS
from mcrep.models.process import Process
from mcrep.spec.cells.cell import Cell
from mcrep.spec.cells.expansion import Supplies, expand
from mcrep.spec.form.schema import SimulationSpec, checked_spec
from mcrep.spec.published import Printed, PublishedTable, Row

_BEYOND = 3.0  # standard errors
_LONGER, _LONGEST, _SERIES = 10, 30_000, 3  # for the information
_FACTOR = 2.0


class _Point(NamedTuple):
    """A printed row, along one of its keys."""

    row: Row
    x: float
    mean: float  # the bias, where the true value is no key
    error: float  # of that mean
    se: float


def _count(subject: PrintedRows) -> int:
    return subject.published.replications or subject.spec.replications


def _rows_of(subject: PrintedRows) -> list[Row]:
    names = dict.fromkeys(row.keys["parameter"] for row in subject.rows)
    if subject.entry.of not in names:
        raise InputError(unknown("parameter", subject.entry.of, names), "of")
    return [row for row, _ in subject.having("se") if row.keys["parameter"] == subject.entry.of]


def _runs(subject: PrintedRows, key: str, place: str) -> Iterator[list[_Point]]:
    """Rows that differ in this key alone, in its order."""
    rows, name = _rows_of(subject), subject.entry.of
    known = dict.fromkeys(k for r in subject.rows for k in r.keys if isinstance(r.keys[k], float))
    if key not in known:
        raise InputError(unknown("numeric key of the printed table", key, known), place)
    points = []
    for row in (row for row in rows if isinstance(row.keys[key], float)):
        printed = row.figures.get("mean") or row.figures.get("bias") or Printed("")
        truth = row.keys.get(name) if "mean" not in row.figures else None
        mean, se = printed.value + (truth if isinstance(truth, float) else 0), row.figures["se"]
        error = math.sqrt(se.value**2 / _count(subject) + printed.last_digit**2 / 12)
        points.append(_Point(row, row.keys[key], mean, error, se.value))
    runs = grouped(points, lambda point: tuple(v for k, v in point.row.keys.items() if k != key))
    return (sorted(run, key=lambda point: point.x) for run in runs.values())


def follows(subject: PrintedRows) -> Found:
    """The slope of a consistent estimator's mean on the true value is near 1."""
    name, hits, slopes, errors = subject.entry.of, [], [], []
    for run in _runs(subject, name, "of"):
        if len(run := [point for point in run if not math.isnan(point.mean)]) < 2:
            continue
        x, means, spreads = np.array([(point.x, point.mean, point.error) for point in run]).T
        weights = (x - x.mean()) / np.sum((x - x.mean()) ** 2)
        slopes.append(float(weights @ means))
        errors.append(float(np.linalg.norm(weights * spreads)))
        hits.append(slopes[-1] + _BEYOND * errors[-1] < 1 and slopes[-1] < 0.5)
    what = (
        f"sets of rows that differ only in the true {name} have a mean estimate that follows it "
        "by less than half, and by less than all beyond noise"
    )
    worked = [
        f"On average, the mean estimate rises by {np.mean(slopes):z.2f} for each unit of the true "
        f"{name}, where 1 is expected."
        for _ in slopes[:1]
    ]
    return [tally(hits, what)], worked


def shrinks(subject: PrintedRows) -> Found:
    """An SE should fall as the root of the sample size. Is it nearer to not falling at all?"""
    key, hits, examples = subject.entry.along, [], []
    noise = 1 / math.sqrt(_count(subject))  # of the log of the ratio of two SEs
    for run in _runs(subject, key, "along"):
        if len(run := [point for point in run if point.se > 0 and point.x > 0]) < 2:
            continue
        first, last = run[0], run[-1]
        fall, expected = math.log(first.se / last.se), math.log(last.x / first.x) / 2
        rounding = first.row.figures["se"].last_digit / min(first.se, last.se)
        hits.append(fall < min(expected / 2, expected - _BEYOND * noise - rounding))
        if hits[-1]:
            examples.append(
                f"{subject.label(first.row)}: the SE is {first.se:g}, so "
                f"{first.se * math.exp(-expected):.3g} is expected at {key} = {last.x:g}, "
                f"and {last.se:g} is printed."
            )
    what = (
        f"sets of rows that differ only in {key} have an SE that falls at under half its due rate"
    )
    return [tally(hits, what)], examples[:1]


def scatter(subject: PrintedRows) -> Found:
    """A mean should lie near the line through its two neighbours, unless the truth curves."""
    key, scores = subject.entry.along, []
    for run in _runs(subject, key, "along"):
        run = [point for point in run if not math.isnan(point.mean)]
        for before, point, after in zip(run, run[1:], run[2:], strict=False):
            share = (point.x - before.x) / (after.x - before.x)
            off = point.mean - (1 - share) * before.mean - share * after.mean
            error = math.hypot(point.error, (1 - share) * before.error, share * after.error)
            scores.append(abs(off) / error)
    what = (
        f"means lie over three Monte Carlo errors from the line through their neighbours in {key}, "
        "where chance gives 1 in 370"
    )
    square = float(np.mean(np.square(scores))) if scores else 0.0
    worked = (
        f"Their squared distances from it average {square:.1f} times what {_count(subject):,} "
        f"replications allow, as about {_count(subject) / max(square, 1):,.0f} would give."
    )
    return [tally([score > _BEYOND for score in scores], what)], [worked] * (square > _FACTOR)


def information(subject: PrintedRows) -> Found:
    """In large samples, a likelihood's curvature gives the SE of its maximiser."""
    spec, name = subject.spec, subject.entry.of
    spec = checked_spec(spec.variation.base) if spec.variation else spec
    if not isinstance(spec, SimulationSpec) or any(
        block.model not in MODELS for block in (*spec.dgp.values(), *spec.fit.values())
    ):
        raise InputError("this check needs mcrep's own models in `dgp` and `fit`; remove it.")
    table, ratios, examples = PublishedTable(subject.published), [], []
    rows = {table.address(row.keys, name): row for row in _rows_of(subject)}
    for cell in expand(spec, Supplies(), Path()):
        row = rows.get(table.address(cell.facts, name))
        if row and (allowed := _asymptotic(cell, spec.table.names.get(name, name), spec.seed)):
            se = row.figures["se"]
            ratios.append(se.value / allowed)
            words = f"the information gives an SE of {allowed:.2g}, and {se.text} is printed."
            examples.append((abs(math.log(ratios[-1] or 1e-9)), f"{subject.label(row)}: {words}"))
    what = "rows have an SE {} what the likelihood's information gives"
    tallies = [
        tally([ratio < 1 / _FACTOR for ratio in ratios], what.format("under half of")),
        tally([ratio > _FACTOR for ratio in ratios], what.format("over twice")),
    ]
    return [count for count in tallies if count.hits] or tallies, [
        max(examples)[1]
    ] if examples else []


def _asymptotic(cell: Cell, name: str, seed: int) -> float | None:
    """From the standard errors on a few much longer series, scaled to the cell's length."""
    terms = list(cell.derived[name].weights.items()) if name in cell.derived else [(name, 1.0)]
    if not isinstance(cell.estimator, Estimator) or not isinstance(cell.process, Process):
        return None
    longer, length = copy.copy(cell.process), cell.process.length
    longer.length = max(min(_LONGER * length, _LONGEST), length)
    errors = []
    for rng in np.random.default_rng(seed).spawn(_SERIES * (len(terms) == 1)):
        try:
            fit = cell.estimator.fit_from_scratch(longer.draw(rng).returns)
        except InputError:  # the series exploded
            continue
        if error := fit.std_errors.get(terms[0][0]):
            errors.append(error * abs(terms[0][1]) * math.sqrt(longer.length / length))
    return float(np.median(errors)) if errors else None
