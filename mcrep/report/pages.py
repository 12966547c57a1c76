"""The report: a front page, a page for each paper and table, and all in one HTML file."""

import base64
import itertools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markdown_it import MarkdownIt
from markupsafe import Markup

from mcrep.analysis.claims import FEWEST
from mcrep.errors import InputError
from mcrep.output import files
from mcrep.output.text import literal
from mcrep.report import naming, overview
from mcrep.report.account import account, readings
from mcrep.report.contents import FIGURES, image_name
from mcrep.report.folder import Saved, read_folder
from mcrep.report.searches import read_searches

COMPARED, PAPERS = "compared", "papers"  # the folders of the tables' pages and the papers'
SIGNATURE = "Written by mcrep report"
_MOST_LINES = 150  # of the front page


def write_report(folder: Path) -> int:
    """Returns the number of tables in it."""
    searches = read_searches(folder)
    tables = read_folder(folder, searches)
    papers = overview.papers(tables)
    files.check_writable(folder)
    readme, page = folder / "README.md", folder / "report.html"
    of_papers = {folder / PAPERS / f"{paper.stem}.md": paper for paper in papers}
    for path in (readme, page, *of_papers):
        if path.exists() and not _is_ours(path):
            raise InputError(
                f"{path} is not a report of mcrep's, and would be overwritten; "
                "move it, or keep the tables in a folder of their own."
            )
    for name in (COMPARED, PAPERS):
        files.check_writable(folder / name)
    images = _images(folder, tables)
    counted = {table.stem for table in tables if table.search}
    context = {
        "papers": papers,
        "tables": tables,
        "searches": searches.values(),
        "strays": [stem for stem in searches if stem not in counted],
        "fewest": FEWEST,
        "signature": SIGNATURE,
        "image_name": image_name,
    }
    markdown, html = _environment(markdown=True), _environment(markdown=False)
    texts = {
        readme: _front_page(markdown.get_template("README.md.jinja"), context),
        page: html.get_template("report.html.jinja").render(context, images=images),
    }
    for path, paper in of_papers.items():
        texts[path] = markdown.get_template("paper.md.jinja").render(context, paper=paper)
    for paper in papers:
        for table in paper.tables:
            text = markdown.get_template("compared.md.jinja").render(
                context, paper=paper, table=table
            )
            texts[folder / COMPARED / f"{table.stem}.md"] = text
    for path, text in texts.items():
        with files.replacing(path) as file:
            file.write(text)
    for path in (*(folder / PAPERS).glob("*.md"), *(folder / COMPARED).glob("*.md")):
        if _is_ours(path) and not any(map(path.samefile, texts)):  # its tables are gone
            path.unlink()
    return len(tables)


def _is_ours(path: Path) -> bool:
    return path.is_file() and SIGNATURE.encode() in path.read_bytes()[:200]


def _front_page(template: Template, context: Mapping[str, Any]) -> str:
    """With many papers, their conclusions and then their paragraphs are left to their own pages."""
    for shown in (["accounts", "conclusions"], ["accounts"], []):
        text = template.render(context, shown=shown)
        if text.count("\n") <= _MOST_LINES:
            break
    return text


def _images(folder: Path, tables: Sequence[Saved]) -> dict[str, str]:
    """Draws those that the runs left as numbers, and gives them all in base 64, by file name."""
    images = {}
    for table in tables:
        for chart in table.dossier.charts:
            name = image_name(table.stem, chart)
            if chart.plots:
                from mcrep.output.figures.drawing import png  # matplotlib takes a second to import

                files.write_image(folder / FIGURES / name, content := png(chart))
            else:
                content = table.images[chart.name]
            images[name] = _base64(content)
    return images


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()


def _embedded(page: str) -> Markup:
    """A search's page below its title and summary, with nothing that could lead to another file."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table").disable(["link", "autolink"])
    parser.add_render_rule("image", lambda *_: "")
    parser.add_render_rule("table_open", lambda *_: '<div class="scroll"><table class="list">')
    parser.add_render_rule("table_close", lambda *_: "</table></div>")
    tokens = parser.parse(page[page.find("\n## ") + 1 :])
    for token in tokens:
        token.tag = "h5" if token.type.startswith("heading") else token.tag
    return Markup(parser.renderer.render(tokens, parser.options, {}))


class _Link(str):
    """A path that is already safe in Markdown."""


def _as_markdown(value: Any) -> str:
    return value if isinstance(value, _Link) else literal(str(value)).markdown


def _environment(markdown: bool) -> Environment:
    """Either way, every value that a template prints is escaped."""
    environment = Environment(
        loader=PackageLoader("mcrep.report"),
        autoescape=not markdown,
        finalize=_as_markdown if markdown else None,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "account": account,
        "base64": _base64,
        "embedded": _embedded,
        "name": naming.name,
        "numbers": naming.numbers,
        "link": lambda path: _Link(quote(path)),
        "readings": readings,
        "thousands": "{:,}".format,
        "under_groups": _under_groups,
    }
    return environment


def _under_groups(columns: Sequence[str], groups: Sequence[tuple[str, int]]) -> list[str]:
    """Markdown has no spans, so each column's name carries its group's."""
    over = (heading for heading, span in groups for _ in range(span))
    return [f"{a} {b}".strip() for a, b in itertools.zip_longest(over, columns, fillvalue="")]
