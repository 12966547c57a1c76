"""What `help()` shows for each public name, and the manual's Python reference."""

import doctest
import inspect
import re
from pathlib import Path

import pytest

import mcrep

PUBLIC = {name: getattr(mcrep, name) for name in mcrep.__all__ if name != "diagnostics"}
PUBLIC |= {f"diagnostics.{n}": getattr(mcrep.diagnostics, n) for n in mcrep.diagnostics.__all__}
FUNCTIONS = [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])]
REFERENCE = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")


def reference_row(name):
    shown = name
    if name in FUNCTIONS:
        full = inspect.signature(PUBLIC[name])
        bare = [p.replace(annotation=p.empty) for p in full.parameters.values()]
        shown += str(inspect.Signature(bare))
    return f"| `{shown}` | {inspect.getdoc(PUBLIC[name]).splitlines()[0]} |"


@pytest.mark.parametrize("name", PUBLIC)
def test_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, 0)
    result = doctest.DocTestRunner().run(example)
    assert result.attempted
    assert not result.failed


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_parameter_is_described(name):
    section = inspect.getdoc(PUBLIC[name]).partition("Parameters\n")[2].partition("\n\n")[0]
    headings = " ".join(re.findall(r"^[^\s-][^:\n]*", section, re.MULTILINE))
    assert {*re.findall(r"\w+", headings)} == {*inspect.signature(PUBLIC[name]).parameters}


def test_the_reference_has_each_signature_and_summary():
    assert [row for row in map(reference_row, PUBLIC) if row not in REFERENCE] == []
