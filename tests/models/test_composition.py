"""Parts that the five papers do not use, and combinations of parts."""

import definitions
import numpy as np
import pytest
from arch import arch_model
from specimens import parameters, simulated

import mcrep
from mcrep.models.catalogue import MODELS, is_searched

ARCHS_NAMES = {"mu": "Const", "ar1": "y[1]", "skew": "lambda"}
ARCHS_NAMES |= {name: f"{name}[1]" for name in ("alpha", "beta", "gamma")}


@pytest.mark.parametrize(
    ("name", "ours", "theirs"),
    [
        ("garch", {"dist": "ged"}, {"dist": "ged"}),
        ("garch", {"dist": "skewt"}, {"dist": "skewt"}),
        ("gjr", {}, {"o": 1, "dist": "t"}),
        ("aparch", {}, {"vol": "APARCH", "o": 1, "dist": "t"}),
        ("garch", {"mean": "ar1"}, {"mean": "AR", "lags": 1, "dist": "t"}),
        (
            "gjr",
            {"mean": "ar1", "dist": "skewt"},
            {"mean": "AR", "lags": 1, "o": 1, "dist": "skewt"},
        ),
    ],
)
def test_real_returns_give_archs_estimates(nasdaq, name, ours, theirs):
    fit = mcrep.fit(nasdaq, name, **ours)
    peer = arch_model(nasdaq, **{"mean": "Zero"} | theirs).fit(disp="off", cov_type="classic")
    names = ARCHS_NAMES | ({"nu": "eta"} if "skew" in fit.params else {})
    assert fit.status == "converged"
    for parameter, estimate in fit.params.items():
        key = names.get(parameter, parameter)
        assert abs(estimate - peer.params[key]) < 0.5 * peer.std_err[key], parameter
        assert fit.std_errors[parameter] == pytest.approx(peer.std_err[key], rel=0.15)


def slow_variances(name, e, p):
    if "egarch" in name:
        return definitions.log_variances(e, p)
    if name == "figarch":
        return definitions.level_variances(e, p)

    def step(h, e):
        if name == "gjr":
            return p["omega"] + p["alpha"] * e**2 + p["gamma"] * min(e, 0) ** 2 + p["beta"] * h
        news = p["alpha"] * (abs(e) - p["gamma"] * e) ** p["delta"]
        return (p["omega"] + news + p["beta"] * np.sqrt(h) ** p["delta"]) ** (2 / p["delta"])

    size = np.sqrt(np.mean(e**2))
    h = [(step(size**2, size) + step(size**2, -size)) / 2]
    for residual in e[:-1]:
        h.append(step(h[-1], residual))
    return np.array(h)


@pytest.mark.parametrize("name", ["gjr", "aparch", "fiegarch", "figarch"])
@pytest.mark.parametrize("dist", ["ged", "skewt"])
def test_the_likelihood_equals_the_definition(nasdaq, name, dist):
    returns, params = nasdaq[:300], parameters(name, dist=dist, mean="ar1")
    fit = mcrep.fit(returns, name, dist=dist, mean="ar1", fix=params)
    e = returns - params.pop("mu") - params["ar1"] * np.append(returns.mean(), returns[:-1])
    h = slow_variances(name, e, params)
    assert fit.residuals == pytest.approx(e)
    assert fit.variance == pytest.approx(h)
    assert fit.loglik == pytest.approx(definitions.loglik(e, h, params), abs=1e-6)


def test_gjr_forecasts_as_arch_does(nasdaq):
    fit = mcrep.fit(nasdaq, "gjr")
    peer = arch_model(nasdaq, mean="Zero", o=1, dist="t").fix(list(fit.params.values()))
    assert fit.forecast(30) == pytest.approx(peer.forecast(horizon=30).variance.iloc[-1], rel=1e-5)
    assert fit.long_run_variance == pytest.approx(fit.forecast(5000)[-1], rel=1e-4)


def test_a_stepwise_model_with_regimes_forecasts_as_the_exact_formula_does():
    returns, params = simulated("mrs-garch", 500)[0].returns, parameters("mrs-garch")
    garch = mcrep.fit(returns, "mrs-garch", fix=params)
    gjr = mcrep.fit(returns, "mrs-gjr", fix=params | {"gamma1": 0, "gamma2": 0})
    assert gjr.loglik == pytest.approx(garch.loglik)
    assert gjr.forecast(40) == pytest.approx(garch.forecast(40), rel=1e-6)


def test_aparch_forecasts_are_near_the_mean_of_simulated_paths(nasdaq):
    fit, rng = mcrep.fit(nasdaq, "aparch", dist="normal"), np.random.default_rng(0)
    p, h = fit.params, np.full(200_000, fit.forecast(1)[0])
    for _ in range(9):
        e = np.sqrt(h) * rng.standard_normal(h.size)
        news = p["alpha"] * (abs(e) - p["gamma"] * e) ** p["delta"]
        h = (p["omega"] + news + p["beta"] * h ** (p["delta"] / 2)) ** (2 / p["delta"])
    assert fit.forecast(10)[-1] == pytest.approx(h.mean(), rel=0.01)


@pytest.mark.parametrize("name", list(filter(is_searched, MODELS)))
def test_every_name_fits_or_is_refused_with_the_reason(nasdaq, name):
    if name.startswith(("mrs-", "2s-")) and ("npcpm-" in name or "-3s-" in name):
        with pytest.raises(mcrep.InputError, match="would each set the level of omega"):
            mcrep.fit(nasdaq, name)
        return
    fit = mcrep.fit(nasdaq[:150], name, dist="normal", max_steps=2)
    assert np.isfinite([fit.loglik, *fit.forecast(2), *fit.long_run_variance, *fit.intercept]).all()


@pytest.mark.parametrize(
    ("name", "settings", "simpler"),
    [
        ("mrs-garch", {"k": 2}, "mrs-garch"),
        ("mrs-hygarch", {}, "hygarch"),
        ("s-egarch", {}, "garch"),
        ("gjr", {"k": 2, "dist": "skewt"}, "gjr"),
        ("fiegarch", {"dist": "skewt", "mean": "ar1"}, "fiegarch"),
    ],
)
def test_the_usual_requests_of_a_referee_fit_real_returns(nasdaq, name, settings, simpler):
    fit = mcrep.fit(nasdaq, name, **settings)
    assert fit.status in ("converged", "boundary")
    assert fit.loglik > mcrep.fit(nasdaq, simpler).loglik


@pytest.mark.parametrize(
    ("share", "length", "end"), [(0.37, 1000, 370), (0.29, 100, 29), (0.5, 31, 15)]
)
def test_a_segment_ends_at_the_floor_of_its_share(share, length, end):
    design = {"levels": [0.5, 4], "breaks": [share]}
    series = mcrep.simulate("garch", length, {}, p=0, q=0, dist="normal", design=design)
    assert series.variance == pytest.approx([0.5] * end + [4] * (length - end))


def test_a_design_can_step_theta():
    params = {"omega": 0.0, "gamma": 0.0}
    settings = {"p": 0, "q": 0, "dist": "normal", "seed": 1}
    series = mcrep.simulate(
        "egarch", 100, params, design={"levels": [0.1, 0.5], "of": "theta"}, **settings
    )
    z = series.returns / np.sqrt(series.variance)
    assert np.log(series.variance[1:]) == pytest.approx(np.repeat([0.1, 0.5], 50)[:-1] * z[:-1])


@pytest.mark.parametrize(
    ("design", "cause"),
    [
        ({"levels": [1, 2], "breaks": [0.3, 0.6]}, "one break fewer"),
        ({"levels": [1, 2, 3], "breaks": [0.6, 0.3]}, "rising fractions"),
        ({"levels": [1, 2], "breaks": [370]}, "between 0 and 1"),
        ({"levels": [1, 2], "breaks": [0.001]}, "segment 1 holds none"),
        ({"levels": [1, 2], "break": [0.5]}, "did you mean 'breaks'"),
        ({"levels": [1, 2], "of": "beta"}, "parameter that can step in garch"),
        ("12", "give a list of intercepts"),
    ],
)
def test_a_bad_design_is_refused(design, cause):
    with pytest.raises(mcrep.InputError, match=cause):
        mcrep.simulate("garch", 100, {}, p=0, q=0, dist="normal", design=design)


def test_two_step_fourier_terms_are_a_regression_of_log_squares(nasdaq):
    fit = mcrep.fit(nasdaq, "figarch", k=2, fourier="two-step", mean="constant")
    angles = 2 * np.pi * np.outer(np.arange(1, nasdaq.size + 1), [1, 2]) / nasdaq.size
    waves = np.dstack((np.sin(angles), np.cos(angles))).reshape(-1, 4)
    logs = np.log((nasdaq - nasdaq.mean()) ** 2)
    terms = np.linalg.lstsq(np.column_stack((np.ones(nasdaq.size), waves)), logs)[0][1:]
    assert list(fit.details.values()) == pytest.approx(terms)
    assert fit.intercept == pytest.approx(fit.params["omega"] * np.exp(waves @ terms))
    assert fit.aic == pytest.approx(2 * (len(fit.params) + 4) - 2 * fit.loglik)


def test_the_spline_takes_the_smoothness_that_it_is_given(nasdaq):
    assert mcrep.fit(nasdaq, "s-garch", spline_df=8).details["spline_df"] == pytest.approx(
        8, rel=0.02
    )
