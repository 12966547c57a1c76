"""The true values against which a cell's estimates are scored."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from mcrep.estimation.likelihood.estimator import Estimator
from mcrep.models.composed import Composed
from mcrep.models.meanings import namesakes
from mcrep.models.process import Process
from mcrep.models.regimes.switching import is_symmetric, mirror
from mcrep.plugins.calls import UserEstimator
from mcrep.spec.cells.cell import Cell


def with_truth(cell: Cell, declared: Collection[str], grid: Mapping[str, float]) -> Cell:
    """The cell comes with all of the dgp's values. `declared` names those of its `truth`."""
    swapped = _swapped(cell)
    truth, grid = _renamed(cell.truth, swapped), {} if swapped else grid
    reasons = {name: why for name, why in _namesakes(cell, swapped).items() if name not in declared}
    known = {name: value for name, value in truth.items() if name not in reasons}
    truth = dict(known)
    for name, formula in cell.derived.items():
        if name in declared and not swapped:
            continue
        if name in grid and name not in reasons:
            truth[name] = float(grid[name])
        elif all(term in known for term in formula.weights):
            truth[name] = formula.at(known)
        elif terms := [term for term in formula.weights if term in reasons]:
            truth.pop(name, None)
            reasons[name] = reasons[terms[0]]
    reasons = {name: why for name, why in reasons.items() if name not in truth}
    return replace(cell, truth=truth, without_truth=reasons, relabelled=bool(swapped))


def _renamed(values: Mapping[str, float], swapped: Mapping[str, str]) -> dict[str, float]:
    return {name: values[swapped.get(name, name)] for name in values}


def _namesakes(cell: Cell, swapped: Mapping[str, str]) -> dict[str, str]:
    """Only its author knows what a user's function means by a name, so there the name decides."""
    process, method = cell.process, cell.estimator
    if not isinstance(process, Process) or isinstance(method, UserEstimator | None):
        return {}
    fixed = {name: low for name, (low, high) in method.restrictions().items() if low == high}
    values = _renamed(process.params, swapped)
    return {
        name: f"in {process.model.name}, {name} is {theirs}; in {method.model.name} it is {ours}"
        for name, (theirs, ours) in namesakes(process.model, values, method.model, fixed).items()
    }


def _swapped(cell: Cell) -> dict[str, str]:
    """Each name's counterpart in the other regime, if the fit will number them the other way."""
    process, estimator = cell.process, cell.estimator
    if not isinstance(estimator, Estimator) or not isinstance(process, Process):
        return {}
    model = estimator.model
    if not model.switching or not is_symmetric(model, estimator.box) or not process.turbulent_first:
        return {}
    generating = process.model
    assert isinstance(generating, Composed)
    names = list(generating.index)
    pairs = zip(names, mirror(generating), strict=True)
    return {name: names[other] for name, other in pairs}
