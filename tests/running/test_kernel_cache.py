"""Trouble with the machine code on disk costs a compilation, never the command."""

import errno
import os
from pathlib import Path

import numba
import pytest

from mcrep.numerics.compiler import kernel


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path


def was_cached():
    """Runs a kernel as a new process would."""

    def double(x):
        return 2 * x

    compiled = kernel(double)
    assert compiled(1.5) == 3
    return bool(compiled.stats.cache_hits)


@pytest.mark.parametrize(
    "damage",
    [lambda b: b"", lambda b: b[:-50], lambda b: b[:600] + bytes(500) + b[1100:]],
    ids=["empty", "cut short", "a hole"],
)
def test_a_damaged_file_is_compiled_again_and_replaced(folder, damage):
    assert not was_cached()
    (file,) = folder.rglob("*.nb*")
    file.write_bytes(damage(file.read_bytes()))
    assert [was_cached(), was_cached()] == [False, True]


def test_a_full_disk_leaves_no_file(folder, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "replace", full)
    assert not was_cached()
    assert not list(folder.rglob("*.nb*"))


def test_unlike_processors_never_write_to_one_file(folder, monkeypatch):
    was_cached()
    (ours,) = folder.rglob("*.nb*")
    before = ours.read_bytes()
    with monkeypatch.context() as other:
        other.setattr(numba.core.codegen.CPUCodegen, "magic_tuple", lambda _: ("a", "b", "c"))
        assert not was_cached()
    assert (ours.read_bytes(), was_cached()) == (before, True)
