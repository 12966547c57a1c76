"""Input past a limit is refused before it is copied or read."""

import itertools

import numpy as np
import pytest
from openpyxl import Workbook

import mcrep

SPEC = {
    "seed": 1,
    "replications": 2,
    "grid": {"T": 100},
    "dgp": {"model": "garch", "params": {"omega": 1, "alpha": 0.1, "beta": 0.5, "nu": 5}},
    "fit": {"model": "garch"},
}
HUGE = np.broadcast_to(1, 10**10)  # which takes no memory until it is copied
HEADER = "T,parameter,statistic,value"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"grid": {"T": HUGE}}, r"grid\.T.*over 50,000 entries"),
        ({"grid": {"T": range(10**30)}}, "over 50,000 entries"),
        ({"grid": {"T": np.empty((10**10, 0))}}, "over 50,000 entries"),
        ({"grid": {f"x{i}": [0, 1] for i in range(15_000)}}, "over 100 keys"),
        ({"grid": {"T": range(100, 10_100)}, "replications": 10**6}, "10,000,000,000 fits"),
        (
            {"grid": {"T": range(100, 200)}, "table": {"show": {"beta": ["mean"] * 20_000}}},
            "2,000,000 figures",
        ),
    ],
)
def test_a_huge_spec_is_refused(change, message):
    with pytest.raises(mcrep.InputError, match=message):
        mcrep.run(SPEC | change)


@pytest.mark.parametrize("values", [range(10**30), HUGE, itertools.count()])
def test_a_huge_only_is_refused(values):
    with pytest.raises(mcrep.InputError, match="only has over 50,000"):
        mcrep.run(SPEC, only={"T": values})


@pytest.mark.parametrize(
    ("part", "times", "message"),
    [
        (",key", 60_000, "line 1 has over 20,000 bytes"),
        ("\n" + "1," * 201, 3, "line 2 has over 200 columns"),
        ("\n100,beta,bias,0.1", 200_001, "over 200,000 rows"),
        (" " * 100, 500_000, "over 50 MB"),
    ],
)
def test_a_huge_published_file_is_refused(part, times, message, tmp_path):
    (path := tmp_path / "typed.csv").write_text(HEADER + part * times)
    with pytest.raises(mcrep.InputError, match=message):
        mcrep.run(SPEC | {"published": {"file": path}})


def test_a_wide_workbook_is_refused(tmp_path):
    book = Workbook()
    book.active.append(list(range(201)))
    book.save(path := tmp_path / "typed.xlsx")
    with pytest.raises(mcrep.InputError, match="it has over 200 columns"):
        mcrep.run(SPEC | {"published": {"file": path}})
