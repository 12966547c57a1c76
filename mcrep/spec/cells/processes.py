"""From a `dgp` block and a point of the grid to the process that makes the series."""

from collections.abc import Mapping
from typing import Any

from mcrep.errors import InputError, under, unknown
from mcrep.models.designs import read_design
from mcrep.models.process import Process, generating_model
from mcrep.plugins.calls import UserProcess
from mcrep.plugins.library import UserFunction
from mcrep.spec.cells.grid import Combination
from mcrep.spec.cells.usage import Usage, formulas, numbers
from mcrep.spec.form.blocks import Dgp
from mcrep.spec.loading.document import Place

_FIT_ONLY = ("k", "segments")  # in a grid, these describe the estimator's intercept alone
_OF_FITS = (*_FIT_ONLY, "breaks", "presample", "spline_df")
_Designs = Mapping[str, Any]


def build_process(
    dgp: Dgp, place: Place, grid: Combination, designs: _Designs, for_fits: set[str], usage: Usage
) -> Process | UserProcess:
    """`for_fits` are grid keys that estimators take, and that `**kwargs` must leave to them."""
    if function := usage.users_function("generator", dgp.model):
        return _users_process(function, dgp, grid, designs, for_fits, usage)
    if "T" not in grid.values:
        raise InputError("the grid has no sample size; add `T: [1000]` or the like to `grid`.")
    settings = usage.settings(dgp, grid, skip=_OF_FITS)
    params: dict[str, Any] = {}
    design = None
    if "design" in grid.values:
        given_design = _design(usage.take(grid, "design"), designs)
        with under("design"):
            design = read_design(given_design)
        settings.pop("segments", None)
    stepped = {design.of, *design.parameters} if design else set()
    model = generating_model(dgp.model, settings, design)
    names = model.index
    usage.names |= dict.fromkeys(names)
    # A coefficient of zero may be listed for a model that lacks it, as papers do.
    given = {name: v for name, v in dgp.params.items() if name in names or v != 0}
    written = usage.applicable(given, names, (*place, "params"))
    texts = {name: text for name, text in written.items() if isinstance(text, str)}
    for name, formula in formulas(texts, numbers(grid.values), "params").items():
        written[name] = formula.at({key: usage.take(grid, key) for key in formula.weights})
    from_grid = {n: usage.take(grid, n) for n in names if n in grid.values and n not in texts}
    for source in (written, from_grid):
        if twice := [name for name in source if name in params or name in stepped]:
            raise InputError(
                f"{twice[0]} is set twice, among `params`, the grid and the design; keep one.",
                "params",
                twice[0],
            )
        params |= source
    if missing := [name for name in names if name not in {*params, *stepped, *model.optional}]:
        for name in (*given, *grid.values):  # perhaps it is there, misspelt
            near = unknown("parameter", name, missing)
            if name not in usage.names and "did you mean" in near:
                raise InputError(near, "params", name)
    length: Any = usage.take(grid, "T")
    return Process(dgp.model, length, params, settings, dgp.burn, design)


def _design(name: object, designs: _Designs) -> Any:
    if isinstance(name, list | dict):
        return name
    if str(name) not in designs:
        raise InputError(unknown("entry of `designs`", str(name), designs), "design")
    return designs[str(name)]


def _users_process(
    function: UserFunction,
    dgp: Dgp,
    grid: Combination,
    designs: _Designs,
    for_fits: set[str],
    usage: Usage,
) -> UserProcess:
    signature = function.arguments()
    named = {name: p for name, p in signature.items() if p.kind is not p.VAR_KEYWORD}
    takes_any = len(named) < len(signature)
    usage.names |= dict.fromkeys(named)
    given = dgp.settings | dgp.params | ({} if dgp.burn is None else {"burn": dgp.burn})
    for name in given:
        place = ("params", name) if name in dgp.params else (name,)
        if name not in named and not takes_any:
            raise InputError(unknown(f"argument of {dgp.model}", name, named), *place)
        if name in grid.values:
            raise InputError(f"{name} is set twice, here and in the grid; keep one.", *place)
    left = {*_FIT_ONLY, *for_fits} - {"T"}
    from_grid = [n for n in grid.values if n in named or (takes_any and n not in left)]
    arguments = given | {name: usage.take(grid, name) for name in from_grid}
    if designs and "design" in from_grid:
        arguments["design"] = _design(arguments["design"], designs)
    for name, parameter in named.items():
        if name not in arguments and parameter.default is parameter.empty:
            raise InputError(f"{dgp.model} needs a value for {name}; add it to the grid or params.")
    defaults = {name: parameter.default for name, parameter in named.items()}
    return UserProcess(function, arguments, numbers(defaults | arguments))
