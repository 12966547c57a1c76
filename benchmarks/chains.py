"""Processor time of one RS-ARFIMA-GARCH chain at T = 1,000, and its effective sample size for d.

A chain has 5,000 sweeps. Its time includes the start, the burn-in and the summaries.
"""

import time
from typing import NamedTuple

import numpy as np
from tabulate import tabulate
from threadpoolctl import threadpool_limits

from mcrep.estimation.sampler import Sampler
from mcrep.models.settings import Settings
from mcrep.models.switching_mean import SwitchingMeanModel

SERIES = 10
MODEL = SwitchingMeanModel("rs-arfima-garch", Settings(chains=1))
GARCH = {"omega1": 0.015, "alpha1": 0.12, "beta1": 0.25}
GARCH |= {"omega2": 0.065, "alpha2": 0.35, "beta2": 0.18}
DESIGNS = [  # of Fofana, Diop and Hili's Table 4.2
    GARCH | {"d": 0.2, "mu1": -0.5, "mu2": 0.5, "p11": 0.99, "p22": 0.99},
    GARCH | {"d": 0.4, "mu1": -2.0, "mu2": 2.0, "p11": 0.98, "p22": 0.99},
]


class Timed(NamedTuple):
    seconds: float
    ess: float
    d: float


def timed_chain(seed: int) -> Timed:
    """Seeds take the designs in turn. The first call in a process also loads the kernels."""
    rng = np.random.default_rng(seed)
    returns = MODEL.simulate(MODEL.vector(DESIGNS[seed % 2]), 1000, 9000, rng).returns
    started = time.process_time()
    posterior = Sampler(MODEL, {}, {}).fit(returns, rng)
    return Timed(time.process_time() - started, posterior.ess["d"], posterior.params["d"])


def main() -> None:
    timed_chain(0)  # compile
    rows = []
    for i, design in enumerate(DESIGNS):
        seconds, ess, d = np.transpose([timed_chain(2 * seed + i) for seed in range(SERIES)])
        rows.append((design["d"], d.mean(), seconds.mean(), round(ess.mean()), round(ess.min())))
    headers = ("d", "mean estimate", "seconds", "mean ESS of d", "least ESS of d")
    print(tabulate(rows, headers, floatfmt=".3f"))


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
