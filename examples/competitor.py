"""GARCH(2,1) from the arch package, as a competitor to mcrep's own models."""

from arch import arch_model

import mcrep


@mcrep.estimator("garch21")
def garch21(series):
    fit = arch_model(series, mean="Zero", p=2, q=1, rescale=False).fit(disp="off")
    omega, alpha1, alpha2, beta = fit.params
    # A warning, such as arch's when its optimiser fails, is kept with the replication.
    return {"omega": omega, "alpha": alpha1, "alpha2": alpha2, "beta": beta, "bic": fit.bic}
