"""What sort of thing one cell holds."""

import re
from enum import Enum, auto

from mcrep.data.cells.date_forms import date_form
from mcrep.data.cells.numerals import numeral
from mcrep.data.cells.shapes import plain, shape_of
from mcrep.data.cells.words import is_gap

_MISTYPED = re.compile(r"\D{0,14}\d+[.,]\d+\D{0,10}|[-+]?(?i:inf|infinity)|#[A-Z/0]+[!?]|#{3,}")


class Content(Enum):
    GAP = auto()
    NUMBER = auto()
    DATE = auto()
    TIME = auto()
    TEXT = auto()


def content(cell: str) -> Content:
    return content_of_shape(shape_of(plain(cell)))


def content_of_shape(shape: str) -> Content:
    if numeral(shape):
        return Content.NUMBER
    if form := date_form(shape):
        return Content.DATE if form.calendars else Content.TIME
    return Content.GAP if is_gap(shape) else Content.TEXT


def is_mistyped_number(cell: str) -> bool:
    """Whether text such as "ca. 12.5" is more likely a value than a title or footer."""
    return bool(_MISTYPED.fullmatch(cell)) and content(cell) is Content.TEXT


def filled_width(cells: list[str]) -> int:
    """The length of a row without the empty cells at its end."""
    length = len(cells)
    while length and not cells[length - 1].strip():
        length -= 1
    return length
