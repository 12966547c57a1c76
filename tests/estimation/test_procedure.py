"""The keys with which a spec states how a likelihood is maximised."""

import json

import definitions
import numpy as np
import pytest
from arch import arch_model
from scipy import optimize
from specimens import simulated

import mcrep

START = {"omega": 0.3, "d": 0.3, "phi": 0.1, "beta": 0.2}


@pytest.fixture(scope="module")
def returns():
    return simulated("figarch", 1500, dist="normal")[0].returns


def figarch(returns, **settings):
    return mcrep.fit(returns, "figarch", dist="normal", **settings)


@pytest.mark.parametrize("search", ["local", "bfgs", "l-bfgs-b", "slsqp", "nelder-mead"])
@pytest.mark.parametrize("start", [None, START, {"d": 0.5}])
def test_each_search_reaches_the_maximum(returns, search, start):
    fit = figarch(returns, search=search, start=start, fix={"phi": 0.2})
    assert fit.loglik == pytest.approx(figarch(returns, fix={"phi": 0.2}).loglik, abs=0.02)


@pytest.mark.parametrize("method", ["bfgs", "nelder-mead"])
def test_a_search_of_scipy_goes_where_an_authors_own_call_does(returns, method):
    returns = returns[:400]

    def cost(x):
        params = dict(zip(START, x, strict=True))
        h = definitions.level_variances(returns, params)
        return -definitions.loglik(returns, h, params) / returns.size if h.min() > 0 else 1e10

    theirs = optimize.minimize(cost, list(START.values()), method=method, options={"maxiter": 2})
    fit = figarch(returns, search=method, start=START, max_steps=2)
    assert fit.status == "stopped"
    assert list(fit.params.values()) == pytest.approx(theirs.x, abs=1e-4)


@pytest.mark.parametrize("search", ["global", "local"])
def test_our_own_searches_stop_when_told(returns, search):
    fit = figarch(returns, search=search, start={"d": 0.9}, max_steps=1)
    assert fit.status == "stopped"
    assert fit.loglik < figarch(returns).loglik
    assert figarch(returns, search=search, max_steps=500).status == "converged"


def test_a_local_search_stays_on_its_own_hill(returns):
    far = figarch(returns, search="local", start={"d": 0.4, "phi": 0.97, "beta": 0.97})
    assert far.params["phi"] > 0.9 > figarch(returns, search="local", start=START).params["phi"]


@pytest.fixture(scope="module")
def high_phi():
    params = {"omega": 0.1, "d": 0.1, "phi": 0.85, "beta": 0.6}
    return mcrep.simulate("figarch", 4000, params, dist="normal", seed=2).returns


@pytest.mark.parametrize("search", ["global", "local", "slsqp"])
def test_archs_region_gives_archs_estimates_where_it_binds(high_phi, search):
    fit = figarch(high_phi, region="arch", search=search)
    peer = arch_model(high_phi, mean="Zero", vol="FIGARCH").fit(disp="off").params
    assert fit.status in ("boundary", "stalled")  # SLSQP may end short of our tolerance
    assert fit.params == pytest.approx(dict(peer), abs=0.03)


def test_the_conditions_of_bollerslev_and_mikkelsen_hold(high_phi):
    p = figarch(high_phi, region="bollerslev-mikkelsen").params
    assert (
        p["beta"] - p["d"] <= p["phi"] <= (2 - p["d"]) / 3 + 1e-9 < figarch(high_phi).params["phi"]
    )


@pytest.mark.parametrize("name", ["garch", "mrs-garch"])
def test_a_stationary_region_keeps_persistence_below_one(name):
    params = {"omega": 0.1, "alpha": 0.7, "beta": 0.5}
    returns = mcrep.simulate("garch", 2000, params, dist="normal", seed=1).returns
    fits = [
        mcrep.fit(returns, name, dist="normal", region=r).params for r in ("stationary", "positive")
    ]
    held, free = (max(v + p[f"beta{n[5:]}"] for n, v in p.items() if "alpha" in n) for p in fits)
    assert 0.999 < held < 1 < free


def test_a_presample_of_zero_starts_from_the_intercept(returns):
    fit = figarch(returns, presample="zero", fix=START)
    weights = definitions.level_weights(START, 1000)
    expected = 0.3 / 0.8 + np.convolve(np.append(0, weights), returns**2)[: returns.size]
    assert fit.variance == pytest.approx(expected)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"search": "newton"}, "unknown search 'newton'"),
        ({"start": "truth"}, "only a simulation's spec knows the truth"),
        ({"start": {"dd": 0.3}}, "unknown parameter 'dd'"),
        ({"start": {"d": 7}}, "d cannot be 7"),
        ({"max_steps": 0}, "give a whole number from 1"),
        ({"region": "stationary"}, "unknown region of figarch 'stationary'"),
        ({"presample": "backcast"}, "unknown presample"),
    ],
)
def test_a_bad_procedure_is_refused(returns, settings, cause):
    with pytest.raises(mcrep.InputError, match=cause):
        figarch(returns, **settings)


def test_a_spec_can_start_at_the_truth_and_its_table_says_so(spec, edit, cli):
    edit("fit:\n", "fit:\n  search: bfgs\n  start: truth\n  max_steps: 1\n")
    result = cli("run", spec)
    assert "true values" in " ".join(result.stdout.split())
    assert (
        json.loads(spec.with_name("results").joinpath("study.json").read_text())["statuses"][
            "stopped"
        ]
        == 48
    )


def test_the_command_takes_the_procedure(returns, tmp_path, cli):
    np.savetxt(file := tmp_path / "r.csv", returns, header="return", comments="")
    flags = (
        "--dist",
        "normal",
        "--start",
        "d=0.5",
        "--region",
        "arch",
        "--presample",
        "zero",
        "--json",
    )
    result = cli("fit", file, "--model", "figarch:search=local:max_steps=2", *flags)
    same = figarch(
        returns, start={"d": 0.5}, region="arch", presample="zero", search="local", max_steps=2
    )
    assert json.loads(result.stdout)["params"] == pytest.approx(same.params)


def test_a_search_of_scipy_is_not_held_up_by_omegas_floor_in_a_small_unit(returns):
    fit = figarch(returns * 1e-5, search="nelder-mead")
    assert fit.status != "failed"
    assert fit.params["omega"] < 1e-9
