import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize
from specimens import simulated

import mcrep
from mcrep.estimation.likelihood.step import Steps
from mcrep.models.likelihood import Likelihood


@pytest.fixture(scope="module")
def returns():
    return 0.01 * simulated("hyegarch", 1500)[0].returns


@given(st.integers(0, 10_000))
def test_a_step_solves_its_quadratic_programme(seed):
    rng = np.random.default_rng(seed)
    root, gradient = rng.normal(size=(8, 5)), 5 * rng.normal(size=5)
    values, slopes = rng.random(6) * (rng.random(6) < 0.7), rng.normal(size=(6, 5))
    lower, upper = -rng.random(5), rng.random(5)
    lower[0] = upper[0] = 0
    curvature = root.T @ root
    x, gain = Steps().constrained(
        np.zeros(5), gradient, curvature, 1e-12, np.ones(5), lower, upper, values, slopes
    )
    peer = optimize.minimize(
        lambda s: s @ curvature @ s / 2 - gradient @ s,
        np.zeros(5),
        method="SLSQP",
        bounds=optimize.Bounds(lower, upper),
        constraints={"type": "ineq", "fun": lambda s: values + slopes @ s},
        tol=1e-12,
    )
    assert (values + slopes @ x).min() > -1e-9
    assert gain == pytest.approx(-peer.fun, abs=1e-5)


def test_hessian_standard_errors_match_second_differences_of_the_likelihood(returns):
    settings = {"q": 0, "mean": "zero"}
    fit = mcrep.fit(returns, "fiegarch", **settings)
    x, steps = np.array([*fit.params.values()]), 0.002 * np.diag([*fit.std_errors.values()])

    def loglik(shift):
        return mcrep.fit(
            returns, "fiegarch", fix=dict(zip(fit.params, x + shift, strict=True)), **settings
        ).loglik

    hessian = [
        [loglik(a + b) - loglik(a - b) - loglik(b - a) + loglik(-a - b) for a in steps]
        for b in steps
    ]
    assert np.sqrt(np.diag(np.linalg.inv(-np.array(hessian) / 4))) * 0.002 == pytest.approx(
        1, rel=0.01
    )


def test_fixed_values_and_bounds_are_in_the_callers_unit(returns):
    fit = mcrep.fit(returns, "figarch", p=0, q=0, fix={"d": 0.3}, bounds={"omega": (2e-4, None)})
    assert (fit.status, fit.params["d"], fit.params["omega"]) == ("boundary", 0.3, 2e-4)
    assert fit.std_errors["d"] is fit.std_errors["omega"] is None
    assert fit.std_error_notes == {"d": "fixed", "omega": "on a bound"}
    assert fit.aic == pytest.approx(2 * 2 - 2 * fit.loglik)
    assert fit.bic == pytest.approx(np.log(1500) * 2 - 2 * fit.loglik)


def test_an_unidentified_estimate_is_kept_without_a_standard_error(returns):
    fit = mcrep.fit(returns, "hyegarch", q=0, fix={"tau": 0})  # d then has no effect
    assert np.isfinite(fit.params["d"])
    assert "singular" in fit.std_error_notes["d"]
    plain = mcrep.fit(returns, "egarch", q=0)
    assert fit.std_errors["beta"] == pytest.approx(plain.std_errors["beta"], rel=0.01)


def test_a_fit_worse_than_a_constant_variance_has_failed(returns):
    fit = mcrep.fit(returns, "egarch", fix={"omega": 5, "theta": 0, "gamma": 0})
    assert fit.status == "failed"
    assert set(fit.std_errors.values()) == {None}


def test_a_search_that_is_cut_short_says_so(returns, monkeypatch):
    monkeypatch.setattr(Likelihood, "patience", 0)
    monkeypatch.setattr("mcrep.estimation.likelihood.global_search._SURVEY_STEPS", 1)
    assert mcrep.fit(returns, "hyegarch").status == "stalled"


def test_lists_series_and_columns_are_all_accepted(returns):
    forms = (list(returns), pd.Series(returns), pd.DataFrame({"r": returns}), returns[::-1][::-1])
    assert {mcrep.fit(form, "garch").loglik for form in forms} == {
        mcrep.fit(returns, "garch").loglik
    }


@pytest.mark.parametrize(
    ("series", "cause"),
    [
        (np.zeros(500), "constant"),
        (np.arange(10.0), "there are 10 returns"),
        (np.r_[np.arange(99.0), np.nan], r"position 99 \(nan\)"),
        (np.r_[np.inf, np.arange(99.0)], r"position 0 \(inf\)"),
        (np.ones((100, 2)), "one column"),
        (["a"] * 100, "not all numbers"),
    ],
)
def test_unusable_returns_are_refused_with_the_cause(series, cause):
    with pytest.raises(mcrep.InputError, match=cause):
        mcrep.fit(series, "hyegarch")


@pytest.mark.parametrize(
    ("model", "options", "cause"),
    [
        ("hyegarh", {}, "did you mean 'hyegarch'"),
        ("egarch", {"dsit": "t"}, "did you mean 'dist'"),
        ("egarch", {"p": 2}, "from 0 to 1"),
        ("egarch", {"truncation": 50}, "egarch has no setting"),
        ("egarch", {"fix": {"d": 0.3}}, "unknown parameter 'd'"),
        ("egarch", {"fix": {"nu": 2}}, "nu cannot be 2"),
        ("egarch", {"bounds": {"beta": (0.9, 0.1)}}, "no beta lies"),
        ("egarch", {"covariance": "robust"}, "sandwich"),
    ],
)
def test_wrong_arguments_are_refused_with_the_cause(returns, model, options, cause):
    with pytest.raises(mcrep.InputError, match=cause):
        mcrep.fit(returns, model, **options)


def test_the_means_standard_error_survives_a_peak_on_a_kink():
    """|z| has a kink wherever mu equals a return. The outer product needs no second derivative."""
    from arch.data import wti

    returns = 100 * np.diff(np.log(wti.load()["1999":"2018"].dropna().to_numpy().ravel()))
    fit, other = (
        mcrep.fit(returns, "fiegarch", mean="constant", covariance=kind)
        for kind in ("hessian", "opg")
    )
    assert abs(returns - fit.params["mu"]).min() < 1e-6
    assert fit.std_errors["mu"] == pytest.approx(other.std_errors["mu"], rel=0.25)


@pytest.mark.parametrize(("setting", "value"), [("dist", "t"), ("mean", "zero")])
def test_a_sampled_model_refuses_errors_and_means_that_it_lacks(nasdaq, setting, value):
    with pytest.raises(mcrep.InputError, match=f"always has {setting}"):
        mcrep.fit(nasdaq, "arfima", **{setting: value})


@pytest.mark.parametrize("seed", [1, 3])
def test_one_huge_return_does_not_hide_the_peak_at_d_zero(seed):
    params = {"omega": 0.05, "alpha": 0.08, "beta": 0.87, "nu": 6}
    returns = mcrep.simulate("garch", 1500, params, seed=seed).returns
    returns[700] = -1000
    assert (
        mcrep.fit(returns, "figarch").loglik
        > mcrep.fit(returns, "figarch", fix={"d": 0}).loglik - 0.01
    )


def test_a_free_fit_in_two_stages_is_no_worse_than_one_with_d_held(nasdaq):
    returns = nasdaq[nasdaq.size // 2 :]
    held = mcrep.fit(returns, "2s-v-fiegarch", fix={"d": 0.9})
    assert mcrep.fit(returns, "2s-v-fiegarch").loglik > held.loglik - 0.5


@pytest.mark.parametrize("name", ["mrs-v-fiegarch", "mrs-v-figarch"])
def test_a_free_switching_fit_of_real_returns_is_no_worse_than_one_with_d_held(nasdaq, name):
    held = max(mcrep.fit(nasdaq, name, fix={"d": d}).loglik for d in (0.35, 0.6))
    assert mcrep.fit(nasdaq, name).loglik > held - 0.5
