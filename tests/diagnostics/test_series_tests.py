import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from scipy.signal import lfilter
from scipy.special import binom, kv

import mcrep
from mcrep.diagnostics import adf, homogeneity_intervals, sign_bias
from mcrep.diagnostics.homogeneity import critical_value, homogeneity_statistic
from mcrep.diagnostics.stability import nyblom, upper_tail

RUGARCH = json.loads((Path(__file__).parents[1] / "reference" / "rugarch.json").read_text())
ESTIMATES = np.array(list(RUGARCH["estimates"].values()))


def garch(returns, mu, omega, alpha, beta):
    """Residuals, variances and each point's log-likelihood, started as in rugarch."""
    e = returns - mu
    h = lfilter([1], [1, -beta], np.append(np.mean(e**2), omega + alpha * e[:-1] ** 2))
    return e, h, -0.5 * (np.log(2 * np.pi * h) + e**2 / h)


def test_nyblom_equals_rugarch(nasdaq):
    assert garch(nasdaq, *ESTIMATES)[2].sum() == pytest.approx(RUGARCH["loglik"], abs=1e-6)
    scores = [
        garch(nasdaq, *(ESTIMATES + 1e-20j * direction))[2].imag / 1e-20 for direction in np.eye(4)
    ]
    expected = list(RUGARCH["nyblom"]["individual"].values())
    assert [nyblom(score).statistic for score in scores] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("statistic", [0.02, 0.05, 0.3, 1, 3, 10.9, 11.1])
def test_nybloms_tail_equals_anderson_and_darlings_series(statistic):
    j = np.arange(30)
    q = (4 * j + 1) ** 2 / (16 * statistic)
    terms = np.abs(binom(-0.5, j)) * np.sqrt(4 * j + 1) * np.exp(-q) * kv(0.25, q)
    below = terms.sum() / (np.pi * np.sqrt(statistic))
    assert upper_tail(statistic) == pytest.approx(1 - below, abs=1e-12)


def test_sign_bias_equals_rugarch(nasdaq):
    result, expected = sign_bias(*garch(nasdaq, *ESTIMATES)[:2]), RUGARCH["sign_bias"]
    tests = [result.sign, result.negative_size, result.positive_size, result]
    assert [test.statistic for test in tests] == pytest.approx(expected["statistic"], rel=1e-8)
    assert [test.p_value for test in tests] == pytest.approx(expected["p_value"], rel=1e-7)


@pytest.mark.parametrize("lags", [None, 0, 6])
@pytest.mark.parametrize(("trend", "code"), [("none", "n"), ("constant", "c"), ("linear", "ct")])
def test_adf_equals_arch(lags, trend, code):
    from arch.unitroot import ADF

    x = lfilter([1], [1, -1.4, 0.42], np.random.default_rng(1).standard_normal(400))
    result, expected = adf(1e-9 * x, lags, trend), ADF(x, lags, code)
    assert result.lags == expected.lags
    assert result.statistic == pytest.approx(expected.stat)
    assert result.p_value == pytest.approx(expected.pvalue, abs=0.01)  # arch has its own tables
    assert result.critical_1pct == pytest.approx(expected.critical_values["1%"], abs=1e-3)
    assert result.critical_5pct == pytest.approx(expected.critical_values["5%"], abs=1e-3)


@pytest.mark.parametrize("ar_order", [0, 1])
def test_the_homogeneity_statistic_follows_its_definition(ar_order):
    x = 3 + lfilter([2], [1, -0.4], np.random.default_rng(2).standard_normal(200))
    block = x[10:130] - x[10:130].mean()
    slope = ar_order * (block[1:] @ block[:-1]) / (block @ block)
    y = np.linspace(-np.pi, np.pi, 20_001)
    model = block.var() * (1 - slope**2) / np.abs(1 - slope * np.exp(-1j * y)) ** 2
    tested = x[110:160] - x[10:130].mean()
    ratio = np.abs(np.exp(-1j * np.outer(y, np.arange(50))) @ tested) ** 2 / 50 / model
    integral = cumulative_trapezoid(ratio - np.trapezoid(ratio, y) / (2 * np.pi), y, initial=0)
    statistic = homogeneity_statistic(x, 10, 130, step=30, window=50, ar_order=ar_order)
    assert statistic == pytest.approx(np.abs(integral[y >= 0]).max(), rel=1e-4)


@pytest.mark.parametrize(("slope", "ar_order"), [(0, 0), (0.5, 1)])
def test_a_homogeneous_series_is_rejected_about_one_time_in_twenty(slope, ar_order):
    paths = lfilter([1], [1, -slope], np.random.default_rng(3).standard_normal((800, 1600)))
    statistics = np.array([homogeneity_statistic(x, 0, 1500, ar_order=ar_order) for x in paths])
    assert 0.02 < np.mean(statistics > critical_value(250)) < 0.07


def test_a_planted_break_in_volatility_ends_an_interval():
    x = np.abs(np.random.default_rng(4).standard_normal(1630) * np.repeat([1, 3], [1000, 630]))
    intervals = homogeneity_intervals(x)
    assert (intervals[0].start, intervals[0].stop, intervals[-1].stop) == (0, 1000, 1630)
    for interval, following in pairwise(intervals):
        assert interval.statistic > critical_value(250)
        assert following.start == min(interval.stop + 100, x.size) - 250
    for interval in intervals:
        assert interval.statistic == homogeneity_statistic(x, interval.start, interval.stop)


def test_the_critical_value_decides_how_often_the_series_is_cut():
    x = np.random.default_rng(5).standard_normal(930)
    never, always = (homogeneity_intervals(x, critical=critical) for critical in (100, 1e-9))
    assert [(i.start, i.stop) for i in never] == [(0, 930)]
    assert [(i.start, i.stop) for i in always] == [(0, 700), (550, 800), (650, 900), (680, 930)]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda x: nyblom(0 * x), "scores are constant"),
        (lambda x: sign_bias(np.abs(x), np.ones(100)), "below zero"),
        (lambda x: sign_bias(x, np.ones(50)), "one variance for each"),
        (lambda x: adf(x, trend="ct"), "none, constant, linear"),
        (lambda x: adf(x, lags=50), "there are 100 values"),
        (lambda x: adf(np.arange(100)), "exact rule"),
        (lambda x: homogeneity_intervals(x), "pass from 701"),
        (lambda x: homogeneity_intervals(x, first=50), "first is 50"),
        (lambda x: homogeneity_intervals(x, step=300), "from 1 to 250"),
        (lambda x: homogeneity_intervals(np.append(np.ones(700), x)), "0 to 699 are constant"),
        (lambda x: homogeneity_statistic(x, 0, 101, step=10, window=50), "stop is 101"),
        (lambda x: homogeneity_statistic(x, 70, 80, step=10, window=50), "start is 70"),
    ],
)
def test_bad_input_is_refused(call, cause):
    with pytest.raises(mcrep.InputError, match=cause):
        call(np.random.default_rng(0).standard_normal(100))
