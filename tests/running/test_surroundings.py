"""Locked files, host programs, dead parents and stray files."""

import errno
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import mcrep
from mcrep import files
from mcrep.plugins.library import Plugins
from mcrep.running.pools import cluster, local


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("locked", ["t.csv", "t.md", "t.json", "t.png"])
def test_a_file_that_is_open_elsewhere_leaves_the_whole_table_as_it_was(
    tmp_path, monkeypatch, locked
):
    image, real = tmp_path / "figures" / "t.png", os.replace
    files.write_files(tmp_path, "t", {"csv": "old", "json": "old"}, {image: b"old"})
    before = contents(tmp_path)

    def as_on_windows(source, target):
        if locked in (Path(source).name, Path(target).name):
            raise PermissionError(errno.EACCES, "Access is denied")
        real(source, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    with pytest.raises(OSError, match=rf"close any program that has it open.*{locked}"):
        files.write_files(tmp_path, "t", dict.fromkeys(("csv", "md", "json"), "new"), {image: b""})
    assert contents(tmp_path) == before


def test_a_folder_that_refuses_is_tried_once(tmp_path, monkeypatch):
    """On Windows, `tempfile` takes a refusal for a name that is in use."""
    tries = []

    def refuse(path, *_, **__):
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "open", refuse)
    monkeypatch.delattr(tempfile, "TemporaryFile")
    with pytest.raises(mcrep.InputError, match="cannot write here"):
        files.check_writable(tmp_path)
    assert len(tries) == 1


def test_the_handlers_of_a_program_that_embeds_python_are_left_alone(ar1, monkeypatch):
    replaced = []
    monkeypatch.setattr(signal, "getsignal", lambda number: None)  # Python's word for one set in C
    monkeypatch.setattr(signal, "signal", lambda number, handler: replaced.append(number))
    assert len(mcrep.run(ar1[0], plugins="ar1.py", jobs=1)) == 12
    assert not replaced


def test_a_worker_leaves_with_its_parent_where_getppid_never_changes(monkeypatch):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as parent:
        monkeypatch.setattr(os, "getppid", lambda: parent.pid)
        monkeypatch.setattr(os, "_exit", sys.exit)
        with pytest.raises(SystemExit), monkeypatch.context() as waiting:
            waiting.setattr(local.time, "sleep", lambda _: parent.kill())
            local._leave_with(parent.pid)
        assert parent.poll() is not None


def test_a_worker_on_another_python_is_refused_by_name():
    theirs = cluster.numerics() | {"Python": "3.99"}
    with pytest.raises(mcrep.InputError, match=r"Python 3\.99, against 3\.\d+ here"):
        cluster._check_worker("w", theirs, cluster.numerics())


def test_stray_files_change_neither_our_digest_nor_a_plugins(tmp_path):
    package = tmp_path / "models"
    (package / ".ipynb_checkpoints").mkdir(parents=True)
    (package / "a.py").write_text("x = 1")
    (plugin := tmp_path / "p.py").write_text("import mcrep, models\nmcrep.generator('g')(print)")

    def digests():
        return cluster.code_digest(tmp_path), Plugins([plugin]).find("generator", "g").digest

    before = digests()
    for name in (".DS_Store", "._a.py", ".ipynb_checkpoints/a-checkpoint.py"):
        (package / name).write_bytes(b"\0\5")
    assert digests() == before
    (package / "a.py").write_text("x = 2")
    assert not set(digests()) & set(before)
