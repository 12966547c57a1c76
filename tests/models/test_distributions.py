import definitions
import numpy as np
import pytest
from scipy import integrate, stats

from mcrep.models.distributions.distribution import Distribution

SHAPES = {
    "normal": [{}],
    "t": [{"nu": 2.5}, {"nu": 40}],
    "ged": [{"nu": 1.1}, {"nu": 1.8}],
    "sged": [{"nu": 1.2, "skew": 0.7}, {"nu": 1.9, "skew": 1.4}],
    "skewt": [{"nu": 4, "skew": -0.5}, {"nu": 12, "skew": 0.2}],
}
every_distribution = pytest.mark.parametrize(
    ("errors", "params"), [(kind(), s) for n, kind in Distribution.known.items() for s in SHAPES[n]]
)


@every_distribution
def test_the_density_and_its_moments_follow_the_definition(errors, params):
    z, shape = np.linspace(-6, 6, 25), params.values()
    assert errors.with_slopes(z, *shape)[0] == pytest.approx(definitions.errors(params).logpdf(z))
    assert errors.mean_absolute(*shape) == pytest.approx(
        definitions.mean_absolute(params), rel=1e-8
    )
    by_quadrature = Distribution.mean_log_square(errors, *shape)
    assert errors.mean_log_square(*shape) == pytest.approx(by_quadrature, abs=1e-5)


@every_distribution
def test_the_slopes_are_those_of_the_definition(errors, params):
    z, shape = np.array([-4, -1.1, -0.2, 0.4, 2.5]), np.array([*params.values()], float)

    def at(step):
        moved = dict(zip(params, shape + step[1:], strict=True))
        logs = definitions.errors(moved).logpdf(z + step[0])
        return np.append(logs, errors.mean_absolute(*moved.values()))

    expected = np.array([at(step) - at(-step) for step in 1e-5 * np.eye(1 + shape.size)]) / 2e-5
    assert errors.with_slopes(z, *shape)[1:] == pytest.approx(expected[:, :-1], abs=1e-6)
    absolute = [errors.mean_absolute(*shape), *expected[1:, -1]]
    assert errors.expectations(shape)[-2] == pytest.approx(absolute, abs=1e-7)


@every_distribution
def test_the_information_is_the_variance_of_the_scores(errors, params):
    z, weights = np.polynomial.legendre.leggauss(1000)
    z, weights = np.sinh(9 * z), weights * 9 * np.cosh(9 * z)

    def logpdf(shift=0.0, **moved):
        return definitions.errors(params | moved).logpdf(z + shift)

    by_mean = (logpdf(-1e-6) - logpdf(1e-6)) / 2e-6
    by_shape = [
        (logpdf(**{n: v + 1e-5}) - logpdf(**{n: v - 1e-5})) / 2e-5 for n, v in params.items()
    ]
    scores, weights = np.array([(z * by_mean - 1) / 2, *by_shape]), weights * np.exp(logpdf())
    found = errors.expectations(np.array([*params.values()], float))
    matrix, of_mean = found[:-2], found[-1, 0]
    slack = 0.02 if errors.name == "sged" else 1e-4  # its kink falls between the quadrature's nodes
    assert matrix == pytest.approx((scores * weights) @ scores.T, rel=5e-3, abs=slack)
    assert of_mean == pytest.approx(weights @ by_mean**2, rel=2e-2)


@every_distribution
def test_draws_follow_the_density(errors, params):
    z, pdf = (
        errors.draw(np.random.default_rng(0), 100_000, *params.values()),
        definitions.errors(params).pdf,
    )
    for edge in (-2, -0.5, 0, 0.3, 1.5):
        assert np.mean(z < edge) == pytest.approx(integrate.quad(pdf, -np.inf, edge)[0], abs=0.005)


def test_the_skewed_densities_are_those_of_the_r_package_fgarch():
    sged, skewt = (Distribution.known[name]() for name in ("sged", "skewt"))
    z = np.array([-2, -0.3, 1.1])  # dsged(z, nu = 1.4, xi = 0.7)
    assert np.exp(sged.with_slopes(z, 1.4, 0.7)[0]) == pytest.approx(
        [0.0562253209861, 0.332415040504, 0.229539512081]
    )
    z = np.array([-2, 0.3])  # dsstd(z, nu = 5, xi = sqrt(0.7 / 1.3))
    assert np.exp(skewt.with_slopes(z, 5, -0.3)[0]) == pytest.approx([0.0447530448, 0.5031803543])


def test_a_fit_must_beat_the_best_constant_variance():
    returns, errors = 0.01 * np.random.default_rng(1).standard_t(3, 1000), Distribution.known["t"]()
    best = stats.t.logpdf(returns, 4, scale=stats.t.fit(returns, fdf=4, floc=0)[2]).sum()
    assert errors.beats_constant_variance(returns, best, 4.0)
    assert not errors.beats_constant_variance(returns, best - 0.03, 4.0)
