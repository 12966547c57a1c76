"""The report: a front page, a page for each paper and table, and all in one HTML file."""

import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined

from mcrep import files
from mcrep.comparison.claims import FEWEST
from mcrep.comparison.contents import FIGURES, image_name
from mcrep.errors import InputError
from mcrep.report import naming, overview
from mcrep.report.embedding import embedded
from mcrep.report.firm import MOST, firm
from mcrep.report.folder import Saved, read_folder
from mcrep.report.grid import grid
from mcrep.report.outcomes import OUTCOMES, outcomes
from mcrep.report.searches import EARLIER, read_searches
from mcrep.text import literal

COMPARED, PAPERS = "compared", "papers"  # the folders of the tables' pages and the papers'
SIGNATURE = "Written by mcrep report"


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
        "strays": [search for stem, search in searches.items() if stem not in counted],
    }
    markdown, html = _environment(markdown=True), _environment(markdown=False)

    def render(template: str, **more: Any) -> str:
        return markdown.get_template(f"{template}.md.jinja").render(context, **more)

    texts = {readme: render("README", html=False)}
    for path, paper in of_papers.items():
        texts[path] = render("paper", paper=paper, html=False)
        for table in paper.tables:
            text = render("compared", paper=paper, table=table)
            texts[folder / COMPARED / f"{table.stem}.md"] = text
    texts[page] = html.get_template("report.html.jinja").render(
        context, images=images, render=render
    )
    for path, text in texts.items():
        with files.replacing(path) as file:
            file.write(text)
    for path in (*(folder / PAPERS).glob("*.md"), *(folder / COMPARED).glob("*.md")):
        if _is_ours(path) and not any(map(path.samefile, texts)):  # renamed, or its tables gone
            path.unlink()
    return len(tables)


def _is_ours(path: Path) -> bool:
    return path.is_file() and SIGNATURE.encode() in path.read_bytes()[:200]


def _images(folder: Path, tables: Sequence[Saved]) -> dict[str, bytes]:
    """Draws those that the runs left as numbers, and gives them all, by file name."""
    images = {}
    for table in tables:
        for chart in table.contents.charts:
            name = image_name(table.stem, chart)
            if chart.plots:
                from mcrep.figures.drawing import png  # matplotlib takes a second to import

                files.write_image(folder / FIGURES / name, content := png(chart))
            else:
                content = table.images[chart.name]
            images[name] = content
    return images


class _Safe(str):
    """A path, or words of our own, that Markdown may take as they are."""


def _as_markdown(value: Any) -> str:
    return value if isinstance(value, _Safe) else literal(str(value)).markdown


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
    environment.globals |= {
        "EARLIER": _Safe(EARLIER),
        "FEWEST": FEWEST,
        "MOST": MOST,
        "OUTCOMES": OUTCOMES,
        "SIGNATURE": SIGNATURE,
        "image_name": image_name,
    }
    environment.filters |= {
        "choice": naming.choice,
        "choices": naming.choices,
        "embedded": embedded,
        "firm": firm,
        "grid": grid,
        "link": lambda path: _Safe(quote(path)),
        "name": naming.name,
        "number": naming.number,
        "numbers": naming.numbers,
        "outcomes": outcomes,
        "thousands": "{:,}".format,
        "under_groups": _under_groups,
    }
    return environment


def _under_groups(columns: Sequence[str], groups: Sequence[tuple[str, int]]) -> list[str]:
    """Markdown has no spans, so each column's name carries its group's."""
    over = (heading for heading, span in groups for _ in range(span))
    return [f"{a} {b}".strip() for a, b in itertools.zip_longest(over, columns, fillvalue="")]
