"""The command that searches a spec's doubts."""

from pathlib import Path
from typing import Annotated

import typer

from mcrep import shipped
from mcrep.cli import options
from mcrep.cli.messages import plain_errors, tell
from mcrep.errors import InputError


def explain(
    specs: options.Specs,
    replications: Annotated[
        int | None,
        typer.Option(metavar="N", help="For the race. A verdict takes at least the paper's."),
    ] = None,
    only: options.Only = None,
    reading: Annotated[
        str | None, typer.Option(metavar="NAME", help="Start from this reading of the spec.")
    ] = None,
    jobs: options.Jobs = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Files go to its folder `explained`. Default: results."),
    ] = None,
    cache: options.Cache = shipped.DEFAULT_CACHE,
    data: options.Data = None,
    scheduler: options.Scheduler = None,
    plugin: options.Plugin = None,
    target_mcse: Annotated[
        float | None,
        typer.Option(metavar="X", help="Take the replications that the stated spec needs for it."),
    ] = None,
    record: Annotated[
        bool,
        typer.Option("--record", help="Write the finding and the winning reading into the spec."),
    ] = False,
    usual: Annotated[
        bool, typer.Option("--usual", help="Search the usual doubts beside the spec's own.")
    ] = False,
) -> None:
    """Search a spec's doubts for what produces its published table."""
    with plain_errors(resumable=True):
        if reading == "all":
            raise InputError("--reading all: a search starts from one reading; name it.")
        studies = options.studies(specs, reading, replications, only, data, plugin, target_mcse)
        from mcrep import files
        from mcrep.cli.progress import terminal_runner
        from mcrep.explaining import recording, search, wording
        from mcrep.explaining.combinations import Case
        from mcrep.text import literal

        cases = [Case(study, usual) for study in studies]
        search.check_cases(cases, record)
        folder = out or Path("results")
        files.check_writable(folder / search.FOLDER)
        for line in search.announcements(cases):
            tell(line)
        with terminal_runner(cache, jobs, scheduler) as (runner, display):
            for found in search.explanations(cases, runner, lambda n: setattr(display, "name", n)):
                judged = found.judgement
                if out is None and not record and found.is_smaller_than(folder):
                    saved = f"Left the fuller search in {folder} alone; save this with --out DIR"
                else:
                    found.write(folder)
                    saved = f"Wrote {folder / search.FOLDER / found.stem}.csv, .md, .png and .json"
                if record:
                    recording.record(judged)
                    saved += f", and the finding into {judged.trials.case.file.path}"
                display.pause()
                finding = literal(wording.summary(judged)).plain
                print(f"{found.stem}: {judged.verdict}. {finding}", flush=True)
                tell(f"{judged.trials.computed:,} fits computed. {saved}.")
