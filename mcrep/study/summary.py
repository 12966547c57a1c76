"""A study's figures, from the records in the store."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from mcrep.errors import InputError, under, unknown
from mcrep.plugins.calls import P_VALUE, estimated
from mcrep.spec.form.schema import DataSpec
from mcrep.spec.quantities import Entry
from mcrep.statistics.catalogue import PLAIN, Figure
from mcrep.study.columns import Columns, Stored
from mcrep.study.empirical import Empirical
from mcrep.study.results import Result, Summary


def summarise(columns: Columns) -> Summary:
    study, results = columns.study, list[Result]()
    statuses, remarks, messages, seconds = {}, {}, Counter[str](), 0.0
    unvarying, own_intervals = 0, False
    empirical = Empirical(columns, study.spec) if isinstance(study.spec, DataSpec) else None
    with study.file.locating(study.reading):
        for entry in study.entries:
            if entry.cell.estimator and entry.cell not in statuses:
                fits = columns.fits(entry.cell)
                statuses[entry.cell], remarks[entry.cell] = fits.statuses, fits.remarks
                messages, seconds = messages + fits.messages, seconds + fits.seconds
                unvarying += _never_vary(fits)
            if any("intervals" in entry.definitions[s].needs for s in entry.definitions):
                own_intervals |= bool(columns.own_intervals(entry))
            results += empirical.results(entry) if empirical else _over_replications(columns, entry)
        _refuse_what_never_came(columns, results)
    return Summary(results, statuses, messages, seconds, remarks, unvarying, own_intervals)


def _never_vary(fits: Stored) -> bool:
    several = fits.statuses.total() - fits.statuses["failed"] > 1
    return several and not any(np.fmin.reduce(x) < np.fmax.reduce(x) for x in fits.values.values())


def _over_replications(columns: Columns, entry: Entry) -> Iterator[Result]:
    figures, spread = {}, math.nan
    for name in entry.statistics:
        if (draws := columns.draws(entry, name)) is not None:
            with under("table", "show", entry.name):
                figures[name] = entry.definitions[name].figure(draws)
            if math.isnan(spread):
                spread = PLAIN["se"].figure(draws.only(np.isfinite(draws.estimates))).value
        elif columns.estimates(entry) is not None:
            why = f"{entry.cell.keys['model']} gives no {entry.quantity}{P_VALUE}, so no {name}."
            figures[name] = Figure(math.nan, math.nan, 0, entry.definitions[name], why_none=why)
    if entry.undefined and columns.estimates(entry) is not None:
        figures |= entry.undefined
    if figures:
        yield Result(entry.cell, entry.name, figures, spread)


def _refuse_what_never_came(columns: Columns, results: list[Result]) -> None:
    """What a user's estimator gives is known only once it has run."""
    study = columns.study
    names, models = {r.name for r in results}, {r.cell.keys.get("model") for r in results}
    came = {
        (result.name, statistic)
        for result in results
        for statistic, figure in result.figures.items()
        if not figure.why_none
    }
    for entry in study.entries:
        for name in entry.definitions.keys() & {*entry.statistics}:
            if "p_values" in entry.definitions[name].needs and (entry.name, name) not in came:
                given = list(columns.fits(entry.cell).values)
                raise InputError(
                    f"{name} needs p-values, and {entry.cell.keys['model']} gives only "
                    f"{', '.join(given)}; return them as {entry.quantity}{P_VALUE}.",
                    *("table", "show", entry.name),
                )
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
