import numpy as np

import mcrep


@mcrep.generator("ar1")
def ar1(rng, T, rho):
    x = rng.standard_normal(T)
    for t in range(1, T):
        x[t] += rho * x[t - 1]
    return x


@mcrep.estimator("ols")
def ols(series, rng):
    if series[0] > 1:
        raise ValueError("it starts too high")
    rho = series[:-1] @ series[1:] / (series[:-1] @ series[:-1])
    return {"rho": rho, "rho_se": np.sqrt(1 / series.size), "noise": rng.random()}
