"""The printed rows that one check is made on."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mcrep.comparison.contents import Tally
from mcrep.spec.form.report_schema import Inconsistency
from mcrep.spec.form.schema import Published, Spec
from mcrep.spec.published import Printed, Row
from mcrep.text import describe


class PrintedRows(NamedTuple):
    entry: Inconsistency
    rows: list[Row]
    published: Published
    spec: Spec

    def label(self, row: Row) -> str:
        keys = [key for key in row.keys if len({other.keys[key] for other in self.rows}) > 1]
        return describe(row.keys, keys, {}) or str(row.keys.get("model", "the table"))

    def having(self, *statistics: str) -> Iterator[tuple[Row, list[Printed]]]:
        """The rows that print all of these legibly."""
        for row in self.rows:
            figures = [row.figures.get(statistic, Printed("")) for statistic in statistics]
            if all(figure.text for figure in figures):
                yield row, figures


Found = tuple[list[Tally], list[str]]  # what was counted, and examples worked out


def tally(hits: Sequence[bool], what: str) -> Tally:
    return Tally(hits=sum(hits), total=len(hits), what=what)
