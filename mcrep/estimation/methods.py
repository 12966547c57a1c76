"""The way in which each model is estimated."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from mcrep.errors import InputError
from mcrep.estimation.likelihood.estimator import Estimator
from mcrep.estimation.likelihood.result import Fit
from mcrep.estimation.mcmc.posterior import Posterior
from mcrep.estimation.mcmc.sampler import Sampler
from mcrep.models.base import Model

Method: TypeAlias = Estimator | Sampler
Fitted: TypeAlias = Fit | Posterior


def method_for(
    model: Model,
    fix: Mapping[str, float],
    bounds: Mapping[str, Sequence[float | None]],
    covariance: str,
) -> Method:
    if not model.sampled:
        return Estimator(model, fix, bounds, covariance)
    if covariance != "hessian":
        raise InputError(
            f"{model.name} is fitted by MCMC, whose standard errors are the posterior's; "
            "remove the covariance.",
            "covariance",
        )
    return Sampler(model, fix, bounds)
