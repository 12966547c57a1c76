"""A spec's claims and figures, checked against the table that they speak of."""

from collections.abc import Callable, Sequence

from mcrep.errors import InputError, under, unknown
from mcrep.estimation.likelihood.estimator import Estimator
from mcrep.plugins.library import Plugins
from mcrep.spec import table_plan
from mcrep.spec.cells.cell import Cell
from mcrep.spec.cells.selection import (
    Keys,
    Selector,
    address,
    check_selector,
    selecting,
    selects,
    variants,
)
from mcrep.spec.form.report_schema import Claim, FigureBlock
from mcrep.spec.form.schema import DataSpec, Spec
from mcrep.spec.matching import comparable
from mcrep.spec.quantities import Entry

_MOST_PANELS, _MOST_CURVES = 24, 8


def beyond_the_grid(
    spec: Spec, expand: Callable[[Spec], list[Cell]], plugins: Plugins
) -> list[Entry]:
    """The entries that claims are set against and the table lacks, such as those with k = 0."""
    found: dict[object, Entry] = {}
    for i, claim in enumerate([] if isinstance(spec, DataSpec) else spec.claims):
        numbers = {
            key: values
            for key, values in claim.rivals.items()
            if key in spec.grid and all(type(value) in (int, float) for value in values)
        }
        in_grid = selecting({key: spec.grid[key] for key in numbers})
        if all(
            {*map(comparable, v)} <= {*map(comparable, spec.grid[k])} for k, v in numbers.items()
        ):
            continue
        wider = spec.model_copy(update={"grid": spec.grid | numbers})
        try:
            entries = table_plan.entries(wider, expand(wider), plugins)
        except InputError as error:
            raise InputError(str(error), "claims", i, "against") from None
        for entry in entries:
            if not in_grid(entry.cell.keys):
                found.setdefault((address(entry.cell.keys), entry.name), entry)
    return list(found.values())


def needed_by(spec: Spec, entries: Sequence[Entry], baselines: Sequence[Entry]) -> list[Entry]:
    """Those of the baselines that a claim sets one of the entries against."""
    wanted = {
        (other, entry.name)
        for claim in (spec.claims if baselines else ())
        for entry in entries
        if entry.name in claim.of and selects(claim.where, entry.cell.keys)
        for other in variants(entry.cell.keys, claim.rivals)
    }
    return [entry for entry in baselines if (address(entry.cell.keys), entry.name) in wanted]


def check_declared(spec: Spec, entries: Sequence[Entry], baselines: Sequence[Entry]) -> None:
    known = dict.fromkeys(name for entry in entries for name in (entry.name, *entry.statistics))
    for names in spec.published.incomparable if spec.published else ():
        for name in map(str.strip, names.split(",")):
            if name not in known:
                message = unknown("quantity or statistic of the table", name, known)
                raise InputError(message, "published", "incomparable", names)
    for i, claim in enumerate(spec.claims):
        with under("claims", i):
            for name in claim.of:
                _check_claim(spec, claim, name, entries, baselines)
    for name, figure in spec.figures.items():
        with under("figures", name):
            if figure.shows_series:
                _check_series_figure(spec, figure, entries)
            else:
                _check_figure(spec, figure, entries)


def _keys(spec: Spec, entry: Entry) -> list[Keys]:
    """Of the numbers that an entry will give."""
    if isinstance(spec, DataSpec) and spec.forecasts:
        return [{**entry.cell.keys, "horizon": horizon} for horizon in spec.forecasts.horizons]
    return [entry.cell.keys]


def _named(name: str, entries: Sequence[Entry]) -> list[Entry]:
    usable = [entry for entry in entries if entry.kind != "across"]
    if not (found := [entry for entry in usable if entry.name == name]):
        shown = dict.fromkeys(entry.name for entry in usable)
        raise InputError(unknown("quantity of the table", name, shown), "of")
    return found


def _chosen(spec: Spec, where: Selector, entries: Sequence[Entry]) -> list[tuple[Keys, Entry]]:
    offered = [(keys, entry) for entry in entries for keys in _keys(spec, entry)]
    with under("where"):
        check_selector(where, [keys for keys, _ in offered])
    wanted = selecting(where)
    if not (chosen := [(keys, entry) for keys, entry in offered if wanted(keys)]):
        raise InputError("no cell has all of these values at once; drop one.", "where")
    return chosen


def _check_claim(
    spec: Spec, claim: Claim, name: str, entries: Sequence[Entry], baselines: Sequence[Entry]
) -> None:
    chosen = _chosen(spec, claim.where, _named(name, entries))
    if claim.rivals:
        everyone = _chosen(spec, {}, _named(name, [*entries, *baselines]))
        with under("against"):
            check_selector(claim.rivals, [keys for keys, _ in everyone])
        wanted = {other for keys, _ in chosen for other in variants(keys, claim.rivals)}
        if not (rivals := [pair for pair in everyone if address(pair[0]) in wanted]):
            raise InputError(
                "no other cell differs from a chosen one in just these keys; "
                "name every key that differs.",
                "against",
            )
        chosen += rivals
    for _, entry in chosen:
        if claim.statistic not in (possible := entry.definitions or entry.statistics):
            raise InputError(
                unknown(f"statistic of {name}", claim.statistic, possible), "statistic"
            )


def _check_figure(spec: Spec, figure: FigureBlock, entries: Sequence[Entry]) -> None:
    if figure.kind in ("distribution", "zip") and isinstance(spec, DataSpec):
        raise InputError("real data gives one estimate, not a distribution; remove the figure.")
    named = _named(figure.of, entries)
    chosen = _chosen(spec, figure.where, named)
    known = dict.fromkeys(key for keys, _ in chosen for key in keys)
    for place, names in (("x", [figure.x] if figure.x else []), ("panels", figure.panels)):
        for name in names:
            if name not in known:
                raise InputError(unknown("grid key", name, known), place)
    for keys, entry in chosen if figure.kind in ("statistic", "nested_loop") else ():
        if figure.statistic not in entry.statistics:
            message = unknown("statistic of the table", figure.statistic, entry.statistics)
            raise InputError(message, "statistic")
        if figure.x and type(keys.get(figure.x)) not in (int, float):
            raise InputError(f"{figure.x} is not a number in every cell; choose another key.", "x")
    with under("relative_to"):
        base = {key: [value] for key, value in figure.relative_to.items()}
        check_selector(base, [keys for keys, _ in _chosen(spec, {}, named)])
    if figure.kind == "zip":
        if figure.statistic and not figure.statistic.startswith("coverage"):
            raise InputError(
                "a zip plot shows intervals; give one such as coverage_0.9.", "statistic"
            )
        return _check_size(len(chosen), 1)
    panels: dict[object, set[object]] = {}
    for keys, _ in chosen:
        curve: object = address({key: value for key, value in keys.items() if key != figure.x})
        curve = keys["model"] if figure.kind == "nested_loop" else curve
        panels.setdefault(tuple(map(keys.get, figure.panels)), set()).add(curve)
    _check_size(len(panels), max(map(len, panels.values())))


def _check_series_figure(spec: Spec, figure: FigureBlock, entries: Sequence[Entry]) -> None:
    if not isinstance(spec, DataSpec) or spec.forecasts:
        raise InputError(
            f"the kind '{figure.kind}' shows a whole real series; "
            "move it to a spec with `data` and without `forecasts`.",
            "kind",
        )
    cells = {entry.cell for _, entry in _chosen(spec, figure.where, entries)}
    if figure.kind == "autocorrelations":
        return
    for cell in cells:
        if not isinstance(cell.estimator, Estimator):
            raise InputError(
                f"the kind '{figure.kind}' needs models fitted by maximum likelihood; "
                "choose some with `where`."
            )
        if figure.kind == "probabilities" and "p11" not in cell.parameters:
            raise InputError(
                f"{cell.keys['model']} has no regimes; choose models that do with `where`."
            )
    _check_size(len(cells), 1)


def _check_size(panels: int, curves: int) -> None:
    if panels > _MOST_PANELS or curves > _MOST_CURVES:
        raise InputError(
            f"this makes {panels:,} panels of up to {curves:,} curves, and a figure holds "
            f"{_MOST_PANELS} of {_MOST_CURVES}; narrow it with `where`, or change `panels`."
        )
