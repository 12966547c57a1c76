"""Progress on standard error: a bar on a terminal, and a line now and then in a log."""

import sys
import time
from collections import deque
from datetime import timedelta
from typing import Self

from rich import progress
from rich.console import Console

_LOG_EVERY, _PACE_OVER = 15, 60  # seconds; the pace is a recent one, as tables differ in theirs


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
        self._marks: deque[tuple[float, int]] = deque(maxlen=_PACE_OVER)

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
        if done and (not self._marks or now - self._marks[-1][0] >= 1):
            self._marks.append((now, done))  # from the first result, which waits for the compiler
        left = ""
        if self._marks and done > self._marks[0][1]:
            then, before = self._marks[0]
            seconds = (now - then) * max(total - done, 0) / (done - before)
            left = f"{timedelta(seconds=round(seconds))} left"
        if self._console.is_terminal:
            self._bar.update(
                self._task, description=self.name, completed=done, total=total, left=left
            )
            self._bar.start()
        elif left and now - self._logged > _LOG_EVERY:
            self._logged = now
            print(f"{self.name}: {done:,} of {total:,}, {left}", file=sys.stderr, flush=True)
