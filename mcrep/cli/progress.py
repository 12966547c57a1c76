"""Progress on standard error: a bar on a terminal, and a line now and then in a log."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from rich import progress
from rich.console import Console

from mcrep.cache.store import Store
from mcrep.running.runner import Runner
from mcrep.running.time_left import TimeLeft

_LOG_EVERY = 15  # seconds


class Display:
    """One count for all the tables of a command; `name` is that of the table in hand."""

    def __init__(self, name: str = "") -> None:
        self.name = name
        self._console = Console(stderr=True)
        columns = (
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TextColumn("{task.fields[left]}"),
        )
        self._bar = progress.Progress(
            *columns, console=self._console, transient=True, redirect_stdout=False
        )
        self._task = self._bar.add_task(name, left="")
        self._logged = time.monotonic()
        self._time_left = TimeLeft()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.pause()

    def pause(self) -> None:
        """Clear the bar until the next update, so that something can be printed."""
        if self._bar.live.is_started:
            self._bar.stop()

    def update(self, done: int, total: int) -> None:
        now = time.monotonic()
        left = self._time_left.words(now, done, total)
        if self._console.is_terminal:
            self._bar.update(
                self._task, description=self.name, completed=done, total=total, left=left
            )
            self._bar.start()
        elif now - self._logged > _LOG_EVERY:
            self._logged = now
            words = filter(None, (f"{self.name}: {done:,} of {total:,}", left))
            print(*words, sep=", ", file=sys.stderr, flush=True)


@contextmanager
def terminal_runner(
    cache: Path, jobs: int | None, scheduler: str | None
) -> Iterator[tuple[Runner, Display]]:
    """A runner on the cache in that folder, and the display of its progress."""
    if scheduler:
        logging.disable(logging.ERROR)  # Dask logs tracebacks of what we report in a line
    with (
        Store(cache) as store,
        Display() as display,
        Runner(store, jobs, scheduler, display.update) as runner,
    ):
        yield runner, display
