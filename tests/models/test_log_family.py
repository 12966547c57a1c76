import definitions
import numpy as np
import pytest
from specimens import simulated

import mcrep

PAPER = {"d": 0.35, "tau": 0.5, "alpha": 0.2, "beta": 0.6, "theta": 1, "gamma": 0, "nu": 3}


@pytest.mark.parametrize("d", [-0.4, 0, 1e-6, 0.05, 0.25, 0.5, 0.75, 0.95, 0.9999, 1, 1.2])
@pytest.mark.parametrize(("tau", "theta"), [(0.5, 0.6), (1, 0.03)])
def test_likelihood_equals_the_quadratic_definition(d, tau, theta):
    params = PAPER | {"d": d, "tau": tau, "theta": theta, "gamma": theta / 2}
    params |= {"mu": 0.02, "omega": 0.1, "sin1": 0.2, "cos1": -0.1}
    params |= {"theta": 0.003, "gamma": 0.002} if d > 1 else {}
    settings = {"k": 1, "mean": "constant"}
    returns = mcrep.simulate("hyegarch", 5000, params, burn=0, seed=3, **settings).returns
    params["omega"] = 0.3  # away from the truth
    expected = definitions.loglik(returns, definitions.log_variances(returns, params), params)
    assert mcrep.fit(returns, "hyegarch", fix=params, **settings).loglik == pytest.approx(
        expected, abs=1e-6
    )


@pytest.mark.parametrize("name", ["egarch", "fiegarch", "hyegarch"])
@pytest.mark.parametrize(("p", "q"), [(0, 0), (1, 0), (0, 1)])
def test_every_order_with_normal_errors_steps_and_a_tight_clip(name, p, q):
    settings = {"p": p, "q": q, "dist": "normal", "segments": 2, "clip": 1.5}
    series, params = simulated(name, 401, burn=0, **settings)
    variances = definitions.log_variances(series.returns, params, clip=1.5)
    assert series.variance == pytest.approx(variances, rel=1e-10)
    fit = mcrep.fit(series.returns, name, fix=params, **settings)
    assert fit.loglik == pytest.approx(
        definitions.loglik(series.returns, variances, params), abs=1e-7
    )


@pytest.mark.parametrize(("orders", "q"), [("11", 0), ("12", 1)])
def test_agrees_with_fegarch(peers, nasdaq, orders, q):
    peer = peers["fits"][f"fEGarch_fiegarch_orders{orders}_t"]
    names = {"omega_sig": "omega", "phi1": "beta", "psi1": "alpha", "kappa": "theta", "df": "nu"}
    params = {names.get(name, name): value for name, value in peer["estimates"].items()}
    at_theirs = mcrep.fit(nasdaq, "fiegarch", q=q, mean="constant", fix=params)
    assert at_theirs.loglik == pytest.approx(peer["loglik"], abs=1e-5)
    assert np.sqrt(at_theirs.variance[:3]) == pytest.approx(peer["sigma_first3"])
    ours = mcrep.fit(nasdaq, "fiegarch", q=q, mean="constant")
    assert ours.loglik > peer["loglik"] - 1e-4
    assert ours.std_errors["nu"] == pytest.approx(peer["se"]["df"], rel=0.05)


def test_egarch_is_at_least_as_likely_as_at_rugarchs_estimates(nasdaq):
    theirs = {"mu": 0.0639196570, "theta": -0.1042493790, "gamma": 0.1422936667, "nu": 8.8736628}
    theirs |= {"beta": 0.9882380961, "omega": 0.0018865864 / (1 - 0.9882380961)}
    at_theirs = mcrep.fit(nasdaq, "egarch", q=0, mean="constant", fix=theirs).loglik
    assert at_theirs == pytest.approx(-8146.56, abs=6)  # rugarch starts h from the mean square
    assert mcrep.fit(nasdaq, "egarch", q=0, mean="constant").loglik >= at_theirs


def test_a_design_steps_where_it_should_and_burns_in_at_its_first_level():
    quiet = {"theta": 0, "gamma": 0, "nu": 3}
    series = mcrep.simulate("egarch", 10, quiet, p=0, q=0, design=[0.1, 0.5, 0.3], seed=0)
    assert np.log(series.variance) == pytest.approx([0.1] * 3 + [0.5] * 3 + [0.3] * 4)


def test_a_simulation_keeps_the_last_of_ten_thousand_points():
    params = PAPER | {"omega": 0.1}
    whole = mcrep.simulate("hyegarch", 10_000, params, burn=0, seed=5).returns
    assert mcrep.simulate("hyegarch", 3000, params, seed=5).returns == pytest.approx(whole[7000:])


@pytest.mark.parametrize("seed", range(12))
def test_fit_is_at_least_as_likely_as_the_truth_on_the_papers_design(seed):
    params = PAPER | {"omega": 0.1}
    returns = mcrep.simulate("hyegarch", 3000, params, seed=seed).returns
    assert (
        mcrep.fit(returns, "hyegarch").loglik >= mcrep.fit(returns, "hyegarch", fix=params).loglik
    )
