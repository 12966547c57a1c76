"""From a spec to its table, in one direction. `produce` is the table of contents."""

import json
import platform
import time
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from mcrep import files
from mcrep.comparison import contents as stored
from mcrep.comparison.contents import Contents
from mcrep.comparison.findings import findings
from mcrep.comparison.inconsistencies import inconsistencies
from mcrep.comparison.notes import comparison_notes, verdict_counts
from mcrep.comparison.verdicts import compare
from mcrep.figures.chart import Chart
from mcrep.figures.of_spec import charts
from mcrep.running.runner import Runner
from mcrep.spec.study import Study
from mcrep.study.results import Summary
from mcrep.study.run import Run, run_study
from mcrep.study.summary import summarise
from mcrep.tables import formats, notes
from mcrep.tables.fit_notes import status_counts
from mcrep.tables.layout import Table, arrange
from mcrep.tables.lines import Line
from mcrep.tables.tidy import tidy_csv
from mcrep.text import literal
from mcrep.version import VERSION


def produce(study: Study, runner: Runner) -> "Output":
    started = time.monotonic()
    with study.file.locating(study.reading):  # before the work, in case one is wrongly declared
        checks = inconsistencies(study.spec)  # of the paper's figures among themselves
    run = run_study(study, runner)  # simulate and fit what the cache lacks
    summary = summarise(run.columns)  # statistics, with their Monte Carlo errors
    lines = compare(summary, study.spec.published)  # a verdict on each published figure
    claims = findings(run.with_baselines, summary, lines)  # and on each of the paper's claims
    table, csv = _table(study, summary, lines), tidy_csv(study, lines)
    drawn = charts(run.columns, lines)
    contents = stored.contents_of(study, table, csv, lines, claims, checks, drawn)
    facts = _facts(run, summary, lines, runner, time.monotonic() - started)
    return Output(study, lines, table, csv, drawn, contents, facts)


@dataclass(frozen=True)
class Output:
    study: Study
    lines: list[Line]
    table: Table
    csv: str
    charts: list[Chart]
    contents: Contents  # for the report
    facts: dict[str, Any]  # what changes from run to run, and so stays out of the CSV

    @property
    def with_claims(self) -> Table:
        """The table, with the print's own faults and the verdict on each claim among its notes."""
        faults = [check for check in self.contents.inconsistencies if check.arithmetic_fault]
        more = [one.summary for one in faults] + [one.summary for one in self.contents.findings]
        return replace(self.table, notes=[*self.table.notes, *map(literal, more)])

    def is_smaller_than(self, folder: Path) -> bool:
        """Than a table of the same name that is already there."""
        study, replications = self.study, self.facts["replications"]
        if not study.reduced and replications >= study.replications:
            return False  # it is all that the spec now asks for
        if not any((folder / f"{study.stem}.{end}").exists() for end in ("csv", "md", "tex")):
            return False
        try:
            there = json.loads((folder / f"{study.stem}.json").read_text(encoding="utf-8"))
            narrowed = len(study.cells) < min(there["cells"], len(study.all_cells))
            return bool(narrowed or there["replications"] > replications)
        except (OSError, ValueError, KeyError, TypeError):  # of unknown size
            return True

    def write(self, folder: Path) -> None:
        stem, images = self.study.stem, {}
        for chart, kept in zip(self.charts, self.contents.charts, strict=True):
            if not kept.plots:  # the report draws the others from their numbers
                from mcrep.figures.drawing import png  # matplotlib takes a second to import

                images[folder / stored.FIGURES / stored.image_name(stem, chart)] = png(chart)
        texts = {
            "csv": self.csv,
            "md": formats.markdown(self.table),
            "tex": formats.latex(self.table),
            "json": stored.run_json(self.facts, self.contents),
        }
        files.write_files(folder, stem, texts, images)


def _table(study: Study, summary: Summary, lines: list[Line]) -> Table:
    under = *notes.notes(study, summary, lines), *comparison_notes(study, lines), *study.spec.notes
    return Table(literal(notes.title(study)), arrange(lines, study.layout), [*map(literal, under)])


def _facts(
    run: Run, summary: Summary, lines: list[Line], runner: Runner, seconds: float
) -> dict[str, Any]:
    study = run.columns.study
    libraries = {name: version(name) for name in ("numpy", "scipy", "numba")}
    return {
        "spec": study.name,
        "reading": study.reading,
        "seed": study.spec.seed,
        "replications": min(summary.replications, default=study.replications),
        "target_mcse": study.target_mcse,
        "cells": len(study.cells),
        "reduced": study.reduced,
        "data": {
            label: {"series": series.title, "stands_in_for": series.stands_in_for} | series.origin
            for label, series in study.observed.items()
        },
        "statuses": status_counts(summary),
        "verdicts": verdict_counts(lines),
        "fits": {"needed": run.with_baselines.plan.fits, "computed": run.computed},
        "seconds": {"run": round(seconds, 1), "fits": round(summary.seconds, 1)},
        "jobs": runner.jobs,
        "fingerprint": run.columns.plan.fingerprint(study.spec),
        "versions": {"mcrep": VERSION, "python": platform.python_version(), **libraries},
    }
