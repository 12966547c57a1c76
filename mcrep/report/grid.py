"""A paper's conclusions against its readings."""

from typing import NamedTuple

from mcrep.grouping import grouped
from mcrep.report.folder import Saved
from mcrep.report.naming import flags, numbers
from mcrep.report.overview import Paper

_VERDICTS = ("holds", "mixed", "fails", "undecided", "not tested")


class Conclusion(NamedTuple):
    says: str
    tables: str
    cells: list[list[tuple[str, str]]]  # for each reading, its verdicts and their tables


def grid(paper: Paper) -> tuple[list[str], list[Conclusion]]:
    """The readings, and a row for each claim. A verdict names its tables unless it has them all."""
    tested = sorted((table for table in paper.tables if table.contents.findings), key=_rank)
    readings, rows = list(dict.fromkeys(map(flags, tested))), []
    for says, tests in paper.claims.items():
        everywhere = numbers(table for table, _ in tests)
        groups = grouped(tests, lambda test: (flags(test[0]), str(test[1].verdict)))
        where = {key: numbers(table for table, _ in group) for key, group in groups.items()}
        cells = [
            [(v, where[r, v] * (where[r, v] != everywhere)) for v in _VERDICTS if (r, v) in where]
            for r in readings
        ]
        rows.append(Conclusion(says, everywhere, cells))
    return [reading or "as stated" for reading in readings], rows


def _rank(table: Saved) -> tuple[bool, ...]:
    searched = table.contents.choices.chosen_by_search
    return table.contents.data == "stand-in", table.reading is not None, not searched
