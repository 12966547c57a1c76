"""A fit is sound, or says why not."""

import warnings

import numpy as np
import pandas as pd
import pytest
from specimens import simulated

import mcrep

GARCH = {"omega": 0.05, "alpha": 0.08, "beta": 0.87, "nu": 6}


@pytest.fixture
def returns():
    return mcrep.simulate("garch", 1500, GARCH, seed=1).returns


@pytest.mark.parametrize("name", ["garch", "egarch", "gjr", "fiegarch"])
def test_clean_data_gets_no_note_and_no_warning(name, returns, nasdaq):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert (
            mcrep.fit(nasdaq, name).notes
            == mcrep.fit(returns, name[-5:].replace("gjr", "garch")).notes
            == []
        )


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda r: 100 * np.exp(np.cumsum(r) / 100), "looks like prices"),
        (lambda r: np.cumsum(r), "looks like prices"),
        (lambda r: 1 + r / 100, "gross returns"),
        (lambda r: 100 + r, "gross returns"),
        (lambda r: r + 5, "not centred"),
        (lambda r: np.insert(r, 700, np.zeros(60)), "60 returns from number 701 are all zero"),
        (lambda r: r * (np.arange(r.size) % 4 > 0), "exactly zero: 25%"),
        (lambda r: np.insert(r, 9, -460), "number 10 is -460"),
    ],
)
def test_a_suspect_series_is_named_in_a_note_and_a_warning(returns, spoil, words):
    with pytest.warns(UserWarning) as caught:
        fit = mcrep.fit(spoil(returns), "garch")
    assert [str(warning.message) for warning in caught] == fit.notes
    assert words in fit.notes[0]


@pytest.mark.parametrize(
    "as_index",
    [lambda d: d, lambda d: d.strftime("%Y-%m-%d"), lambda d: d.to_period("D"), lambda d: d.date],
)
def test_returns_that_are_newest_first_are_put_in_order(returns, as_index):
    series = pd.Series(returns, as_index(pd.bdate_range("2015-01-01", periods=returns.size)))
    right, fit = mcrep.fit(series, "garch"), mcrep.fit(series[::-1], "garch")
    assert (fit.params, right.notes) == (right.params, [])
    assert "oldest first" in fit.notes[0]
    assert fit.to_frame().index.equals(series.index)


def test_paths_can_carry_the_dates_and_stay_arrays(nasdaq):
    series = pd.Series(nasdaq[:500], pd.bdate_range("1999-01-05", periods=500))
    fit = mcrep.fit(series, "mrs-garch")
    frame = fit.to_frame()
    assert frame.index.equals(series.index)
    assert type(fit.variance) is np.ndarray
    assert (frame["variance"] == fit.variance).all()
    assert (frame["smoothed_probability2"] == fit.smoothed_probabilities[:, 1]).all()


def test_a_fit_prints_a_summary(returns):
    fit = mcrep.fit(returns, "garch", fix={"nu": 6})
    for text in (str(fit), fit._repr_html_()):
        assert "garch on 1,500 returns: converged" in text
        assert f"{fit.std_errors['beta']:#.3g}" in text
        assert "No standard error for nu (fixed)." in text


def test_fixed_values_that_no_start_can_suit_name_their_constraint(returns):
    fit = mcrep.fit(returns, "figarch", fix={"d": 0.2, "phi": 0, "beta": 0.7})
    assert fit.status == "failed"
    assert "lag 1 of e^2 has no negative weight" in fit.notes[0]


def test_an_estimate_that_a_constraint_holds_has_no_standard_error():
    params, held = {"omega": 0.7, "alpha": 0.3, "beta": 0, "nu": 8}, 0
    for seed in range(20):
        fit = mcrep.fit(mcrep.simulate("garch", 1000, params, seed=seed).returns, "figarch")
        assert all(error is None or error > 1e-4 for error in fit.std_errors.values())
        held += any("constraint that lag" in why for why in fit.std_error_notes.values())
    assert held


def test_an_explosive_simulation_is_refused():
    with pytest.raises(mcrep.InputError, match="variance overflowed"):
        mcrep.simulate("garch", 500, {"omega": 0.01, "alpha": 0.3, "beta": 0.9, "nu": 8}, seed=1)


def test_a_rival_peak_that_is_named_is_there():
    named = 0
    for seed in range(12):
        returns = simulated("figarch", 1500, seed=seed)[0].returns
        fit = mcrep.fit(returns, "figarch")
        for note in fit.notes:
            d = float(note.split("d = ")[1].split()[0])
            assert abs(d - fit.params["d"]) > 0.19
            assert mcrep.fit(returns, "figarch", fix={"d": d}).loglik > fit.loglik - 2.01
            named += 1
    assert named


@pytest.mark.parametrize(("fix", "truth"), [({}, 0.5), ({"p11": 0.95}, 4)])
def test_a_dgp_with_the_turbulent_regime_first_is_compared_like_with_like(tmp_path, fix, truth):
    model = {"model": "mrs-garch", "p": 0, "q": 0}
    params = {"omega1": 4, "omega2": 0.5, "p11": 0.95, "p22": 0.99, "nu": 8}
    spec = {"seed": 1, "replications": 4, "grid": {"T": 2000}, "dgp": model | {"params": params}}
    spec |= {"fit": model | {"fix": fix}, "table": {"show": {"omega1": ["true_value", "bias"]}}}
    true_value, bias = mcrep.run(spec, jobs=1, cache=tmp_path, out=tmp_path).value
    assert true_value == truth
    assert abs(bias) < 0.25 * truth
    assert ("turbulent" in next(tmp_path.glob("*.md")).read_text()) == (not fix)


def test_the_grids_k_reaches_a_model_with_regimes_unless_it_is_there_for_another(tmp_path):
    dgp = {"model": "garch", "params": GARCH}
    spec = {"seed": 1, "replications": 1, "grid": {"T": 300, "k": [0, 1]}, "dgp": dgp}
    spec |= {"table": {"show": {"loglik": "mean"}}}
    fits = {"plain": {"model": "garch"}, "regimes": {"model": "mrs-garch"}}
    alone = mcrep.run(spec | {"fit": fits["regimes"]}, jobs=1, cache=tmp_path)
    beside = mcrep.run(spec | {"fit": fits}, jobs=1, cache=tmp_path).query("model == 'regimes'")
    assert (alone.value.nunique(), beside.value.nunique()) == (2, 1)
