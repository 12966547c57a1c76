"""Progress under a notebook's cell. It needs no widgets, and so shows in every front end."""

import html
import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from mcrep.running.time_left import TimeLeft

_DRAW_EVERY = 0.25  # seconds


@contextmanager
def notebook_progress(name: str) -> Iterator[Callable[[int, int], None]]:
    """A runner's `progress`: a bar that goes when the work ends. Elsewhere it shows nothing."""
    ipython: Any = sys.modules.get("IPython")
    if not (ipython and hasattr(ipython.get_ipython(), "kernel")):
        yield lambda done, total: None
        return
    time_left, drawn_at = TimeLeft(), -math.inf
    place: Any = None

    def update(done: int, total: int) -> None:
        nonlocal place, drawn_at
        if (now := time.monotonic()) - drawn_at < _DRAW_EVERY:
            return
        drawn_at, left = now, time_left.words(now, done, total)
        words = ", ".join(filter(None, (f"{name}: {done:,} of {total:,}", left)))
        bar = f'<progress value="{done}" max="{total}"></progress> {html.escape(words)}'
        shown = {"text/plain": words, "text/html": bar}
        if place is None:
            place = ipython.display.display(shown, raw=True, display_id=True)
        else:
            place.update(shown, raw=True)

    try:
        yield update
    finally:
        if place is not None:
            place.update({"text/plain": "", "text/html": ""}, raw=True)
