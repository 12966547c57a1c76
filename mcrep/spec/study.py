"""One reading of a spec, narrowed as the caller asked and ready to run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from mcrep.errors import InputError, positive_number, under, whole_number
from mcrep.spec import declarations, table_plan
from mcrep.spec.cells.cell import Cell
from mcrep.spec.cells.expansion import Supplies, cell_keys
from mcrep.spec.cells.observed import Observed
from mcrep.spec.cells.selection import check_selector, selecting
from mcrep.spec.cells.variation import cells_of
from mcrep.spec.form.blocks import Layout
from mcrep.spec.form.schema import MOST_REPLICATIONS, DataSpec, PublishedFile, Spec
from mcrep.spec.printed.reading import read_printed
from mcrep.spec.published import check_rows
from mcrep.spec.quantities import Entry
from mcrep.spec.source import SpecFile
from mcrep.statistics.catalogue import our_spelling

MOST_FITS = 20_000_000
MOST_FIGURES = 1_000_000


@dataclass(frozen=True)
class Study:
    file: SpecFile
    reading: str | None
    spec: Spec
    replications: int  # with a target, the most that a cell may take
    layout: Layout
    entries: Sequence[Entry]
    all_cells: Sequence[Cell]  # before `only` narrowed them
    target_mcse: float | None = None
    baselines: Sequence[Entry] = ()  # beyond the table, for its claims
    supplies: Supplies = field(default_factory=Supplies)
    idle_cells: Sequence[Cell] = ()  # of the grid, for which the table shows nothing

    @property
    def name(self) -> str:
        return self.file.name

    @property
    def stem(self) -> str:
        """The name of its output files."""
        return ".".join(filter(None, (self.name, self.reading, "stand-in" * self.stands_in)))

    @cached_property
    def cells(self) -> list[Cell]:
        return list(dict.fromkeys(entry.cell for entry in self.entries))

    @cached_property
    def observed(self) -> dict[str, Observed]:
        """The real series that it uses, by label."""
        series = ((cell.keys.get("series"), cell.process) for cell in self.cells)
        return {str(label): found for label, found in series if isinstance(found, Observed)}

    @property
    def with_baselines(self) -> "Study":
        """All that a run fits: the table's cells, and those that its claims are set against."""
        return replace(self, entries=[*self.entries, *self.baselines])

    @property
    def stands_in(self) -> bool:
        return any(series.stands_in_for for series in self.observed.values())

    @property
    def reduced(self) -> bool:
        return self.replications < self.spec.replications or len(self.cells) < len(self.all_cells)


def load_study(
    file: SpecFile,
    reading: str | None = None,
    replications: int | None = None,
    only: Mapping[str, Sequence[Any]] | None = None,
    supplies: Supplies | None = None,
    target_mcse: float | None = None,
) -> Study:
    supplies = supplies or Supplies()
    spec = _respelt(file.reading(reading), supplies)
    if replications is None:
        replications = spec.replications
    replications = whole_number("replications", replications, 1, MOST_REPLICATIONS)
    if target_mcse is not None:
        target_mcse = positive_number("--target-mcse", target_mcse)
    if supplies.data is not None and not supplies.data.is_dir():
        raise InputError(f"--data {supplies.data}: no such folder; name that of the data files.")
    if isinstance(spec, DataSpec):  # real data has no more to give, and no Monte Carlo error
        replications, target_mcse = min(replications, spec.replications), None
    with file.locating(reading):
        _check_limits(spec, replications, only or {})
        cells = cells_of(spec, supplies, file.path.parent)
        entries = table_plan.entries(spec, cells, supplies.plugins)
        if (opened := spec.published and spec.published.opened) and opened.owner:
            _line_up(opened, file, supplies)
        elif reading is None and spec.variation is None:
            check_rows(spec, entries)
        layout = table_plan.completed(spec, cells, entries)
        shown = dict.fromkeys(entry.cell for entry in entries)
        cells, idle = list(shown), [cell for cell in cells if cell not in shown]
        baselines = declarations.beyond_the_grid(
            spec, lambda s: cells_of(s, supplies, file.path.parent), supplies.plugins
        )
        declarations.check_declared(spec, entries, baselines)
        chosen = _narrowed(cells, only or {})
        _check_fits(len(chosen) * replications)
        if target_mcse and not any({"bias", "mean"} & {*entry.statistics} for entry in entries):
            raise InputError(
                "--target-mcse is about biases and means, and the table has none; show one.",
                "table",
                "show",
            )
    entries = [entry for entry in entries if entry.cell in chosen]
    baselines = declarations.needed_by(spec, entries, baselines)
    study = Study(file, reading, spec, replications, layout, entries, cells, target_mcse)
    return replace(study, baselines=baselines, supplies=supplies, idle_cells=idle)


def _respelt(spec: Spec, supplies: Supplies) -> Spec:
    """With our names for the statistics that it spells as a paper would."""
    if isinstance(spec, DataSpec):
        return spec

    def ours(name: str) -> str:
        return name if supplies.plugins.find("statistic", name) else our_spelling(name)

    def block(one: Any) -> Any:
        return one.model_copy(update={"statistic": ours(one.statistic)}) if one.statistic else one

    show = {name: [*map(ours, statistics)] for name, statistics in spec.table.show.items()}
    if show != spec.table.show and spec.published:
        rows = spec.published.typed
        rows[:] = [row._replace(statistic=ours(row.statistic)) for row in rows]
    changes = {
        "table": spec.table.model_copy(update={"show": show}),
        "claims": [*map(block, spec.claims)],
        "figures": {name: block(figure) for name, figure in spec.figures.items()},
    }
    return spec.model_copy(update=changes)


def _line_up(opened: PublishedFile, file: SpecFile, supplies: Supplies) -> None:
    if not opened.rows:
        spec = _respelt(opened.owner, supplies)
        assert spec.published
        cells = cells_of(spec, supplies, file.path.parent)
        entries = table_plan.entries(spec, cells, supplies.plugins)
        layout, path = (
            table_plan.completed(spec, cells, entries),
            file.path.parent / spec.published.file,
        )
        with under("published", "file"):
            opened.rows, opened.assumed = read_printed(path, opened.printed, spec, layout, entries)


def _check_limits(spec: Spec, replications: int, only: Mapping[str, Sequence[Any]]) -> None:
    """Before the cells are built, which takes seconds for thousands."""
    keys = cell_keys(spec)
    if (count := len(keys) * sum(map(len, spec.table.show.values()))) > MOST_FIGURES:
        raise InputError(
            f"this asks for {count:,} figures and the limit is {MOST_FIGURES:,}; split the spec.",
            *("table", "show"),
        )
    _check_fits(sum(map(selecting(only), keys)) * replications)


def _check_fits(fits: int) -> None:
    if fits > MOST_FITS:
        raise InputError(
            f"this makes {fits:,} fits and the limit is {MOST_FITS:,}; "
            "lower the replications or split the spec.",
            "replications",
        )


def _narrowed(cells: Sequence[Cell], only: Mapping[str, Sequence[Any]]) -> set[Cell]:
    try:
        check_selector(only, [cell.keys for cell in cells])
    except InputError as error:
        raise InputError(f"--only: {error}") from None
    wanted = selecting(only)
    chosen = {cell for cell in cells if wanted(cell.keys)}
    if not chosen:
        raise InputError("--only: no cell has all of these values at once; drop one.")
    return chosen
