"""What is computed on each series. Every step is cached by itself, so tables share them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

from mcrep.arrays import Array
from mcrep.diagnostics import named
from mcrep.estimation import estimator as estimation
from mcrep.estimation.estimator import Estimator
from mcrep.estimation.result import Fit
from mcrep.models.base import Model
from mcrep.study.record import Record
from mcrep.study.seeds import digest


class Step(ABC):
    is_fit = False

    def __init__(self, description: dict[str, Any], needs: Sequence["Step"]) -> None:
        self.needs = needs
        self.description = description
        self.key = digest(description)

    @abstractmethod
    def run(self, returns: Array, records: Mapping[str, Record]) -> Record:
        """`records` holds, by key, those of the steps that this one needs."""


class FitStep(Step):
    is_fit = True

    def __init__(self, estimator: Estimator) -> None:
        self.estimator = estimator
        self._earlier = [FitStep(earlier) for earlier in estimator.earlier()]
        description = estimator.description() | {
            "revision": [estimator.model.revision, estimation.REVISION],
            "after": [step.key for step in self._earlier],
        }
        super().__init__(description, self._earlier)

    def run(self, returns: Array, records: Mapping[str, Record]) -> Record:
        fit = self.estimator.fit(returns, self._estimates(records))
        return Record(
            fit.status, fit.params | {"loglik": fit.loglik, "aic": fit.aic, "bic": fit.bic}
        )

    def restore(self, returns: Array, records: Mapping[str, Record]) -> Fit:
        record = records[self.key]
        return self.estimator.restore(
            returns, self._estimates(records), record.values, record.status
        )

    def _estimates(self, records: Mapping[str, Record]) -> dict[Model, Mapping[str, float]]:
        return {step.estimator.model: records[step.key].values for step in self._earlier}


class _AfterFit(Step):
    """Numbers computed from a finished fit."""

    def __init__(self, fit: FitStep, description: dict[str, Any]) -> None:
        self._fit = fit
        super().__init__(description | {"of": fit.key}, [*fit.needs, fit])

    def run(self, returns: Array, records: Mapping[str, Record]) -> Record:
        status = records[self._fit.key].status
        if status == "failed":
            return Record(status, {})
        return Record(status, self._measure(self._fit.restore(returns, records), returns))

    @abstractmethod
    def _measure(self, fit: Fit, returns: Array) -> dict[str, float]: ...


class StdErrorStep(_AfterFit):
    def __init__(self, fit: FitStep) -> None:
        super().__init__(fit, {"std_errors": fit.estimator.covariance})

    def _measure(self, fit: Fit, returns: Array) -> dict[str, float]:
        return {name: math.nan if se is None else se for name, se in fit.std_errors.items()}


class DiagnosticStep(_AfterFit):
    def __init__(self, fit: FitStep, name: str) -> None:
        self._name = name
        super().__init__(fit, {"diagnostic": name, "revision": named.REVISION})

    def _measure(self, fit: Fit, returns: Array) -> dict[str, float]:
        residuals = returns - fit.params.get("mu", 0.0)
        return {self._name: named.statistic(self._name, residuals, fit.variance)}
