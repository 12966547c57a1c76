"""Well-behaved parameters for every model, and small specs."""

import subprocess
import sys

import mcrep
from mcrep.models.catalogue import MODELS, build_model
from mcrep.models.distributions.distribution import Distribution
from mcrep.models.means.mean import Mean
from mcrep.models.variance_parts import Intercept, Volatility

LOG = {"omega": 0.1, "d": 0.3, "tau": 0.8, "alpha": 0.2, "beta": 0.5, "theta": -0.15, "gamma": 0.3}
LOG |= {"omega1": -1.0, "omega2": 1.5, "alpha2": 0.1, "beta2": 0.3, "theta2": -0.05}
LEVEL = {"omega": 0.2, "d": 0.4, "tau": 0.9, "alpha": 0.12, "phi": 0.2, "beta": 0.45}
# Strong memory would carry a turbulent spell's variance into the calm one, hiding the regimes.
SWITCHING_LEVEL = {"omega1": 0.02, "omega2": 3.0, "d": 0.05, "phi": 0.4, "beta": 0.3}
SWITCHING_LEVEL |= {"alpha": 0.12, "alpha2": 0.2, "phi2": 0.5}
NEWER = {"gamma": 0.1, "delta": 1.5, "skew": -0.3, "ar1": 0.3}
COMMON = {"mu": 0.05, "nu": 6.0, "p11": 0.995, "p22": 0.99, "sin1": 0.05, "cos1": -0.08}
# Weak memory, and a start at the high level: squares before the sample are taken at their mean.
TRANSITIONS = LEVEL | {"omega": 2.0, "d": 0.2, "phi": 0.7, "beta": 0.6}
TRANSITIONS |= {"shift1": -1.8, "speed1": 30.0, "location1": 0.4}
TRANSITIONS |= {"shift2": 1.5, "speed2": 60.0, "location2": 0.8}

OF_THE_PAPERS = [
    "egarch",
    "fiegarch",
    "hyegarch",
    "garch",
    "figarch",
    "hygarch",
    "s-garch",
    "s-figarch",
    "tv-figarch",
    "npcpm-figarch",
    "3s-figarch",
    "mrs-egarch",
    "mrs-fiegarch",
    "mrs-v-fiegarch",
    "2s-fiegarch",
    "2s-v-fiegarch",
    "mrs-garch",
    "mrs-figarch",
    "mrs-v-figarch",
    "2s-figarch",
    "2s-v-figarch",
]
# So that every part, and any that is added, is tried alone and beside each kind of the others.
_COMBINED = [name for v in Volatility.known for name in (v, f"mrs-{v}")]
_COMBINED += [f"{i}-{v}" for i in Intercept.known if i for v in ("egarch", "gjr")]
BY_LIKELIHOOD = list(dict.fromkeys([*OF_THE_PAPERS, *_COMBINED, "2s-gjr", "mrs-s-egarch"]))
NAMES = BY_LIKELIHOOD + [name for name, entry in MODELS.items() if entry.sampled]
# Settings that bring code of their own.
VARIANTS = [
    ("figarch", {"k": 2, "fourier": "exponential"}),
    ("garch", {"k": 2, "fourier": "exponential", "placement": "outside"}),
    ("tv-figarch", {"transitions": 2, "placement": "outside"}),
    ("mrs-garch", {"k": 1}),
    ("mrs-egarch", {"k": 1}),
    ("figarch", {"presample": "zero"}),
]
VARIANTS += [
    (name, setting)
    for name in ("fiegarch", "gjr", "mrs-egarch", "mrs-garch")
    for setting in [{"dist": dist} for dist in Distribution.known if dist not in ("t", "normal")]
]
VARIANTS += [
    (name, {"mean": mean})
    for name in ("fiegarch", "figarch", "gjr", "mrs-egarch", "mrs-garch")
    for mean in Mean.known
    if mean not in ("zero", "constant")
]

SPEC = """\
title: Régime à part
seed: 7
replications: 6
grid:
  T: [300, 400]
  design: m2
  d: [0.25, 0.45]
  k: [0, 1]
designs: {m2: [0.1, 0.5]}
dgp:
  model: hyegarch
  p: 0
  q: 0
  params: {tau: 0.5, theta: 1, gamma: 0, nu: 3}
fit:
  model: hyegarch
  p: 0
  q: 0
table:
  panels: T
  rows: k
  columns: d
  show: {d: [bias, rmse, se]}
readings:
  known: {fit: {fix: {tau: 0.5}}}
"""


AR1_SPEC = """\
seed: 1
replications: 2000
grid: {T: [50, 200], rho: [0.5, 0.9]}
dgp: {model: ar1}
fit: {model: ols}
"""

AR1_PLUGIN = """\
import numpy as np

import mcrep


@mcrep.generator("ar1")
def ar1(rng, T, rho):
    x = rng.standard_normal(T)
    x[0] /= np.sqrt(1 - rho**2)
    for t in range(1, T):
        x[t] += rho * x[t - 1]
    return x


@mcrep.estimator("ols")
def ols(series):
    before, after = series[:-1] - series[:-1].mean(), series[1:]
    rho = before @ after / (before @ before)
    return {"rho": rho, "rho_se": np.sqrt(abs(1 - rho**2) / series.size)}
"""


def parameters(name, **settings):
    """Those of the model that generates `name`'s data."""
    names = build_model(name, settings).generating().index
    values = (LOG if "egarch" in name else SWITCHING_LEVEL if "p11" in names else LEVEL) | COMMON
    values = NEWER | values | ({"nu": 1.4} if settings.get("dist") == "ged" else {})
    values |= {"nu": 1.4, "skew": 0.8} if settings.get("dist") == "sged" else {}
    values |= TRANSITIONS if "shift1" in names else {}
    values |= {"beta": 0.7} if name.endswith(("gjr", "aparch")) and "p11" not in names else {}
    values |= {"omega1": 0.25, "omega2": 9.0} if "sin1" in names and "egarch" not in name else {}
    values |= {"d": 0.2, "tau": 0.6} if name == "mrs-hygarch" else {}
    return {n: values.get(n, values.get(n[:-1], 0.01)) for n in names}


def simulated(name, length, seed=1, burn=None, **settings):
    params = parameters(name, **settings)
    return mcrep.simulate(name, length, params, seed=seed, burn=burn, **settings), params


def command(*arguments):
    return [sys.executable, "-m", "mcrep", *map(str, arguments)]


def in_a_process(*arguments, **options):
    return subprocess.run(command(*arguments), capture_output=True, text=True, **options)
