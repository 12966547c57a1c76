"""`mcrep.run`, `mcrep.export` and `mcrep.explain`: the commands of those names, from Python."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mcrep import files
from mcrep.api.frames import replications_frame, table_frame
from mcrep.api.notebook import NotebookTable, notebook_progress
from mcrep.cache.store import Store
from mcrep.errors import InputError, shorten
from mcrep.explaining import listings, recording, search
from mcrep.explaining.combinations import Case
from mcrep.pipeline import produce
from mcrep.plugins.library import Plugins
from mcrep.running.runner import Runner
from mcrep.shipped import DEFAULT_CACHE
from mcrep.spec.cells.expansion import Supplies
from mcrep.spec.loading.document import MOST_ENTRIES
from mcrep.spec.source import Source, SpecFile
from mcrep.spec.study import Study, load_study
from mcrep.study.replications import Replications

_CACHE = str(DEFAULT_CACHE)  # text reads better in a signature
PluginFiles = Iterable[str | Path] | str | Path


def run(
    spec: Source,
    *,
    replications: int | None = None,
    only: Mapping[str, Any] | None = None,
    reading: str | None = None,
    jobs: int | None = None,
    out: str | Path | None = None,
    cache: str | Path = _CACHE,
    data: str | Path | None = None,
    scheduler: str | None = None,
    plugins: PluginFiles = (),
    target_mcse: float | None = None,
) -> pd.DataFrame:
    """Run a study, as `mcrep run` does, and return its figures.

    Parameters
    ----------
    spec : str, path or dict
        A spec's file, the name of a shipped one, or the spec itself.
    replications : int, optional
        In place of the spec's count.
    only : dict, optional
        Keeps the cells with these values, as in {"T": 1000} or {"k": [0, 1]}.
    reading : str, optional
        One of the spec's named variants.
    jobs : int, optional
        The number of worker processes. The default is one for each core.
    out : path, optional
        The folder for the table's files. Without it, none is written.
    cache : path
        The folder in which finished fits are kept.
    data : path, optional
        The folder of the data files. The default is the spec's own.
    scheduler : str, optional
        The address of a Dask scheduler whose workers do the fits.
    plugins : list of paths
        Files with your own generators, estimators and statistics.
    target_mcse : float, optional
        Stops each cell once its Monte Carlo error is this small.

    Returns
    -------
    pandas.DataFrame
        The rows of the CSV, one for each figure. `attrs["table"]` is the table in its layout, to
        print or to show in a notebook.

    Examples
    --------
    >>> import mcrep
    >>> spec = {
    ...     "seed": 1,
    ...     "replications": 20,
    ...     "grid": {"T": [500, 1000]},
    ...     "dgp": {"model": "garch", "params": {"omega": 0.1, "alpha": 0.1, "beta": 0.8, "nu": 8}},
    ...     "fit": {"model": "garch"},
    ...     "table": {"show": {"alpha": ["mean"]}},
    ... }
    >>> mcrep.run(spec, jobs=1).round(1)[["T", "parameter", "statistic", "value"]]
          T parameter statistic  value
    0   500     alpha      mean    0.1
    1  1000     alpha      mean    0.1
    """
    study = _study(spec, reading, replications, only, plugins, data, target_mcse)
    if out is not None:
        files.check_writable(_path("out", out))
    with _runner(study.stem, cache, jobs, scheduler) as runner:
        output = produce(study, runner)
    if out is not None:
        output.write(Path(out))
    frame = table_frame(study, output.lines)
    frame.attrs["table"] = NotebookTable.of(output.with_claims, output.charts)
    return frame


def export(
    spec: Source,
    *,
    replications: int | None = None,
    only: Mapping[str, Any] | None = None,
    reading: str | None = None,
    jobs: int | None = None,
    cache: str | Path = _CACHE,
    data: str | Path | None = None,
    plugins: PluginFiles = (),
) -> pd.DataFrame:
    """Return the replications of a study that has been run. It computes no fits.

    Parameters
    ----------
    spec, replications, only, reading, jobs, cache, data, plugins
        As in `run`.

    Returns
    -------
    pandas.DataFrame
        The rows of `mcrep export`, one for each number of each fit.

    Examples
    --------
    >>> import mcrep
    >>> narrowed = {"replications": 3, "only": {"d": 0.15, "design": "m1", "k": 0}, "jobs": 1}
    >>> _ = mcrep.run("a_figarch_table1", **narrowed)
    >>> fits = mcrep.export("a_figarch_table1", **narrowed)
    >>> fits.query("parameter == 'd'").replication.tolist()
    [1, 2, 3]
    """
    study = _study(spec, reading, replications, only, plugins, data)
    with _runner(study.stem, cache, jobs, None, create=False) as runner:
        return replications_frame(Replications(study, runner))


def explain(
    *specs: Source | Sequence[Source],
    replications: int | None = None,
    only: Mapping[str, Any] | None = None,
    reading: str | None = None,
    jobs: int | None = None,
    out: str | Path | None = None,
    cache: str | Path = _CACHE,
    data: str | Path | None = None,
    scheduler: str | None = None,
    plugins: PluginFiles = (),
    target_mcse: float | None = None,
    record: bool = False,
    usual: bool = False,
) -> pd.DataFrame:
    r"""Search for what produces a spec's published table, as `mcrep explain` does.

    Parameters
    ----------
    *specs : str, path or dict
        Each needs a `published` table. Those of one paper share their choice.
    replications : int, optional
        The most that a combination gets in the race. The verdict takes at least the paper's count.
    only, reading, jobs, out, cache, data, scheduler, plugins, target_mcse
        As in `run`.
    record : bool
        Whether to write the finding into the spec's file.
    usual : bool
        Whether to search mcrep's usual doubts beside the spec's own.

    Returns
    -------
    pandas.DataFrame
        A row for each combination, the chosen one first with the `verdict`. The column `spec`
        tells several specs apart.

    Examples
    --------
    This table prints the variance of a sample mean under the heading SE.

    >>> import pathlib
    >>> import mcrep
    >>> rows = [f"{n},mu,se,{1 / n:.4f}\n" for n in (5, 10, 20, 40)]
    >>> _ = pathlib.Path("paper.csv").write_text("n,parameter,statistic,value\n" + "".join(rows))
    >>> def normal(rng, n):
    ...     return rng.standard_normal(n)
    >>> def average(x):
    ...     return {"mu": x.mean()}
    >>> spec = {
    ...     "seed": 1,
    ...     "replications": 1000,
    ...     "grid": {"n": [5, 10, 20, 40]},
    ...     "dgp": {"model": normal},
    ...     "fit": {"model": average},
    ...     "table": {"show": {"mu": ["se"]}},
    ...     "published": {"file": "paper.csv"},
    ... }
    >>> mcrep.explain(spec, jobs=1).verdict[0]
    'explained'
    """
    listed: list[Any] = [
        s for one in specs for s in (one if isinstance(one, list | tuple) else [one])
    ]
    if not listed:
        raise InputError("there is no spec to explain; give a path, a shipped name or a dict.")
    studies = [_study(s, reading, replications, only, plugins, data, target_mcse) for s in listed]
    cases = [Case(study, usual) for study in _named_apart(studies)]
    search.check_cases(cases, record)
    if out is not None:
        files.check_writable(_path("out", out) / search.FOLDER)
    tables = {}
    with _runner("explain", cache, jobs, scheduler) as runner:
        for found in search.explanations(cases, runner):
            if out is not None:
                found.write(Path(out))
            if record:
                recording.record(found.judgement)
            case = found.judgement.trials.case
            names = dict.fromkeys([*case.file.doubts, listings.slip_column(case)], str)
            text = io.StringIO(found.contents["csv"])
            tables[found.stem] = pd.read_csv(text, dtype=names, keep_default_na=False, na_values="")
    if len(cases) == 1:
        return tables[cases[0].stated.stem]
    ordered = {case.stated.stem: tables[case.stated.stem] for case in cases}
    return pd.concat(ordered, names=["spec", None]).reset_index("spec").reset_index(drop=True)


def _named_apart(studies: Sequence[Study]) -> list[Study]:
    """Dicts have no names of their own, so several are numbered."""
    found: dict[str, Study] = {}
    for number, study in enumerate(studies, start=1):
        if not (file := study.file).on_disk and len(studies) > 1:
            file.name += str(number)
        if (first := found.setdefault(file.name, study).file).path.resolve() != file.path.resolve():
            raise InputError(f"{first.path} and {file.path} would share their output; rename one.")
    return list(found.values())


def _study(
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
    folder = None if data is None else _path("data", data)
    supplies = Supplies(Plugins([_path("plugins", path) for path in paths]), folder)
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
def _runner(
    name: str, cache: object, jobs: int | None, scheduler: str | None, create: bool = True
) -> Iterator[Runner]:
    """A runner on the cache in that folder, whose progress a notebook shows under `name`."""
    with (
        Store(_path("cache", cache), create=create) as store,
        notebook_progress(name) as progress,
        Runner(store, jobs, scheduler, progress) as runner,
    ):
        yield runner


def _path(name: str, value: object) -> Path:
    if not isinstance(value, str | PathLike):
        raise InputError(f"{name} is {shorten(value)}; give a path.")
    return Path(value)
