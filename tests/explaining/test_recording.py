"""`--record` treats the spec as the user's own file."""

import shutil
from pathlib import Path

import pytest

from mcrep.spec.loading.document import read_document

STUDY = Path(__file__).parents[1] / "promises" / "released_07ff538"
RECORD = ("explain", "paper.yaml", "--plugin", "plugin.py", "--jobs", 1, "--record")


@pytest.fixture
def paper(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STUDY, tmp_path / "study"))
    return Path("paper.yaml")


def test_a_finding_joins_the_text_as_it_was_saved(paper, cli):
    typed = paper.read_text(encoding="utf-8").split("readings:")[0] + "readings:\n  # mine\n  a: {}"
    paper.write_text(f"{typed}\n...\n", encoding="utf-16", newline="\r\n")
    assert cli(*RECORD, "--cache", "cache").exit_code == 0
    now = paper.read_bytes().decode("utf-16")
    assert now.startswith(typed.replace("\n", "\r\n")) and now.endswith("\r\n...\r\n")
    assert "\\" not in now
    assert list(read_document(paper).data["readings"]) == ["a", "searched"]


def test_a_read_only_spec_is_refused_before_the_search(paper, cli):
    paper.chmod(0o444)
    result = cli(*RECORD, "--cache", "new")
    assert result.exit_code == 2
    assert "read-only" in result.stderr
    assert not Path("new").exists()
