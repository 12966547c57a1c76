"""One reading of a spec, narrowed as the caller asked and ready to run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from mcrep.errors import InputError, unknown, whole_number
from mcrep.spec import table_plan
from mcrep.spec.cells import Cell, expand
from mcrep.spec.schema import MOST_REPLICATIONS, Layout, Spec
from mcrep.spec.source import SpecFile
from mcrep.spec.table_plan import Entry

MOST_FITS = 20_000_000


@dataclass(frozen=True)
class Study:
    name: str
    reading: str | None
    spec: Spec
    replications: int
    layout: Layout
    entries: Sequence[Entry]
    all_cells: Sequence[Cell]  # before `only` narrowed them

    @property
    def stem(self) -> str:
        """The name of its output files."""
        return f"{self.name}.{self.reading}" if self.reading else self.name

    @property
    def cells(self) -> list[Cell]:
        return list(dict.fromkeys(entry.cell for entry in self.entries))

    @property
    def reduced(self) -> bool:
        return self.replications < self.spec.replications or len(self.cells) < len(self.all_cells)


def load_study(
    file: SpecFile,
    reading: str | None = None,
    replications: int | None = None,
    only: Mapping[str, Sequence[Any]] | None = None,
) -> Study:
    spec = file.reading(reading)
    if replications is None:
        replications = spec.replications
    replications = whole_number("replications", replications, 1, MOST_REPLICATIONS)
    with file.locating(reading):
        cells = expand(spec)
        layout = table_plan.completed(spec.table, cells)
        entries = table_plan.entries(spec.table, cells)
        cells = list(dict.fromkeys(entry.cell for entry in entries))
        chosen = _narrowed(cells, only or {})
        if (fits := len(chosen) * replications) > MOST_FITS:
            raise InputError(
                f"this makes {fits:,} fits and the limit is {MOST_FITS:,}; "
                "lower the replications or split the spec.",
                "replications",
            )
    entries = [entry for entry in entries if entry.cell in chosen]
    return Study(file.name, reading, spec, replications, layout, entries, cells)


def _narrowed(cells: Sequence[Cell], only: Mapping[str, Sequence[Any]]) -> set[Cell]:
    keys = dict.fromkeys(key for cell in cells for key in cell.keys)
    for key, values in only.items():
        if key not in keys:
            raise InputError(f"--only: {unknown('grid key', key, keys)}")
        present = dict.fromkeys(cell.keys[key] for cell in cells if key in cell.keys)
        for value in values:
            if not any(_same(value, other) for other in present):
                raise InputError(f"--only: {unknown(f'value of {key}', value, map(str, present))}")
    chosen = {
        cell
        for cell in cells
        if all(any(_same(v, cell.keys.get(key)) for v in values) for key, values in only.items())
    }
    if not chosen:
        raise InputError("--only: no cell has all of these values at once; drop one.")
    return chosen


def _same(wanted: Any, value: Any) -> bool:
    return bool(wanted == value or str(wanted) == value)
