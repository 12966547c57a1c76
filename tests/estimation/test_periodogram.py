"""The estimators of d, against pyelw and their definitions, and the ARFIMA generator."""

import json
from pathlib import Path

import numpy as np
import pytest
from pyelw import ELW, LW
from scipy import signal

import mcrep
from mcrep import InputError

NAMES = ["gph", "local-whittle", "exact-local-whittle", "whittle"]


def series(d, length=500, seed=1, **more):
    return mcrep.simulate("arfima", length, {"d": d, **more}, presample="zero", seed=seed).returns


@pytest.mark.parametrize("d", [-3.5, -0.7, 0, 0.3, 1, 1.7, 3.5])
@pytest.mark.parametrize(
    ("name", "settings", "peer"),
    [
        ("local-whittle", {}, LW((-6, 6))),
        ("local-whittle", {"taper": "hurvich-chen"}, LW((-6, 6), "hc")),
        ("local-whittle", {"taper": "hurvich-chen", "difference": 2}, LW((-6, 6), "hc", 2)),
        ("exact-local-whittle", {}, ELW((-6, 6), n_grid=100)),
        ("exact-local-whittle", {"mean": "constant"}, ELW((-6, 6), "mean", 100)),
    ],
)
def test_the_estimates_are_pyelws(d, name, settings, peer):
    x = series(d, seed=abs(int(10 * d)))
    ours, theirs = mcrep.fit(x, name, m=56, bounds=(-6, 6), **settings), peer.fit(x, m=56)
    assert ours.params["d"] == pytest.approx(theirs.d_hat_, abs=1e-5)
    assert ours.std_errors["d"] == pytest.approx(theirs.se_, rel=0.02)


def test_gph_is_the_regression_of_the_log_periodogram():
    x, angles = series(0.3, 400), 2 * np.pi * np.arange(1, 21) / 400
    powers = np.abs(np.exp(-1j * np.outer(angles, np.arange(400))) @ x) ** 2
    regressor = -np.log(4 * np.sin(angles / 2) ** 2)
    fit = mcrep.fit(x, "gph")
    assert (fit.params["d"], fit.details) == (
        pytest.approx(np.polyfit(regressor, np.log(powers), 1)[0]),
        {"m": 20},
    )
    assert fit.std_errors["d"] == pytest.approx(np.pi / np.sqrt(6 * 20 * regressor.var()))


@pytest.mark.parametrize("lags", [{}, {"ar1": 0.5}, {"ma1": 0.4}, {"ar1": -0.5, "ma1": -0.3}])
def test_whittle_recovers_an_arfima_within_its_standard_errors(lags):
    truth, orders = {"d": 0.2, **lags}, {"p": int("ar1" in lags), "q": int("ma1" in lags)}
    samples = (mcrep.simulate("arfima", 4000, truth, burn=0, seed=s).returns for s in range(40))
    fits = [mcrep.fit(x, "whittle", **orders) for x in samples]
    for name, value in truth.items():
        scores = np.array([(fit.params[name] - value) / fit.std_errors[name] for fit in fits])
        assert abs(scores.mean()) < 0.6
        assert 0.65 < scores.std() < 1.4


@pytest.mark.parametrize("name", NAMES)
def test_differences_are_added_back_and_a_bound_holds_the_sum(name):
    x = series(1.3)
    plain = mcrep.fit(np.diff(x), name, m=40).params["d"]
    assert mcrep.fit(x, name, m=40, difference=1).params["d"] == pytest.approx(plain + 1, abs=1e-6)
    held = mcrep.fit(x, name, m=40, difference=1, bounds={"d": (0, 0.9)})
    assert (held.params, held.std_errors, held.status) == ({"d": 0.9}, {"d": None}, "boundary")


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("transform", "function"),
    [("absolute", np.abs), ("squared", np.square), ("log-squared", lambda x: np.log(x * x))],
)
def test_a_transform_is_applied_and_centred(name, transform, function):
    x = 100 * series(0.4)
    by_hand = mcrep.fit(function(x) - function(x).mean(), name, bandwidth=0.6)
    fit = mcrep.fit(x, name, bandwidth=0.6, transform=transform)
    assert fit.params == pytest.approx(by_hand.params, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("gph", {"m": 10, "bandwidth": 0.5}, "keep one"),
        ("gph", {"m": 300}, "pass from 600"),
        ("gph", {"bandwidth": 56}, "a count as m"),
        ("exact-local-whittle", {"taper": "hurvich-chen"}, "no setting 'taper'"),
        ("whittle", {"search": "bfgs"}, "no search"),
        ("arfima", {"presample": "zero"}, "no setting 'presample'"),
    ],
)
def test_a_wrong_setting_is_refused(name, settings, words):
    with pytest.raises(InputError, match=words):
        mcrep.fit(series(0.3), name, **settings)


@pytest.mark.parametrize("name", NAMES)
def test_a_series_without_low_frequencies_fails(name):
    assert mcrep.fit(np.arange(100.0), name, difference=2).status == "failed"


@pytest.mark.parametrize("d", [-2.3, 0, 0.4, 3.5])
def test_from_zeros_the_filters_give_back_the_shocks(d):
    x = series(d, 200, mu=5, omega=4, ar1=0.5, ma1=0.3) - 5
    weights = np.cumprod([1] + [(lag - 1 - d) / lag for lag in range(1, 200)])
    shocks = signal.lfilter([1, -0.5], [1, 0.3], np.convolve(weights, x)[:200])
    assert shocks == pytest.approx(2 * np.random.default_rng(1).standard_normal(200), abs=1e-5)


def test_a_stationary_arma_has_its_autocorrelation_and_zero_terms_change_no_series(spec):
    x = mcrep.simulate("arfima", 50_000, {"d": 0, "ar1": 0.5, "ma1": 0.3}, seed=1).returns
    assert np.corrcoef(x[1:], x[:-1])[0, 1] == pytest.approx(1.15 * 0.8 / 1.39, abs=0.01)
    study = {"seed": 1, "replications": 2, "grid": {"T": 100}, "fit": {"model": "gph"}}
    dgps = ({"model": "arfima", "params": {"d": 0.2, **more}} for more in ({}, {"ar1": 0}))
    assert len({tuple(mcrep.run(study | {"dgp": dgp}, jobs=1).value) for dgp in dgps}) == 1


def test_one_spec_sets_them_against_figarch(spec):
    spec.write_text(
        "seed: 1\nreplications: 3\ngrid: {T: 1000, bandwidth: [0.5, 0.6]}\n"
        "dgp: {model: figarch, p: 0, q: 0, params: {omega: 0.1, d: 0.4, nu: 8}}\n"
        "fit:\n  qml: {model: figarch, p: 0, q: 0}\n  raw: {model: gph}\n"
        "  sizes: {model: local-whittle, transform: absolute}\n"
        "table: {show: {d: [mean, bias, mean_se], aic: mean, mean_aic: mean}}\n"
    )
    found = mcrep.run(spec, jobs=1).query("bandwidth == 0.5")
    value = found.set_index(["model", "parameter", "statistic"]).value
    assert value["sizes", "d", "bias"] == pytest.approx(value["sizes", "d", "mean"] - 0.4)
    assert np.isnan(value["raw", "d", "bias"])  # the returns themselves have no such memory
    assert value["qml", "mean_aic", "mean"] == pytest.approx(value["qml", "aic", "mean"] / 1000)
    assert set(found.query("parameter == 'aic'").model) == {"qml"}


def test_the_command_shows_them_beside_a_model(spec, cli):
    x = series(0.2, 600)
    Path("x.csv").write_text("return\n" + "\n".join(map(str, x)))
    flags = ["fit", "x.csv", "--model", "garch,local-whittle:m=40", "--forecast", 1]
    assert "m  " in cli(*flags, "--plot", "fit.png").stdout
    garch, whittle = json.loads(cli(*flags, "--json").stdout)
    assert whittle["params"]["d"] == pytest.approx(LW().fit(x, m=40).d_hat_, abs=1e-6)
    assert ("forecast" in garch, "forecast" in whittle, whittle["aic"]) == (True, False, None)
    assert "estimates d alone" in cli("fit", "x.csv", "--model", "gph", "--forecast", 1).stderr
