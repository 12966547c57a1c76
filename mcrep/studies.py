"""`mcrep.run` and `mcrep.export`: the commands of those names, from Python."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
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
from mcrep.output.tables.frames import replications_frame, table_frame
from mcrep.pipeline import produce
from mcrep.plugins.library import Plugins
from mcrep.running.runner import Runner
from mcrep.running.study import Study, load_study
from mcrep.shipped import DEFAULT_CACHE
from mcrep.spec.cells.expansion import Supplies
from mcrep.spec.loading.document import MOST_ENTRIES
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
    frame = table_frame(study, product.lines)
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
        return replications_frame(Replications(study, runner))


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
    return load_study(SpecFile(spec), reading, replications, _wanted(only), supplies, target_mcse)


def _wanted(only: object) -> dict[str, list[Any]]:
    if only is None or (isinstance(only, list | tuple | str | int) and not only):
        return {}
    if not isinstance(only, Mapping):
        raise InputError(f"only is {shorten(only)}; give a dict such as {{'T': 1000}}.")
    wanted, room = {}, MOST_ENTRIES
    for key, given in only.items():
        several = isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping)
        values = given.flat if isinstance(given, np.ndarray) else given if several else [given]
        wanted[key] = [v.item() if isinstance(v, np.generic) else v for v in islice(values, room)]
        if (room := room - len(wanted[key]) - 1) < 0:
            raise InputError(f"only has over {MOST_ENTRIES:,} entries; list the grid's values.")
    return wanted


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
