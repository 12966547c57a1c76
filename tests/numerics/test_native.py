"""Compiled code calls the methods of an object whose class it has never seen."""

import os
import pickle
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor

import joblib
import numba
import numpy as np
import pytest

import mcrep
from mcrep.numerics.native import Blocks, Matrix, Native, Vector, entry, method


class Shape(Native):
    scale: float

    def __init__(self, scale=1.0):
        self.scale = scale

    @method
    def area(self, count: int) -> float:
        return self.scale * np.ones(count).sum()

    @method
    def precision(self, like: Blocks) -> int:
        return like.itemsize


class Grid(Shape):
    doubled: bool
    cells: Matrix

    def __init__(self, cells):
        self.scale, self.doubled, self.cells = 0.5, True, cells

    @method
    def area(self, count: int) -> float:
        return self.scale * (1 + self.doubled) * self.cells[count].sum()


class Holder(Native):
    shape: Shape

    def __init__(self, shape):
        self.shape = shape

    @entry
    def areas(self, count: int) -> tuple[Vector, float]:
        return np.full(2, self.shape.area(count)), self.shape.scale

    @entry
    def precision(self, like: Blocks) -> int:
        return self.shape.precision(like)


class Broken(Shape):
    @method
    def area(self, count: int) -> float:
        return self.missing


def test_a_call_goes_to_the_subclass_and_reads_its_fields():
    assert Holder(Shape(2.0)).areas(3)[0].tolist() == [6, 6]
    areas, scale = Holder(Grid(np.arange(6.0).reshape(3, 2).T)).areas(1)
    assert (areas.tolist(), scale) == ([9, 9], 0.5)


def test_a_method_keeps_its_object_and_that_its_fields():
    holder = Holder(Shape(2.0))
    areas, watched = holder.areas, [weakref.ref(holder), weakref.ref(holder.shape)]
    holder.shape = None
    del holder
    assert None not in [reference() for reference in watched]
    assert areas(3)[0].tolist() == [6, 6]
    del areas
    assert [reference() for reference in watched] == [None, None]


def test_a_method_has_a_twin_in_double_precision():
    (holder := Holder(Shape())).compile_exact()
    assert [holder.precision(np.empty((1, 1, 8), kind)) for kind in ("f4", "f8")] == [4, 8]


def test_an_error_within_a_method_reaches_python():
    with pytest.raises(ValueError, match="negative dimensions"):
        Holder(Shape()).areas(-1)


def test_a_copy_does_not_share_the_originals_memory():
    (holder := Holder(Grid(np.ones((1, 2))))).areas(0)
    copy = pickle.loads(pickle.dumps(holder))
    holder.shape.cells[:] = 0
    assert (copy.areas(0)[0][0], holder.areas(0)[0][0]) == (2, 0)


def test_a_class_that_cannot_be_compiled_harms_no_other():
    for _ in range(2):
        with pytest.raises(numba.TypingError):
            Holder(Broken()).areas(1)
    assert Holder(Shape()).areas(1)[1] == 1


def test_fits_in_threads_are_those_made_in_turn():
    truth = {"omega": 0.1, "alpha": 0.1, "beta": 0.8, "nu": 6}
    series = [mcrep.simulate("garch", 400, truth, seed=seed).returns for seed in range(12)]
    in_turn = [mcrep.fit(returns, "egarch").params for returns in series]
    with ThreadPoolExecutor(4) as threads:
        assert [*threads.map(lambda r: mcrep.fit(r, "egarch").params, series)] == in_turn


@pytest.mark.parametrize("name", ["figarch", "gjr", "mrs-egarch"])
def test_a_fit_works_when_it_is_loaded_read_only(nasdaq, tmp_path, name):
    joblib.dump(fit := mcrep.fit(nasdaq[:600], name, mean="constant"), tmp_path / "fit")
    loaded = joblib.load(tmp_path / "fit", mmap_mode="r")
    assert loaded.std_errors == fit.std_errors
    assert loaded.forecast(3).tolist() == fit.forecast(3).tolist()


def test_only_a_first_run_says_that_it_compiles(tmp_path):
    np.savetxt(
        tmp_path / "r.csv",
        np.random.default_rng(0).standard_t(5, 300),
        header="return",
        comments="",
    )
    command = [sys.executable, "-m", "mcrep", "fit", tmp_path / "r.csv", "--model", "garch"]
    settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    first, second = (
        subprocess.run(command, env=settings, capture_output=True, text=True, check=True)
        for _ in range(2)
    )
    assert [run.stderr.count("Compiling the model") for run in (first, second)] == [1, 0]
    assert first.stdout == second.stdout
