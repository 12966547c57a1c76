"""Cells grouped by their shape, which is their text with every digit written as 0.

A column of a million cells has a handful of shapes. Each is examined once, so
every cell is checked at little cost.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Positions = NDArray[np.intp]
Mask = NDArray[np.bool_]

_ZEROS = bytes.maketrans(b"123456789", b"000000000")
_PLAIN = {
    **{chr(0xFF01 + offset): chr(0x21 + offset) for offset in range(94)},  # full-width forms
    **{chr(zero + digit): str(digit) for zero in (0x660, 0x6F0) for digit in range(10)},
    **dict.fromkeys("\t\xa0\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\u2010\u2011\u2013\u2212", "-"),
    **dict.fromkeys("\u200b\u200e\u200f\ufeff", ""),
    "\u2019": "'",
}


def plain(text: str) -> str:
    """Typographic digits, spaces and dashes as their ASCII forms."""
    for letter in _PLAIN.keys() & set("\t" if text.isascii() else text):
        text = text.replace(letter, _PLAIN[letter])
    return text


def shape_of(text: str) -> str:
    return text.encode(errors="replace").translate(_ZEROS).decode()


@dataclass(frozen=True)
class Shapes:
    cells: NDArray[np.object_]
    codes: Positions
    distinct: list[str]

    @classmethod
    def of(cls, cells: Sequence[str] | NDArray[np.object_]) -> "Shapes":
        text = plain("\0".join(cells))
        codes, distinct = pd.factorize(np.array(shape_of(text).split("\0"), dtype=object))
        return cls(np.array(text.split("\0"), dtype=object), codes, list(distinct))

    def groups(self) -> Iterator[tuple[str, Positions]]:
        order = np.argsort(self.codes, kind="stable")
        ends = np.cumsum(np.bincount(self.codes))
        return zip(self.distinct, np.split(order, ends[:-1]), strict=True)

    def where(self, answers: Sequence[object]) -> Mask:
        """Spread one answer for each shape over the cells."""
        return np.array([bool(answer) for answer in answers])[self.codes]


class CellError(Exception):
    """A cell that cannot be read. Whoever knows the file adds the row and column."""

    def __init__(self, position: int | np.integer, problem: str) -> None:
        super().__init__(problem)
        self.position = int(position)
