"""`mcrep.run` and `mcrep.export`: the commands of those names, from Python."""

import io
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mcrep.analysis.replications import Replications
from mcrep.cache.store import Store
from mcrep.errors import InputError, shorten
from mcrep.output import files
from mcrep.output.notebook_progress import notebook_progress
from mcrep.output.notebook_table import NotebookTable
from mcrep.output.tables.tidy import write_replications
from mcrep.pipeline import produce
from mcrep.plugins.library import Plugins
from mcrep.running.runner import Runner
from mcrep.running.study import Study, load_study
from mcrep.shipped import DEFAULT_CACHE
from mcrep.spec.cells.expansion import Supplies
from mcrep.spec.loading.source import Source, SpecFile

PluginFiles = Iterable[str | Path] | str | Path


def run(
    spec: Source,
    *,
    replications: int | None = None,
    only: Mapping[str, Any] | None = None,
    reading: str | None = None,
    jobs: int | None = None,
    out: str | Path | None = None,
    cache: str | Path = DEFAULT_CACHE,
    data: str | Path | None = None,
    scheduler: str | None = None,
    plugins: PluginFiles = (),
    target_mcse: float | None = None,
) -> pd.DataFrame:
    """Run a spec, given as a dict, a path or a shipped name, and return the rows of its CSV.

    The keywords are the flags of `mcrep run`. `only` maps grid keys to a value or a list of them.
    Files are written only if `out` is given. The result's `attrs["table"]` is the table in its
    layout, to print or to show in a notebook.
    """
    study = study_of(spec, reading, replications, only, plugins, data, target_mcse)
    if out is not None:
        files.check_writable(as_path("out", out))
    with notebook_runner(study.stem, cache, jobs, scheduler) as runner:
        product = produce(study, runner)
    if out is not None:
        product.write(Path(out), study.stem)
    frame = _frame(io.StringIO(product.csv))
    charts = [chart for chart in product.dossier.charts if chart.plots] + product.images
    frame.attrs["table"] = NotebookTable.of(product.with_claims, charts)
    return frame


def export(
    spec: Source,
    *,
    replications: int | None = None,
    only: Mapping[str, Any] | None = None,
    reading: str | None = None,
    jobs: int | None = None,
    cache: str | Path = DEFAULT_CACHE,
    data: str | Path | None = None,
    plugins: PluginFiles = (),
) -> pd.DataFrame:
    """The replications of a spec that has been run, with a row for each number of each fit.

    The keywords are those of `run`. Like `mcrep export`, it computes no fits.
    """
    study = study_of(spec, reading, replications, only, plugins, data)
    with notebook_runner(study.stem, cache, jobs, None, create=False) as runner:
        write_replications(Replications(study, runner), rows := io.StringIO())
    rows.seek(0)
    # pandas' own parser may miss the last digit.
    exact = dict.fromkeys(("estimate", "std_error", "true_value"), lambda x: float(x or "nan"))
    return _frame(rows, converters=exact, dtype={"message": str})


def study_of(
    spec: Source,
    reading: str | None,
    replications: int | None,
    only: object,
    plugins: object,
    data: object,
    target_mcse: float | None = None,
) -> Study:
    """From the keywords as a caller in Python gives them."""
    paths = plugins if isinstance(plugins, Iterable) and not isinstance(plugins, str) else [plugins]
    folder = None if data is None else as_path("data", data)
    supplies = Supplies(Plugins([as_path("plugins", path) for path in paths]), folder)
    if not isinstance(only := only or {}, Mapping):
        raise InputError(f"only is {shorten(only)}; give a dict such as {{'T': 1000}}.")
    several = (list, tuple, range, np.ndarray)
    wanted = {key: list(v) if isinstance(v, several) else [v] for key, v in only.items()}
    return load_study(SpecFile(spec), reading, replications, wanted, supplies, target_mcse)


@contextmanager
def notebook_runner(
    name: str, cache: object, jobs: int | None, scheduler: str | None, create: bool = True
) -> Iterator[Runner]:
    """A runner on the cache in that folder, whose progress a notebook shows under `name`."""
    with (
        Store(as_path("cache", cache), create=create) as store,
        notebook_progress(name) as progress,
        Runner(store, jobs, scheduler, progress) as runner,
    ):
        yield runner


def as_path(name: str, value: object) -> Path:
    if not isinstance(value, str | PathLike):
        raise InputError(f"{name} is {shorten(value)}; give a path.")
    return Path(value)


def _frame(rows: io.StringIO, **options: Any) -> pd.DataFrame:
    frame: pd.DataFrame = pd.read_csv(rows, keep_default_na=False, na_values=[""], **options)
    return frame
