"""A table and the progress of a run in a notebook, without widgets, so for any front end."""

import base64
import math
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any, Self

from mcrep.figures.chart import Chart
from mcrep.running.time_left import TimeLeft
from mcrep.tables import formats
from mcrep.tables.layout import Table

_DRAW_EVERY = 0.25  # seconds


class NotebookTable(str):
    """A table that prints as text, and shows itself in a notebook with its figures.

    It is a string because pandas compares a frame's `attrs`, and saves them as JSON.
    """

    _html: str
    _charts: Sequence[Chart]

    @classmethod
    def of(cls, table: Table, charts: Sequence[Chart]) -> Self:
        shown = cls(formats.terminal(table))
        shown._html, shown._charts = formats.html(table), charts
        return shown

    def __deepcopy__(self, _: object) -> Self:  # pandas copies `attrs` at every step
        return self

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        blocks = [self._html]
        for chart in self._charts:
            from mcrep.figures.drawing import png  # matplotlib takes a second to import

            image, words = base64.b64encode(png(chart)).decode(), escape(chart.caption)
            blocks.append(f'<img width="780" alt="{words}" src="data:image/png;base64,{image}">')
            blocks.append(f"<p><small>{words}</small></p>")
        return "\n".join(blocks)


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
        bar = f'<progress value="{done}" max="{total}"></progress> {escape(words)}'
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
