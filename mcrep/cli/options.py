"""The arguments that several commands share, and the studies that they select."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mcrep.collector import collector_paused
from mcrep.errors import InputError

if TYPE_CHECKING:
    from mcrep.spec.study import Study

_SPEC_HELP = "A spec's path, or a name from `mcrep list`."
Spec = Annotated[str, typer.Argument(metavar="SPEC", help=_SPEC_HELP)]
Specs = Annotated[list[str], typer.Argument(metavar="SPEC...", help=_SPEC_HELP)]
Replications = Annotated[int | None, typer.Option(metavar="N", help="In place of the spec's.")]
Only = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=VALUE", help="Keep the cells with this grid value. Repeatable."),
]
Readings = Annotated[
    str | None, typer.Option(metavar="NAME", help="One of the spec's readings, or `all`.")
]
Reading = Annotated[str | None, typer.Option(metavar="NAME", help="One of the spec's readings.")]
Cache = Annotated[Path, typer.Option(metavar="DIR", help="Where finished fits are kept.")]
Jobs = Annotated[
    int | None, typer.Option(metavar="N", help="Worker processes. Default: one a core.")
]
Data = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The folder of the data files. Default: the spec's own."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]
Plugin = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="FILE", help="Python code with generators, estimators or statistics. Repeatable."
    ),
]


def studies(
    specs: list[str],
    reading: str | None,
    replications: int | None,
    only: list[str] | None,
    data: Path | None,
    plugins: list[Path] | None,
    target_mcse: float | None = None,
) -> list["Study"]:
    """Every spec is checked before any work starts, and its form before numba is loaded."""
    from mcrep.spec.loading.document import scalar
    from mcrep.spec.source import SpecFile

    wanted: dict[str, list[Any]] = {}
    for item in only or []:
        key, _, value = (part.strip() for part in item.partition("="))
        if not key or not value:
            raise InputError(f"--only {item}: give KEY=VALUE, such as --only T=1000.")
        wanted.setdefault(key, []).append(scalar(value))
    files: dict[str, SpecFile] = {}
    for file in map(SpecFile, specs):
        if not (first := files.setdefault(file.name, file)).path.samefile(file.path):
            raise InputError(f"{first.path} and {file.path} would share their output; rename one.")

    with collector_paused():
        from mcrep.plugins.library import Plugins
        from mcrep.spec.cells.expansion import Supplies
        from mcrep.spec.study import load_study

    one, supplies = (
        None if reading == "default" else reading,
        Supplies(Plugins(plugins or ()), data),
    )
    return [
        load_study(file, name, replications, wanted, supplies, target_mcse)
        for file in files.values()
        for name in ([None, *file.readings] if reading == "all" else [one])
    ]


def one_study(
    spec: str,
    reading: str | None,
    replications: int | None,
    only: list[str] | None,
    data: Path | None,
    plugins: list[Path] | None,
) -> "Study":
    if reading == "all":
        raise InputError("--reading all: this command takes one reading; name it.")
    study = studies([spec], reading, replications, only, data, plugins)[0]
    if not study.spec.fit:
        raise InputError(f"{study.file.path} fits no model; choose a spec with the key 'fit'.")
    return study
