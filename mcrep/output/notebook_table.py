"""A table that prints as text, and shows itself in a notebook with its figures."""

import base64
from collections.abc import Sequence
from html import escape
from typing import Self

from mcrep.output.tables import formats
from mcrep.output.tables.layout import Table
from mcrep.report.contents import Chart


class NotebookTable(str):
    """It is a string because pandas compares a frame's `attrs`, and saves them as JSON."""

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
            from mcrep.output.figures.drawing import png  # matplotlib takes a second to import

            image, words = base64.b64encode(png(chart)).decode(), escape(chart.caption)
            blocks.append(f'<img width="780" alt="{words}" src="data:image/png;base64,{image}">')
            blocks.append(f"<p><small>{words}</small></p>")
        return "\n".join(blocks)
