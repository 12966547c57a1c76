"""The report: a README for a code host, a page for each table, and one self-contained HTML file."""

import base64
import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined

from mcrep.analysis.claims import FEWEST
from mcrep.errors import InputError
from mcrep.output import files
from mcrep.output.text import literal
from mcrep.report import overview
from mcrep.report.contents import FIGURES, image_name
from mcrep.report.folder import Saved, read_folder

COMPARED = "compared"  # the folder of the tables' pages
SIGNATURE = "Written by mcrep report"


def write_report(folder: Path) -> int:
    """Returns the number of tables in it."""
    tables = read_folder(folder)
    files.check_writable(folder)
    readme, page = folder / "README.md", folder / "report.html"
    for path in (readme, page):
        if path.exists() and SIGNATURE.encode() not in path.read_bytes()[:200]:
            raise InputError(
                f"{path} is not a report of mcrep's, and would be overwritten; "
                "move it, or keep the tables in a folder of their own."
            )
    images = _images(folder, tables)
    context = {
        "papers": overview.papers(tables),
        "tables": tables,
        "fewest": FEWEST,
        "signature": SIGNATURE,
        "image_name": image_name,
    }
    markdown, html = _environment(markdown=True), _environment(markdown=False)
    texts = {
        readme: markdown.get_template("README.md.jinja").render(context),
        page: html.get_template("report.html.jinja").render(context, images=images),
    }
    for table in tables:
        text = markdown.get_template("compared.md.jinja").render(context, table=table)
        texts[folder / COMPARED / f"{table.stem}.md"] = text
    (folder / COMPARED).mkdir(exist_ok=True)
    for path, text in texts.items():
        with files.replacing(path) as file:
            file.write(text)
    return len(tables)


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
            images[name] = base64.b64encode(content).decode()
    return images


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
        "name": overview.name,
        "names": overview.names,
        "numbers": overview.numbers,
        "link": lambda path: _Link(quote(path)),
        "thousands": "{:,}".format,
        "under_groups": _under_groups,
    }
    return environment


def _under_groups(columns: Sequence[str], groups: Sequence[tuple[str, int]]) -> list[str]:
    """Markdown has no spans, so each column's name carries its group's."""
    over = (heading for heading, span in groups for _ in range(span))
    return [f"{a} {b}".strip() for a, b in itertools.zip_longest(over, columns, fillvalue="")]
