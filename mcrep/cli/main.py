"""The `mcrep` command. Commands import what they need, so that `--help` is instant."""

import io
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import mcrep
from mcrep import shipped
from mcrep.errors import InputError

if TYPE_CHECKING:
    from mcrep.spec.study import Study

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

Specs = Annotated[
    list[str], typer.Argument(metavar="SPEC...", help="A spec's path, or a name from `mcrep list`.")
]
Replications = Annotated[int | None, typer.Option(metavar="N", help="In place of the spec's.")]
Only = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=VALUE", help="Keep the cells with this grid value. Repeatable."),
]
Reading = Annotated[
    str | None, typer.Option(metavar="NAME", help="One of the spec's readings, or `all`.")
]
Cache = Annotated[Path, typer.Option(metavar="DIR", help="Where finished fits are kept.")]


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"mcrep {mcrep.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Replicate Monte Carlo studies of long memory, breaks and regime switching in volatility."""


@app.command()
def run(
    specs: Specs,
    replications: Replications = None,
    only: Only = None,
    reading: Reading = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Worker processes. Default: one a core.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where tables are written. Default: results.")
    ] = None,
    cache: Cache = shipped.DEFAULT_CACHE,
) -> None:
    """Simulate and fit what the cache lacks, then print the table and write its files."""
    with _plain_errors():
        studies = _studies(specs, reading, replications, only)
        from mcrep.cli.progress import showing_progress
        from mcrep.pipeline import produce
        from mcrep.report import files, formats

        folder = out or Path("results")
        files.check_writable(folder)
        for study in studies:
            with showing_progress(study.stem) as progress:
                product = produce(study, cache, jobs, progress)
            if out is None and files.holds_fuller_table(folder, study):
                outcome = f"Left the fuller table in {folder} alone; save this one with --out DIR."
            else:
                product.write(folder, study.stem)
                outcome = f"Wrote {folder / study.stem}.csv, .md, .tex and .json."
            print(formats.terminal(product.table), flush=True)
            needed, computed = product.run["fits"]["needed"], product.run["fits"]["computed"]
            _tell(f"{computed:,} fits computed, {needed - computed:,} from the cache. {outcome}")


@app.command("list")
def list_specs() -> None:
    """List the shipped specs and their readings."""
    from tabulate import tabulate

    from mcrep.spec.source import SpecFile

    found = map(SpecFile, shipped.specs().values())
    rows = [(file.name, ", ".join(file.readings), file.default.title) for file in found]
    print(tabulate(rows, ("spec", "readings", "title"), disable_numparse=True))


@app.command()
def check(
    specs: Specs, replications: Replications = None, only: Only = None, reading: Reading = "all"
) -> None:
    """Validate a spec, and say how many fits it needs."""
    with _plain_errors():
        studies = _studies(specs, reading, replications, only)
        from mcrep.study.plan import Plan

        for study in studies:
            cells, fits = len(study.cells), Plan(study).fits
            size = f"{cells:,} cells, {study.replications:,} replications, {fits:,} fits"
            print(f"{study.stem}: valid. {size}.")


@app.command()
def status(
    specs: Specs,
    replications: Replications = None,
    only: Only = None,
    reading: Reading = "all",
    cache: Cache = shipped.DEFAULT_CACHE,
) -> None:
    """Show how much of a spec the cache holds."""
    with _plain_errors():
        studies = _studies(specs, reading, replications, only)
        from mcrep.study.plan import Plan
        from mcrep.study.store import Store

        with Store(cache, create=False) as store:
            for study in studies:
                plan = Plan(study)
                pending = plan.pending(store)
                done, after = plan.fits - pending.fits, pending.steps - pending.fits
                rest = f"; {after:,} sets of standard errors or tests to go" if after else ""
                share = 100 * done // plan.fits
                print(f"{study.stem}: {done:,} of {plan.fits:,} fits done ({share}%){rest}.")


def _studies(
    specs: list[str], reading: str | None, replications: int | None, only: list[str] | None
) -> list["Study"]:
    """Every spec is checked before any work starts, and its form before numba is loaded."""
    from mcrep.spec.document import scalar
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

    from mcrep.spec.study import load_study

    one = None if reading == "default" else reading
    return [
        load_study(file, name, replications, wanted)
        for file in files.values()
        for name in ([None, *file.readings] if reading == "all" else [one])
    ]


def _tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        _tell(f"mcrep: {error}")
        raise typer.Exit(2) from None
    except KeyboardInterrupt:
        _tell("mcrep: interrupted. Finished fits are kept; the same command resumes.")
        raise typer.Exit(130) from None
    except BrokenPipeError:
        raise  # typer ends quietly
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        _tell(f"mcrep: {where}{error.strerror or error}")
        raise typer.Exit(1) from None


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every terminal has a dagger
    app(prog_name="mcrep")
