"""The whole path: spec -> cells -> simulate -> fit -> store -> summary -> comparison -> table."""

import platform
import time
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import mcrep
from mcrep.analysis.claims import Tester
from mcrep.analysis.columns import Columns
from mcrep.analysis.printed.audits import audits
from mcrep.analysis.summary import summarise
from mcrep.analysis.verdicts import Line, compare
from mcrep.cache.store import Store
from mcrep.output import files, text
from mcrep.output.tables import formats, notes
from mcrep.output.tables.fit_notes import status_counts
from mcrep.output.tables.layout import Table, arrange
from mcrep.output.tables.tidy import tidy_csv
from mcrep.report import collection
from mcrep.report.contents import (
    FIGURES,
    FORMAT,
    Chart,
    Dossier,
    checksum,
    image_name,
    run_json,
)
from mcrep.report.findings import finding
from mcrep.running.plan import Plan
from mcrep.running.precision import reach_target
from mcrep.running.runner import Runner
from mcrep.running.study import Study
from mcrep.running.trial import trial, users_cells


@dataclass(frozen=True)
class Product:
    table: Table
    csv: str
    run: dict[str, Any]  # what changes from run to run, and so stays out of the CSV
    dossier: Dossier
    images: list[Chart]  # of real series, whose values may not be written
    lines: list[Line]

    @property
    def with_claims(self) -> Table:
        """The table, with the print's own faults and the verdict on each claim among its notes."""
        faults = [audit.summary for audit in self.dossier.audits if audit.arithmetic_fault]
        more = [*map(text.literal, faults + [found.summary for found in self.dossier.findings])]
        return replace(self.table, notes=self.table.notes + more)

    def write(self, folder: Path, stem: str) -> None:
        images = {}
        for chart in self.images:
            from mcrep.output.figures.drawing import png  # matplotlib takes a second to import

            images[folder / FIGURES / image_name(stem, chart)] = png(chart)
        contents = {
            "csv": self.csv,
            "md": formats.markdown(self.table),
            "tex": formats.latex(self.table),
            "json": run_json(self.run, self.dossier),
        }
        files.write_files(folder, stem, contents, images)


def produce(study: Study, runner: Runner) -> Product:
    started = time.monotonic()
    with study.file.locating(study.reading):
        audited = audits(study.spec)  # before the work, in case one is wrongly declared
    untried = users_cells(study) if study.replications > 1 else set()
    computed = trial(study, untried, runner)[1] if untried else 0
    if study.target_mcse:
        plan, more = reach_target(study, study.target_mcse, runner)
    else:
        more = runner.compute(plan := Plan(study))
    computed += more
    columns = for_claims = Columns(study, plan, runner.store)
    if study.baselines:
        for_claims = _with_baselines(study, plan, runner.store)
        computed += runner.compute(for_claims.plan)
    summary = summarise(columns)
    lines = compare(summary, study.spec.published)
    table = Table(
        text.literal(notes.title(study)),
        arrange(lines, study.layout),
        [text.literal(note) for note in notes.notes(study, summary, lines)],
    )
    csv = tidy_csv(study, lines)
    tester = Tester(for_claims, summary.results)
    charts, images = collection.figures(columns, lines)
    dossier = Dossier(
        format=FORMAT,
        csv_sha256=checksum(csv),
        paper=text.literal(study.spec.paper).plain,
        source=text.literal(study.spec.source).plain,
        title=table.title.plain,
        data="stand-in" if study.stands_in else "real" if study.observed else "simulated",
        panels=collection.compared(lines, study.layout),
        notes=[note.plain for note in table.notes],
        findings=[finding(c, tester.test(c), lines, study) for c in study.spec.claims],
        audits=audited,
        choices=collection.choices(study),
        charts=charts + [image.model_copy(update={"plots": []}) for image in images],
    )
    libraries = {name: version(name) for name in ("numpy", "scipy", "numba")}
    run = {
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
        "verdicts": notes.verdict_counts(lines),
        "fits": {"needed": for_claims.plan.fits, "computed": computed},
        "seconds": {"run": round(time.monotonic() - started, 1), "fits": round(summary.seconds, 1)},
        "jobs": runner.jobs,
        "fingerprint": plan.fingerprint(study.spec),
        "versions": {"mcrep": mcrep.__version__, "python": platform.python_version(), **libraries},
    }
    return Product(table, csv, run, dossier, images, lines)


def _with_baselines(study: Study, plan: Plan, store: Store) -> Columns:
    wider = study.with_baselines
    counts = {cell: placed.replications for cell, placed in plan.cells.items()}
    counts |= {entry.cell: max(counts.values()) for entry in study.baselines}
    return Columns(wider, Plan(wider, counts=counts), store)
