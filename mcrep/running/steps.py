"""What is computed on each series. Every step is cached by itself, so tables share them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

from mcrep.cache.keys import digest
from mcrep.cache.record import Record
from mcrep.diagnostics import named
from mcrep.estimation.likelihood import estimator
from mcrep.estimation.likelihood.estimator import Estimator
from mcrep.estimation.mcmc import sampler
from mcrep.estimation.mcmc.sampler import Sampler
from mcrep.estimation.methods import Fitted, Method
from mcrep.models.base import Model
from mcrep.plugins.calls import UserEstimator, with_std_errors
from mcrep.running.samples import Sample

Records = Mapping[str, Record]  # by the keys of the steps that made them


class Step(ABC):
    def __init__(self, description: dict[str, Any], needs: Sequence["Step"]) -> None:
        self.needs = needs
        self.description = description
        self.key = digest(description)

    @abstractmethod
    def run(self, sample: Sample, records: Records) -> Record:
        """`records` holds those of the steps that this one needs."""


class FitStep(Step):
    name: str
    keeps_std_errors = True  # in its own record, under names that end in `_se`

    def restore(self, sample: Sample, records: Records) -> Fitted:
        """The fit behind this step's record."""
        raise TypeError(f"{self.name} gives numbers, not a fit")


class _LikelihoodStep(FitStep):
    keeps_std_errors = False  # most tables need none, and they add much to a fit's time

    def __init__(self, method: Estimator) -> None:
        self.method, self.name = method, method.model.name
        self._earlier = [_LikelihoodStep(earlier) for earlier in method.earlier()]
        description = method.description() | {
            "revision": revisions(type(method.model)),
            "after": [step.key for step in self._earlier],
        }
        super().__init__(description, self._earlier)

    def run(self, sample: Sample, records: Records) -> Record:
        fit = self.method.fit(sample.values, self._estimates(records))
        return Record(fit.status, fit.params | _criteria(fit) | fit.details)

    def restore(self, sample: Sample, records: Records) -> Fitted:
        status, values, *_ = records[self.key]
        return self.method.restore(sample.values, self._estimates(records), values, status)

    def _estimates(self, records: Records) -> dict[Model, Mapping[str, float]]:
        return {step.method.model: records[step.key].values for step in self._earlier}


class _SamplingStep(FitStep):
    def __init__(self, method: Sampler) -> None:
        self._method, self.name = method, method.model.name
        super().__init__(method.description() | {"revision": revisions(type(method.model))}, [])

    def run(self, sample: Sample, records: Records) -> Record:
        fit = self._method.fit(sample.values, sample.rng())
        free = [name for name in fit.params if name not in fit.std_error_notes]
        mixing = {
            "least_ess": min((fit.ess[name] for name in free), default=math.nan),
            "largest_rhat": max((fit.rhat[name] for name in free), default=math.nan),
        }
        errors = with_std_errors(fit.std_errors)
        return Record(fit.status, fit.params | _criteria(fit) | mixing | errors)

    def restore(self, sample: Sample, records: Records) -> Fitted:
        return self._method.fit(sample.values, sample.rng())  # the draws are not kept


class UsersStep(FitStep):
    def __init__(self, method: UserEstimator) -> None:
        self._method, self.name = method, method.function.name
        super().__init__(method.description(), [])

    def run(self, sample: Sample, records: Records) -> Record:
        return Record(*self._method.estimate(sample.values, sample.rng))


def fit_step(method: Method | UserEstimator) -> FitStep:
    if isinstance(method, Estimator):
        return _LikelihoodStep(method)
    return _SamplingStep(method) if isinstance(method, Sampler) else UsersStep(method)


def revisions(family: type[Model]) -> list[int]:
    """Those of a model and of the method that fits it."""
    return [family.revision, sampler.REVISION if family.sampled else estimator.REVISION]


def _criteria(fit: Fitted) -> dict[str, float]:
    return {"loglik": fit.loglik, "aic": fit.aic, "bic": fit.bic}


class AfterFit(Step):
    """Numbers computed from a finished fit."""

    def __init__(self, fit: FitStep, description: dict[str, Any]) -> None:
        self.fit = fit
        super().__init__(description | {"of": fit.key}, [*fit.needs, fit])

    def run(self, sample: Sample, records: Records) -> Record:
        status = records[self.fit.key].status
        if status == "failed":
            return Record(status, {})
        return Record(status, self._measure(self.fit.restore(sample, records)))

    @abstractmethod
    def _measure(self, fit: Fitted) -> dict[str, float]: ...


class StdErrorStep(AfterFit):
    def __init__(self, fit: FitStep) -> None:
        assert isinstance(fit, _LikelihoodStep)
        super().__init__(fit, {"std_errors": fit.method.covariance})

    def _measure(self, fit: Fitted) -> dict[str, float]:
        return {name: math.nan if se is None else se for name, se in fit.std_errors.items()}


class DiagnosticStep(AfterFit):
    def __init__(self, fit: FitStep, name: str) -> None:
        self._name = name
        super().__init__(fit, {"diagnostic": name, "revision": named.REVISION})

    def _measure(self, fit: Fitted) -> dict[str, float]:
        return {self._name: named.statistic(self._name, fit.residuals, fit.variance)}


class ForecastStep(AfterFit):
    """The variance of each period to come, under its number from 1."""

    def __init__(self, fit: FitStep, horizon: int) -> None:
        self._horizon = horizon
        super().__init__(fit, {"forecast": horizon})

    def _measure(self, fit: Fitted) -> dict[str, float]:
        return {str(i): h for i, h in enumerate(fit.forecast(self._horizon).tolist(), start=1)}
