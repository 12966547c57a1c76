"""One cell of a table: a series, and what is fitted to it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mcrep.estimation.likelihood.estimator import Estimator
from mcrep.estimation.methods import Method
from mcrep.estimation.periodogram.estimator import MemoryEstimator
from mcrep.models.process import Process
from mcrep.plugins.calls import UserEstimator, UserProcess
from mcrep.spec.cells.formula import Formula
from mcrep.spec.cells.grid import Value
from mcrep.spec.cells.observed import Observed


class Choice(NamedTuple):
    rule: str
    candidates: Sequence[Estimator]  # of each order from zero


@dataclass(frozen=True, eq=False)
class Cell:
    keys: Mapping[str, Value]  # the grid's values, then the labels `dgp` or `series`, and `model`
    ranks: Mapping[str, int]  # each key's position in the spec, which orders the table
    facts: Mapping[str, Value]  # the keys, and what the spec holds constant
    process: Process | UserProcess | Observed
    estimator: Method | UserEstimator | None  # a table may describe a series without fitting it
    derived: Mapping[str, Formula]
    truth: Mapping[str, float]
    omitted: tuple[str, ...] = ()
    choice: Choice | None = None  # with one, `estimator` is its last candidate
    relabelled: bool = False  # the dgp's regime 1 is the turbulent one, so `truth` has them swapped
    without_truth: Mapping[str, str] = field(default_factory=dict)  # the dgp's namesakes, and why

    @property
    def observed(self) -> Observed:
        """The series of a cell on real data."""
        assert isinstance(self.process, Observed)
        return self.process

    @property
    def open_ended(self) -> bool:
        """Whether only running the estimator tells what it estimates."""
        return isinstance(self.estimator, UserEstimator)

    @property
    def estimates_d_alone(self) -> bool:
        return isinstance(self.estimator, MemoryEstimator)

    @property
    def length(self) -> int | None:
        """Of its series, unless a user's code decides that."""
        if isinstance(self.process, Observed):
            return self.process.values.size
        return self.process.length if isinstance(self.process, Process) else None

    @property
    def parameters(self) -> list[str]:
        if self.estimator is None or isinstance(self.estimator, UserEstimator):
            return []
        return list(self.estimator.model.index)

    @property
    def details(self) -> tuple[str, ...]:
        """What its fits record besides the parameters and the criteria."""
        if self.estimator is None or isinstance(self.estimator, UserEstimator):
            return ()
        return self.estimator.model.detail_names

    @property
    def fixed(self) -> set[str]:
        if self.estimator is None or isinstance(self.estimator, UserEstimator):
            return set()
        return {name for name, (low, high) in self.estimator.restrictions().items() if low == high}
