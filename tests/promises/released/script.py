"""A user's program, written for mcrep 0.1.0. What it found then is in `script.json`."""

import json

import numpy as np

import mcrep
from mcrep import diagnostics

found = {}
truth = {"omega": 0.1, "alpha": 0.1, "beta": 0.8, "nu": 6}
drawn = mcrep.simulate("garch", 1500, truth, burn=500, seed=3, dist="t")
assert isinstance(drawn, mcrep.Simulation)
found["drawn"] = [drawn.returns[-1], drawn.variance[-1]]

fit = mcrep.fit(drawn.returns, "garch", fix={"nu": 6}, bounds={"beta": (0.1, None)}, covariance="opg")
assert isinstance(fit, mcrep.Fit)
assert (fit.model, fit.status, fit.nobs) == ("garch", "converged", 1500)
assert fit.std_errors["nu"] is None and "nu" in fit.std_error_notes
assert fit.smoothed_probabilities is fit.filtered_probabilities is fit.change_points is None
found["fit"] = [fit.loglik, fit.aic, fit.bic, fit.params["beta"], fit.std_errors["beta"]]
found["paths"] = [fit.variance[-1], fit.intercept[-1], fit.long_run_variance[-1], *fit.forecast(2)]

e, h = drawn.returns, drawn.variance
tests = [
    diagnostics.ljung_box(e**2, lags=5),
    diagnostics.arch_lm(e, lags=5),
    diagnostics.li_mak(e, h, weighted=True),
    diagnostics.sign_bias(e, h),
    diagnostics.adf(e, lags=2, trend="linear"),
]
found["tests"] = [number for test in tests for number in (test.statistic, test.p_value)]

returns = mcrep.read_returns("made.csv", kind="returns")
found["read"] = [len(returns), returns.iloc[-1]]

try:
    mcrep.fit(drawn.returns, "no such model")
except mcrep.InputError:
    found["refused"] = [1]


@mcrep.estimator("ols")
def sample_correlation(series):
    return {"rho": np.corrcoef(series[:-1], series[1:])[0, 1], "rho_se": 0.1, "noise": 0}


@mcrep.generator("ar1")
def moving_average(rng, T, rho):
    return np.convolve(rng.standard_normal(T + 1), [1, rho], "valid")


table = mcrep.run("own.yaml", replications=8, only={"rho": 0.5}, jobs=1, out="out", cache="other")
bias = table.query("statistic == 'bias'").iloc[0]
found["table"] = [bias.value, bias.mcse, bias.n]
print(json.dumps({"columns": list(table), "numbers": found}, default=float))
