"""Models fitted to one series, side by side as text or as JSON."""

import json
import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from tabulate import tabulate

from mcrep.arrays import Array
from mcrep.data.reading import Column
from mcrep.diagnostics import TestResult, named
from mcrep.estimation.likelihood.order import RULES, Order
from mcrep.estimation.mcmc.posterior import Posterior
from mcrep.estimation.methods import Fitted, Method
from mcrep.models.model import Model
from mcrep.tables.notes import criteria_caveats

_SHOWN_SETTINGS = ("p", "q", "k", "dist", "mean")


@dataclass(frozen=True)
class FittedModel:
    label: str
    method: Method
    fit: Fitted
    tests: Mapping[str, TestResult]  # on its standardised residuals
    forecast: Array | None = None
    rule: str = ""  # by which k was chosen
    orders: Sequence[Order] = ()

    @property
    def model(self) -> Model:
        return self.method.model

    @property
    def settings(self) -> dict[str, Any]:
        own, accepted = self.model.settings, self.model.accepted
        usual = () if self.model.sampled else _SHOWN_SETTINGS
        given = {k: v for k, v in self.method.description().items() if k not in ("model", "bounds")}
        return {name: getattr(own, name) for name in usual if name in accepted} | given


def as_json(column: Column, shown: Sequence[FittedModel]) -> str:
    """An object for one model, and a list of them for several."""
    returns = column.returns()
    data: dict[str, Any] = {"column": column.name, "first": column.first, "last": column.last}
    data |= {"dropped": column.dropped, "mean": returns.mean(), "sd": returns.std()}
    objects = [_finite(_fields(item) | {"data": data}) for item in shown]
    return json.dumps(objects[0] if len(objects) == 1 else objects, indent=2)


def _fields(item: FittedModel) -> dict[str, Any]:
    fit = item.fit
    names = ["model", "params", "std_errors", "loglik", "aic", "bic", "nobs", "status"]
    names += ["std_error_notes", "notes"]
    names += (
        ["intervals", "ess", "rhat"] if isinstance(fit, Posterior) else ["details", "change_points"]
    )
    fields = {name: getattr(fit, name) for name in names} | {"settings": item.settings}
    fields["tests"] = {
        name: {"statistic": test.statistic, "p_value": test.p_value}
        for name, test in item.tests.items()
    }
    if item.orders:
        fields["orders"] = [order._asdict() for order in item.orders]
    return fields if item.forecast is None else fields | {"forecast": item.forecast.tolist()}


def _finite(value: Any) -> Any:
    """JSON has no NaN."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_text(column: Column, shown: Sequence[FittedModel]) -> str:
    blocks = [_side_by_side(shown)]
    blocks += [_posterior(s.label, s.fit) for s in shown if isinstance(s.fit, Posterior)]
    blocks += [_orders(item) for item in shown if item.orders]
    notes = (textwrap.fill(note, 100) for note in _notes(column, shown))
    return "\n\n".join([textwrap.fill(column.describe(), 100), *blocks, "\n".join(notes)])


def _side_by_side(shown: Sequence[FittedModel]) -> str:
    columns = [_sections(item) for item in shown]
    rows: list[list[str]] = []
    for sections in zip(*columns, strict=True):
        names = _merged([list(section) for section in sections])
        rows += [[name, *(section.get(name, "") for section in sections)] for name in names]
        rows += [[""]] * bool(names)
    headers, sides = ["", *(item.label for item in shown)], ["left", *["right"] * len(shown)]
    table = tabulate(rows[:-1], headers, disable_numparse=True, colalign=sides)
    return "\n".join(line.rstrip() for line in table.splitlines())


def _merged(orders: Sequence[list[str]]) -> list[str]:
    """All the names, each new one before the next that its own list shares with the others."""
    merged: list[str] = []
    for order in orders:
        at = len(merged)
        for name in reversed(order):
            if name not in merged:
                merged.insert(at, name)
            at = min(at, merged.index(name))
    return merged


def _sections(item: FittedModel) -> list[dict[str, str]]:
    fit, errors = item.fit, item.fit.std_errors
    criteria = {"Log-likelihood": fit.loglik, "AIC": fit.aic, "BIC": fit.bic}
    forecast = [] if item.forecast is None else item.forecast.tolist()
    return [
        {name: str(value) for name, value in item.settings.items()},
        {
            name: f"{value:#.4g} ({'n/a' if errors[name] is None else f'{errors[name]:#.3g}'})"
            for name, value in fit.params.items()
        },
        {name: f"{value:.2f}" for name, value in criteria.items() if item.model.has_variance}
        | {name: f"{value:.4g}" for name, value in fit.details.items()}
        | {"Returns": f"{fit.nobs:,}", "Status": fit.status},
        {
            named.USUAL[n]: f"{test.statistic:.2f} [{test.p_value:.3f}]"
            for n, test in item.tests.items()
        },
        {f"Variance at T + {step}": f"{h:#.4g}" for step, h in enumerate(forecast, start=1)},
    ]


def _posterior(label: str, fit: Posterior) -> str:
    rows = [
        [name, *(f"{end:#.4g}" for end in ends), f"{fit.ess[name]:.0f}", f"{fit.rhat[name]:.3f}"]
        for name, ends in fit.intervals.items()
        if name not in fit.std_error_notes
    ]
    headers = (label, "2.5%", "97.5%", "ESS", "R-hat")
    return tabulate(rows, headers, disable_numparse=True, stralign="right")


def _orders(item: FittedModel) -> str:
    rows = [
        [str(k), f"{loglik:.2f}", f"{bic:.2f}", f"{p_value:.3f}"]
        for k, loglik, bic, p_value in item.orders
    ]
    headers = ("k", "Log-likelihood", "BIC", f"P-value against k = {item.orders[-1].k}")
    table = tabulate(rows, headers, disable_numparse=True, stralign="right")
    return f"{item.label}: k = {item.model.settings.k} has {RULES[item.rule]}.\n{table}"


def _notes(column: Column, shown: Sequence[FittedModel]) -> Iterator[str]:
    unit = "Returns are percent log returns. " * (column.kind == "prices")
    tests = " The tests are on the standardised residuals, with p-values in brackets."
    tested = any(item.model.has_variance for item in shown)
    yield f"{unit}Standard errors are in parentheses.{tests * tested}"
    for item in shown:
        yield from (f"{item.label}: {note}" for note in item.fit.notes)
        by_reason: dict[str, list[str]] = {}
        for name, reason in item.fit.std_error_notes.items():
            by_reason.setdefault(reason, []).append(name)
        for reason, names in by_reason.items():
            yield f"{item.label}: no standard error for {', '.join(names)} ({reason})."
        if points := item.fit.change_points:
            index = column.returns().index
            times = index + 1 if column.times is None else index
            places = (str(times[point]).removesuffix(" 00:00:00") for point in points)
            yield f"{item.label}: new segments start at {', '.join(places)}."
    yield from criteria_caveats([item.model for item in shown])
