"""The commands that look inside a study and its cache."""

import math
import sys
import traceback
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mcrep import shipped
from mcrep.cli import options
from mcrep.cli.messages import plain_errors, tell
from mcrep.errors import InputError

if TYPE_CHECKING:
    from mcrep.running.replay import Replayed
    from mcrep.spec.cells.cell import Cell


def export(
    spec: options.Spec,
    replications: options.Replications = None,
    only: options.Only = None,
    reading: options.Reading = None,
    jobs: options.Jobs = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="A .csv file, or a folder. Default: standard output."),
    ] = None,
    cache: options.Cache = shipped.DEFAULT_CACHE,
    data: options.Data = None,
    plugin: options.Plugin = None,
) -> None:
    """Write each cached replication's estimates, tests, standard errors and status as CSV."""
    with plain_errors(resumable=True):
        study = options.one_study(spec, reading, replications, only, data, plugin)
        from mcrep import files
        from mcrep.cache.store import Store
        from mcrep.cli.progress import Display
        from mcrep.running.runner import Runner
        from mcrep.study.replications import Replications
        from mcrep.tables.tidy import write_replications

        if out is not None:
            out = out if out.suffix and not out.is_dir() else out / f"{study.stem}.replications.csv"
            files.check_writable(out.parent)
        with Store(cache, create=False) as store:
            with (
                Display(study.stem) as display,
                Runner(store, jobs, None, display.update) as runner,
            ):
                found = Replications(study, runner)
            with nullcontext(sys.stdout) if out is None else files.replacing(out) as file:
                write_replications(found, file)
        rest = f" {found.missing:,} more are not computed yet." * bool(found.missing)
        tell(f"Exported {found.held:,} fits{f' to {out}' if out else ''}.{rest}")


def replay(
    spec: options.Spec,
    replication: Annotated[int, typer.Option(metavar="N", help="Its number, from 1.")] = 1,
    only: options.Only = None,
    reading: options.Reading = None,
    save: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write its series to this CSV file.")
    ] = None,
    cache: options.Cache = shipped.DEFAULT_CACHE,
    data: options.Data = None,
    plugin: options.Plugin = None,
) -> None:
    """Rerun one replication in the foreground, and compare it with the cache."""
    with plain_errors():
        study = options.one_study(spec, reading, None, only, data, plugin)
        from threadpoolctl import threadpool_limits

        from mcrep import files
        from mcrep.cache.store import Store
        from mcrep.cli.series_file import write_series
        from mcrep.errors import whole_number
        from mcrep.running import replay as replaying
        from mcrep.running.plan import Plan
        from mcrep.spec.form.schema import MOST_REPLICATIONS

        most = study.replications if study.observed else MOST_REPLICATIONS
        index, plan = whole_number("--replication", replication, 1, most) - 1, Plan(study)
        if save is not None:
            if len(plan.jobs) > 1:
                example = " ".join(f"--only {key}={v}" for key, v in study.cells[0].keys.items())
                raise InputError(f"--save: there are {len(plan.jobs)} series; pick one: {example}")
            files.check_writable(save.parent, "--save")
        with Store(cache, create=False) as store, threadpool_limits(1):
            for cell in study.cells:
                placed = plan.cells[cell]
                replayed = replaying.replay(placed, index)
                stored = dict(store.read(placed.task, index, index + 1)).get(index)
                same = stored and repr(stored[:2]) == repr(replayed.record[:2])
                against = "as cached" if same else "unlike the cache" if stored else "not cached"
                _show(
                    cell,
                    f"replication {replication}: {replayed.record.status}, {against}",
                    replayed,
                )
        if save is not None and replayed.series is not None:
            write_series(save, replayed.series)
            tell(f"Wrote the series to {save}.")


def _show(cell: "Cell", outcome: str, replayed: "Replayed") -> None:
    from tabulate import tabulate

    from mcrep.plugins.calls import estimated

    print(", ".join(f"{key}={value}" for key, value in cell.keys.items()) + f"\n{outcome}")
    record, errors = replayed.record, replayed.std_errors
    if (error := replayed.error) is not None:
        users_frames = error.__traceback__ and error.__traceback__.tb_next
        print("".join(traceback.format_exception(type(error), error, users_frames)), end="")
    elif record.message:
        print(record.message)
    rows = [
        [name, *("" if math.isnan(x) else f"{x:.10g}" for x in numbers)]
        for name in estimated(record.values)
        for numbers in [
            (record.values[name], *(d.get(name, math.nan) for d in (errors, cell.truth)))
        ]
    ]
    if rows:
        print(tabulate(rows, ("", "estimate", "std_error", "true_value"), disable_numparse=True))
    print(flush=True)


def cache(
    cache: options.Cache = shipped.DEFAULT_CACHE,
    prune: Annotated[bool, typer.Option("--prune", help="Delete the outdated records.")] = False,
    plugin: options.Plugin = None,
) -> None:
    """Show the cache's size, and how much of it is from older numerics or older plugins."""
    with plain_errors():
        from mcrep.cache.store import Store
        from mcrep.plugins.library import Plugins
        from mcrep.running.outdated import outdated

        plugins = Plugins(plugin or ())
        with Store(cache, create=False) as store:
            if not store.path.exists():
                print(f"{store.path}: there is no cache yet.")
                return
            counts = store.tasks()
            old = outdated(counts, plugins)
            stale, size = sum(counts[task] for task in old), store.path.stat().st_size / 1e6
            total = sum(counts.values())
            print(f"{store.path}: {size:.1f} MB, {total:,} records, {stale:,} outdated.")
            if prune and old:
                store.remove(old)
                print(f"Pruned {stale:,} records; {store.path.stat().st_size / 1e6:.1f} MB remain.")
            elif old:
                print("Add --prune to delete the outdated ones.")
