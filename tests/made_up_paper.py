"""A paper that estimates a mean. Its table is computed here, without mcrep."""

import itertools
from pathlib import Path

import numpy as np

PLUGIN = """\
import mcrep


@mcrep.generator("noisy")
def noisy(rng, T, mu, spread=1.0):
    return mu + spread * rng.standard_normal(T)


@mcrep.estimator("average")
def average(x, shrink=1.0, share=1.0, digits=12):
    return {"mu": round(shrink * x[: int(share * len(x))].mean(), digits)}
"""

SPEC = """\
seed: 1
replications: 100
published: {file: paper.csv, replications: 500}
grid: {T: [20, 40], mu: [1, 2, 3, 4]}
dgp: {model: noisy}
fit: {model: average}

doubts:
  shrink:
    little: {fit: {shrink: 0.9}}
    much: {fit: {shrink: 0.7}}
  sample:
    short: {says: a quarter of the longer samples, where: {T: 40}, fit: {share: 0.25}}
  rounding:  # it hardly matters
    coarse: {fit: {digits: 2}}
"""


def table(seed=0, estimate=lambda x: x.mean(axis=1), mus=(1, 2, 3, 4)):
    rng, rows = np.random.default_rng(seed), []
    for size, mu in itertools.product((20, 40), mus):
        found = estimate(mu + rng.standard_normal((500, size)))
        rows += [
            f"{size},{mu},mu,bias,{found.mean() - mu:.3f}",
            f"{size},{mu},mu,se,{found.std():.3f}",
        ]
    return "\n".join(["T,mu,parameter,statistic,value", *rows, ""])


def shrunk_and_short(x):
    return 0.9 * x[:, : 10 if x.shape[1] == 40 else None].mean(axis=1)


def write(text, spec=SPEC, name="paper"):
    Path("plugin.py").write_text(PLUGIN)
    Path(f"{name}.csv").write_text(text, encoding="utf-8")
    Path(f"{name}.yaml").write_text(spec.replace("paper.csv", f"{name}.csv"))
    return f"{name}.yaml"
