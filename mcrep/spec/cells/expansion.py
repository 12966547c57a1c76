"""A spec's grid expanded into cells."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from mcrep.errors import InputError, under
from mcrep.estimation.likelihood.problem import fewest_points
from mcrep.estimation.periodogram.estimator import MemoryEstimator
from mcrep.models.process import Process
from mcrep.plugins.calls import UserEstimator
from mcrep.plugins.library import Plugins
from mcrep.spec.cells.cell import Cell
from mcrep.spec.cells.estimators import build_estimator, starting_truth, with_own_order
from mcrep.spec.cells.grid import Axis, Combination, Value, combinations, read_axes, size
from mcrep.spec.cells.observed import Observed, observe
from mcrep.spec.cells.orders import with_choice
from mcrep.spec.cells.processes import build_process
from mcrep.spec.cells.truths import with_truth
from mcrep.spec.cells.usage import Usage, blame, formulas, numbers
from mcrep.spec.form.schema import DataSpec, SimulationSpec, Spec

MOST_CELLS = 10_000
_SIZES = {"T", "n"}  # of the sample, which is no secret from an estimator


@dataclass(frozen=True)
class Supplies:
    """What a spec may name but never loads by itself."""

    plugins: Plugins = field(default_factory=Plugins)
    data: Path | None = None  # the folder of its data files


def expand(spec: Spec, supplies: Supplies, home: Path) -> list[Cell]:
    """`home` is the spec's folder, where data files are sought unless a folder is supplied."""
    usage, shared = Usage(supplies.plugins), read_axes(spec.grid, ("grid",), [])
    if isinstance(spec, DataSpec):
        series = _observed(spec, shared, supplies.data or home, usage)
    else:
        series = _simulated(spec, shared, usage)
    cells = [cell for bare, grid in series for cell in _fitted(bare, grid, spec, usage)]
    usage.refuse_idle_entries()
    return cells


def cell_keys(spec: Spec) -> list[dict[str, Value]]:
    """Those of each cell, which are quick to find: no model is built."""
    shared = read_axes(spec.grid, ("grid",), [])
    if isinstance(spec, DataSpec):
        series = [({"series": label}, shared) for label in spec.data]
    else:
        series = [
            ({"dgp": label or dgp.model}, read_axes(dgp.grid, ("dgp", label, "grid"), shared))
            for label, dgp in spec.dgp.items()
        ]
    _check_size(sum(size(axes) for _, axes in series) * max(len(spec.fit), 1))
    models = [{"model": label or fit.model} for label, fit in spec.fit.items()] or [{}]
    return [
        grid.labels | keys | model
        for keys, axes in series
        for grid in combinations(axes)
        for model in models
    ]


def _check_size(count: int) -> None:
    if count > MOST_CELLS:
        raise InputError(
            f"the grid has {count:,} cells and the limit is {MOST_CELLS:,}; split the spec.", "grid"
        )


def _simulated(
    spec: SimulationSpec, shared: list[Axis], usage: Usage
) -> Iterator[tuple[Cell, Combination]]:
    axes = {name: read_axes(d.grid, ("dgp", name, "grid"), shared) for name, d in spec.dgp.items()}
    _check_size(sum(map(size, axes.values())) * len(spec.fit))
    for_fits = {name for fit in spec.fit.values() for name in usage.estimators_arguments(fit)}
    for_fits -= _SIZES
    for rank, (label, dgp) in enumerate(spec.dgp.items()):
        for grid in combinations(axes[label]):
            usage.offer(grid)
            with blame(("dgp", label), grid, dgp):
                if not usage.users_function("generator", dgp.model):
                    _read_n_as_length(grid, usage)
                process = build_process(dgp, ("dgp", label), grid, spec.designs, for_fits, usage)
                declared = formulas(dgp.truth, process.params, "truth")
            for name in declared.keys() & grid.values.keys():
                usage.take(grid, name)
            truth = process.params | {n: f.at(process.params) for n, f in declared.items()}
            keys, facts = grid.labels | {"dgp": label or dgp.model}, numbers(dgp.params)
            if isinstance(process, Process):
                facts |= {"p": process.model.settings.p, "q": process.model.settings.q}
            yield Cell(keys, grid.ranks | {"dgp": rank}, facts, process, None, {}, truth), grid


def _read_n_as_length(grid: Combination, usage: Usage) -> None:
    if "n" in grid.values and "T" not in grid.values:
        grid.values["T"], grid.places["T"] = usage.take(grid, "n"), grid.places["n"]


def _observed(
    spec: DataSpec, axes: list[Axis], folder: Path, usage: Usage
) -> Iterator[tuple[Cell, Combination]]:
    _check_size(size(axes) * len(spec.data) * max(len(spec.fit), 1))
    for name in {"series", "other", "horizon"} & {name for axis in axes for name in axis.names}:
        raise InputError(f"'{name}' cannot be a grid key beside `data`; rename it.", "grid", name)
    if not spec.fit and (spec.forecasts or spec.describe == "variance"):
        raise InputError("only a model has a variance or forecasts; add the key 'fit'.")
    for rank, (label, block) in enumerate(spec.data.items()):
        with under("data", label):
            series = observe(block, folder)
        for grid in combinations(axes):
            usage.offer(grid)
            keys, ranks = {"series": label} | grid.labels, grid.ranks | {"series": rank}
            yield Cell(keys, ranks, {}, series, None, {}, {}), grid


def _fitted(bare: Cell, grid: Combination, spec: Spec, usage: Usage) -> Iterator[Cell]:
    """The cell of a series, once for each of the spec's estimators."""
    secrets = {*bare.truth, *getattr(bare.process, "arguments", ())} - _SIZES
    dgps = [] if isinstance(spec, DataSpec) else list(spec.dgp.values())
    declared = dgps[bare.ranks["dgp"]].truth if dgps else {}
    if not spec.fit:
        yield replace(bare, facts={**bare.keys, "model": ""})
    for rank, (label, fit) in enumerate(spec.fit.items()):
        with blame(("fit", label), grid, fit):
            build = partial(
                build_estimator,
                place=("fit", label),
                grid=grid,
                secrets=secrets,
                truth=starting_truth(bare.process, fit, grid, bare.truth),
                usage=usage,
            )
            estimator, choice = with_choice(
                with_own_order(fit, spec.fit.values(), usage), grid, usage, build
            )
            names = None if isinstance(estimator, UserEstimator) else estimator.model.index
            derived = formulas(fit.derived, names, "derived")
            no_variance = isinstance(estimator, UserEstimator | MemoryEstimator)
            if no_variance and isinstance(spec, DataSpec) and spec.forecasts:
                raise InputError(
                    "only mcrep's volatility models make forecasts; name one.", "model"
                )
        keys, facts = {**bare.keys, "model": label or fit.model}, dict(bare.facts)
        if not isinstance(estimator, UserEstimator):
            fewest = fewest_points(estimator.box)
            if isinstance(estimator, MemoryEstimator):
                fewest = estimator.model.fewest_points
            _check_length(bare, grid, spec, fit.model, fewest)
            facts["k"] = choice.rule if choice else estimator.model.settings.k
        cell = replace(
            bare,
            keys=keys,
            ranks={**bare.ranks, "model": rank},
            facts=facts | keys,
            estimator=estimator,
            derived=derived,
            omitted=tuple(fit.omit),
            choice=choice,
        )
        yield with_truth(cell, declared, numbers(grid.values))


def _check_length(cell: Cell, grid: Combination, spec: Spec, model: str, fewest: int) -> None:
    series = cell.process
    if isinstance(series, Process) and series.length < fewest:
        raise InputError(
            f"T is {series.length}, too small for {model}; give at least {fewest}.",
            *grid.places["T"],
        )
    if isinstance(series, Observed) and isinstance(spec, DataSpec):
        held = spec.forecasts.held_back if spec.forecasts else 0
        if series.values.size < fewest + held:
            raise InputError(
                f"{series.title} has {series.values.size:,} points, and {model} needs {fewest}"
                f"{f' before the {held:,} that are forecast' if held else ''}; give more.",
                "data",
                str(cell.keys["series"]),
            )
