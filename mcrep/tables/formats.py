"""A table as terminal text, Markdown, HTML and LaTeX."""

import re
import textwrap
from html import escape

from tabulate import tabulate

from mcrep.tables.layout import MARKS, Header, Panel, Table
from mcrep.tables.pagination import paginated
from mcrep.text import BLANK, Text

_GAP = "  "
_NUMBER = re.compile(r"[-+.\de]*")


def terminal(table: Table) -> str:
    blocks = [textwrap.fill(table.title.plain, 160), *map(_terminal_panel, table.panels)]
    blocks.append("\n".join(textwrap.fill(note.plain, 100) for note in table.notes))
    return "\n\n".join(blocks) + "\n"


def _terminal_panel(panel: Panel) -> str:
    stub, groups, columns = panel.header
    rows = [[t.plain for t in row] for row in (stub + columns, *panel.rows)]
    rows = [[*row[: len(stub)], *map(_with_room_for_mark, row[len(stub) :])] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    over, at = [" " * width for width in widths[: len(stub)]], len(stub)
    for heading, span in groups:
        room = sum(widths[at : at + span]) + len(_GAP) * (span - 1)
        widths[at] += max(len(heading.plain) - room, 0)
        over.append(heading.plain.center(room))
        at += span
    forms = [
        f"{'<' if side == 'left' else '>'}{w}"
        for side, w in zip(_sides(panel), widths, strict=True)
    ]
    lines = [_GAP.join(map(format, row, forms)) for row in rows]
    lines.insert(1, "-" * len(lines[0]))
    above = [panel.heading.plain, _GAP.join(over)]
    return "\n".join(line.rstrip() for line in above + lines if line.strip())


def _with_room_for_mark(text: str) -> str:
    """Digits stay in line, whatever brackets and marks follow them."""
    value, bracket, printed = text.partition(" (")
    marked = value.endswith(tuple(MARKS.values()))
    closed = value[: -1 if marked else None].endswith((")", "]"))
    return value + " " * ((not marked) + (not closed and not bracket)) + bracket + printed


def _sides(panel: Panel) -> list[str]:
    """Labels in words go to the left, and numbers to the right."""
    stub, _, columns = panel.header
    numeric = (all(_NUMBER.fullmatch(row[i].plain) for row in panel.rows) for i in range(len(stub)))
    return ["right" if number else "left" for number in numeric] + ["right"] * len(columns)


def markdown(table: Table) -> str:
    blocks = [f"# {table.title.markdown}"]
    for panel in table.panels:
        stub, groups, columns = panel.header
        rows = [[text.markdown for text in row] for row in (stub + columns, *panel.rows)]
        if groups:  # Markdown has one header row and no spans
            over = [t for heading, span in groups for t in (heading, *[BLANK] * (span - 1))]
            rows[0] = [name and f"**{name}**" for name in rows[0]]
            rows.insert(0, [text.markdown for text in [BLANK] * len(stub) + over])
        if panel.heading.plain:
            blocks.append(f"## {panel.heading.markdown}")
        sides = _sides(panel)
        blocks.append(tabulate(rows[1:], rows[0], "pipe", colalign=sides, disable_numparse=True))
    return "\n\n".join(blocks + [note.markdown for note in table.notes]) + "\n"


def html(table: Table) -> str:
    blocks = [f"<p><b>{escape(table.title.plain)}</b></p>"]
    for panel in table.panels:
        stub, groups, columns = panel.header
        over = "".join(
            f'<th colspan="{span}" style="text-align:center">{escape(heading.plain)}</th>'
            for heading, span in groups
        )
        head = f"<tr>{'<th></th>' * len(stub)}{over}</tr>" * bool(groups)
        blocks += [
            f"<table><caption>{escape(panel.heading.plain)}</caption>",
            f"<thead>{head}{_html_row(stub + columns, 'th')}</thead><tbody>",
            *(_html_row(row, "td") for row in panel.rows),
            "</tbody></table>",
        ]
    return "\n".join(blocks + [f"<p><small>{escape(n.plain)}</small></p>" for n in table.notes])


def _html_row(row: list[Text], tag: str) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(text.plain)}</{tag}>" for text in row) + "</tr>"


def latex(table: Table) -> str:
    """Floats that need booktabs. With graphicx too, each shrinks to fit its page if it must."""
    pages = paginated(table)
    floats = []
    for i, panels in enumerate(pages):
        caption = table.title.latex + " (continued)" * (i > 0)
        notes = table.notes if i == len(pages) - 1 else []
        floats += [r"\addtocounter{table}{-1}"] * (i > 0) + _latex_float(caption, panels, notes)
        floats += [r"\clearpage"] * (i % 10 == 9)  # LaTeX can hold back only so many floats
    return "\n".join(floats) + "\n"


def _latex_float(caption: str, panels: list[Panel], notes: list[Text]) -> list[str]:
    width = max(len(panel.rows[0]) for panel in panels)
    sides = [_sides(panel) + ["right"] * (width - len(panel.rows[0])) for panel in panels]
    alignment = "".join("l" if "left" in column else "r" for column in zip(*sides, strict=True))
    spare_lines = 3 + max(len(caption) // 50, 2)
    body: list[str] = []
    previous = None
    for panel in panels:
        if panel.header != previous:
            body += [r"\midrule" if body else r"\toprule", *_latex_header(panel.header)]
        previous = panel.header
        body.append(r"\midrule")
        if panel.heading.plain:
            body.append(rf"\multicolumn{{{width}}}{{l}}{{{panel.heading.latex}}} \\")
        body += map(_latex_row, panel.rows)
    return [
        r"\begin{table}[!htbp]",
        r"\centering",
        rf"\caption{{{caption}}}",
        r"\smallskip",
        r"\scriptsize" if len(body) > 36 or width > 9 else r"\footnotesize",
        rf"\setlength{{\tabcolsep}}{{{3 if width > 9 else 5}pt}}",
        r"\providecommand{\resizebox}[3]{#3}",
        r"\sbox0{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}[b]{{{alignment}}}",
        *body,
        r"\bottomrule",
        r"\end{tabular}}}",
        r"\sbox2{\begin{minipage}[b]{\linewidth}\scriptsize",
        *(note.latex for note in notes),
        r"\end{minipage}}",
        "% The height that the notes and the caption leave.",
        rf"\dimen2=\dimexpr\textheight-\ht2-{spare_lines}\baselineskip-24pt\relax",
        r"\ifdim\ht0>\dimen2 \expandafter\resizebox\expandafter!\expandafter{\the\dimen2}{\usebox0}"
        r"\else\usebox0\fi",
        r"\par\smallskip\usebox2",
        r"\end{table}",
    ]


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
