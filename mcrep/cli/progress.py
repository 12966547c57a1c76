"""Progress on standard error: a bar on a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich import progress
from rich.console import Console

_LOG_EVERY = 15.0  # seconds


@contextmanager
def showing_progress(name: str) -> Iterator[Callable[[int, int], None]]:
    console = Console(stderr=True)
    if not console.is_terminal:
        yield _logger(name)
        return
    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
        "left",
    )
    with progress.Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task(name, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _logger(name: str) -> Callable[[int, int], None]:
    started = logged = time.monotonic()

    def log(done: int, total: int) -> None:
        nonlocal started, logged
        now = time.monotonic()
        if done <= 1:  # the first fit may have waited for the compiler
            started = logged = now
        elif now - logged > _LOG_EVERY:
            left, logged = timedelta(seconds=round((now - started) * (total / done - 1))), now
            print(f"{name}: {done:,} of {total:,}, {left} left", file=sys.stderr, flush=True)

    return log
