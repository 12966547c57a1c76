"""A paper's printed numbers."""

import csv
import math
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from mcrep import shipped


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
    def __init__(self, name: str) -> None:
        with shipped.published_tables()[name].open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        header = list(rows[0])
        self.keys = header[: header.index("model")]
        self._rows: dict[tuple[Any, ...], dict[str, Printed]] = defaultdict(dict)
        for row in rows:
            self._rows[self._address(row, row["parameter"])][row["statistic"]] = Printed(
                row["value"]
            )

    def row(self, facts: Mapping[str, Any], parameter: str) -> dict[str, Printed]:
        """What is printed for one parameter in one cell, by statistic."""
        return self._rows.get(self._address(facts, parameter), {})

    def rows(self) -> list[Row]:
        names = (*self.keys, "model", "parameter")
        return [Row(dict(zip(names, at, strict=True)), row) for at, row in self._rows.items()]

    def _address(self, facts: Mapping[str, Any], parameter: str) -> tuple[Any, ...]:
        return (*(_as_number(facts.get(key, "")) for key in self.keys), facts["model"], parameter)


def _as_number(value: Any) -> Any:
    try:
        return float(value)
    except ValueError:
        return value
