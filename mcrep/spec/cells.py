"""A spec's grid expanded into cells: one data-generating process and one estimator each."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from mcrep.errors import InputError, unknown
from mcrep.estimation.estimator import Estimator
from mcrep.estimation.problem import fewest_points
from mcrep.models.process import Process, design_parameters
from mcrep.models.registry import accepted_settings, build_model
from mcrep.models.settings import SETTING_NAMES
from mcrep.spec.document import Place
from mcrep.spec.formula import Formula
from mcrep.spec.grid import Combination, Value, combinations, read_axes, size
from mcrep.spec.schema import Dgp, FitBlock, ModelBlock, Spec

MOST_CELLS = 10_000
_FIT_ONLY = ("k", "segments")  # in a grid, these describe the estimator's intercept alone


@dataclass(frozen=True, eq=False)
class Cell:
    keys: Mapping[str, Value]  # the grid's values, then the labels `dgp` and `model`
    ranks: Mapping[str, int]  # each key's position in the spec, which orders the table
    facts: Mapping[str, Value]  # the keys, and what the spec holds constant
    process: Process
    estimator: Estimator
    derived: Mapping[str, Formula]
    truth: Mapping[str, float]


def expand(spec: Spec) -> list[Cell]:
    shared = read_axes(spec.grid, ("grid",), [])
    axes = {name: read_axes(d.grid, ("dgp", name, "grid"), shared) for name, d in spec.dgp.items()}
    count = sum(map(size, axes.values())) * len(spec.fit)
    if count > MOST_CELLS:
        raise InputError(
            f"the grid has {count:,} cells and the limit is {MOST_CELLS:,}; split the spec.", "grid"
        )
    builder = _CellBuilder(spec)
    cells = [
        cell
        for label in spec.dgp
        for combination in combinations(axes[label])
        for cell in builder.cells(label, combination)
    ]
    builder.refuse_idle_entries()
    return cells


class _CellBuilder:
    """An entry may be idle in some cells, as beta is where p = 0, but not in all of them."""

    def __init__(self, spec: Spec) -> None:
        self._spec = spec
        self._offered: dict[Place, str] = {}
        self._used: set[Place] = set()
        self._names = dict.fromkeys(("T", "design", *SETTING_NAMES))

    def cells(self, label: str, grid: Combination) -> Iterator[Cell]:
        spec, dgp = self._spec, self._spec.dgp[label]
        self._offered |= {(*place, name): name for name, place in grid.places.items()}
        with _blame(("dgp", label), grid, dgp):
            process = self._process(dgp, ("dgp", label), grid)
        for rank, (fit_label, fit) in enumerate(spec.fit.items()):
            with _blame(("fit", fit_label), grid, fit):
                estimator = self._estimator(fit, ("fit", fit_label), grid)
                derived = _formulas(fit.derived, estimator.model.index, "derived")
            if process.length < (fewest := fewest_points(estimator.box)):
                raise InputError(
                    f"T is {process.length}, too small for {fit.model}; give at least {fewest}.",
                    *grid.places["T"],
                )
            keys = grid.values | {"dgp": label or dgp.model, "model": fit_label or fit.model}
            ranks = grid.ranks | {"dgp": list(spec.dgp).index(label), "model": rank}
            settings = process.model.settings
            constants = {"p": settings.p, "q": settings.q, "k": estimator.model.settings.k}
            facts = constants | _numbers(dgp.params) | keys
            yield Cell(
                keys, ranks, facts, process, estimator, derived, _truth(process, grid, derived)
            )

    def refuse_idle_entries(self) -> None:
        for place, name in self._offered.items():
            if place in self._used:
                continue
            where = place[:-1] if "grid" in place else place
            if name not in {*self._names, "alpha", "beta", "phi", "nu", "mu"}:
                raise InputError(unknown("name", name, self._names), *where)
            raise InputError(
                f"'{name}' has no effect on any cell: the model lacks it with these settings, "
                "or sets it itself. Remove it, or change the model.",
                *where,
            )

    def _take(self, grid: Combination, name: str) -> Value:
        self._used.add((*grid.places[name], name))
        return grid.values[name]

    def _settings(
        self, block: ModelBlock, grid: Combination, skip: Iterable[str]
    ) -> dict[str, Any]:
        own, accepted = block.settings, accepted_settings(block.model)
        for key in own:
            if key not in SETTING_NAMES:
                raise InputError(unknown("key", key, [*type(block).model_fields, *accepted]), key)
        inherited = (name for name in accepted if name in grid.values and name not in {*own, *skip})
        return own | {name: self._take(grid, name) for name in inherited}

    def _process(self, dgp: Dgp, place: Place, grid: Combination) -> Process:
        if "T" not in grid.values:
            raise InputError("the grid has no sample size; add `T: [1000]` or the like to `grid`.")
        settings = self._settings(dgp, grid, skip=_FIT_ONLY)
        params: dict[str, Any] = {}
        if "design" in grid.values:
            design, designs = str(self._take(grid, "design")), self._spec.designs
            if design not in designs:
                raise InputError(unknown("entry of `designs`", design, designs), "design")
            params = design_parameters(designs[design])
            settings["segments"] = len(params)
        names = build_model(dgp.model, settings).generating().index
        self._names |= dict.fromkeys(names)
        # A coefficient of zero may be listed for a model that lacks it, as papers do.
        given = {name: v for name, v in dgp.params.items() if name in names or v != 0}
        written = self._applicable(given, names, (*place, "params"))
        texts = {name: text for name, text in written.items() if isinstance(text, str)}
        for name, formula in _formulas(texts, _numbers(grid.values), "params").items():
            written[name] = formula.at({key: self._take(grid, key) for key in formula.weights})
        from_grid = {n: self._take(grid, n) for n in names if n in grid.values and n not in texts}
        for source in (written, from_grid):
            if twice := [name for name in source if name in params]:
                raise InputError(
                    f"{twice[0]} is set twice, among `params`, the grid and the design; keep one.",
                    "params",
                    twice[0],
                )
            params |= source
        if any(name not in params for name in names):  # perhaps it is there, misspelt
            for name in (*given, *grid.values):
                near = unknown("parameter", name, [n for n in names if n not in params])
                if name not in self._names and "did you mean" in near:
                    raise InputError(near, "params", name)
        length: Any = self._take(grid, "T")
        return Process(dgp.model, length, params, settings, dgp.burn)

    def _estimator(self, fit: FitBlock, place: Place, grid: Combination) -> Estimator:
        model = build_model(fit.model, self._settings(fit, grid, skip=()))
        self._names |= dict.fromkeys(model.index)
        fix = self._applicable(fit.fix, model.index, (*place, "fix"))
        bounds = self._applicable(fit.bounds, model.index, (*place, "bounds"))
        return Estimator(model, fix, bounds, fit.covariance)

    def _applicable(
        self, entries: dict[str, Any], names: Iterable[str], place: Place
    ) -> dict[str, Any]:
        applicable = {name: entries[name] for name in names if name in entries}
        self._offered |= {(*place, name): name for name in entries}
        self._used |= {(*place, name) for name in applicable}
        return applicable


@contextmanager
def _blame(place: Place, grid: Combination, block: ModelBlock) -> Iterator[None]:
    """Point an error at the grid if the value came from there, and otherwise at the block."""
    try:
        yield
    except InputError as error:
        name = error.place[-1] if error.place else None
        own = {*block.settings, *getattr(block, "params", ())}
        if name in grid.places and name not in own and error.place[0] in (name, "params"):
            raise InputError(str(error), *grid.places[str(name)]) from None
        raise error.under(*place) from None


def _formulas(texts: Mapping[str, str], names: Mapping[str, Any], key: str) -> dict[str, Formula]:
    formulas = {}
    for name, text in texts.items():
        try:
            formulas[name] = Formula.parse(text, names)
        except InputError as error:
            raise error.under(key, name) from None
    return formulas


def _numbers(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if type(value) in (int, float)}


def _truth(process: Process, grid: Combination, derived: Mapping[str, Formula]) -> dict[str, float]:
    truth = dict(process.params)
    for name, formula in derived.items():
        if name in _numbers(grid.values):
            truth[name] = float(grid.values[name])
        elif all(term in process.params for term in formula.weights):
            truth[name] = formula.at(process.params)
    return truth
