import numpy as np

import mcrep


@mcrep.generator
def random_walk(rng, T):
    return rng.standard_normal(T).cumsum()


@mcrep.estimator
def dickey_fuller(y):
    x, found = np.column_stack((y[:-1], np.vander(np.arange(y.size - 1), 2, True))), {}
    for k, name in enumerate(["tau", "tau_mu", "tau_tau"], start=1):  # a constant, then a trend
        b, (rss,), *_ = np.linalg.lstsq(z := x[:, :k], np.diff(y), rcond=None)
        found[name] = b[0] / np.sqrt(rss / (len(z) - k) * np.linalg.inv(z.T @ z)[0, 0])
    return found
