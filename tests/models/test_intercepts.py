"""The level family's exponential, logistic, spline, change-point and three-state intercepts."""

import definitions
import numpy as np
import pytest
from scipy.interpolate import make_smoothing_spline
from specimens import parameters, simulated

import mcrep
from mcrep.diagnostics import change_points
from mcrep.errors import InputError
from mcrep.estimation.likelihood.estimator import Estimator
from mcrep.models.catalogue import build_model
from mcrep.numerics.smoothing import smoothing_spline

both_placements = pytest.mark.parametrize("placement", ["inside", "outside"])


def with_breaks(length=1500, design=(0.1, 6.0, 0.1), seed=1):
    params = {"d": 0.1, "phi": 0.2, "beta": 0.15, "nu": 8}
    return mcrep.simulate("figarch", length, params, design=design, seed=seed).returns


def with_a_quiet_spell():
    """It is too short for FIGARCH to adapt to, so it shows in the standardised residuals."""
    returns = with_breaks(design=[1.0])
    returns[200:240] *= 0.1
    return returns


def assert_follows(fit, returns, omega, placement="inside"):
    h = definitions.level_variances(returns, fit.params, placement=placement, omega=omega)
    assert fit.intercept == pytest.approx(omega)
    assert fit.variance == pytest.approx(h, rel=1e-8)
    assert fit.loglik == pytest.approx(definitions.loglik(returns, h, fit.params), abs=1e-6)


def counted(fit):
    return fit.aic / 2 + fit.loglik


@both_placements
@pytest.mark.parametrize("name", ["garch", "hygarch"])
def test_the_exponential_intercept_follows_its_definition(name, placement):
    settings = {"k": 2, "segments": 2, "fourier": "exponential", "placement": placement}
    params = parameters(name, **settings) | {"omega2": 0.7, "sin1": 1.5, "cos2": -0.8}
    returns = 5 * with_breaks(400)
    fit = mcrep.fit(returns, name, fix=params, **settings)
    assert_follows(fit, returns, definitions.exponential_intercept(params, 400), placement)


def test_without_waves_both_fourier_forms_are_one_model():
    assert build_model("figarch", {"fourier": "exponential"}) == build_model("figarch", {})


@both_placements
def test_transitions_follow_their_definition(placement):
    settings = {"transitions": 2, "placement": placement}
    params, returns = parameters("tv-figarch", **settings), 5 * with_breaks(400)
    fit = mcrep.fit(returns, "tv-figarch", fix=params, **settings)
    assert_follows(fit, returns, definitions.logistic_intercept(params, 400), placement)


def test_transitions_find_breaks_in_order():
    params = mcrep.fit(with_breaks(), "tv-figarch", transitions=2).params
    assert [params["location1"], params["location2"]] == pytest.approx([1 / 3, 2 / 3], abs=0.02)
    assert params["shift1"] > 0 > params["shift2"]


@pytest.mark.parametrize("seed", range(3))
def test_a_moving_intercept_never_fits_worse_than_a_constant_one(seed):
    returns = simulated("figarch", 800, seed=seed)[0].returns
    plain = mcrep.fit(returns, "figarch").loglik - 1e-6
    one, two = (mcrep.fit(returns, "tv-figarch", transitions=n).loglik for n in (1, 2))
    assert two + 1e-6 >= one >= plain
    assert mcrep.fit(returns, "figarch", k=3, fourier="exponential").loglik >= plain
    assert mcrep.fit(returns, "npcpm-figarch").loglik >= plain
    assert mcrep.fit(returns, "3s-figarch").loglik >= plain


@pytest.mark.parametrize(("length", "tolerance"), [(60, 1e-6), (1000, 1e-3)])
def test_the_spline_is_scipys_at_the_same_penalty(length, tolerance):
    t = np.arange(1.0, length + 1)
    y = np.sin(9 * t / length) + 0.5 * np.random.default_rng(0).standard_normal(length)
    spline = smoothing_spline(y)
    exact = make_smoothing_spline(t, y, lam=(1 - spline.p) / spline.p)(t)
    assert spline.values == pytest.approx(exact, abs=tolerance)


def test_the_splines_penalty_has_the_least_bic():
    t = np.arange(1.0, 41)
    y = np.sin(t / 4) + 0.3 * np.random.default_rng(0).standard_normal(40)
    spline = smoothing_spline(y)

    def df_and_bic(penalty):
        smoother = np.array([make_smoothing_spline(t, u, lam=penalty)(t) for u in np.eye(40)])
        df = np.trace(smoother)
        return df, 40 * np.log(np.sum((y - y @ smoother) ** 2)) + df * np.log(40)

    below, chosen, above = (df_and_bic(f * (1 / spline.p - 1)) for f in (0.7, 1, 1.4))
    assert spline.df == pytest.approx(chosen[0])
    assert chosen[1] < min(below[1], above[1])


@pytest.mark.parametrize("name", ["s-garch", "s-figarch"])
def test_a_spline_intercept_follows_the_level_and_is_paid_for(name):
    returns = with_breaks()
    fit = mcrep.fit(returns, name)
    logs = np.log(returns**2 + 0.02 * np.median(returns**2))
    spline = smoothing_spline(logs - logs.mean())
    assert fit.details == pytest.approx({"spline_p": spline.p, "spline_df": spline.df})
    assert_follows(fit, returns, fit.params["omega"] * np.exp(spline.values))
    assert fit.intercept[750] > 5 * max(fit.intercept[250], fit.intercept[1250])
    assert counted(fit) == pytest.approx(len(fit.params) - 1 + spline.df)


def test_each_segment_between_change_points_has_its_level():
    returns = with_a_quiet_spell()
    fit, first = mcrep.fit(returns, "npcpm-figarch", arl0=5000), mcrep.fit(returns, "figarch")
    points = change_points(returns / np.sqrt(first.variance), arl0=5000)
    assert fit.change_points == points
    assert fit.details == {"changes": len(points)}
    assert all(np.abs(np.subtract(points, end)).min() <= 15 for end in (200, 240))
    levels = [fit.params[f"omega{i + 1}"] for i in range(len(points) + 1)]
    assert_follows(fit, returns, np.repeat(levels, np.diff([0, *points, 1500])))
    assert counted(fit) == pytest.approx(len(levels) + 4)
    held = mcrep.fit(returns, "npcpm-figarch", arl0=5000, fix={"omega2": 0.25, "omega99": 1.0})
    assert held.params.keys() == fit.params.keys()
    assert (held.params["omega2"], held.std_error_notes["omega2"]) == (0.25, "fixed")


def test_without_a_change_the_fit_is_figarchs():
    returns = simulated("figarch", 800)[0].returns
    fit, plain = mcrep.fit(returns, "npcpm-figarch"), mcrep.fit(returns, "figarch")
    assert (fit.change_points, plain.change_points) == ([], None)
    assert fit.params["omega1"] == pytest.approx(plain.params["omega"], rel=1e-2)
    assert fit.bic == pytest.approx(plain.bic, abs=1e-4)


def test_three_states_come_from_two_constant_variances():
    series, _ = simulated("3s-figarch", 4000)
    fit = mcrep.fit(series.returns, "3s-figarch")
    calm = mcrep.fit(series.returns, "mrs-garch", p=0, q=0).smoothed_probabilities[:, 0]
    states = np.select([calm > 2 / 3, calm < 1 / 3], [1, 3], 2)
    assert set(states) == {1, 2, 3}
    assert_follows(fit, series.returns, np.array([fit.params[f"omega{s}"] for s in states]))
    assert fit.smoothed_probabilities[:, 0] == pytest.approx(calm)
    assert fit.details["turbulent_share"] == pytest.approx(np.mean(states == 3))
    assert np.mean((states == 3) == (series.regimes == 2)) > 0.95


def test_an_unvisited_state_has_no_standard_error_and_is_not_counted():
    model = build_model("3s-figarch", {})
    returns = simulated("figarch", 500)[0].returns
    flat = mcrep.fit(returns, "garch", p=0, q=0).params
    calm = {"omega1": flat["omega"], "omega2": 1e6, "p11": 0.99999, "p22": 0.5, "nu": flat["nu"]}
    earlier = {model.first_stages()[0]: calm, model.nested[0]: parameters("figarch")}
    fit = Estimator(model, {}, {}).fit(returns, earlier)
    assert fit.params["omega1"] == fit.params["omega2"] == fit.params["omega3"]
    assert [fit.std_errors[f"omega{s}"] is None for s in "123"] == [False, True, True]
    assert counted(fit) == pytest.approx(5)


@pytest.mark.parametrize("name", ["npcpm-figarch", "3s-figarch", "tv-figarch", "s-garch"])
@pytest.mark.parametrize("left", [None, np.nan, 1e6])
def test_only_a_failed_first_stage_fails_the_fit(name, left):
    """A failed fit leaves nothing, NaN, or estimates that a constant variance beats."""
    estimator = Estimator(build_model(name, {}), {}, {})
    ordinary = {"d": 0.3, "phi": 0.2, "alpha": 0.1, "beta": 0.3, "p11": 0.9, "p22": 0.9, "nu": 8}
    failed = {} if left is None else ordinary | dict.fromkeys(("omega", "omega1", "omega2"), left)
    fit = estimator.fit(with_breaks(300), {need.model: failed for need in estimator.earlier()})
    assert (fit.status == "failed") == bool(estimator.model.first_stages())
    assert np.isnan([*fit.forecast(2), *fit.intercept]).all() == (fit.status == "failed")


def test_levels_that_the_model_does_not_list_are_restored():
    returns, estimator = with_a_quiet_spell(), Estimator(build_model("npcpm-figarch", {}), {}, {})
    earlier = {estimator.model.first_stages()[0]: mcrep.fit(returns, "figarch").params}
    fit = estimator.fit(returns, earlier)
    again = estimator.restore(returns, earlier, fit.params, fit.status)
    assert again.change_points == fit.change_points
    assert again.std_errors["omega3"] == pytest.approx(fit.std_errors["omega3"], rel=1e-3)


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("tv-figarch", {"transitions": 0}, "transitions is 0; give a whole number from 1"),
        ("tv-figarch", {"k": 1}, "has no setting 'k'"),
        ("npcpm-figarch", {"arl0": 2}, "no thresholds; give a number from"),
        ("npcpm-figarch", {"fix": {"omega": 1}}, "did you mean 'omega1'"),
        ("s-garch", {"truncation": 50}, "has no setting 'truncation'"),
        ("s-egarch", {"k": 1, "fourier": "exponential"}, "has no setting 'k'"),
        ("figarch", {"fourier": "exp"}, "Choose from: linear, exponential"),
    ],
)
def test_bad_settings_are_refused(name, settings, message):
    with pytest.raises(InputError, match=message):
        mcrep.fit(with_breaks(100), name, **settings)


@pytest.mark.parametrize(
    ("changes", "message"), [({"location2": 0.1}, "order of time"), ({"shift2": -9}, "Raise omega")]
)
def test_impossible_transitions_are_not_simulated(changes, message):
    params = parameters("tv-figarch", transitions=2) | changes
    with pytest.raises(InputError, match=message):
        mcrep.simulate("tv-figarch", 100, params, transitions=2)
