"""Specs on real data, here imitated, against calculations by hand."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from specimens import simulated

import mcrep
from mcrep import shipped
from mcrep.spec.source import SpecFile

DAYS = pd.bdate_range("2001-01-01", periods=1504)
RETURNS = simulated("garch", 1503)[0].returns
PRICES = pd.Series(100 * np.exp(np.cumsum([0, *RETURNS]) / 100), DAYS.rename("date"), name="close")
ON_DATA = [name for name in shipped.specs() if hasattr(SpecFile(name).default, "data")]


@pytest.fixture
def run(spec):
    PRICES.to_csv("prices.csv")

    def with_spec(text, **options):
        spec.write_text(text)
        return mcrep.run(spec, jobs=1, **options)

    return with_spec


def test_estimates_and_tests_are_those_of_the_fit(run):
    frame = run(
        "data: {index: {file: prices.csv}}\nfit: {model: garch, derived: {phi: -alpha}}\n"
        "table: {show: {phi: [estimate, std_error], bic: value, q5_squared: [value, p_value]}}"
    )
    fit = mcrep.fit(RETURNS, "garch")
    test = mcrep.diagnostics.ljung_box(RETURNS**2 / fit.variance, 5)
    expected = [
        -fit.params["alpha"],
        fit.std_errors["alpha"],
        fit.bic,
        test.statistic,
        test.p_value,
    ]
    assert list(frame.value) == pytest.approx(expected, rel=1e-4)
    assert (set(frame.series), set(frame.n)) == ({"index"}, {1503})


def test_holidays_are_carried_forward_within_the_span(run):
    PRICES.mask(DAYS.day == 15).to_csv("gaps.csv", na_rep=".")
    frame = run(
        "data: {a: {file: gaps.csv, first: 2002-01-01, last: 2003-06-30, holidays: carry,"
        " use: prices}}\ntable: {show: {sd: value, kurtosis: value, jarque_bera: value}}"
    )
    x = PRICES.mask(DAYS.day == 15).ffill()["2002-01-01":"2003-06-30"]
    expected = [x.std(), stats.kurtosis(x, fisher=False), stats.jarque_bera(x).statistic]
    assert list(frame.value) == pytest.approx(expected)


def test_series_are_correlated_on_the_days_that_both_have(run):
    (PRICES**2)[700:].to_csv("later.csv")
    frame = run(
        "data: {a: {file: prices.csv}, b: {file: later.csv}}\ntable: {show: {correlation: value}}"
    )
    assert frame[["series", "other", "n"]].values.tolist() == [["a", "b", 803]]
    assert frame.value[0] == pytest.approx(1)


def test_forecasts_use_only_the_past_and_are_judged_by_realised_variance(run):
    frame = run(
        "data: {a: {file: prices.csv, block: 5}}\nfit: {model: garch, dist: normal}\n"
        "forecasts: {count: 12, horizons: [1, 3]}"
    ).query("horizon == 3")
    days = RETURNS[3:].reshape(300, 5)
    weeks, realised = days.sum(axis=1), (days**2).sum(axis=1)
    ends = range(286, 298)
    predicted = np.cumsum(
        [mcrep.fit(weeks[:n], "garch", dist="normal").forecast(3) for n in ends], 1
    )
    actual = np.cumsum([realised[n : n + 3] for n in ends], axis=1)
    squares, line = (
        np.mean((actual - predicted) ** 2, 0),
        stats.linregress(predicted[:, 2], actual[:, 2]),
    )
    x = np.column_stack((np.ones(12), predicted[:, 2]))
    scores = x * (actual[:, 2] - x @ [line.intercept, line.slope])[:, None]
    weights = np.maximum(1 - abs(np.subtract.outer(range(12), range(12))) / 3, 0)
    bread = np.linalg.inv(x.T @ x)
    errors = np.sqrt(np.diag(bread @ scores.T @ weights @ scores @ bread))
    expected = [squares[2] ** 0.5, np.log(squares.sum()), line.rvalue**2]
    expected += [line.intercept, errors[0], line.slope, errors[1]]
    assert list(frame.value) == pytest.approx(expected, rel=1e-4)


def test_an_estimate_is_judged_by_its_printed_error_and_the_rest_by_a_tolerance(spec):
    PRICES.to_csv("nasdaq_daily.csv")
    frame = mcrep.run("mrs_fiegarch_table13", data=".", only={"model": "fiegarch-t"}, jobs=1)
    rows = frame.set_index(["parameter", "statistic"])
    d, loglik = rows.loc["d", "estimate"], rows.loc["loglik", "value"]
    assert d.z == pytest.approx((d.value - 0.5374) / 0.0523, rel=1e-4)
    assert (loglik.verdict, np.isnan(loglik.z)) == ("incomparable", True)
    assert "Incomparable: std_error, loglik, aic, bic. They depend" in frame.attrs["table"]


def test_each_kind_of_figure_has_its_tolerance(run):
    text = (
        "data: {a: {file: prices.csv}}\nfit: {model: garch}\n"
        "table: {show: {beta: std_error, q5: [value, p_value], aic: value}}\n"
    )
    ours = run(text)[["parameter", "statistic", "value"]]
    tolerances = ours.value * [0.25, 0.05, 0, 0.001] + [0, 0, 0.05, 0]
    for times, verdict in [(0.7, "agrees"), (1.5, "differs")]:
        ours.assign(value=ours.value + times * tolerances).to_csv("paper.csv", index=False)
        frame = run(text + "published: {file: paper.csv}")
        assert set(frame.verdict) == {verdict}
    assert "a p-value within 0.05" in " ".join(frame.attrs["table"].split())
    with pytest.raises(mcrep.InputError, match="did you mean 'aic'"):
        run(text + "published: {file: paper.csv, incomparable: {aicc: Unknown scale.}}")


def test_a_missing_file_gives_a_stand_in_table_that_says_so(spec, cli):
    result = cli("run", "rs_arfima_table5_1")
    assert "Sterling's effective rate, daily for US dollars a euro" in result.stdout.splitlines()[0]
    assert set(pd.read_csv("results/rs_arfima_table5_1.stand-in.csv").verdict) == {"other-data"}
    assert not Path("results/rs_arfima_table5_1.csv").exists()

    PRICES.to_csv("usd_eur.csv")
    cli("run", "rs_arfima_table5_1", "--data", ".")
    record = json.loads(Path("results/rs_arfima_table5_1.json").read_text())["data"]["usd-euro"]
    assert record["sha256"] == hashlib.sha256(Path("usd_eur.csv").read_bytes()).hexdigest()


def test_other_data_does_not_reuse_the_fits(run):
    text = "data: {a: {file: prices.csv}}\nfit: {model: garch}\ntable: {show: {omega: estimate}}"
    before = run(text).value[0]
    (PRICES**2).to_csv("prices.csv")
    assert run(text).value[0] == pytest.approx(4 * before, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("data: {a: {file: absent.csv}}", r"line 1 \(data.a.file\).*--data"),
        ("data: {a: {file: prices.csv, colum: x}}", "did you mean 'column'"),
        ("data: {a: {file: prices.csv, first: 1/2/2003}}", "a date such as"),
        ("data: {a: {file: prices.csv, last: 1999-01-01}}", "outside the span"),
        ("data: {a: {file: prices.csv}}\ntable: {show: {mean: bias}}", "unknown statistic"),
        ("data: {a: {file: prices.csv}}\ntable: {show: {mean: p_value}}", "has no p_value"),
        ("data: {a: {file: prices.csv}}\nforecasts: {count: 5, horizons: 1}", "add the key 'fit'"),
        (
            "data: {a: {file: prices.csv}}\nfit: {model: garch}\n"
            "forecasts: {count: 1500, horizons: 1}",
            "before the 1,500 that are forecast",
        ),
    ],
)
def test_a_mistake_is_located(run, text, words):
    with pytest.raises(mcrep.InputError, match=f"study.yaml.*{words}"):
        run(text)


def test_a_model_fitted_by_mcmc_is_reproducible_from_the_seed(run):
    text = (
        "data: {a: {file: prices.csv, last: 2001-12-31}}\n"
        "fit: {model: arfima, sweeps: 300, warmup: 100}\ntable: {show: {d: [estimate, std_error]}}"
    )
    first = run(text).value
    assert first[0] < 3 * first[1] < 0.2
    assert first.equals(run(text, cache="other").value)
    assert not first.equals(run(text + "\nseed: 5").value)
