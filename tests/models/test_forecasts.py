"""Forecasts, intercepts and long-run variances against their definitions."""

import itertools

import definitions
import numpy as np
import pytest
from specimens import parameters, simulated

import mcrep
from mcrep.errors import InputError

LENGTH = 120


def evaluated(name, changes=(), **settings):
    """A fit at known parameters, in a unit far from the working one."""
    returns = 7 * simulated(name, LENGTH, mean="constant", **settings)[0].returns
    params = parameters(name, mean="constant", **settings) | dict(changes)
    return returns, params, mcrep.fit(returns, name, mean="constant", fix=params, **settings)


def next_level(squares, variance, w, params, lags):
    """h after `squares`, whose first entry stands for all earlier times. `w` is last and next."""
    if "d" not in params:
        return w[1] + params["alpha"] * squares[-1] + params["beta"] * (variance - w[0])
    past = [squares[max(len(squares) - j, 0)] for j in range(1, lags + 1)]
    return w[1] + definitions.level_weights(params, lags) @ past


@pytest.mark.parametrize("placement", ["inside", "outside"])
@pytest.mark.parametrize(("name", "lags"), [("garch", 1000), ("figarch", 10), ("hygarch", 1000)])
def test_level_forecasts_replace_each_square_by_its_forecast(name, lags, placement):
    returns, params, fit = evaluated(name, k=1, placement=placement, truncation=lags)
    squares = (returns - params["mu"]) ** 2
    squares, omega = [squares.mean(), *squares], definitions.intercept(params, LENGTH)
    carry = params["beta"] * (placement == "inside")
    w, h = omega[0] / (1 - carry), fit.variance[-1]
    for value in omega:
        w = value + carry * w
    for _ in range(25):
        h = next_level(squares, h, (w, w := omega[-1] + carry * w), params, lags)
        squares.append(h)
    assert fit.forecast(25) == pytest.approx(squares[-25:], rel=1e-9)
    assert fit.forecast(1) == pytest.approx(squares[-25:-24], rel=1e-9)
    assert fit.intercept == pytest.approx(omega)
    assert fit.residuals == pytest.approx(returns - params["mu"])


@pytest.mark.parametrize("name", ["mrs-garch", "mrs-v-figarch"])
def test_level_regimes_forecast_the_mean_over_all_paths(name):
    returns, params, fit = evaluated(name, {"p11": 0.8, "p22": 0.6})
    regimes = [definitions.regime(params, j) for j in (1, 2)]
    floors = [[r["omega"] / (1 - r["beta"])] * 2 for r in regimes]
    matrix, known = definitions.transitions(params)[0], (returns - params["mu"]) ** 2
    last, expected = definitions.switching_level_variances(returns, params)[-1], np.zeros(4)
    for path in itertools.product((0, 1), repeat=4):
        chance = (fit.filtered_probabilities[-1] @ matrix)[path[0]]
        squares, h = [known.mean(), *known], last
        for j in path:
            h = [next_level(squares, h[i], floors[i], regimes[i], 1000) for i in (0, 1)]
            squares.append(h[j])
        expected += chance * matrix[path[:-1], path[1:]].prod() * np.array(squares[-4:])
    assert fit.forecast(4) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("name", ["egarch", "hyegarch"])
def test_log_forecasts_set_later_news_to_zero(name):
    returns, params, fit = evaluated(name, {"omega": 4.0}, k=1)
    z = (returns - params["mu"]) / np.sqrt(definitions.log_variances(returns, params))
    news = params["theta"] * z + params["gamma"] * (abs(z) - definitions.mean_absolute(params))
    weights, omega = definitions.log_weights(params, 200), definitions.intercept(params, LENGTH)
    logs = [omega[-1] + weights[s : s + LENGTH] @ news[::-1] for s in range(30)]
    assert fit.forecast(30) == pytest.approx(np.exp(logs), rel=1e-7)
    assert fit.intercept == pytest.approx(omega)
    assert fit.long_run_variance == pytest.approx(np.exp(omega))


@pytest.mark.parametrize("name", ["mrs-egarch", "mrs-v-fiegarch"])
def test_log_regimes_are_weighted_by_their_probabilities(name):
    returns, params, fit = evaluated(name, {"omega1": 2.0, "omega2": 3.0})
    longer = mcrep.fit(np.append(returns, 1.0), name, mean="constant", fix=params)
    assert fit.forecast(3)[0] == pytest.approx(longer.variance[-1], rel=1e-7)
    assert fit.intercept == pytest.approx(fit.smoothed_probabilities @ [2.0, 3.0])
    if name == "mrs-egarch":
        levels = np.exp([params[f"omega{j}"] / (1 - params[f"beta{j}"]) for j in "12"])
        assert fit.forecast(3000)[-1] == pytest.approx(definitions.transitions(params)[1] @ levels)
        assert fit.long_run_variance == pytest.approx(fit.smoothed_probabilities @ levels)


@pytest.mark.parametrize(("name", "settings"), [("garch", {}), ("hygarch", {"truncation": 20})])
def test_forecasts_approach_the_long_run_variance(name, settings):
    fit = evaluated(name, **settings)[2]
    assert fit.long_run_variance == pytest.approx(fit.forecast(2000)[-1])


@pytest.mark.parametrize(("name", "changes"), [("figarch", {}), ("garch", {"alpha": 0.6})])
def test_without_an_unconditional_variance_the_intercept_is_scaled(name, changes):
    fit = evaluated(name, changes, k=1, placement="outside")[2]
    scaled = fit.intercept * fit.variance.mean() / fit.intercept.mean()
    assert fit.long_run_variance == pytest.approx(scaled)


@pytest.mark.parametrize("horizon", [0, -1, 2.5, True, "3", 10_001])
def test_a_bad_horizon_is_refused(horizon):
    with pytest.raises(InputError, match=r"horizon is .* give a whole number from 1 to 10,000"):
        evaluated("garch")[2].forecast(horizon)


def test_the_variance_of_a_return_carries_earlier_residuals(nasdaq):
    known = {"mu": 0, "ar1": 0.6, "omega": 1}
    fit = mcrep.fit(nasdaq[:99], "garch", p=0, q=0, dist="normal", mean="ar1", fix=known)
    assert fit.forecast(3) == pytest.approx([1, 1, 1])
    assert fit.forecast(3, of="return") == pytest.approx([1, 1.36, 1.4896])
    with pytest.raises(InputError, match="did you mean 'return'"):
        fit.forecast(3, of="returns")


def test_both_forecasts_are_those_of_arch(nasdaq):
    from arch import arch_model

    known = {"mu": 0.1, "ar1": -0.5, "omega": 0.1, "alpha": 0.1, "beta": 0.8}
    fit = mcrep.fit(nasdaq[:500], "garch", dist="normal", mean="ar1", fix=known)
    theirs = arch_model(nasdaq[:500], mean="AR", lags=1).fix([*known.values()]).forecast(horizon=6)
    assert fit.forecast(6) == pytest.approx(theirs.residual_variance.iloc[-1].to_numpy())
    assert fit.forecast(6, "return") == pytest.approx(theirs.variance.iloc[-1].to_numpy())


def test_the_variance_of_an_arfima_return_follows_its_moving_average(nasdaq):
    fit = mcrep.fit(nasdaq[:99], "arfima", fix={"mu": 0, "d": 0.4, "omega": 2}, sweeps=100)
    assert fit.forecast(3, "return") == pytest.approx(2 * np.cumsum([1, 0.4**2, 0.28**2]))


@pytest.mark.parametrize("name", ["garch", "npcpm-garch"])
def test_saved_parameters_rebuild_a_fit(nasdaq, name):
    fit = mcrep.fit(nasdaq[:900], name)
    again = mcrep.fit(nasdaq[:900], name, fix=fit.params)
    assert again.forecast(3) == pytest.approx(fit.forecast(3))
