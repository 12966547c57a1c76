"""Tables by name, in headings and in sentences."""

import itertools
from collections.abc import Sequence

from mcrep.grouping import grouped
from mcrep.report.folder import Saved
from mcrep.spec.loading.changes import listing

_TABLE = "Table "


def source(table: Saved) -> tuple[str, str]:
    """The paper's short name and the table's, if its `source` gives both."""
    paper, comma, rest = table.dossier.source.rpartition(f", {_TABLE}")
    return (paper, _TABLE + rest) if comma and table.dossier.paper else ("", "")


def number(table: Saved) -> str:
    """Such as `Table 3`; the spec's name if it names no paper."""
    return source(table)[1] or table.spec


def name(table: Saved) -> str:
    return number(table) + _flags(table)


def names(tables: Sequence[Saved], readings: bool = True) -> str:
    """To stand in a sentence, such as `Tables 1 to 3 and 5 (literal)`."""
    groups = grouped(tables, lambda table: _flags(table, readings)).items()
    return listing([numbers([*map(number, alike)]) + flags for flags, alike in groups])


def numbers(tables: Sequence[str]) -> str:
    tables = list(dict.fromkeys(tables))
    plural = "s" * (len(tables) > 1)
    if not all(table.startswith(_TABLE) for table in tables):
        return f"the table{plural} " + listing([f"\u201c{table}\u201d" for table in tables])
    labels, parts = [table.removeprefix(_TABLE) for table in tables], []
    runs = itertools.groupby(
        enumerate(labels), lambda x: x[1].isdecimal() and str(int(x[1]) - x[0])
    )
    for whole, members in runs:
        run = [label for _, label in members]
        parts += [f"{run[0]} to {run[-1]}"] if whole and len(run) > 2 else run
    return f"Table{plural} {listing(parts)}"


def _flags(table: Saved, reading: bool = True) -> str:
    """Whatever sets it apart from a full run of the default reading on the paper's data."""
    stand_in = table.dossier.data == "stand-in"
    flags = [table.reading if reading else "", "stand-in" * stand_in, "reduced" * table.reduced]
    return f" ({', '.join(filter(None, flags))})" * any(flags)
