"""Parts, units and procedures that each work alone, and must work together."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from arch.data import nasdaq

import mcrep
from mcrep import InputError
from mcrep.errors import FitWarning

GARCH = {"omega": 0.1, "alpha": 0.1, "beta": 0.8}


@pytest.fixture(scope="module")
def returns():
    return 100 * np.log(nasdaq.load()["Adj Close"]).diff().dropna()[-1500:]


@pytest.mark.parametrize(
    ("model", "settings"),
    [
        ("figarch", {}),
        ("gjr", {"k": 1}),
        ("garch", {"region": "stationary", "fix": {"beta": 0.95}}),
    ],
)
def test_a_fit_with_constraints_survives_a_pickle(returns, model, settings):
    fit = mcrep.fit(returns, model, **settings)
    copy = pickle.loads(pickle.dumps(fit))
    assert (copy.std_errors, copy.std_error_notes) == (fit.std_errors, fit.std_error_notes)
    pd.testing.assert_frame_equal(copy.to_frame(), fit.to_frame())


@pytest.mark.parametrize("model", ["hyegarch", "figarch", "mrs-egarch"])
@pytest.mark.filterwarnings("ignore::mcrep.errors.FitWarning")
def test_a_fit_does_not_depend_on_those_before_or_beside_it(returns, model):
    def estimates(start):
        return mcrep.fit(returns.to_numpy()[start : start + 400], model).params

    starts = range(0, 1000, 200)
    in_turn = [estimates(start) for start in starts]
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(estimates, starts[::-1])) == in_turn[::-1]


def test_a_start_for_omega_is_in_the_unit_of_the_fixed_delta(returns):
    def one_step(unit):
        start = {"omega": 0.05 * unit, "alpha": 0.1, "beta": 0.85}
        procedure = {"search": "local", "start": start, "max_steps": 1}
        return mcrep.fit(returns * unit, "aparch", fix={"delta": 1}, **procedure).params["omega"]

    assert one_step(0.01) == pytest.approx(0.01 * one_step(1), rel=1e-3)


def test_a_start_that_had_to_be_moved_gets_a_note(returns):
    with pytest.warns(FitWarning, match="moved to alpha = 0.2"):
        mcrep.fit(
            returns, "garch", search="local", start={"alpha": 0.5}, bounds={"alpha": (0, 0.2)}
        )
    assert not mcrep.fit(returns, "garch", search="local", start=pd.Series(GARCH)).notes


@pytest.mark.parametrize("covariance", ["hessian", "opg", "sandwich"])
def test_a_cusp_does_not_shrink_the_standard_errors_of_the_mean(returns, covariance):
    rough = mcrep.fit(returns, "aparch", mean="ar1", dist="ged", covariance=covariance)
    smooth = mcrep.fit(returns, "gjr", mean="ar1")
    assert rough.params["delta"] < 1
    for name in ("mu", "ar1"):
        assert rough.std_errors[name] == pytest.approx(smooth.std_errors[name], rel=0.3)


def test_the_standard_error_of_a_mean_under_nearly_laplace_errors_matches_its_spread():
    settings, truth = {"dist": "ged", "mean": "constant"}, GARCH | {"mu": 0, "nu": 1.1}
    samples = (mcrep.simulate("garch", 800, truth, seed=i, burn=100, **settings) for i in range(40))
    fits = [mcrep.fit(sample.returns, "garch", **settings) for sample in samples]
    spread = np.std([fit.params["mu"] for fit in fits])
    assert [fit.std_errors["mu"] for fit in fits] == pytest.approx([spread] * 40, rel=0.45)


def test_a_switching_aparch_finds_a_quick_mixture_of_two_speeds(returns):
    start = {"omega1": 0.01, "omega2": 0.1, "beta1": 0.95, "beta2": 0.7, "p11": 0.7, "p22": 0.8}
    local = mcrep.fit(returns, "mrs-aparch", mean="constant", search="local", start=start)
    assert mcrep.fit(returns, "mrs-aparch", mean="constant").loglik > local.loglik - 0.5


def test_dates_that_are_text_and_fall_get_a_note(returns):
    with pytest.warns(FitWarning, match="from 12/31/2018 back to"):
        mcrep.fit(returns.set_axis(returns.index.strftime("%m/%d/%Y"))[::-1], "garch")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"fix": [0.1]}, "fix is .*give a dict"),
        ({"bounds": [(0, 1)]}, "bounds is .*give a dict"),
        ({"start": np.array([0.1, 0.8])}, "values by name"),
        ({"region": np.array([0, 1])}, "unknown region"),
        ({"serach": "local"}, "did you mean 'search'"),
        ({"breaks": np.linspace(0.01, 0.99, 60)}, "at most 39"),
    ],
)
def test_a_wrong_keyword_gets_a_message(returns, settings, message):
    with pytest.raises(InputError, match=message):
        mcrep.fit(returns, "garch", **settings)


def test_wrong_arguments_of_a_simulation_get_a_message():
    with pytest.raises(InputError, match="params is 3"):
        mcrep.simulate("garch", 100, 3)
    with pytest.raises(InputError, match="s-garch takes no design"):
        mcrep.simulate("s-garch", 100, {"alpha": 0.1, "beta": 0.8, "nu": 6}, design=[1, 2])


def study(tmp_path, **entries):
    dgp = {"model": "garch", "dist": "ged", "params": GARCH | {"nu": 1.5}}
    spec = {"seed": 1, "replications": 2, "grid": {"T": 300}, "dgp": dgp, "fit": {"model": "garch"}}
    return mcrep.run(spec | entries, cache=tmp_path, jobs=1)


def test_the_nu_of_a_ged_is_no_truth_for_that_of_a_t(tmp_path):
    block = {"model": "garch", "search": "local", "start": "truth"}
    rows = study(tmp_path, fit={dist: block | {"dist": dist} for dist in ("t", "ged")})
    assert set(rows[rows.parameter == "nu"].model) == {"ged"}


def test_a_design_without_a_name_is_not_taken_for_two_designs(tmp_path):
    with pytest.raises(InputError, match="a design needs a name"):
        study(tmp_path, grid={"T": 300, "design": [{"levels": [0.5, 4], "breaks": [0.37]}]})


def test_an_interval_with_its_ends_swapped_is_refused(tmp_path):
    def swapped(x):
        return {"beta": 0.8, "beta_lower": 0.9, "beta_upper": 0.7}

    with pytest.raises(InputError, match="beta_lower above beta_upper"):
        study(tmp_path, fit={"model": swapped}, table={"show": {"beta": "coverage"}})
