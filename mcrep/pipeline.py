"""The whole path: spec -> cells -> simulate -> fit -> store -> summary -> comparison -> table."""

import io
import json
import platform
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import mcrep
from mcrep.plugins.library import Plugins
from mcrep.report import files, formats, notes, text
from mcrep.report.comparison import compare
from mcrep.report.layout import Table, arrange
from mcrep.report.tidy import tidy_csv
from mcrep.shipped import DEFAULT_CACHE
from mcrep.spec.cells import Supplies
from mcrep.spec.source import SpecFile
from mcrep.spec.study import Study, load_study
from mcrep.study.columns import Columns
from mcrep.study.plan import Plan
from mcrep.study.precision import reach_target
from mcrep.study.runner import Runner
from mcrep.study.store import Store
from mcrep.study.summary import summarise

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Product:
    table: Table
    csv: str
    run: dict[str, Any]  # what changes from run to run, and so stays out of the CSV

    def write(self, folder: Path, stem: str) -> None:
        contents = {
            "csv": self.csv,
            "md": formats.markdown(self.table),
            "tex": formats.latex(self.table),
            "json": json.dumps(self.run, indent=2) + "\n",
        }
        files.write_files(folder, stem, contents)


def produce(study: Study, runner: Runner) -> Product:
    started = time.monotonic()
    if study.target_mcse:
        plan, computed = reach_target(study, study.target_mcse, runner)
    else:
        plan = Plan(study)
        computed = runner.compute(plan)
    summary = summarise(Columns(study, plan, runner.store))
    lines = compare(summary, study.spec.published)
    table = Table(
        text.literal(notes.title(study)),
        arrange(lines, study.layout),
        [text.literal(note) for note in notes.notes(study, summary, lines)],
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
        "statuses": notes.status_counts(summary),
        "verdicts": notes.verdict_counts(lines),
        "fits": {"needed": plan.fits, "computed": computed},
        "seconds": {"run": round(time.monotonic() - started, 1), "fits": round(summary.seconds, 1)},
        "jobs": runner.jobs,
        "fingerprint": plan.fingerprint(),
        "versions": {"mcrep": mcrep.__version__, "python": platform.python_version(), **libraries},
    }
    return Product(table, tidy_csv(study, lines), run)


def run(
    spec: str | Path,
    *,
    replications: int | None = None,
    only: Mapping[str, Any] | None = None,
    reading: str | None = None,
    jobs: int | None = None,
    out: str | Path | None = None,
    cache: str | Path = DEFAULT_CACHE,
    data: str | Path | None = None,
    scheduler: str | None = None,
    plugins: Iterable[str | Path] | str | Path = (),
    target_mcse: float | None = None,
) -> "pd.DataFrame":
    """Run a spec, given by its path or shipped name, and return the rows of its CSV.

    The keywords are the flags of `mcrep run`. `only` maps grid keys to a value or a list of them.
    Files are written only if `out` is given.
    """
    import pandas as pd

    wanted = {key: v if isinstance(v, list | tuple) else [v] for key, v in (only or {}).items()}
    plugin_files = [plugins] if isinstance(plugins, str | Path) else plugins
    supplies = Supplies(Plugins(plugin_files), None if data is None else Path(data))
    study = load_study(SpecFile(spec), reading, replications, wanted, supplies, target_mcse)
    if out is not None:
        files.check_writable(Path(out))
    with Store(Path(cache)) as store, Runner(store, jobs, scheduler) as runner:
        product = produce(study, runner)
    if out is not None:
        product.write(Path(out), study.stem)
    return pd.read_csv(io.StringIO(product.csv), keep_default_na=False, na_values=[""])
