"""The manual's links lead somewhere, and it leaves out no page, flag, status or note."""

import ast
import re
from pathlib import Path

import pytest
from typer.main import get_command

from mcrep.cache.record import STATUSES
from mcrep.cli.main import app
from mcrep.comparison.verdicts import VERDICTS, VERDICTS_UNJUDGED

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = sorted(DOCS.glob("*.md"))


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.S | re.M)


def links(page):
    return re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose(page))


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda p: p.name)
def test_links_resolve(page):
    for file, anchor in links(page):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_index_lists_every_page():
    listed = {file for file, _ in links(DOCS / "README.md")}
    assert {page.name for page in PAGES} - listed == {"README.md"}


def test_every_command_and_flag_is_described():
    text = prose(DOCS / "commands.md") + prose(DOCS / "data-files.md")
    commands = get_command(app).commands
    flags = {flag for c in commands.values() for p in c.params for flag in p.opts if "--" in flag}
    assert {*commands, *flags} - set(re.findall(r"`([\w-]+)", text)) == set()


def test_every_status_and_verdict_is_described():
    for page, words in (
        ("troubleshooting.md", STATUSES),
        ("statistics.md", [*VERDICTS, *VERDICTS_UNJUDGED]),
    ):
        assert [word for word in words if f"| `{word}` |" not in prose(DOCS / page)] == []


def test_every_note_of_a_fit_has_its_advice():
    openings = {
        found[1]
        for file in (ROOT / "mcrep" / "estimation").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
        if (found := re.match(r"([A-Z][a-z ,]+): ", node.value))
        and not node.value.count("\n")
        and node.col_offset > 8  # which leaves out docstrings
    }
    advised = re.findall(r"^\| ([A-Z][a-z ,]+) \|", prose(DOCS / "troubleshooting.md"), re.M)
    assert len(openings) > 10
    assert openings - set(advised) == {"The fit failed"}  # it has a section of its own
