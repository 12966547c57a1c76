"""The commands that find, check and run specs."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

import typer

from mcrep import shipped
from mcrep.cli import options
from mcrep.cli.messages import plain_errors, tell

if TYPE_CHECKING:
    from mcrep.spec.study import Study


def run(
    specs: options.Specs,
    replications: options.Replications = None,
    only: options.Only = None,
    reading: options.Readings = None,
    jobs: options.Jobs = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where tables are written. Default: results.")
    ] = None,
    cache: options.Cache = shipped.DEFAULT_CACHE,
    data: options.Data = None,
    scheduler: options.Scheduler = None,
    plugin: options.Plugin = None,
    target_mcse: Annotated[
        float | None,
        typer.Option(
            metavar="X", help="End a cell once each bias and mean has this Monte Carlo error."
        ),
    ] = None,
) -> None:
    """Simulate and fit what the cache lacks, then print the table and write its files."""
    with plain_errors(resumable=True):
        studies = options.studies(specs, reading, replications, only, data, plugin, target_mcse)
        from mcrep import files
        from mcrep.cli.progress import terminal_runner
        from mcrep.pipeline import produce
        from mcrep.running.plan import Plan
        from mcrep.tables import formats

        folder = out or Path("results")
        files.check_writable(folder)
        with terminal_runner(cache, jobs, scheduler) as (runner, display):
            if len(studies) > 1 and target_mcse is None:
                runner.expect(
                    Plan(*(study.with_baselines for study in studies)).pending(runner.store).steps
                )
            for study in studies:
                display.name = study.stem
                output = produce(study, runner)
                facts = output.facts
                if out is None and output.is_smaller_than(folder):
                    saved = (
                        f"Left the fuller table in {folder} alone; save this one with --out DIR."
                    )
                else:
                    output.write(folder)
                    saved = f"Wrote {folder / study.stem}.csv, .md, .tex and .json."
                display.pause()
                print(formats.terminal(output.with_claims), flush=True)
                needed, computed = facts["fits"]["needed"], facts["fits"]["computed"]
                cached = max(needed - computed, 0)
                tell(f"{computed:,} fits computed, {cached:,} from the cache. {saved}")


def list_specs() -> None:
    """List the shipped specs and their readings."""
    from tabulate import tabulate

    from mcrep.spec.source import SpecFile

    found = map(SpecFile, shipped.specs().values())
    rows = [(file.name, ", ".join(file.readings), file.default.title) for file in found]
    print(tabulate(rows, ("spec", "readings", "title"), disable_numparse=True))


def show(spec: options.Spec) -> None:
    """Print a spec, to start one's own from."""
    with plain_errors():
        sys.stdout.buffer.write(shipped.find_spec(spec).read_bytes())


def check(
    specs: options.Specs,
    replications: options.Replications = None,
    only: options.Only = None,
    reading: options.Readings = "all",
    data: options.Data = None,
    plugin: options.Plugin = None,
) -> None:
    """Validate a spec, try one replication, and say how many fits it needs."""
    with plain_errors():
        studies = options.studies(specs, reading, replications, only, data, plugin)
        from mcrep.comparison.inconsistencies import inconsistencies
        from mcrep.comparison.notes import as_read, unjudged
        from mcrep.explaining.combinations import Case
        from mcrep.running.plan import Plan
        from mcrep.tables.formats import terminal

        for study in studies:
            with study.file.locating(study.reading):
                inconsistencies(study.spec)
            _try_out(study)
            each = "" if study.observed else f"{study.replications:,} replications, "
            fits = Plan(study.with_baselines).fits
            searched = Case(study) if study.reading is None and study.file.doubts else None
            first = study.reading is None or reading != "all"
            if first and study.spec.published and study.spec.published.file:
                print(terminal(as_read(study)).rstrip(), end="\n\n")
            print(f"{study.stem}: valid. {len(study.cells):,} cells, {each}{fits:,} fits.")
            for note in unjudged(study):
                print(f"{study.stem}: {note}")
            if searched:
                print(f"{study.stem}: its doubts make {len(searched.studies):,} combinations.")


def _try_out(study: "Study") -> None:
    """Each cell with a user's code, or else the first. Nothing is kept."""
    from mcrep.cache.store import Store
    from mcrep.running.runner import Runner
    from mcrep.study.run import pilot_run, users_cells
    from mcrep.tables.fit_notes import about_the_fits

    if not (cells := users_cells(study) or set(study.cells[: not study.observed])):
        return  # on real data, one replication would be the whole run
    with TemporaryDirectory() as folder, Store(Path(folder)) as store, Runner(store, 1) as runner:
        summary, _ = pilot_run(study, cells, runner)
    for note in about_the_fits(study, summary):
        tell(f"{study.stem}, in a trial: {note}")


def status(
    specs: options.Specs,
    replications: options.Replications = None,
    only: options.Only = None,
    reading: options.Readings = "all",
    cache: options.Cache = shipped.DEFAULT_CACHE,
    data: options.Data = None,
    plugin: options.Plugin = None,
) -> None:
    """Show how much of a spec the cache holds."""
    with plain_errors():
        studies = options.studies(specs, reading, replications, only, data, plugin)
        from mcrep.cache.store import Store
        from mcrep.running.plan import Plan

        with Store(cache, create=False) as store:
            for study in studies:
                plan = Plan(study.with_baselines)
                pending = plan.pending(store)
                done, after = plan.fits - pending.fits, pending.steps - pending.fits
                rest = f"; {after:,} sets of standard errors, tests or forecasts to go" * bool(
                    after
                )
                share = 100 * done // plan.fits if plan.fits else 100
                print(f"{study.stem}: {done:,} of {plan.fits:,} fits done ({share}%){rest}.")
