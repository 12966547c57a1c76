"""What must hold for every part, in the models that are fitted by maximum likelihood."""

import numpy as np
import pytest
from specimens import BY_LIKELIHOOD, VARIANTS, simulated

import mcrep
from mcrep.estimation.likelihood.estimator import Estimator
from mcrep.models.catalogue import accepted_settings, build_model
from mcrep.models.intercept_paths import Regimes

CASES = [(name, {}) for name in BY_LIKELIHOOD] + VARIANTS
# No parameters generate these intercepts; test_intercepts.py checks what they recover.
FOUND_IN_THE_SAMPLE = ("s-", "npcpm-", "3s-", "mrs-s-")


def over(cases):
    labels = ["-".join(map(str, (name, *variant.values()))) for name, variant in cases]
    return pytest.mark.parametrize(("name", "variant"), cases, ids=labels)


every_model = over(CASES)


def rich_settings(name, variant):
    """A mean, and where possible more parameters than one block of lanes holds."""
    return {"mean": "constant"} | variant | ({"k": 7} if "k" in accepted_settings(name) else {})


def earlier_fits(estimator, returns):
    return {need.model: need.fit_from_scratch(returns).params for need in estimator.earlier()}


def likelihood_at_truth(name, returns, params, settings):
    model = build_model(name, settings)
    earlier = {
        stage: stage.vector(Estimator(stage, {}, {}).fit_from_scratch(returns).params)
        for stage in model.first_stages()
    }
    model = model.for_sample(returns, earlier)
    levels = {name: 0.5 for name in model.index if name.startswith("omega")}
    return model.likelihood(returns, earlier), model.vector(levels | params)


@over([case for case in CASES if "presample" not in case[1]])
def test_filtering_returns_the_simulated_variances(name, variant):
    settings = rich_settings(name, variant) | {"mean": "constant"}  # a lag needs a past
    series, params = simulated(name, 1500, burn=0, **settings)
    model = build_model(name, settings).generating()
    likelihood = model.likelihood(series.returns, {})
    if series.regimes is not None:  # which no filter can know
        likelihood.calm = 2.0 - series.regimes
    point = likelihood.evaluate(model.vector(params))
    assert likelihood.variance(point) == pytest.approx(series.variance, rel=1e-7)


@every_model
@pytest.mark.parametrize("dist", ["normal", "t"])
def test_gradient_matches_finite_differences(name, variant, dist):
    settings = {"dist": dist} | rich_settings(name, variant)
    series, params = simulated(name, 1200, **settings)
    likelihood, x = likelihood_at_truth(name, series.returns, params, settings)
    point, steps = likelihood.evaluate(x), 1e-7 * np.eye(x.size)
    differences = [
        likelihood.evaluate(x + s).loglik - likelihood.evaluate(x - s).loglik for s in steps
    ]
    gradient, (coarse, information) = likelihood.gradient(point), likelihood.score(point)
    assert gradient == pytest.approx(np.array(differences) / 2e-7, rel=1e-5, abs=2e-4)
    assert likelihood.observation_scores(point).sum(axis=0) == pytest.approx(gradient, abs=1e-7)
    assert (np.abs(coarse - gradient) <= 5e-3 * np.sqrt(np.diag(information))).all()


@over(
    [
        case
        for case in CASES
        if "presample" not in case[1] and not case[0].startswith(FOUND_IN_THE_SAMPLE)
    ]
)
def test_recovers_its_parameters(name, variant, monkeypatch):
    variant = {"mean": "constant"} | variant
    series, truth = simulated(name, 8000 if "aparch" in name else 20_000, **variant)
    if name.startswith("2s-"):  # a second stage is consistent only if it is given the true states
        calm = Regimes(2.0 - series.regimes, 2.0 - series.regimes)
        monkeypatch.setattr(
            "mcrep.models.regimes.switching._first_stage",
            lambda model, *_: calm if model.first_stages() else None,
        )
    fit = mcrep.fit(series.returns, name, **variant)
    assert fit.status == "converged"
    for parameter, estimate in fit.params.items():
        assert abs(estimate - truth[parameter]) < 4 * fit.std_errors[parameter], parameter
    assert fit.params.get("d", 0) == pytest.approx(truth.get("d", 0), abs=0.15)


@every_model
def test_the_unit_does_not_matter(name, variant):
    variant = {"mean": "constant"} | variant
    returns = simulated(name, 2000, **variant)[0].returns
    percent, fractions = (mcrep.fit(returns / unit, name, **variant) for unit in (1, 100))
    assert fractions.loglik - 2000 * np.log(100) == pytest.approx(percent.loglik, abs=1e-3)
    assert fractions.params["nu"] == pytest.approx(percent.params["nu"], rel=1e-3)
    assert fractions.params.get("d", 0) == pytest.approx(percent.params.get("d", 0), abs=1e-3)
    assert fractions.variance * 1e4 == pytest.approx(percent.variance, rel=1e-2)
    assert fractions.forecast(5) * 1e4 == pytest.approx(percent.forecast(5), rel=1e-2)
    assert fractions.long_run_variance * 1e4 == pytest.approx(percent.long_run_variance, rel=2e-2)
    assert fractions.details == pytest.approx(percent.details)


@every_model
def test_estimates_given_back_reproduce_the_fit(name, variant):
    returns = 0.01 * simulated(name, 1000, **variant)[0].returns
    fit = mcrep.fit(returns, name, **variant)
    again = mcrep.fit(returns, name, fix=fit.params, **variant)
    assert again.params == fit.params
    assert again.loglik == pytest.approx(fit.loglik, abs=1e-6)


@every_model
def test_many_exact_zeros_give_a_finite_fit(name, variant):
    returns = simulated(name, 1500, **variant)[0].returns
    returns[np.random.default_rng(0).random(1500) < 0.3] = 0
    fit = mcrep.fit(returns, name, **variant)
    assert fit.status != "failed"
    assert np.isfinite([fit.loglik, *fit.params.values()]).all()


@every_model
def test_a_stored_fit_is_restored_without_the_search(name, variant):
    returns = 3 * simulated(name, 600, **variant)[0].returns
    estimator = Estimator(build_model(name, variant), {}, {})
    earlier = earlier_fits(estimator, returns)
    fit = estimator.fit(returns, earlier)
    again = estimator.restore(returns, earlier, fit.params | {"aic": fit.aic}, fit.status)
    assert again.params == pytest.approx(fit.params)
    assert again.bic == pytest.approx(fit.bic)
    for path in ("variance", "intercept", "long_run_variance", "residuals"):
        assert getattr(again, path).shape == (600,)
        assert getattr(again, path) == pytest.approx(getattr(fit, path))
    assert (again.forecast(3) > 0).all()
