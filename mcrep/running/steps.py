"""What is computed on each series. Every step is cached by itself, so tables share them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from types import SimpleNamespace
from typing import Any, Protocol

from mcrep.cache.keys import digest
from mcrep.cache.record import Record
from mcrep.diagnostics import named
from mcrep.estimation.likelihood import estimator
from mcrep.estimation.likelihood.estimator import Estimator
from mcrep.estimation.likelihood.order import chosen_order, compare_orders
from mcrep.estimation.likelihood.procedure import OF_SCIPY
from mcrep.estimation.mcmc import sampler
from mcrep.estimation.mcmc.sampler import Sampler
from mcrep.estimation.methods import Fitted, Method
from mcrep.estimation.periodogram.estimator import MemoryEstimator
from mcrep.models.model import Model
from mcrep.plugins.calls import UserEstimator, with_std_errors
from mcrep.running.samples import Sample
from mcrep.spec.cells.cell import Choice

Records = Mapping[str, Record]  # by the keys of the steps that made them


class Step(ABC):
    def __init__(self, description: dict[str, Any], needs: Sequence["Step"]) -> None:
        self.needs = needs
        self.description = description
        self.key = digest(description)
        self.by_scipy: bool = description.get("search") in OF_SCIPY or any(
            need.by_scipy for need in needs
        )
        # Those of the fit that this step is, or follows from.
        self.breaks: Sequence[float] = description.get("breaks", needs[-1].breaks if needs else ())

    @abstractmethod
    def run(self, sample: Sample, records: Records) -> Record:
        """`records` holds those of the steps that this one needs."""


class FitStep(Step):
    name: str
    covariance: str  # of a step that does not keep its standard errors
    keeps_std_errors = True  # in its own record, under names that end in `_se`

    def restore(self, sample: Sample, records: Records) -> Fitted:
        """The fit behind this step's record."""
        raise TypeError(f"{self.name} gives numbers, not a fit")


class _LikelihoodStep(FitStep):
    keeps_std_errors = False  # most tables need none, and they add much to a fit's time

    def __init__(self, method: Estimator) -> None:
        self.method, self.name, self.covariance = method, method.model.name, method.covariance
        self._earlier = [_LikelihoodStep(earlier) for earlier in method.earlier()]
        description = method.description() | {
            "revision": revisions(method.model),
            "after": [step.key for step in self._earlier],
        }
        super().__init__(description, self._earlier)

    def run(self, sample: Sample, records: Records) -> Record:
        fit = self.method.fit(sample.returns, self._estimates(records))
        return Record(fit.status, fit.params | _criteria(fit) | fit.details, _notes(fit))

    def restore(self, sample: Sample, records: Records) -> Fitted:
        status, values, *_ = records[self.key]
        return self.method.restore(sample.returns, self._estimates(records), values, status)

    def _estimates(self, records: Records) -> dict[Model, Mapping[str, float]]:
        return {step.method.model: records[step.key].values for step in self._earlier}


class ChoiceStep(FitStep):
    """The fit of the order that a rule picks. Terms beyond that order count as zero."""

    keeps_std_errors = False

    def __init__(self, choice: Choice) -> None:
        self._rule, self._steps = choice.rule, list(map(_LikelihoodStep, choice.candidates))
        top = self._steps[-1]
        self.name, self.covariance = top.name, top.covariance
        self._zeros = dict.fromkeys(top.method.model.index, 0.0)
        description = {"choice": choice.rule, "after": [step.key for step in self._steps]}
        super().__init__(description, [n for step in self._steps for n in (*step.needs, step)])

    def run(self, sample: Sample, records: Records) -> Record:
        found = (records[step.key] for step in self._steps)
        fits: Any = [SimpleNamespace(status=r.status, **r.values) for r in found]
        k = chosen_order(compare_orders(fits), self._rule)
        status, values, message, _ = records[self._steps[k].key]
        return Record(status, {**self._zeros, **values, "k": k}, message)

    def restore(self, sample: Sample, records: Records) -> Fitted:
        return self._steps[int(records[self.key].values["k"])].restore(sample, records)


class _SamplingStep(FitStep):
    def __init__(self, method: Sampler) -> None:
        self._method, self.name = method, method.model.name
        super().__init__(method.description() | {"revision": revisions(method.model)}, [])

    def run(self, sample: Sample, records: Records) -> Record:
        fit = self._method.fit(sample.returns, sample.rng())
        free = [name for name in fit.params if name not in fit.std_error_notes]
        mixing = {
            "least_ess": min((fit.ess[name] for name in free), default=math.nan),
            "largest_rhat": max((fit.rhat[name] for name in free), default=math.nan),
        }
        errors = with_std_errors(fit.std_errors)
        return Record(fit.status, fit.params | _criteria(fit) | mixing | errors, _notes(fit))

    def restore(self, sample: Sample, records: Records) -> Fitted:
        return self._method.fit(sample.returns, sample.rng())  # the draws are not kept


class _MemoryStep(FitStep):
    def __init__(self, method: MemoryEstimator) -> None:
        self._method, self.name = method, method.model.name
        super().__init__(method.description() | {"revision": revisions(method.model)}, [])

    def run(self, sample: Sample, records: Records) -> Record:
        fit = self.restore(sample, records)
        values = fit.params | fit.details | with_std_errors(fit.std_errors)
        return Record(fit.status, values, _notes(fit))

    def restore(self, sample: Sample, records: Records) -> Fitted:
        return self._method.fit(sample.returns)


class UsersStep(FitStep):
    def __init__(self, method: UserEstimator) -> None:
        self._method, self.name = method, method.function.name
        super().__init__(method.description(), [])

    def run(self, sample: Sample, records: Records) -> Record:
        return self._method.estimate(sample.values, sample.rng)


def fit_step(method: Method | UserEstimator) -> FitStep:
    if isinstance(method, Estimator):
        return _LikelihoodStep(method)
    if isinstance(method, MemoryEstimator):
        return _MemoryStep(method)
    return _SamplingStep(method) if isinstance(method, Sampler) else UsersStep(method)


class _Revised(Protocol):
    @property
    def revision(self) -> int: ...
    @property
    def sampled(self) -> bool: ...


def revisions(family: _Revised) -> list[int]:
    """Those of a model and of the method that fits it."""
    return [family.revision, sampler.REVISION if family.sampled else estimator.REVISION]


def _notes(fit: Fitted) -> str:
    return "\n".join(fit.notes)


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
        super().__init__(fit, {"std_errors": fit.covariance})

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
