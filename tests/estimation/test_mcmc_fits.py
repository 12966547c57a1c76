"""What a fit by MCMC reports, and what it refuses."""

import math

import numpy as np
import pytest
from mcmc_examples import BLURRED, CLEAR, FULL, NAMES, SHORT, fit, model, own, simulate
from scipy import signal

from mcrep.errors import InputError
from mcrep.estimation.likelihood.estimator import Estimator
from mcrep.estimation.mcmc import schedule
from mcrep.estimation.mcmc.mixing import Mixing, mixing
from mcrep.estimation.mcmc.sampler import Sampler
from mcrep.models.catalogue import build_model


@pytest.mark.parametrize("name", NAMES)
def test_a_fit_recovers_its_process(name):
    made = simulate(name, CLEAR, 600, seed=8)
    result = fit(made.returns, name, sweeps=2000, warmup=500)
    assert result.status == "converged"
    for parameter, value in result.params.items():
        assert abs(value - CLEAR[parameter]) < 4 * result.std_errors[parameter]
        assert result.intervals[parameter][0] < value < result.intervals[parameter][1]
    if made.regimes is not None:
        assert np.mean(result.smoothed_probabilities.argmax(axis=1) + 1 == made.regimes) > 0.99
    assert result.aic == 2 * len(result.params) - 2 * result.loglik
    assert result.evaluated_at == result.params
    assert not [note for note in result.notes if note.startswith(("The chains", "The means"))]


def test_a_posterior_stands_in_for_a_fit():
    x = simulate("arfima", CLEAR, 200).returns
    peak = Estimator(build_model("garch", {}), {}, {}).fit_from_scratch(x)
    assert {name for name in dir(peak) if name[0] != "_"} <= set(dir(fit(x, "arfima", **SHORT)))


def test_means_that_cross_do_not_blend_the_regimes_behind_the_likelihood():
    values = BLURRED | {"mu1": 0, "mu2": 0, "omega1": 0.01, "p11": 0.99, "p22": 0.9}
    x = simulate(FULL, values, 800).returns
    result = fit(x, sweeps=1000, warmup=300)
    assert result.notes[-1].startswith("The means do not tell the regimes apart:")
    at_params, at_truth = (fit(x, fix=own(FULL, v), **SHORT) for v in (result.params, values))
    assert at_params.loglik + 10 < at_truth.loglik < result.loglik + 3
    assert fit(x, fix=result.evaluated_at, **SHORT).loglik == pytest.approx(result.loglik, abs=1)


def test_a_fit_depends_on_its_seed_and_not_on_the_unit():
    x = simulate(FULL, CLEAR, 200).returns
    result, moved = fit(x, **SHORT), fit(100 * x + 7, **SHORT)
    assert result.params == fit(x, **SHORT).params != fit(x, seed=3, **SHORT).params
    expected = model().rescaled(model().vector(result.params), 100)
    expected[:2] += 7
    np.testing.assert_allclose(model().vector(moved.params), expected, rtol=1e-6)
    assert moved.loglik == pytest.approx(result.loglik - 200 * math.log(100))


def test_chains_too_short_to_mix_say_so():
    result = fit(simulate(FULL, CLEAR, 200).returns, fix={"d": 0.3}, sweeps=100, warmup=0)
    assert result.status == "stalled"
    assert result.notes[0].startswith("The chains did not mix: after 2 x 100 sweeps")
    named = {name for name in result.params if f" {name}," in result.notes[0]}
    assert named == {n for n in result.params if result.ess[n] < 100 or result.rhat[n] > 1.05}
    assert "Leave out sweeps" in result.notes[0]
    assert "The chains did not mix" in str(result)


def test_prices_get_a_note_and_returns_none():
    x = np.random.default_rng(12).standard_normal(300)
    assert fit(x, "arfima").notes == []
    assert fit(100 + x.cumsum(), "arfima").notes[0].startswith("The series looks like prices")


def test_lengths_that_are_given_hold_exactly():
    x = simulate("rs", CLEAR, 100).returns
    given = fit(x, "rs", sweeps=5000)
    assert (given.chains, given.warmup, given.sweeps) == (2, 1000, 5000)
    left_open = fit(x, "rs", warmup=7, chains=3)
    assert (left_open.chains, left_open.warmup) == (3, 7)


def test_chains_run_on_until_weakly_identified_regimes_have_mixed():
    x = simulate("arfima", CLEAR, 300).returns
    result = fit(x)
    assert result.chains == 4
    assert min(result.ess.values()) >= 200
    assert max(result.rhat.values()) <= 1.03


def test_chains_that_never_mix_try_everything_and_stop_at_the_limit(monkeypatch):
    monkeypatch.setattr(schedule, "_FIRST_SWEEPS", 50)
    monkeypatch.setattr(schedule, "_PATIENCE", 100)
    monkeypatch.setattr(schedule, "_LIMITS", (400, 400))
    monkeypatch.setattr(schedule, "mixing", lambda _: Mixing(1, 2))
    made = simulate("rs", CLEAR, 100)
    result = fit(made.returns, "rs", chains=2)
    assert (result.warmup, result.sweeps) == (400 + 100 + 50, 400)
    np.testing.assert_allclose(result.smoothed_probabilities[:, 1], made.regimes - 1, atol=0.01)


def test_restrictions_are_honoured():
    fix = {"mu1": -0.9, "beta2": 0.95, "p11": 0.9}
    bounds = {"d": (-0.2, 0.1), "omega1": (0.1, None), "mu2": (None, 0.5)}
    result = fit(simulate(FULL, CLEAR, 200).returns, FULL, fix, bounds, **SHORT)
    assert {name: result.params[name] for name in fix} == fix
    assert [result.std_errors[name] for name in result.std_error_notes] == [None] * 3
    for name, (low, high) in Sampler(model(), {}, bounds).restrictions().items():
        assert low < result.intervals[name][0] < result.intervals[name][1] < high
    assert result.intervals["alpha2"][1] < 0.05
    assert result.bic == pytest.approx(8 * math.log(200) - 2 * result.loglik)


@pytest.mark.parametrize(
    ("fix", "bounds", "message"),
    [
        ({"mu1": 1}, {"mu2": (None, 0)}, "mu1 is held above mu2"),
        ({"alpha2": 0.5}, {"beta2": (0.5, 1)}, r"alpha2 \+ beta2 is held at 1"),
        ({"omega1": 0}, {}, "no variance"),
        ({"nu": 5}, {}, "unknown parameter"),
    ],
)
def test_restrictions_that_leave_no_prior_are_refused(fix, bounds, message):
    with pytest.raises(InputError, match=message):
        Sampler(model(), fix, bounds)


@pytest.mark.parametrize(
    ("returns", "message"),
    [(np.ones(99), "constant"), (np.arange(10.0), "there are 10"), ([1, np.nan] * 50, "NaN")],
)
def test_bad_series_are_refused(returns, message):
    with pytest.raises(InputError, match=message):
        fit(returns)


@pytest.mark.parametrize("name", NAMES)
def test_zeros_and_an_outlier_leave_a_fit_finite(name):
    rng = np.random.default_rng(9)
    x = rng.standard_normal(200) * (rng.random(200) < 0.5)
    x[120] = 1e6
    result = fit(x, name, **SHORT)
    assert np.isfinite([result.loglik, *result.params.values(), *result.forecast(2)]).all()


@pytest.mark.parametrize("rho", [0, 0.9, -0.3])
def test_the_effective_size_of_an_autoregression(rho):
    draws = signal.lfilter([1], [1, -rho], np.random.default_rng(10).standard_normal((4, 50_000)))
    measured = mixing(draws)
    assert measured.ess == pytest.approx(draws.size * (1 - rho) / (1 + rho), rel=0.1)
    assert measured.rhat == pytest.approx(1, abs=0.005)
    assert mixing(np.exp(3 * draws)) == measured


def test_rhat_sees_chains_that_differ_drift_or_stand_still():
    noise = np.random.default_rng(11).standard_normal((2, 20_000))
    # Four half-chains, with means 0, 0, 1, 1 and unit variance.
    assert mixing(noise + np.array([[0], [1]])).rhat == pytest.approx(math.sqrt(4 / 3), abs=0.01)
    assert mixing(noise[:1] + np.linspace(0, 2, 20_000)).rhat > 1.1
    assert mixing(np.ones((2, 100))).rhat == math.inf
