import numpy as np

import mcrep


@mcrep.generator("ar1")
def ar1(rng, T, rho, stationary=True):
    x = rng.standard_normal(T)
    if stationary:
        x[0] /= np.sqrt(1 - rho**2)
    for t in range(1, T):
        x[t] += rho * x[t - 1]
    return x


@mcrep.estimator("ols")
def ols(x, constant=False):
    past = x[:-1] - constant * x[:-1].mean()
    rho, se = past @ x[1:] / (past @ past), x.size**-0.5
    ends = {"rho_lower": rho - 2 * se, "rho_upper": rho + 2 * se}
    return {"rho": rho, "rho_se": se, "rho_p": np.exp(-abs(rho) / se), **ends}


@mcrep.statistic("mad")
def mad(estimates, truth):
    return np.median(np.abs(estimates - truth))
