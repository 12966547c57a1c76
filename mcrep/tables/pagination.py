"""A table cut into LaTeX floats, none so wide or long that its type must shrink below 6 pt."""

import itertools
import math

from mcrep.tables.layout import Header, Panel, Table
from mcrep.text import Text

# For 7 pt type on the page of LaTeX's `article`, which is 345 pt by 550 pt.
_MOST_POINTS, _MOST_LINES, _FEWEST_LINES = 390, 64, 24
_GAP, _CHARACTER, _CAPITAL = 6, 4.0, 5.6  # points
_NOTE_LINE = 90  # characters
_WIDTHS = dict.fromkeys(".,()[] il", 2.6) | dict.fromkeys("†‡~?", 0.0) | {"-": 6.2}


def paginated(table: Table) -> list[list[Panel]]:
    notes = math.ceil(sum(len(note.plain) + 1 for note in table.notes) / _NOTE_LINE)
    room = max(_MOST_LINES - notes, _FEWEST_LINES)
    pages: list[list[Panel]] = [[]]
    for panel in itertools.chain.from_iterable(map(_narrowed, table.panels)):
        size = math.ceil(len(panel.rows) / math.ceil(len(panel.rows) / (room - 4)))
        for start in range(0, len(panel.rows), size):
            part = panel._replace(rows=panel.rows[start : start + size])
            together = [*pages[-1], part]
            if pages[-1] and (_lines(together) > room or _points(together) > _MOST_POINTS):
                pages.append([])
            pages[-1].append(part)
    return pages


def _lines(panels: list[Panel]) -> int:
    headers = [header for header, _ in itertools.groupby(panel.header for panel in panels)]
    return sum(len(p.rows) + 2 for p in panels) + sum(1 + bool(h.groups) for h in headers)


def _points(panels: list[Panel]) -> float:
    """Roughly, the width of panels that are set in one tabular."""
    rows = [row for p in panels for row in (p.header.stub + p.header.columns, *p.rows)]
    columns = itertools.zip_longest(*([_width(text) for text in row] for row in rows), fillvalue=0)
    widths = [max(column) + _GAP for column in columns]
    for stub, groups, _ in (panel.header for panel in panels):
        end = len(stub)
        for heading, span in groups:  # one that is wider than its columns widens the last
            end += span
            widths[end - 1] += max(_width(heading) + _GAP - sum(widths[end - span : end]), 0)
    return sum(widths)


def _width(text: Text) -> float:
    word, _, name = text.plain.removesuffix(")").partition("(")
    shown = word + name[:3] if "$_{" in text.latex else text.plain  # a subscript is short
    return sum(_WIDTHS.get(c, _CAPITAL if c.isupper() else _CHARACTER) for c in shown)


def _narrowed(panel: Panel) -> list[Panel]:
    """The fewest equal runs of columns that fit, each with the row labels."""
    _, groups, columns = panel.header
    subjects = itertools.groupby(name.plain.partition("(")[2] for name in columns)
    spans = [span for _, span in groups] or [len(list(run)) for _, run in subjects]
    # A group, or the statistics of one parameter, is cut only if it is too wide by itself.
    for edges in ([0, *itertools.accumulate(spans)], range(len(columns) + 1)):
        blocks = len(edges) - 1
        for count in range(1, blocks + 1):
            cuts = [edges[math.ceil(i * blocks / count)] for i in range(count + 1)]
            parts = [_columns(panel, *cut) for cut in itertools.pairwise(cuts)]
            if all(_points([part]) <= _MOST_POINTS for part in parts):
                return parts
    return [panel]  # its labels alone are too wide


def _columns(panel: Panel, start: int, stop: int) -> Panel:
    stub, groups, columns = panel.header
    owners = [i for i, (_, span) in enumerate(groups) for _ in range(span)][start:stop]
    kept = [(groups[i][0], len(list(run))) for i, run in itertools.groupby(owners)]
    rows = [row[: len(stub)] + row[len(stub) :][start:stop] for row in panel.rows]
    return Panel(panel.heading, Header(stub, kept, columns[start:stop]), rows)
