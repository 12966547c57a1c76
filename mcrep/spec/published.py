"""A paper's printed numbers."""

import csv
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

from mcrep import shipped
from mcrep.data.published import TypedRow
from mcrep.errors import InputError, shorten, unknown
from mcrep.spec.cells.cell import Cell
from mcrep.spec.form.schema import DataSpec, Published, Spec
from mcrep.spec.matching import as_key
from mcrep.spec.quantities import Entry
from mcrep.spec.table_plan import added_keys, varying
from mcrep.text import describe

# A paper may print these although our table does not: they help to judge and to check the rest.
_USUAL = ("bias", "rmse", "se", "mean", "true_value")
_MOST_NAMED = 10


class Printed(NamedTuple):
    text: str  # empty where our copy of the paper is unreadable

    @property
    def value(self) -> float:
        return float(self.text) if self.text else math.nan

    @property
    def last_digit(self) -> float:
        """The size of one unit in the last printed place."""
        return 10.0 ** int(Decimal(self.text).as_tuple().exponent) if self.text else math.nan


class Row(NamedTuple):
    """What is printed for one parameter in one cell."""

    keys: dict[str, Any]  # the cell's, then `parameter`
    figures: dict[str, Printed]  # by statistic

    @property
    def cell(self) -> dict[str, Any]:
        return {key: value for key, value in self.keys.items() if key != "parameter"}


class PublishedTable:
    def __init__(self, source: Published | str) -> None:
        """A spec's `published`, or the name of a shipped table."""
        source = Published(table=source) if isinstance(source, str) else source
        self.figures = rows = source.typed or _shipped(source.table)
        self._columns = list(rows[0].keys)
        self.keys = [key for key in self._columns if key != "model"]
        self._rows: dict[tuple[Any, ...], dict[str, Printed]] = defaultdict(dict)
        for row in rows:
            self._rows[self.address(row.keys, row.parameter)][row.statistic] = Printed(row.value)

    def row(self, facts: Mapping[str, Any], parameter: str) -> dict[str, Printed]:
        """What is printed for one parameter in one cell, by statistic."""
        return self._rows.get(self.address(facts, parameter), {})

    def rows(self) -> list[Row]:
        names = (*self._columns, "parameter")
        return [Row(dict(zip(names, at, strict=True)), row) for at, row in self._rows.items()]

    def address(self, facts: Mapping[str, Any], parameter: str) -> tuple[Any, ...]:
        return (*_values(facts, self._columns), parameter)


@cache
def _shipped(name: str) -> Sequence[TypedRow]:
    with shipped.published_tables()[name].open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    keys = list(rows[0])[: list(rows[0]).index("parameter")]
    return [
        TypedRow(
            i, {key: row[key] for key in keys}, row["parameter"], row["statistic"], row["value"]
        )
        for i, row in enumerate(rows, start=2)
    ]


def _values(facts: Mapping[str, Any], keys: Sequence[str]) -> tuple[Any, ...]:
    return tuple(as_key(facts.get(key, "")) for key in keys)


def models_lacking(rows: Sequence[TypedRow], cells: Sequence[Cell]) -> set[Any]:
    """The printed estimators that the spec lacks, unless one may be a misspelling of its own."""
    printed = {row.keys.get("model", "") for row in rows} - {""}
    own = {as_key(cell.keys.get("model", "")) for cell in cells}
    return printed - own if own <= printed else set()


def check_rows(spec: Spec, entries: Sequence[Entry]) -> None:
    """Each row that a user typed must belong to one number of the table."""
    if (published := spec.published) is None or not published.typed:
        return
    shown: dict[Cell, set[str]] = defaultdict(set)
    for entry in entries:
        shown[entry.cell].add(entry.name)
    known = dict.fromkeys(key for cell in shown for key in cell.facts)
    keys = [key for key in published.typed[0].keys if key not in added_keys(entries)]
    cells: dict[tuple[Any, ...], list[Cell]] = defaultdict(list)
    for cell in shown:
        cells[_values(cell.facts, keys)].append(cell)
    usual = [*_USUAL, *["std_error"] * isinstance(spec, DataSpec)]
    statistics = dict.fromkeys([*(s for entry in entries for s in entry.statistics), *usual])

    lacking = models_lacking(published.typed, list(shown))

    def fault(row: TypedRow) -> str:
        if row.keys.get("model") in lacking:
            return ""
        if not (found := cells.get(_values(row.keys, keys))):
            return _no_cell(row, keys, list(cells))
        if len(found := [c for c in found if row.parameter in shown[c]] or found[:1]) > 1:
            names = varying(list(dict.fromkeys(key for c in found for key in c.keys)), found)
            return f"the row fits {len(found)} cells; add the column {' and '.join(names)}."
        if row.parameter not in (names := sorted(shown[found[0]])):
            return f"{unknown('parameter', row.parameter, names)} Or add it to `table.show`."
        if row.statistic == "std_error" and row.statistic not in statistics:
            return (
                "std_error is for real data; write se for the spread of the estimates, "
                "or model_se for the standard errors that the fits report."
            )
        if row.statistic not in statistics:
            return f"{unknown('statistic', row.statistic, statistics)} Or add it to `table.show`."
        return ""

    for key in keys:
        if key not in known and any(row.keys[key] != "" for row in published.typed):
            message = f"{published.file}: {unknown('column', key, known)}"
            raise InputError(message, "published", "file")
    at_fault = ((row.line, cause) for row in published.typed if (cause := fault(row)))
    if faults := list(islice(at_fault, _MOST_NAMED + 2)):
        (line, cause), others = faults[0], [str(line) for line, _ in faults[1:]]
        listing = ", ".join(others[:_MOST_NAMED]) + ", ..." * (len(others) > _MOST_NAMED)
        more = f" Also at fault: line{'s' * (len(others) > 1)} {listing}." * bool(others)
        raise InputError(f"{published.file}, line {line}: {cause}{more}", "published", "file")


def _no_cell(row: TypedRow, keys: Sequence[str], cells: Sequence[tuple[Any, ...]]) -> str:
    lacking = f"no cell has {describe(row.keys, keys, {}) or 'only empty keys'}"
    for i, key in enumerate(keys):
        present = dict.fromkeys(cell[i] for cell in cells)
        if as_key(row.keys[key]) not in present:
            values = ", ".join(f"{v:.10g}" if isinstance(v, float) else v for v in present)
            lacking += f": the spec's {key} is one of {shorten(values, 200)[1:-1]}"
            break
    return f"{lacking}; correct the row, or the spec's grid."
