"""The models with a switching mean: their definition, and that the sampler has their posterior."""

import itertools
import math

import numpy as np
import pytest
from mcmc_examples import BLURRED, CLEAR, FULL, NAMES, SHORT, fit, model, own, simulate
from scipy import special, stats

from mcrep.estimation.mcmc import path_density, regime_moves
from mcrep.estimation.mcmc.chain import Chain
from mcrep.estimation.mcmc.jumps import jumps_about
from mcrep.estimation.mcmc.particle_jumps import ParticleJumps
from mcrep.estimation.mcmc.prior import SWAPPED, decode, encode
from mcrep.estimation.mcmc.proposal import fill_proposal
from mcrep.estimation.mcmc.rough_likelihood import empty_proposals, rough_logliks
from mcrep.estimation.mcmc.sampler import Sampler
from mcrep.estimation.mcmc.target import Target


def target_at(name, values, returns):
    sampler = Sampler(model(name), own(name, values), {})
    return Target(sampler.model, sampler.box, returns)


def definition(theta, x, paths):
    """For each row of regimes: e, h, ln p(x | regimes) and ln p(regimes). theta may have rows."""
    theta = np.broadcast_to(theta, (len(paths), 11))
    mu, omega, alpha, beta, stay = (
        np.take_along_axis(theta[:, i : i + 2], paths, axis=1) for i in (0, 3, 5, 7, 9)
    )
    y, e, h = x - mu, np.zeros(paths.shape), np.zeros(paths.shape)
    for lag in range(paths.shape[1]):
        weight = (-1) ** lag * special.binom(theta[:, 2:3], lag)
        e[:, lag:] += weight * y[:, : paths.shape[1] - lag]
    h[:, 0] = omega[:, 0] / (1 - alpha[:, 0] - beta[:, 0])
    for t in range(1, paths.shape[1]):
        h[:, t] = omega[:, t] + alpha[:, t] * e[:, t - 1] ** 2 + beta[:, t] * h[:, t - 1]
    moves = np.where(paths[:, 1:] == paths[:, :-1], stay[:, :-1], 1 - stay[:, :-1])
    first = (1 - theta[:, 10]) / (2 - theta[:, 9] - theta[:, 10])
    with np.errstate(divide="ignore"):
        chain = np.log(np.where(paths[:, 0], 1 - first, first)) + np.log(moves).sum(axis=1)
    return e, h, stats.norm.logpdf(e, scale=np.sqrt(h)).sum(axis=1), chain


def enumerated(name, values, x):
    """Every path with its posterior probability, e and h; and the log-likelihood."""
    paths = np.array(list(itertools.product((0, 1), repeat=x.size)))
    e, h, density, chain = definition(model(name).expanded(model(name).vector(values)), x, paths)
    return paths, special.softmax(density + chain), e, h, special.logsumexp(density + chain)


@pytest.mark.parametrize("name", NAMES)
def test_the_definition_returns_a_simulations_variances(name):
    made = simulate(name, CLEAR, 300)
    paths = np.zeros((1, 300), int) if made.regimes is None else made.regimes[None] - 1
    e, h, _, _ = definition(model(name).expanded(model(name).vector(CLEAR)), made.returns, paths)
    np.testing.assert_allclose(h[0], made.variance, rtol=1e-9)
    np.testing.assert_allclose(e / np.sqrt(h), [np.random.default_rng(1).standard_normal(300)])


def test_a_simulation_has_29000_lags():
    made = simulate("arfima", {"mu": 0, "d": 0.4, "omega": 1}, 5, burn=10)
    shocks = np.random.default_rng(1).standard_normal(29_005)[::-1]
    lags = np.arange(29_001)
    weights = np.exp(special.gammaln(lags + 0.4) - special.gammaln(lags + 1)) / special.gamma(0.4)
    assert made.returns[-1] == pytest.approx(weights @ shocks[:29_001])


def test_normal_errors_and_a_mean_need_not_be_asked_for():
    assert model() == model(dist="normal", mean="constant")
    assert hash(model()) == hash(model(dist="normal"))
    assert model(sweeps=100).generating() == model() != model(sweeps=100)
    assert list(model("rs").index) == ["mu1", "mu2", "omega", "p11", "p22"]
    assert list(model("arfima").index) == ["mu", "d", "omega"]


@pytest.mark.parametrize("d", [-0.3, 0, 0.45])
def test_the_density_of_a_path_is_the_definitions(d):
    made = simulate(FULL, BLURRED, 501)
    target, path = target_at(FULL, BLURRED | {"d": d}, made.returns), path_density.empty_path(501)
    theta, path.regimes[:] = target.prior.lower, made.regimes - 1
    path_density.fill_shocks(target.series, theta, target.rule, path.regimes, path.shocks)
    loglik = path_density.fill_variances(theta, path, 0, path.terms.size)
    _, _, density, chain = definition(theta, target.series, made.regimes[None] - 1)
    assert loglik - 501 * math.log(2 * math.pi) / 2 == pytest.approx(density[0], abs=1e-6)
    assert path_density.log_chain(theta, path.regimes, 0, 501) == pytest.approx(chain[0])


@pytest.mark.parametrize("name", NAMES)
def test_the_filter_is_exact_on_a_short_series(name):
    x = simulate(name, BLURRED, 10).returns
    result = fit(x, name, own(name, BLURRED), **SHORT)
    paths, weights, e, _, loglik = enumerated(name, BLURRED, x)
    assert result.loglik == pytest.approx(loglik, abs=1e-8)
    assert result.aic == result.bic == -2 * result.loglik
    assert result.residuals[-1] == pytest.approx(weights @ e[:, -1])
    if name != "arfima":
        assert result.filtered_probabilities[-1, 1] == pytest.approx(weights @ paths[:, -1])
    earlier = fit(x[:-1], name, own(name, BLURRED), **SHORT)
    assert earlier.forecast(1) == pytest.approx(result.variance[-1:])


def test_the_filter_is_unbiased_when_it_must_drop_paths():
    x = simulate(FULL, BLURRED, 14).returns
    target, rng = target_at(FULL, BLURRED, x), np.random.default_rng(3)
    logliks = [target.filtered(target.box.lower, rng, most=4).loglik for _ in range(4000)]
    ratios = np.exp(np.array(logliks) - enumerated(FULL, BLURRED, x)[-1])
    assert ratios.std() > 0.01
    assert abs(ratios.mean() - 1) < 4 * stats.sem(ratios)


def test_forecasts_are_the_means_of_simulated_futures():
    x, rng, count = simulate(FULL, BLURRED, 10).returns, np.random.default_rng(4), 400_000
    paths, weights, e, h, _ = enumerated(FULL, BLURRED, x)
    chosen = rng.choice(len(paths), count, p=weights)
    s, e, h = paths[chosen, -1], e[chosen, -1], h[chosen, -1]
    omega, alpha, beta, stay = model().vector(BLURRED)[3:].reshape(4, 2)
    for forecast in fit(x, FULL, own(FULL, BLURRED), **SHORT).forecast(5):
        s = np.where(rng.random(count) < stay[s], s, 1 - s)
        h = omega[s] + alpha[s] * e**2 + beta[s] * h
        e = np.sqrt(h) * rng.standard_normal(count)
        assert abs(h.mean() - forecast) < 4 * stats.sem(h)


@pytest.mark.parametrize("name", [name for name in NAMES if name != "arfima"])
def test_regime_probabilities_match_full_enumeration(name):
    x = simulate(name, BLURRED, 13).returns
    paths, weights, *_ = enumerated(name, BLURRED, x)
    result = fit(x, name, own(name, BLURRED), sweeps=40_000, warmup=0)
    np.testing.assert_allclose(result.smoothed_probabilities[:, 1], weights @ paths, atol=0.008)


@pytest.mark.parametrize("move", ["blocks", "segments"])
def test_each_move_of_the_regimes_keeps_their_posterior(move):
    """Paths drawn from the enumerated posterior are, after moves, a sample of it still."""
    values = BLURRED | {"mu1": -1.2, "mu2": 1.2}
    x, rng = simulate(FULL, values, 14, seed=6).returns, np.random.default_rng(5)
    paths, weights, *_ = enumerated(FULL, values, x)
    target = target_at(FULL, values, x)
    theta, proposal, steps = target.prior.lower, np.empty((15, 2)), np.empty(14)
    fill_proposal(target.series, theta, proposal)
    proposal[:] = 0.7 * proposal + 0.15  # even a poor proposal must not bias the result
    regime_moves.fill_steps(theta, steps)
    path, trial = path_density.empty_path(14), path_density.empty_path(14)
    before, after = rng.choice(len(paths), 8000, p=weights), []
    for start in before:
        path.regimes[:] = trial.regimes[:] = paths[start]
        path_density.fill_shocks(target.series, theta, target.rule, path.regimes, path.shocks)
        path_density.fill_variances(theta, path, 0, path.terms.size)
        for _ in range(4):
            if move == "blocks":
                regime_moves.redraw_blocks(theta, steps, proposal, path, trial, rng)
            else:
                regime_moves.flip_segments(theta, steps, path, trial, rng)
        after.append(path.regimes @ 2 ** np.arange(13, -1, -1))
    assert np.mean(before != after) > 0.3
    common = weights * before.size > 10
    counts = np.bincount(after, minlength=len(paths))
    observed, expected = ([*c[common], c[~common].sum()] for c in (counts, weights * before.size))
    assert stats.chisquare(observed, expected).pvalue > 1e-3


@pytest.mark.parametrize("log_ratio", [-3.0, 0.0, 3.0])
def test_delayed_acceptance_is_in_detailed_balance(log_ratio):
    """A flip is accepted more often than its reverse by exactly the posterior ratio."""
    values = BLURRED | {"omega2": 0.2, "alpha2": 0.1, "beta2": 0.85}
    made, rng = simulate(FULL, values, 60), np.random.default_rng(12)
    target, pair = target_at(FULL, values, made.returns), np.tile(made.regimes - 1, (2, 1))
    pair[1, 9:21] ^= 1
    theta, steps = target.prior.lower, np.empty(60)
    regime_moves.fill_steps(theta, steps)
    whole, screened = (
        np.diff(sum(definition(theta, target.series[:end], pair[:, :end])[2:]))[0]
        for end in (60, 24)
    )
    assert abs(whole - screened) > 1  # or the second stage would have nothing to correct
    path, trial, accepted = path_density.empty_path(60), path_density.empty_path(60), [0, 0]
    for i, _ in itertools.product((0, 1), range(8000)):
        path.regimes[:], trial.regimes[:] = pair[i], pair[1 - i]
        path_density.fill_shocks(target.series, theta, target.rule, path.regimes, path.shocks)
        path_density.fill_variances(theta, path, 0, path.terms.size)
        log_hastings = (-1) ** i * (log_ratio - whole)
        accepted[i] += regime_moves.settle(theta, steps, path, trial, 9, 21, log_hastings, rng)
    assert math.log(accepted[0] / accepted[1]) == pytest.approx(log_ratio, abs=0.25)


def draw_from_prior(name, count, rng):
    """The documented prior, for a series whose mean is 0 and whose two scales are 1."""
    alpha, beta, slack = np.moveaxis(rng.dirichlet([1, 1, 1], (count, 2)), -1, 0)
    variance = 1 / rng.gamma(2, size=(count, 2))
    if "garch" not in name:
        alpha, beta, slack, variance = 0 * alpha, 0 * beta, 1, variance[:, [0, 0]]
    d = rng.uniform(0, 0.5, (count, 1)) * ("arfima" in name)
    mu, stay = np.sort(rng.standard_normal((count, 2))), rng.beta(9, 1, (count, 2))
    return np.hstack((mu, d, variance * slack, alpha, beta, stay))


def features(theta, x, paths):
    e, h, density, chain = definition(theta, x, paths)
    switches = np.abs(np.diff(paths)).sum(axis=1)
    logs = np.log(np.hstack((theta[:, 3:5], 1 - theta[:, 9:], h[:, [0, -1]])))
    squares = theta[:, :3] ** 2, np.minimum(e**2 / h, 9).mean(axis=1)
    return np.column_stack((theta[:, :3], theta[:, 5:], logs, *squares, density, chain, switches))


def by_sweeps(chain, target, jumps, rng):
    chain.adopt(jumps)
    chain.run(20)
    last = chain.run(1)
    return last.draws[0], last.second.astype(int)


def by_particles(chain, target, jumps, rng):
    """Three particles make a very noisy filter, which must not bias the result."""
    for _ in range(3):
        ParticleJumps(target, jumps, 3).advance(chain.coordinates, chain.regimes, rng)
    decode(chain.coordinates, target.prior, theta := np.empty(11))
    crossed = int(theta[0] > theta[1])
    return theta[SWAPPED] if crossed else theta, chain.regimes.astype(int) ^ crossed


@pytest.mark.parametrize(
    ("move", "name", "length", "bounds"),
    [
        (by_sweeps, FULL, 36, {}),
        (by_sweeps, "rs-arfima", 36, {}),
        (by_sweeps, "rs-garch", 36, {"alpha1": (0, 0.3)}),
        (by_particles, FULL, 12, {}),
        (by_particles, "rs", 12, {}),
    ],
)
def test_moves_keep_the_joint_law_of_parameters_regimes_and_data(move, name, length, bounds):
    """Geweke's test, with independent replicates: the truth is one draw from the posterior."""
    rng, process = np.random.default_rng(7), model(name)
    target = Target(process, Sampler(process, {}, bounds).box, rng.standard_normal(36))
    target.series, target.prior = np.zeros(length), target.prior._replace(mean_spread=1.0)
    chain = Chain(target, rng)
    clouds = np.array([encode(theta) for theta in draw_from_prior(name, 200, rng)])
    jumps = jumps_about(target.prior, [clouds, 0.7 * clouds], chain.spreads / 10)  # lopsided
    thetas = draw_from_prior(name, 3000, rng)
    thetas = thetas[((target.prior.lower <= thetas) & (thetas <= target.prior.upper)).all(axis=1)]
    series, paths, moved = [], [], []
    for theta in thetas:
        made = process.simulate(theta[process.places], length, 0, rng)
        target.series, chain.regimes[:] = made.returns, made.regimes - 1
        chain.coordinates = encode(theta)
        series.append(made.returns)
        paths.append(made.regimes - 1)
        moved.append(move(chain, target, jumps, rng))
    moved_thetas, moved_paths = map(np.array, zip(*moved, strict=True))
    before = features(thetas, np.array(series), np.array(paths))
    after = features(moved_thetas, np.array(series), moved_paths)
    varying = before.std(axis=0) > 0
    changes = (after - before)[:, varying]
    assert (changes.std(axis=0) > 0.2 * before.std(axis=0)[varying]).all()
    assert np.abs(changes.mean(axis=0) / stats.sem(changes)).max() < 4


def test_the_rough_likelihood_is_near_the_filters_in_any_lane():
    x, rng = simulate(FULL, BLURRED, 301).returns, np.random.default_rng(13)
    thetas = model().vector(BLURRED) * rng.uniform(0.9, 1, (16, 11))
    thetas[3, 2] = 0.0
    rough = rough_logliks(x, thetas, proposals := empty_proposals(x.size))
    filtered = [fill_proposal(x, theta, np.empty((302, 2))) for theta in thetas]
    np.testing.assert_allclose(rough, filtered, atol=0.5)
    np.testing.assert_array_equal(rough_logliks(x, thetas[::-1].copy(), proposals), rough[::-1])


def test_the_posterior_of_arfima_matches_a_grid():
    x = 3 * simulate("arfima", BLURRED | {"d": 0.2}, 40).returns
    shock_size = np.median(np.abs(np.diff(x))) / 0.95387
    axes = np.linspace(-8, 8, 33), np.arange(0.01, 0.5, 0.02), np.linspace(1, 20, 31)
    mu, d, omega = (grid.ravel() for grid in np.meshgrid(*axes))
    theta = np.column_stack((mu, mu, d, omega, omega, *[0 * d] * 4, 0 * d + 1, 0 * d))
    log_posterior = definition(theta, x, np.zeros((d.size, 40), int))[2]
    log_posterior += stats.norm.logpdf(mu, x.mean(), x.std())
    log_posterior += stats.invgamma.logpdf(omega, 2, scale=shock_size**2)
    weights, result = special.softmax(log_posterior), fit(x, "arfima", sweeps=40_000)
    for name, values in {"mu": mu, "d": d, "omega": omega}.items():
        mean = weights @ values
        spread = math.sqrt(weights @ (values - mean) ** 2)
        assert result.params[name] == pytest.approx(mean, abs=0.05 * spread)
        assert result.std_errors[name] == pytest.approx(spread, rel=0.05)
