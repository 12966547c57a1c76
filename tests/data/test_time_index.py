"""Whatever takes a pandas Series takes it oldest first."""

import warnings

import numpy as np
import pandas as pd
import pytest

import mcrep
from mcrep import diagnostics
from mcrep.data.time_index import in_time_order
from mcrep.errors import FitWarning

DAYS = pd.bdate_range("2020-01-01", periods=300)
HOURS = pd.date_range("2020-01-01", periods=300, freq="h")
X = np.random.default_rng(1).standard_normal(300) * np.repeat([1, 4], [100, 200])
SHUFFLED = np.random.default_rng(2).permutation(300)


def levels(*arrays, names=None):
    return pd.MultiIndex.from_arrays(arrays, names=names)


@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1), SHUFFLED])
@pytest.mark.parametrize(
    "index",
    [
        levels(["X"] * 300, DAYS),
        levels(DAYS.strftime("%F"), ["X"] * 300),
        levels(["Z"] * 150 + ["A"] * 150, DAYS.to_period("D")),
        levels([DAYS[-1]] * 300, DAYS),
        levels(HOURS.date, HOURS.time),
        levels(HOURS.hour, HOURS.normalize(), names=["hour", None]),
        levels(DAYS.year, DAYS.month, DAYS.day, names=["Year", "Month", "Day"]),
        pd.CategoricalIndex(DAYS, DAYS[::-1]),
        DAYS.strftime("%Y/%m/%d"),
        DAYS.strftime("%Y%m%d").astype(int),
    ],
)
def test_dates_are_found_in_any_level_and_form(index, order):
    series, notes = in_time_order(pd.Series(X, index).iloc[order])
    assert (series.to_numpy() == X).all()
    assert len(notes) == (not isinstance(order, slice) or order.step == -1)


@pytest.mark.parametrize("name", [None, "time to maturity"])
def test_other_labels_give_no_order(name):
    series = pd.Series(X, pd.RangeIndex(300, 0, -1, name=name))
    assert in_time_order(series)[0] is series


def test_a_panel_gets_a_note():
    panel = pd.Series(X, pd.MultiIndex.from_product([["A", "B"], DAYS[:150]]))
    assert "repeated" in in_time_order(panel)[1][0]


def test_a_fit_is_of_the_sorted_series():
    series = pd.Series(X, levels(["X"] * 300, DAYS))
    fit = mcrep.fit(series[::-1].to_frame(), "garch")
    assert fit.params == mcrep.fit(X, "garch").params
    assert fit.to_frame().index.equals(series.index)


@pytest.mark.parametrize("name", sorted(set(diagnostics.__all__) - {"TestResult"}))
def test_a_diagnostic_is_of_the_sorted_series(name):
    test = getattr(diagnostics, name)
    arrays = [X, 1 + DAYS.day.to_numpy()][: 1 + (name in ("li_mak", "sign_bias", "variance_rmse"))]
    more = {"first": 60, "step": 20, "window": 40} if name == "homogeneity_intervals" else {}
    dated = [pd.Series(values, levels(["X"] * 300, DAYS)) for values in arrays]
    with warnings.catch_warnings(action="error", category=FitWarning):
        right = test(*dated, **more)
    assert right == test(*arrays, **more)
    with pytest.warns(FitWarning, match="oldest first"):
        assert test(dated[0].iloc[SHUFFLED], *dated[1:], **more) == right


def test_variances_without_dates_stay_with_their_residuals():
    with pytest.warns(FitWarning, match="Only one of e and h"):
        assert diagnostics.variance_rmse(pd.Series(X, DAYS[::-1]), X**2) == 0


def test_a_study_sorts_the_series_of_a_users_generator(spec):
    def drawn(rng, step):
        rng.random()
        return pd.Series(X, DAYS)[::step]

    study = {"seed": 1, "replications": 2, "grid": {"step": [1, -1]}, "dgp": {"model": drawn}}
    study |= {"fit": {"model": "garch"}, "table": {"show": {"beta": "mean"}}}
    first, second = mcrep.run(study, jobs=1).value
    assert first == second
