"""What stands above and under a table."""

import math
from collections.abc import Iterator, Sequence

from mcrep.estimation.likelihood.order import RULES
from mcrep.models.model import Model
from mcrep.spec.form.schema import DataSpec
from mcrep.spec.study import Study
from mcrep.study.precision import BATCH
from mcrep.study.results import Summary
from mcrep.tables.fit_notes import about_the_figures, about_the_fits, status_counts
from mcrep.tables.lines import Line


def title(study: Study) -> str:
    words = study.spec.title or study.name
    words += f" (reading: {study.reading})" if study.reading else ""
    swaps = [f"{s.title} for {s.stands_in_for}" for s in study.observed.values() if s.stands_in_for]
    words += f" (stand-in data: {'; '.join(swaps)})" if swaps else ""
    return words + (" (reduced run)" if study.reduced else "")


def notes(study: Study, summary: Summary, lines: Sequence[Line]) -> Iterator[str]:
    spec = study.spec
    if study.reduced:
        unit = "fits a cell" if isinstance(spec, DataSpec) else "replications"
        yield (
            f"Reduced run: {study.replications:,} of {spec.replications:,} {unit}, "
            f"{len(study.cells):,} of {len(study.all_cells):,} cells."
        )
    statuses = status_counts(summary)
    fits = "Fits: " + ", ".join(f"{count:,} {status}" for status, count in statuses.items()) + "."
    if isinstance(spec, DataSpec):
        yield from _about_the_data(study, spec, lines)
        yield from [fits] * bool(spec.fit)
    else:
        yield from _about_the_replications(study, summary, lines, fits)
    yield from about_the_fits(study, summary)
    for rule, top in {
        (c.choice.rule, len(c.choice.candidates) - 1): 0 for c in study.cells if c.choice
    }:
        yield f"With k = {rule}, the order is chosen on each series from 0 to {top}: {RULES[rule]}."
    yield from _about_the_criteria(lines)


def _about_the_data(study: Study, spec: DataSpec, lines: Sequence[Line]) -> Iterator[str]:
    for series in study.observed.values():
        origin = series.origin
        span = f", {origin['first']} to {origin['last']}" if origin["first"] else ""
        rows = "carried forward" if "carried" in origin else "dropped"
        gaps = origin.get("carried", origin.get("dropped"))
        role = f"Stand-in for {series.stands_in_for}" if series.stands_in_for else "Data"
        yield (
            f"{role}: {series.title}; {origin['points']:,} points from column {origin['column']} "
            f"of {origin['file']}{span}{f'; {gaps:,} rows without a value {rows}' * bool(gaps)}."
        )
        if series.notes:
            yield f"In reading {origin['file']}: {'; '.join(series.notes)}."
    if spec.forecasts:
        yield f"{study.replications:,} forecasts a horizon, each from the points before it."
    statistics = {line.statistic for line in lines}
    if "std_error" in statistics:
        missing = any(n.statistic == "std_error" and math.isnan(n.figure.value) for n in lines)
        why = "; n/a is for an estimate that is fixed, on a bound or not identified" * missing
        yield f"Standard errors are in parentheses{why}."
    if "p_value" in statistics:
        yield "P-values are in brackets."


def _about_the_replications(
    study: Study, summary: Summary, lines: Sequence[Line], fits: str
) -> Iterator[str]:
    fewest, most = min(summary.replications), max(summary.replications)
    count = f"{fewest:,}" + f" to {most:,}" * (most > fewest)
    yield f"{count} replication{'s' * (most > 1)} a cell, seed {study.spec.seed}. {fits}"
    yield from about_the_figures(study, summary, lines)
    if target := study.target_mcse:
        watched = (line for line in lines if line.statistic in ("bias", "mean"))
        missed = len({line.cell for line in watched if not line.figure.mcse <= target})
        ending = f"; {missed:,} did not reach that in {study.replications:,}" * bool(missed)
        yield (
            f"Cells took batches of {BATCH} until the Monte Carlo error of each bias and mean "
            f"was at most {target:g}{ending}."
        )
    errors = sorted(line.figure.mcse for line in lines if not math.isnan(line.figure.mcse))
    if errors:
        yield (
            f"Monte Carlo standard errors: median {errors[len(errors) // 2]:.2g}, "
            f"largest {errors[-1]:.2g}. "
            + (
                "Each is in parentheses under its figure."
                if study.layout.mcse
                else "The CSV gives each."
            )
        )


def _about_the_criteria(lines: Sequence[Line]) -> Iterator[str]:
    shown = (line.cell.estimator for line in lines if line.parameter.endswith(("aic", "bic")))
    yield from criteria_caveats([m for method in shown if (m := getattr(method, "model", None))])


def criteria_caveats(models: Sequence[Model]) -> Iterator[str]:
    if staged := dict.fromkeys(model.name for model in models if model.first_stages()):
        yield (
            f"AIC and BIC flatter {', '.join(staged)}: a first stage has already seen the whole "
            "sample, and is not charged in full."
        )
    if any(model.sampled for model in models):
        yield (
            "For a fit by MCMC, the log-likelihood, AIC and BIC are at the posterior mean, "
            "with the regimes summed out."
        )
