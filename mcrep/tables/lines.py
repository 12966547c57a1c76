"""One number of a table, with room for the published figure and the verdict on it."""

import math
from typing import NamedTuple

from mcrep.spec.cells.cell import Cell
from mcrep.spec.published import Printed
from mcrep.statistics.catalogue import Figure


class Line(NamedTuple):
    cell: Cell
    parameter: str
    statistic: str
    figure: Figure
    # The rest is empty until it is compared with a paper.
    printed: str = ""
    implied: float | None = None  # what it is compared with, if not the printed figure
    z: float = math.nan
    verdict: str = ""
    error: float = math.nan  # the standard error behind z
    reason: str = ""  # why it is incomparable

    @property
    def published_value(self) -> float:
        return Printed(self.printed).value if self.implied is None else self.implied
