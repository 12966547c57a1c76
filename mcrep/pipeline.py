"""The whole path: spec -> cells -> simulate -> fit -> store -> summary -> comparison -> table."""

import io
import json
import platform
import time
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import mcrep
from mcrep.errors import whole_number
from mcrep.report import files, formats, notes, text
from mcrep.report.comparison import compare
from mcrep.report.layout import Table, arrange
from mcrep.report.tidy import tidy_csv
from mcrep.shipped import DEFAULT_CACHE
from mcrep.spec.source import SpecFile
from mcrep.spec.study import Study, load_study
from mcrep.study.plan import Plan
from mcrep.study.runner import Progress, compute
from mcrep.study.store import Store
from mcrep.study.summary import summarise
from mcrep.study.workers import MOST_JOBS, default_jobs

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


def produce(study: Study, cache: Path, jobs: int | None, progress: Progress) -> Product:
    jobs = default_jobs() if jobs is None else whole_number("jobs", jobs, 1, MOST_JOBS)
    plan, started = Plan(study), time.monotonic()
    with Store(cache) as store:
        computed = compute(plan, store, jobs, progress)
        summary = summarise(study, plan, store)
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
        "replications": study.replications,
        "cells": len(study.cells),
        "reduced": study.reduced,
        "statuses": notes.status_counts(summary),
        "verdicts": notes.verdict_counts(lines),
        "fits": {"needed": plan.fits, "computed": computed},
        "seconds": {"run": round(time.monotonic() - started, 1), "fits": round(summary.seconds, 1)},
        "jobs": jobs,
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
) -> "pd.DataFrame":
    """Run a spec, given by its path or shipped name, and return the rows of its CSV.

    `only` maps grid keys to a value or a list of them. Files are written only if `out` is given.
    """
    import pandas as pd

    wanted = {key: v if isinstance(v, list | tuple) else [v] for key, v in (only or {}).items()}
    study = load_study(SpecFile(spec), reading, replications, wanted)
    if out is not None:
        files.check_writable(Path(out))
    product = produce(study, Path(cache), jobs, lambda done, total: None)
    if out is not None:
        product.write(Path(out), study.stem)
    return pd.read_csv(io.StringIO(product.csv), keep_default_na=False, na_values=[""])
