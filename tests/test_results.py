"""The committed tables are whole, and come from today's specs and numerics."""

import json
from pathlib import Path

import pandas as pd
import pytest

from mcrep import shipped
from mcrep.running.plan import Plan
from mcrep.running.study import load_study
from mcrep.spec.loading.source import SpecFile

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
