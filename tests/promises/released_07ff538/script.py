"""A user's program. What it found when it was written is in `script.json`."""

import json

import numpy as np

import mcrep

found = {}
truth = {"omega": 0.1, "alpha": 0.1, "beta": 0.8, "mu": 0.1, "ar1": 0.3}
drawn = mcrep.simulate("garch", 1000, truth, burn=100, seed=3, dist="normal", mean="ar1")
found["drawn"] = [drawn.returns[-1], drawn.variance[-1]]

held = mcrep.fit(drawn.returns, "garch", fix=truth, dist="normal", mean="ar1", presample="zero")
found["held"] = [held.loglik, *held.forecast(3)]

procedure = {"search": "local", "start": {"beta": 0.7}, "max_steps": 500, "region": "stationary"}
fit = mcrep.fit(drawn.returns, "garch", dist="normal", mean="ar1", **procedure)
assert fit.status == "converged" and not fit.notes
found["fit"] = [fit.loglik, fit.params["ar1"], fit.params["beta"]]


def normal(rng, n, mu):
    return rng.normal(mu, 1, n)


def average(x):
    return {"mu": x.mean()}


@mcrep.statistic("worst")
def worst(estimates, truth):
    return np.abs(estimates - truth).max()


spec = {
    "seed": 1,
    "replications": 5,
    "grid": {"n": [10, 20], "mu": 1},
    "dgp": {"model": normal},
    "fit": {"model": average},
    "table": {"show": {"mu": ["bias", "worst"]}},
}
table = mcrep.run(spec, jobs=1, cache="other")
assert "table" in table.attrs
found["table"] = list(table.value)
fits = mcrep.export(spec, only={"n": 10}, jobs=1, cache="other")
found["export"] = [*fits.estimate, *fits.true_value]

search = mcrep.explain("paper.yaml", plugins=["plugin.py"], jobs=1, cache="cache")
assert search.constant[0] == "fitted"
columns = {"run": list(table), "export": list(fits), "explain": list(search)}
print(json.dumps({"columns": columns, "numbers": found}, default=float))
