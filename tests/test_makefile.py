"""Which Python the Makefile installs into, tried with small imitations of Python."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="needs make")

PYTHON = """\
#!{real} -S
import pathlib, shutil, sys
sys.version_info = (3, {minor}, 0)
if sys.argv[1] == "-c":
    exec(sys.argv[2])
else:
    venv = pathlib.Path(sys.argv[-1])
    if "--clear" in sys.argv:
        shutil.rmtree(venv, ignore_errors=True)
    (venv / "bin").mkdir(parents=True)
    shutil.copy(__file__, venv / "bin" / "python")
    (venv / "bin" / "pip").write_text("#!/bin/sh\\necho installed for 3.{minor}")
    (venv / "bin" / "pip").chmod(0o755)
"""


@pytest.fixture
def make(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("PYTHON", "VENV", "MAKEFLAGS"):
        monkeypatch.delenv(name, raising=False)
    shutil.copy(Path(__file__).parents[1] / "Makefile", ".")
    Path("pyproject.toml").touch()
    for minor in (9, 11, 13):
        Path(f"py{minor}").write_text(PYTHON.format(real=sys.executable, minor=minor))
        Path(f"py{minor}").chmod(0o755)

    def run(*arguments, venv=".venv"):
        line = ["make", "-s", f"{venv}/installed", f"VENV={venv}", *arguments]
        result = subprocess.run(line, capture_output=True, text=True)
        return result.stdout + result.stderr

    return run


def test_an_old_python_is_named_and_leaves_nothing_behind(make):
    assert "needs Python 3.11 or later" in make("PYTHON=./py9")
    assert not Path(".venv").exists()


def test_the_environment_is_made_again_only_for_another_python(make):
    subprocess.run(["./py9", "-m", "venv", ".venv"], check=True)
    assert make("PYTHON=./py11") == "installed for 3.11\n"
    assert make("PYTHON=./py11") == make() == ""
    assert make("PYTHON=./py13") == "installed for 3.13\n"


def test_a_users_own_environment_is_never_cleared(make):
    assert make("PYTHON=./py11", venv="own") == "installed for 3.11\n"
    assert "own has another version" in make("PYTHON=./py13", venv="own")
    assert Path("own/installed").exists()
