"""The short cuts in compilation change nothing that a kernel does."""

import gc
import sys

import numba
import numpy as np
import pytest

from mcrep.numerics import compiler
from mcrep.numerics.compiler import borrowing, inlined, kernel


@pytest.fixture(autouse=True, params=["this numba", "an unchecked numba"])
def pipelines(request, tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    if request.param == "an unchecked numba":
        monkeypatch.setattr(compiler, "_KERNEL", {})
        monkeypatch.setattr(compiler, "_HELPER", {})
        monkeypatch.setattr(compiler, "_UNCOUNTED", {})


def calling(helper):
    """Through a global, as numba cannot cache a closure."""
    names = {"helper": helper, "__name__": __name__}
    return kernel(type(_caller)(_caller.__code__, names))


def _caller(x):
    return helper(x)  # noqa: F821


def test_python_can_call_a_helper_that_a_kernel_has_used():
    @inlined
    def filled(x):
        return np.zeros(max(x, 2)) + x

    assert calling(filled)(3).tolist() == filled(3).tolist() == [3, 3, 3]


def test_a_borrowing_helper_reads_its_array():
    assert calling(borrowing(lambda x: x[0] if x[1] > 0 else x[1]))(np.array([3.0, 1.0])) == 3


def test_a_kernel_runs_where_numbas_cache_has_changed_its_form(monkeypatch):
    monkeypatch.setitem(sys.modules, "mcrep.numerics.kernel_cache", None)
    assert calling(inlined(lambda x: x + 1))(2) == 3


def test_a_helper_can_raise():
    with pytest.raises(ValueError, match="negative dimensions"):
        calling(inlined(lambda x: np.empty(x)))(-1)


def test_a_helper_can_print(capsys):
    calling(inlined(lambda x: print("x is", np.full(1, x))))(2)
    assert capsys.readouterr().out == "x is [2]\n"


@pytest.mark.parametrize("running", [True, False])
def test_a_failed_compilation_leaves_the_collector_as_it_was(running):
    (gc.enable if running else gc.disable)()
    try:
        with pytest.raises(numba.TypingError):
            calling(inlined(lambda x: x.missing))(1)
        assert gc.isenabled() == running
    finally:
        gc.enable()
