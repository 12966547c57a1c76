"""The quantities that a cell offers, and the statistics that each can have."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from mcrep.diagnostics import forecasts, named
from mcrep.errors import unknown
from mcrep.spec.cells.cell import Cell
from mcrep.spec.cells.formula import Formula
from mcrep.spec.form.schema import DataSpec, Spec
from mcrep.spec.matching import as_typed
from mcrep.statistics.catalogue import Figure, Statistic
from mcrep.statistics.one_sample import OF_ONE_SAMPLE

_CRITERIA = ("loglik", "aic", "bic")
_PER_POINT = {f"mean_{name}": name for name in _CRITERIA}
_ACROSS = ("correlation", "homogeneity_t")  # each gives several rows, under the key `other`

Kind = Literal["recorded", "test", "across", "forecast"]


class Entry(NamedTuple):
    """The statistics wanted for one quantity in one cell."""

    cell: Cell
    name: str  # as the table calls it
    statistics: tuple[str, ...]  # that the table shows
    quantity: str  # as we call it
    kind: Kind = "recorded"
    # In a simulation: those, and any more that claims and figures ask for.
    definitions: Mapping[str, Statistic] = {}
    rivals: Mapping[str, Sequence["Entry"]] = {}  # for each statistic that needs some
    undefined: Mapping[str, Figure] = {}  # those asked for that this cell cannot have

    @property
    def formula(self) -> Formula:
        cell, name = self.cell, self.quantity
        users_own = cell.open_ended and not (name == "mean_loglik" and "series" in cell.keys)
        if name in _PER_POINT and cell.length and name not in cell.derived and not users_own:
            return Formula({_PER_POINT[name]: 1 / cell.length})
        return cell.derived.get(name, Formula({name: 1.0}))

    @property
    def truth(self) -> float:
        return self.cell.truth.get(self.quantity, float("nan"))

    @property
    def needs_std_errors(self) -> bool:
        needs = {need for statistic in self.definitions.values() for need in statistic.needs}
        return "std_error" in self.statistics or bool(needs & {"std_errors", "intervals"})

    @property
    def needs_p_values(self) -> bool:
        return any("p_values" in statistic.needs for statistic in self.definitions.values())


def _recorded(cell: Cell) -> list[str]:
    order = ["k"] * bool(cell.choice)
    criteria = () if cell.estimates_d_alone else _CRITERIA
    return [*cell.parameters, *cell.derived, *order, *criteria] if cell.estimator else []


def on_offer(spec: Spec, cells: Sequence[Cell], tests: bool = True) -> list[str]:
    if isinstance(spec, DataSpec) and spec.forecasts:
        return list(forecasts.MEASURES)
    recorded = dict.fromkeys(name for cell in cells for name in _recorded(cell))
    others = named.EXAMPLES if spec.fit else named.OF_A_SERIES
    return [*recorded, *[*others, *_ACROSS * isinstance(spec, DataSpec)] * tests]


def kind_of(spec: Spec, cell: Cell, quantity: str) -> Kind | None:
    if isinstance(spec, DataSpec) and spec.forecasts:
        return "forecast" if quantity in forecasts.MEASURES else None
    if cell.open_ended or quantity in (*_recorded(cell), *cell.details):
        return "recorded"
    if cell.estimates_d_alone:
        return None
    if isinstance(spec, DataSpec) and quantity in _ACROSS:
        return "across"
    if cell.estimator and cell.length and quantity in _PER_POINT:
        return "recorded"
    return "test" if named.is_statistic(quantity) else None


def _is_estimated(entry: Entry) -> bool:
    if entry.kind == "forecast":
        return entry.quantity in forecasts.COEFFICIENTS
    cell, terms = entry.cell, entry.formula.weights
    return entry.kind == "recorded" and (cell.open_ended or set(terms) <= {*cell.parameters})


def _has_std_error(entry: Entry) -> bool:
    return _is_estimated(entry) and len(entry.formula.weights) == 1


def _is_test(entry: Entry) -> bool:
    return entry.kind == "test" and named.is_test(entry.quantity)


def obstacle_on_data(entry: Entry, statistic: str) -> str | None:
    if statistic not in OF_ONE_SAMPLE:
        return unknown("statistic", statistic, OF_ONE_SAMPLE)
    estimated = _is_estimated(entry)
    has = {
        "estimate": estimated,
        "std_error": _has_std_error(entry),
        "value": not estimated,
        "p_value": _is_test(entry),
    }
    remedy = f"show its {'estimate' if estimated else 'value'}"
    return None if has[statistic] else f"{entry.quantity} has no {statistic}; {remedy}."


def obstacle(entry: Entry, name: str, statistic: Statistic, peers: Sequence[Entry]) -> str | None:
    """Why an entry cannot have a statistic. `peers` are the entries on its series."""
    cell, labels = entry.cell, dict.fromkeys(str(peer.cell.keys["model"]) for peer in peers)
    if statistic.rival and statistic.rival not in labels:
        return unknown(f"estimator of {entry.name} in {name}", statistic.rival, labels)
    users_own = cell.open_ended and entry.quantity not in cell.derived
    lacks = {
        "truth": "true value in the dgp" * (entry.quantity not in cell.truth),
        "nonzero truth": "true value but zero" * (as_typed(entry.truth) == 0),
        "std_errors": "standard error" * (not _has_std_error(entry)),
        "intervals": "standard error" * (not _has_std_error(entry)),
        "p_values": "p-value" * (not users_own and not _is_test(entry)),
        "rivals": "second estimator on the same series" * (len(peers) < 2),
    }
    if "truth" in statistic.needs and (why := cell.without_truth.get(entry.quantity)):
        return (
            f"{entry.quantity} has no true value, so no {name}: {why}. "
            "Give one in the dgp's `truth`, or show its mean and se."
        )
    for need in statistic.needs:
        if lacks[need]:
            other = "frac_rej" if need == "p_values" and _has_std_error(entry) else "mean and se"
            return f"{entry.quantity} has no {lacks[need]}, so no {name}; show its {other}."
    return None


def rivals(entry: Entry, statistic: Statistic, peers: Sequence[Entry]) -> list[Entry]:
    """All the others on its series, or the one that the statistic names."""
    if statistic.rival is None:
        return [peer for peer in peers if peer.cell is not entry.cell]
    label = statistic.rival or peers[0].cell.keys["model"]
    return [peer for peer in peers if peer.cell.keys == {**entry.cell.keys, "model": label}]
