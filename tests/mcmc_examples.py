"""Parameters and shorthands for the models with a switching mean."""

import numpy as np

from mcrep.estimation.mcmc.sampler import Sampler
from mcrep.models.rs_arfima import SwitchingMeanModel
from mcrep.models.settings import Settings

FULL = "rs-arfima-garch"
NAMES = SwitchingMeanModel.names
SHORT = {"sweeps": 200, "warmup": 100}
GARCH = {"omega1": 0.02, "omega2": 0.06, "alpha1": 0.1, "alpha2": 0.3, "beta1": 0.3, "beta2": 0.2}
CLEAR = GARCH | {"mu1": -1, "mu2": 1, "d": 0.3, "p11": 0.97, "p22": 0.98, "mu": 1, "omega": 0.04}
# Regimes that overlap, with a long reach in both the mean and the variance.
BLURRED = {"mu1": -0.7, "mu2": 0.8, "d": 0.45, "p11": 0.8, "p22": 0.7, "mu": 0.2, "omega": 0.8}
BLURRED |= {"omega1": 0.05, "omega2": 0.9, "alpha1": 0.15, "alpha2": 0.4}
BLURRED |= {"beta1": 0.8, "beta2": 0.3}


def model(name=FULL, **settings):
    return SwitchingMeanModel(name, Settings(**settings))


def own(name, values):
    return {parameter: values[parameter] for parameter in model(name).index}


def simulate(name, values, length, seed=1, burn=0):
    process = model(name)
    return process.simulate(process.vector(values), length, burn, np.random.default_rng(seed))


def fit(returns, name=FULL, fix=None, bounds=None, seed=2, **settings):
    sampler = Sampler(model(name, **settings), fix or {}, bounds or {})
    return sampler.fit(returns, np.random.default_rng(seed))
