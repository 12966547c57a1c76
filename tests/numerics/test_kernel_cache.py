"""Trouble with the machine code on disk costs a compilation, never the command."""

import errno
import importlib
import os
import sys
from pathlib import Path

import numba
import pytest

from mcrep.numerics import kernel_digest
from mcrep.numerics.compiler import kernel
from mcrep.numerics.templates import specialised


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


FILES = {
    "far": "import numpy as np\nA, B, C = 1, 2, 3\nTABLE = np.full(5000, 0)\nTABLE[2500] = 4\n",
    "near": "from far import A\nimport far\nTWICE = 2 * A\n"
    "def step(x, c=far.C): return x * TWICE + far.B + c + far.TABLE[2500] + 5\n",
    "template": "step = None\ndef run(x): return step(x) + 6\n",
}


@pytest.mark.parametrize("number", "123456")
def test_an_edit_to_any_file_that_reaches_a_kernel_recompiles_it(folder, monkeypatch, number):
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def as_a_new_process(old="", new=""):
        kernel_digest._source.cache_clear()
        for name, text in FILES.items():
            (folder / f"{name}.py").write_text(text.replace(old, new))
        importlib.invalidate_caches()
        _, near, template = map(importlib.import_module, FILES)
        compiled = specialised(template.run, step=near.step)
        found = compiled(1)
        for name in FILES:
            del sys.modules[name]
        template.step = near.step
        assert found == template.run(1)  # as Python computes it
        return bool(compiled.stats.cache_hits)

    assert [as_a_new_process(), as_a_new_process()] == [False, True]
    assert not as_a_new_process(f" {number}", f" 7{number}")
