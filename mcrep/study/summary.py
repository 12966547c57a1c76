"""A study's figures, from the records in the store."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mcrep.errors import InputError, unknown
from mcrep.spec.cell import Cell
from mcrep.spec.schema import DataSpec
from mcrep.spec.table_plan import NEED_STD_ERRORS, Entry
from mcrep.study.columns import Columns
from mcrep.study.empirical import Empirical
from mcrep.study.statistics import Result, figure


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
        _refuse_what_never_came(columns, {result.name for result in results})
    return Summary(results, statuses, messages, seconds)


def _over_replications(columns: Columns, entry: Entry) -> Iterator[Result]:
    if (estimates := columns.estimates(entry)) is None:
        return
    needed = {*entry.statistics} & {*NEED_STD_ERRORS}
    errors = columns.std_errors(entry) if needed else np.full(estimates.size, np.nan)
    truth = entry.cell.truth.get(entry.quantity, math.nan)
    figures = {s: figure(s, estimates, truth, errors) for s in entry.statistics}
    yield Result(entry.cell, entry.name, figures, figure("se", estimates, truth, errors).value)


def _refuse_what_never_came(columns: Columns, shown: set[str]) -> None:
    """What a user's estimator gives is known only once it has run."""
    study = columns.study
    absent = [e for e in study.entries if e.name not in shown and e.kind == "recorded"]
    absent = [entry for entry in absent if entry.cell.open_ended or not shown]
    if not absent or (shown and not study.layout.show):
        return
    entry = absent[0]
    given = columns.fits(entry.cell).values
    if study.layout.show:
        raise InputError(unknown("estimate", entry.quantity, given), "table", "show", entry.name)
    raise InputError(
        f"no estimate ({', '.join(given)}) has the name of a true value "
        f"({', '.join(entry.cell.truth)}); rename one, give it a `truth` in the dgp, or ask for "
        "its mean and se in `table.show`.",
        "fit",
    )
