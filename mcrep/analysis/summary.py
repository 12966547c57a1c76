"""A study's figures, from the records in the store."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mcrep.analysis.columns import Columns
from mcrep.analysis.empirical import Empirical
from mcrep.analysis.statistics import Result, figure
from mcrep.errors import InputError, unknown
from mcrep.plugins.calls import estimated
from mcrep.spec.cell import Cell
from mcrep.spec.schema import DataSpec
from mcrep.spec.table_plan import NEED_STD_ERRORS, Entry


@dataclass(frozen=True)
class Summary:
    results: list[Result]
    statuses: dict[Cell, Counter[str]]
    messages: Counter[str]
    seconds: float  # of processor time in the cells' fits, whenever they were made

    @property
    def replications(self) -> list[int]:
        """Of each cell."""
        return [counts.total() for counts in self.statuses.values()]


def summarise(columns: Columns) -> Summary:
    study, results = columns.study, list[Result]()
    statuses, messages, seconds = {}, Counter[str](), 0.0
    empirical = Empirical(columns, study.spec) if isinstance(study.spec, DataSpec) else None
    with study.file.locating(study.reading):
        for entry in study.entries:
            if entry.cell.estimator and entry.cell not in statuses:
                fits = columns.fits(entry.cell)
                statuses[entry.cell], seconds = fits.statuses, seconds + fits.seconds
                messages += fits.messages
            results += empirical.results(entry) if empirical else _over_replications(columns, entry)
        _refuse_what_never_came(columns, results)
    return Summary(results, statuses, messages, seconds)


def _over_replications(columns: Columns, entry: Entry) -> Iterator[Result]:
    if (estimates := columns.estimates(entry)) is None:
        return
    needed = {*entry.statistics} & {*NEED_STD_ERRORS}
    errors = columns.std_errors(entry) if needed else np.full(estimates.size, np.nan)
    truth = entry.cell.truth.get(entry.quantity, math.nan)
    figures = {s: figure(s, estimates, truth, errors) for s in entry.statistics}
    yield Result(entry.cell, entry.name, figures, figure("se", estimates, truth, errors).value)


def _refuse_what_never_came(columns: Columns, results: list[Result]) -> None:
    """What a user's estimator gives is known only once it has run."""
    study = columns.study
    names, models = {r.name for r in results}, {r.cell.keys.get("model") for r in results}
    for entry in study.entries:
        cell, idle = entry.cell, entry.cell.keys.get("model") not in models
        if not (cell.open_ended or not results) or not (idle or entry.name not in names):
            continue
        given, model = estimated(columns.fits(cell).values), cell.keys["model"]
        if study.layout.show:
            message = unknown(f"estimate of {model}", entry.quantity, given)
            raise InputError(message, "table", "show", entry.name)
        if idle and study.observed:
            raise InputError(f"{model} gives {', '.join(given)}; list them in `table.show`.", "fit")
        if idle:
            raise InputError(
                f"no estimate of {model} ({', '.join(given)}) has the name of a true value "
                f"({', '.join(cell.truth)}); rename one, give it a `truth` in the dgp, or ask for "
                "its mean and se in `table.show`.",
                "fit",
            )
