"""What became of each printed figure. The table says if it differs, and a search says why."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from mcrep.report.folder import Row, Saved
from mcrep.report.searches import Found, PrintedFigure
from mcrep.spec.cells.grid import spelt

OUTCOMES = ("agrees", "explained", "inconclusive", "unexplained")


def outcomes(table: Saved, others: Iterable[Saved]) -> Counter[str]:
    """Its verdicts, with `differs` shared out. `others` may hold the whole table of the choice."""
    counts = table.verdicts.copy()
    differ = counts.pop("differs", 0)
    found = table.search.found if table.search else None
    if found and found.reading and found.verdict != "replicates":
        whole = next((other for other in others if is_choice(other, table)), None)
        mended = _mended(table, found, whole if whole and not whole.reduced else None)
        counts["explained" if found.verdict == "explained" else "inconclusive"] += mended
        differ -= mended
    counts["unexplained"] += differ
    return counts


def is_choice(other: Saved, table: Saved) -> bool:
    """Whether `other` is the reading that the search of `table` chose."""
    if not table.search or table.reading or other.dossier.data != table.dossier.data:
        return False
    found = table.search.found
    named = (other.spec, other.reading) == (table.spec, found.reading)
    return named and other.dossier.choices.options == found.departures


def _mended(table: Saved, found: Found, whole: Saved | None) -> int:
    """Of the figures that differ, those that the choice agrees with or comes twice as near to."""
    if whole:  # it has all the replications, which the search may not have had
        keys = [key for key in table.keys if key in whole.keys]
        chosen = {_place(row, keys): (_number(row["value"]), row["verdict"]) for row in whole.rows}
    else:
        labelled = [(_labels(figure), figure) for figure in found.figures]
        keys = [key for key in table.keys if any(key in labels for labels, _ in labelled)]
        chosen = {_place(labels, keys): (_number(f.chosen), f.outcome) for labels, f in labelled}
    count = 0
    for row in table.rows:
        value, word = chosen.get(_place(row, keys), (math.nan, ""))
        printed = _number(row.get("compared_with") or row["published"])
        nearer = abs(value - printed) <= abs(_number(row["value"]) - printed) / 2
        agrees = word == ("agrees" if whole else "explained")
        count += row["verdict"] == "differs" and (agrees or nearer)
    return count


def _labels(figure: PrintedFigure) -> Row:
    """As the table's CSV has them, where a key that is named like a column gains a prefix."""
    labels = {key: spelt(value) for key, value in figure.cell.items()}
    own = {"parameter": figure.parameter, "statistic": figure.statistic}
    return {f"grid_{key}": value for key, value in labels.items()} | labels | own


def _place(row: Row, keys: Sequence[str]) -> tuple[str | float, ...]:
    labels = (row.get(key, "").removeprefix("'") for key in keys)
    return tuple(label if math.isnan(number := _number(label)) else number for label in labels)


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan
