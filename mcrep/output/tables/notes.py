"""What stands above and under a table."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from mcrep.analysis.one_sample import judged_as
from mcrep.analysis.printed.unjudged import unjudged
from mcrep.analysis.summary import Summary
from mcrep.analysis.verdicts import VERDICTS, VERDICTS_UNJUDGED, Line
from mcrep.estimation.likelihood.order import RULES
from mcrep.grouping import grouped
from mcrep.models.model import Model
from mcrep.output.tables.fit_notes import about_the_figures, about_the_fits, status_counts
from mcrep.output.tables.layout import MARKS
from mcrep.running.precision import BATCH
from mcrep.running.study import Study
from mcrep.spec.form.schema import DataSpec

_MEANINGS = {
    "differs": "more than three standard errors from the published figure",
    "inconclusive": "within three standard errors, but too noisy to have shown a difference",
    "inconsistent": "the published bias, RMSE and SE contradict each other",
    "unreadable": "the published figure is unreadable in our copy",
}
_ON_DATA = {
    "differs": "beyond the tolerance",
    "inconclusive": "within the tolerance, but one figure is ten times the other",
}


def title(study: Study) -> str:
    words = study.spec.title or study.name
    words += f" (reading: {study.reading})" if study.reading else ""
    swaps = [f"{s.title} for {s.stands_in_for}" for s in study.observed.values() if s.stands_in_for]
    words += f" (stand-in data: {'; '.join(swaps)})" if swaps else ""
    return words + (" (reduced run)" if study.reduced else "")


def verdict_counts(lines: Sequence[Line]) -> dict[str, int]:
    counts = Counter(line.verdict for line in lines)
    return {verdict: counts[verdict] for verdict in (*VERDICTS, *VERDICTS_UNJUDGED)}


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
    if spec.published:
        yield from _about_the_verdicts(spec.source or spec.published.name, study, lines)
        yield from unjudged(study, lines)
    yield from spec.notes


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
    shown = (line.cell.estimator for line in lines if line.parameter in ("aic", "bic"))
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


def _about_the_verdicts(source: str, study: Study, lines: Sequence[Line]) -> Iterator[str]:
    verdicts = verdict_counts(lines)
    if other := verdicts.pop("other-data"):
        yield f"{other:,} figures come from other data than those of {source}, and are not judged."
    if any(verdicts.values()):
        meanings = _MEANINGS | (_ON_DATA if study.observed else {})
        tally = ", ".join(f"{verdict} {count:,}" for verdict, count in verdicts.items() if count)
        key = "".join(f" {MARKS[v]} {words}." for v, words in meanings.items() if verdicts[v])
        yield f"Against {source}: {tally}.{key}"
    if study.observed and (judged := [line for line in lines if line.verdict in VERDICTS]):
        rules = dict.fromkeys(judged_as(line.statistic, line.parameter).rule for line in judged)
        yield f"Tolerances, besides the printed rounding: {'; '.join(rules)}."
    for reason, alike in grouped((n for n in lines if n.reason), lambda n: n.reason).items():
        names = (
            n.statistic if n.statistic.endswith(("_error", "_value")) else n.parameter
            for n in alike
        )
        yield f"Incomparable: {', '.join(dict.fromkeys(names))}. {reason}"
    if any(line.implied is not None for line in lines):
        yield (
            "Our RMSE is compared with the root of the published squared bias plus squared SE. "
            "The figure that the paper prints as its RMSE is in parentheses."
        )
