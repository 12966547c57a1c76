from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcrep
from mcrep import diagnostics
from mcrep.diagnostics.independence import close_histories


@pytest.fixture(params=["a", "b"])
def case(request, peers):
    series = pd.read_csv(Path(__file__).parents[1] / "reference" / f"series_{request.param}.csv")
    return series, peers["series"][request.param]


def test_bds_equals_tseries(case):
    series, peer = case
    result = diagnostics.bds(series.r, dimension=10, sds=2)
    assert result.statistic == pytest.approx(peer["bds_tseries"]["statistic"][-1], abs=1e-6)
    assert result.p_value == pytest.approx(peer["bds_tseries"]["p_value"][-1], rel=1e-6, abs=0)


@pytest.mark.parametrize("weighted", [False, True])
def test_li_mak_equals_weightedporttest(case, weighted):
    series, peer = case
    expected = peer["li_mak_weighted" if weighted else "li_mak_unweighted"]
    result = diagnostics.li_mak(series.r, series.h, lags=10, fitted=1, weighted=weighted)
    assert result.statistic == pytest.approx(expected["statistic"], abs=1e-6)
    assert result.p_value == pytest.approx(expected["p_value"], abs=1e-6)


def test_ljung_box_equals_r(case):
    series, peer = case
    result, expected = diagnostics.ljung_box(series.r**2), peer["ljung_box_x2_lag10"]
    assert result.statistic == pytest.approx(expected["statistic"])
    assert result.p_value == pytest.approx(expected["p_value_upper_tail"], rel=1e-6, abs=0)


def test_arch_lm_equals_statsmodels(case):
    import statsmodels.api as sm

    squares = case[0].r ** 2
    lags = sm.add_constant(pd.concat([squares.shift(j) for j in range(1, 11)], axis=1))[10:]
    regression = sm.OLS(squares[10:].to_numpy(), lags.to_numpy()).fit()
    assert diagnostics.arch_lm(case[0].r).statistic == pytest.approx(
        regression.nobs * regression.rsquared
    )


def test_variance_rmse():
    assert diagnostics.variance_rmse([2, -1], [1, 5]) == pytest.approx(np.sqrt((9 + 16) / 2))


@given(st.lists(st.integers(0, 3), min_size=12, max_size=40), st.integers(1, 9))
def test_close_histories_are_counted_as_by_brute_force_ties_included(values, length):
    x = np.array(values, dtype=float)
    histories = np.lib.stride_tricks.sliding_window_view(x, length)
    close = np.abs(histories[:, None] - histories).max(axis=2) <= 2
    assert close_histories(x, length, 2.0) == (close.sum() - len(histories)) // 2


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda x: diagnostics.bds(x, dimension=1), "from 2 to 100"),
        (lambda x: diagnostics.bds(x, sds=100), "100% of pairs"),
        (lambda x: diagnostics.bds(np.tile(x, 3000)), "to 200,000"),
        (lambda x: diagnostics.ljung_box(x[:5]), "there are 5 values"),
        (lambda x: diagnostics.li_mak(x, np.ones(50)), "one variance for each"),
        (lambda x: diagnostics.li_mak(x, x), "above zero"),
    ],
)
def test_bad_input_is_refused(call, cause):
    with pytest.raises(mcrep.InputError, match=cause):
        call(np.random.default_rng(0).standard_normal(100))
