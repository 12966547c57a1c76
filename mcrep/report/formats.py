"""A table as terminal text, Markdown and LaTeX."""

import textwrap

from tabulate import tabulate

from mcrep.report.layout import MARKS, Header, Panel, Table
from mcrep.report.text import BLANK, Text

_GAP = "  "


def terminal(table: Table) -> str:
    blocks = [table.title.plain, *map(_terminal_panel, table.panels)]
    blocks.append("\n".join(textwrap.fill(note.plain, 100) for note in table.notes))
    return "\n\n".join(blocks) + "\n"


def _terminal_panel(panel: Panel) -> str:
    stub, groups, columns = panel.header
    rows = [[_with_room_for_mark(t.plain) for t in row] for row in (stub + columns, *panel.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    over, at = [" " * width for width in widths[: len(stub)]], len(stub)
    for heading, span in groups:
        room = sum(widths[at : at + span]) + len(_GAP) * (span - 1)
        widths[at] += max(len(heading.plain) - room, 0)
        over.append(heading.plain.center(room))
        at += span
    lines = [_GAP.join(map(str.rjust, row, widths)) for row in rows]
    lines.insert(1, "-" * len(lines[0]))
    above = [panel.heading.plain, _GAP.join(over)]
    return "\n".join(line.rstrip() for line in above + lines if line.strip())


def _with_room_for_mark(text: str) -> str:
    value, bracket, printed = text.partition(" (")
    return value + ("" if value.endswith(tuple(MARKS.values())) else " ") + bracket + printed


def markdown(table: Table) -> str:
    blocks = [f"# {table.title.markdown}"]
    for panel in table.panels:
        stub, groups, columns = panel.header
        rows = [[text.markdown for text in row] for row in (stub + columns, *panel.rows)]
        if groups:  # Markdown has one header row and no spans
            over = [t for heading, span in groups for t in (heading, *[BLANK] * (span - 1))]
            rows[0] = [f"**{name}**" for name in rows[0]]
            rows.insert(0, [text.markdown for text in [BLANK] * len(stub) + over])
        if panel.heading.plain:
            blocks.append(f"## {panel.heading.markdown}")
        blocks.append(tabulate(rows[1:], rows[0], "pipe", stralign="right", disable_numparse=True))
    return "\n\n".join(blocks + [note.markdown for note in table.notes]) + "\n"


def latex(table: Table) -> str:
    """A float that needs booktabs. With graphicx too, a wide table shrinks to the line."""
    width = max(len(panel.rows[0]) for panel in table.panels)
    body: list[str] = []
    previous = None
    for panel in table.panels:
        if panel.header != previous:
            body += [r"\midrule" if body else r"\toprule", *_latex_header(panel.header)]
        previous = panel.header
        body.append(r"\midrule")
        if panel.heading.plain:
            body.append(rf"\multicolumn{{{width}}}{{l}}{{{panel.heading.latex}}} \\")
        body += map(_latex_row, panel.rows)
    lines = [
        r"\begin{table}[htbp]",
        r"\centering",
        rf"\caption{{{table.title.latex}}}",
        r"\scriptsize" if len(body) > 36 else r"\footnotesize",
        r"\providecommand{\resizebox}[3]{#3}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{'r' * width}}}",
        *body,
        r"\bottomrule",
        r"\end{tabular}}",
        r"\par\smallskip",
        r"\begin{minipage}{\linewidth}",
        *(note.latex for note in table.notes),
        r"\end{minipage}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _latex_header(header: Header) -> list[str]:
    spans, rules, at = [""] * len(header.stub), [], len(header.stub)
    for heading, span in header.groups:
        spans.append(rf"\multicolumn{{{span}}}{{c}}{{{heading.latex}}}")
        rules.append(rf"\cmidrule(lr){{{at + 1}-{at + span}}}")
        at += span
    over = [" & ".join(spans) + r" \\", " ".join(rules)] if header.groups else []
    return [*over, _latex_row(header.stub + header.columns)]


def _latex_row(row: list[Text]) -> str:
    return " & ".join(text.latex for text in row) + r" \\"
