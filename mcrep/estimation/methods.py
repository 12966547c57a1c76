"""The way in which each model is estimated."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from mcrep.errors import InputError
from mcrep.estimation.likelihood.estimator import Estimator
from mcrep.estimation.likelihood.procedure import PROCEDURE_KEYS, Procedure, checked_procedure
from mcrep.estimation.likelihood.result import Fit
from mcrep.estimation.mcmc.posterior import Posterior
from mcrep.estimation.mcmc.sampler import Sampler
from mcrep.estimation.periodogram.estimator import MemoryEstimator, MemoryFit
from mcrep.models.composed import Composed
from mcrep.models.model import Model
from mcrep.models.spectra import Spectrum

Method: TypeAlias = Estimator | Sampler | MemoryEstimator
Fitted: TypeAlias = Fit | Posterior | MemoryFit


def without_procedure(settings: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The model's settings, and those of the procedure."""
    procedure = {key: settings[key] for key in PROCEDURE_KEYS if key in settings}
    return {key: value for key, value in settings.items() if key not in procedure}, procedure


def method_for(
    model: Model,
    fix: Mapping[str, float],
    bounds: Mapping[str, Sequence[float | None]],
    covariance: str,
    procedure: Mapping[str, Any] = {},
) -> Method:
    if isinstance(model, Composed):
        return Estimator(model, fix, bounds, covariance, checked_procedure(model, procedure))
    stated = Procedure(**procedure).changed() if procedure else ()
    for key in ["covariance"] * (covariance != "hessian") + [*stated]:
        way = "by MCMC" if model.sampled else "to the periodogram"
        raise InputError(
            f"{model.name} is fitted {way}, which has no search, and standard errors of its own; "
            f"remove the {key}.",
            key,
        )
    if isinstance(model, Spectrum):
        return MemoryEstimator(model, fix, bounds)
    return Sampler(model, fix, bounds)
