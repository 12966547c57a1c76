"""The `mcrep` command. Commands import what they need, so that `--help` is instant."""

import io
import signal
import sys
from typing import Annotated

import typer

from mcrep.cli import explain, inspecting, reporting, running, single_series
from mcrep.cli.messages import tell_of_progress
from mcrep.version import VERSION

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
app.command()(running.run)
app.command("list")(running.list_specs)
app.command()(running.show)
app.command()(running.check)
app.command()(running.status)
app.command()(explain.explain)
app.command()(reporting.report)
app.command()(inspecting.export)
app.command()(inspecting.replay)
app.command()(inspecting.cache)
app.command()(single_series.fit)
app.command()(single_series.simulate)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"mcrep {VERSION}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Replicate Monte Carlo studies of long memory, breaks and regime switching in volatility."""


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every terminal has a dagger
    tell_of_progress()
    app(prog_name="mcrep")
