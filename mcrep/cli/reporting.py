"""The command that builds the replication report."""

from pathlib import Path
from typing import Annotated

import typer

from mcrep.cli.messages import plain_errors, tell


def report(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder that `mcrep run` wrote its tables to.")
    ] = Path("results"),
) -> None:
    """Build README.md and report.html from the tables in a folder."""
    with plain_errors():
        from mcrep.report.pages import write_report

        count = write_report(out)
        tables = f"{count:,} table{'s' * (count > 1)}"
        tell(f"Wrote {out / 'README.md'} and {out / 'report.html'}, from {tables}.")
