import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import rankdata

import mcrep
from mcrep.diagnostics import change_points, mood, mood_calibration
from mcrep.diagnostics.mood_scan import block_maxima, first_alarm

REFERENCE = Path(__file__).parents[1] / "reference"
CPM = json.loads((REFERENCE / "cpm.json").read_text())


@pytest.fixture
def series(nasdaq):
    simulated = {name: pd.read_csv(REFERENCE / f"series_{name}.csv").r for name in "ab"}
    return {"nasdaq": nasdaq, **{name: np.array(x) for name, x in simulated.items()}}


def by_definition(window):
    """The statistic at each split from 2 to n - 2."""
    n = len(window)
    k = np.arange(2, n - 1)
    sums = np.cumsum((rankdata(window) - (n + 1) / 2) ** 2)[k - 1]
    return np.abs(sums - k * (n * n - 1) / 12) / np.sqrt(k * (n - k) * (n + 1) * (n * n - 4) / 180)


def whole_window(x):
    return first_alarm(x, np.append(np.full(x.size, np.inf), 0))


@given(st.lists(st.integers(0, 5), min_size=20, max_size=60))
def test_the_statistic_follows_its_definition_ties_included(values):
    x = np.array(values, dtype=float)
    _, split, statistic = whole_window(x)
    expected = by_definition(x)
    assert statistic == pytest.approx(expected.max())
    assert split == 2 + np.flatnonzero(np.isclose(expected, expected.max(), rtol=1e-12))[0]


def test_the_search_follows_its_definition():
    x = np.random.default_rng(1).standard_normal(300) * np.repeat([1, 6, 1, 0.2, 2], 60)
    limits, expected, start, n = mood.thresholds(370), [], 0, 20
    while start + n <= x.size:
        statistics = by_definition(x[start : start + n])
        if statistics.max() > limits[n]:
            start, n = start + 2 + statistics.argmax(), 20
            expected.append(start)
        else:
            n += 1
    assert len(expected) >= 4
    assert change_points(x, 370) == expected


@pytest.mark.parametrize("name", ["a", "b", "nasdaq"])
def test_the_statistic_equals_cpm(series, name):
    _, split, statistic = whole_window(series[name])
    assert statistic == pytest.approx(CPM["series"][name]["statistic"], rel=1e-12)
    assert split == CPM["series"][name]["split"]


@pytest.mark.parametrize("arl0", [500, 50_000])
@pytest.mark.parametrize("name", ["a", "b"])
def test_the_change_points_equal_cpm(series, name, arl0):
    found = change_points(series[name], arl0=arl0)
    assert found == CPM["series"][name]["change_points"][str(arl0)]
    assert {type(point) for point in found} == {int}


@pytest.mark.parametrize("arl0", [500, 50_000])
def test_on_real_returns_only_close_calls_differ_from_cpm(nasdaq, arl0):
    theirs = CPM["series"]["nasdaq"]["change_points"][str(arl0)]
    assert len(set(change_points(nasdaq, arl0)) ^ set(theirs)) <= 6


@pytest.mark.parametrize(("arl0", "tolerance"), [(500, 0.06), (50_000, 0.1)])
def test_the_thresholds_are_near_those_of_cpm(arl0, tolerance):
    theirs, ours = CPM["thresholds"][str(arl0)], mood.thresholds(arl0)
    assert ours.take(theirs["lengths"], mode="clip") == pytest.approx(
        theirs["values"], abs=tolerance
    )


@pytest.mark.parametrize(
    ("arl0", "length", "paths"), [(370, 600, 1000), (3000, 200, 8000), (50_000, 60, 150_000)]
)
def test_false_alarms_come_at_the_stated_rate(arl0, length, paths):
    rng, limits = np.random.default_rng(2), mood.thresholds(arl0)
    alarms = sum(first_alarm(rng.standard_normal(length), limits)[0] > 0 for _ in range(paths))
    chance = 1 - (1 - 1 / arl0) ** (length - 19)
    assert alarms == pytest.approx(paths * chance, abs=3.5 * np.sqrt(paths * chance * (1 - chance)))


def test_block_maxima_follow_the_definition():
    paths = np.random.default_rng(3).random((5, 29))
    statistics = np.array([[by_definition(x[:n]).max() for n in range(20, 30)] for x in paths])
    expected = np.column_stack([statistics[:, 0], statistics[:, 1:].max(axis=1)]).clip(1.5)
    assert block_maxima(paths, np.array([20, 21, 30]), 1.5) == pytest.approx(expected)


def test_a_small_simulation_comes_near_the_shipped_thresholds():
    edges = [edge for edge in mood_calibration.EDGES if edge <= 100]
    table = mood_calibration.simulate_thresholds(edges, {30: 60_000, 100: 40_000}, [500], seed=4)
    assert table[:, 0] == pytest.approx(mood.thresholds(500)[edges[:-1]], abs=0.08)


def test_the_calibration_writes_a_file_laid_out_as_the_shipped_one(monkeypatch, tmp_path):
    monkeypatch.setattr(mood_calibration, "THRESHOLDS_FILE", tmp_path / "thresholds.csv")
    monkeypatch.setattr(mood_calibration, "PATHS", {1000: 200})
    mood_calibration.main()
    made, shipped = pd.read_csv(tmp_path / "thresholds.csv"), pd.read_csv(mood.THRESHOLDS_FILE)
    assert list(made) == list(shipped)
    assert made.from_length.equals(shipped.from_length)
    assert shipped.iloc[:, 1:].min(axis=None) > mood_calibration.FLOOR
    assert (np.diff(shipped.iloc[:, 1:]) >= 0).all()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda x: change_points(x[:19]), "there are 19 values"),
        (lambda x: change_points(np.tile(x, 2001)), "to 200,000"),
        (lambda x: change_points(0 * x), "constant"),
        (lambda x: change_points(np.append(x, np.nan)), "position 100"),
        (lambda x: change_points(x, arl0=100), "from 370 to 50,000"),
        (lambda x: change_points(x, arl0="500"), "give a number"),
    ],
)
def test_bad_input_is_refused(call, cause):
    with pytest.raises(mcrep.InputError, match=cause):
        call(np.random.default_rng(0).standard_normal(100))
