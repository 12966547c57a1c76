"""What became of each printed figure. The table says if it differs, and a search says why."""

import math
from collections import Counter
from collections.abc import Sequence

from mcrep.report.folder import Row, Saved
from mcrep.report.searches import PrintedFigure
from mcrep.text import spelt

OUTCOMES = ("agrees", "explained", "nearer", "inconclusive", "unexplained")


def outcomes(table: Saved) -> Counter[str]:
    """Its verdicts, with `differs` shared out."""
    figures = [(_labels(f), f.outcome) for f in table.found.figures] if table.found else []
    keys = [key for key in table.keys if any(key in labels for labels, _ in figures)]
    # A search may have had too few replications to see that a figure differs, so only these count.
    why = {_place(at, keys): word for at, word in figures if word in ("explained", "nearer")}
    return Counter(
        why.get(_place(row, keys), "unexplained") if row["verdict"] == "differs" else row["verdict"]
        for row in table.rows
    )


def _labels(figure: PrintedFigure) -> Row:
    """As the table's CSV has them, where a key that is named like a column gains a prefix."""
    labels = {key: spelt(value) for key, value in figure.cell.items()}
    own = {"parameter": figure.parameter, "statistic": figure.statistic}
    return {f"grid_{key}": value for key, value in labels.items()} | labels | own


def _place(row: Row, keys: Sequence[str]) -> tuple[str | float, ...]:
    return tuple(_as_number(row.get(key, "").removeprefix("'")) for key in keys)


def _as_number(label: str) -> str | float:
    try:
        return label if math.isnan(float(label)) else float(label)
    except ValueError:
        return label
