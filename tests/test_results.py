"""The committed tables are whole, and come from today's specs and numerics."""

import json
from pathlib import Path

import pandas as pd
import pytest

import mcrep
from mcrep import shipped
from mcrep.running.plan import Plan
from mcrep.spec.source import SpecFile
from mcrep.spec.study import load_study

RESULTS = Path(__file__).parents[1] / "results"
READINGS = [(name, r) for name in shipped.specs() for r in (None, *SpecFile(name).readings)]


def committed(name, reading):
    stem = ".".join(filter(None, (name, reading)))
    paths = (RESULTS / f"{stem}{ending}.json" for ending in ("", ".stand-in"))
    return next(path for path in paths if path.exists())


def test_every_published_table_has_a_spec():
    assert list(shipped.specs()) == list(shipped.published_tables())


@pytest.mark.parametrize(("name", "reading"), READINGS)
def test_a_committed_result_is_full_and_from_todays_spec_and_numerics(name, reading):
    run = json.loads(committed(name, reading).read_text())
    study = load_study(SpecFile(name), reading)
    assert (run["replications"], run["reduced"]) == (study.replications, False)
    assert run["fingerprint"] == Plan(study).fingerprint(study.spec)


@pytest.mark.parametrize("name", shipped.specs())
def test_a_committed_result_has_a_row_for_every_published_number(name):
    ours = pd.read_csv(committed(name, None).with_suffix(".csv"))
    theirs = pd.read_csv(shipped.published_tables()[name]).drop(columns="note")
    theirs = theirs[theirs.parameter != "fourier_term"]  # their labels are unreadable
    keys = list(theirs.dropna(axis="columns", how="all").columns[:-1])
    both = theirs.merge(ours, on=keys, validate="one_to_one")
    assert len(both) == len(theirs)
    assert both.published.equals(both.value_x.astype(both.published.dtype))
    assert both.value_y[both.statistic != "std_error"].notna().all()


CELLS = [
    ("a_hyegarch_table3", None, {"design": "m2", "T": 1000, "d": 0.35, "k": 1}),
    ("a_hyegarch_table3", "searched", {"design": "m3", "T": 1000, "d": 0.25, "k": 0}),
    ("a_figarch_table2", None, {"design": "m3", "beta": 0.15, "k": 0}),
    ("a_figarch_table3", "searched", {"design": "m2", "beta": 0.3, "k": 2}),
    ("mrs_fiegarch_table4", "searched", {"d": 0.3, "phi": 0.25}),
]


@pytest.mark.parametrize(("name", "reading", "cell"), CELLS)
def test_a_committed_cell_reproduces(name, reading, cell, tmp_path):
    now = mcrep.run(name, reading=reading, only=cell, jobs=1, cache=tmp_path)
    then = pd.read_csv(committed(name, reading).with_suffix(".csv"))
    keys = list(then.columns[: then.columns.get_loc("value")])
    both = now.dropna(subset="mcse").merge(then, on=keys, validate="one_to_one")
    assert len(both) == now.mcse.count() > 0
    # Another processor rounds otherwise, and so finds another peak in a few samples.
    assert (abs(both.value_x - both.value_y) <= 0.5 * both.mcse_y).all()
