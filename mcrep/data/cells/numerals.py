"""Numbers with any decimal mark, thousands mark or currency sign."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from mcrep.data.cells.shapes import CellError, Mask, Shapes, plain, shape_of
from mcrep.data.cells.words import CURRENCIES, fold, is_gap

Floats = NDArray[np.float64]

_MARKS = {"point": (".", ","), "comma": (",", ".")}
_DIGITS = {
    name: re.compile(
        rf"(0*|0{{1,3}}([{thousands} '])(00\2)*(000\2)*000)([{decimal}]0*)?([eE][-+]?0+)?"
    )
    for name, (decimal, thousands) in _MARKS.items()
}
_PARTS = re.compile(r"([^0]*?)((?:(?<![^\W\d])[.,])?0(?:[0.,' ]*0)?\.?(?:[eE][-+]?0+)?)([^0]*)")
_CURRENCY_SIGN = re.compile(r"[a-z]{0,2}[$¢-¥\u20a0-\u20bf\uffe0-\uffe6]")
_SLIP = np.log(200)  # a misread thousands mark moves a value by a factor of 1,000


class Typed(str):
    """A workbook's numeric cell, which no decimal convention applies to."""


@dataclass(frozen=True)
class Numeral:
    digits: slice
    negative: bool
    unit: str
    decimals: frozenset[str]


@lru_cache(maxsize=4096)
def numeral(shape: str) -> Numeral | None:
    """How to read cells of this shape, if they are numbers."""
    parts = _PARTS.fullmatch(shape) if len(shape) < 100 else None
    if parts is None:
        return None
    before, digits, after = parts.groups()
    decimals = frozenset(name for name, form in _DIGITS.items() if form.fullmatch(digits))
    signs = "".join(re.findall(r"[-+()]", before + after))
    unit = fold(re.sub(r"""[-+() '"=]""", "", before + after)).rstrip(".")
    known_unit = unit in ("", "%") or unit in CURRENCIES or _CURRENCY_SIGN.fullmatch(unit)
    if not decimals or not known_unit or signs not in ("", "+", "-", "()"):
        return None
    return Numeral(slice(*parts.span(2)), signs in ("-", "()"), unit, decimals)


def read_numbers(
    cells: Sequence[str], decimal: str | None, neighbours: Sequence[str], separator: str
) -> tuple[Floats, list[str]]:
    """The values, NaN where there is a gap, and notes on what was decided.

    `neighbours` are numbers from other columns, which may show the decimal mark.
    """
    typed = [] if separator else [at for at, cell in enumerate(cells) if isinstance(cell, Typed)]
    texts = np.array(cells, dtype=object)
    texts[typed] = ""
    shapes = Shapes.of(texts)
    forms = [numeral(shape) for shape in shapes.distinct]
    _refuse(
        shapes.where([not (f or is_gap(s)) for s, f in zip(shapes.distinct, forms, strict=True)]),
        "is not a number. Correct it, or empty the cell if there was no price.",
    )
    _check_units(shapes, forms)
    misfits = {
        name: shapes.where([form and name not in form.decimals for form in forms])
        for name in ([decimal] if decimal else _MARKS)
    }
    readings = {name: _convert(shapes, name) for name in misfits if not misfits[name].any()}
    if not readings:
        likeliest = min(misfits, key=lambda name: misfits[name].sum())
        remedy = "Correct it or --decimal." if decimal else "Write the whole column in one way."
        _refuse(misfits[likeliest], f"is not a number with a decimal {likeliest}. {remedy}")
    for values in readings.values():
        values[typed] = [float(cells[at]) for at in typed]
    chosen, notes = _settle_decimal(readings, shapes, neighbours, separator)
    values = readings[chosen]
    _refuse(np.isinf(values), "is too large to be a price or a return. Correct it.")
    if decimal is None:
        grouped = shapes.where([_MARKS[chosen][1] in shape for shape in shapes.distinct])
        _refuse(
            grouped & _slips(values) & ~shapes.where([f and len(f.decimals) < 2 for f in forms]),
            "is out of line with its neighbours if its mark separates thousands. "
            f"Correct it, or confirm it with --decimal {chosen}.",
        )
    return values, notes


def _refuse(bad: Mask, problem: str) -> None:
    if bad.any():
        raise CellError(bad.argmax(), problem)


def _check_units(shapes: Shapes, forms: Sequence[Numeral | None]) -> None:
    units = sorted({form.unit for form in forms if form and form.unit})
    if len(units) > 1:
        holders = [shapes.where([form and form.unit == unit for form in forms]) for unit in units]
        _refuse(min(holders, key=np.sum), f"mixes units ({', '.join(units)}). Use one throughout.")
    if units == ["%"]:
        bare = shapes.where([form and not form.unit for form in forms])
        bare[bare] = [bool(re.search("[1-9]", cell)) for cell in shapes.cells[bare]]
        _refuse(bare, "has no % sign, though other rows have one. Use one unit throughout.")


def _convert(shapes: Shapes, decimal: str) -> Floats:
    mark, thousands = _MARKS[decimal]
    values = np.full(len(shapes.cells), np.nan)
    for shape, positions in shapes.groups():
        if form := numeral(shape):
            text = "\0".join([cell[form.digits] for cell in shapes.cells[positions]])
            text = text.replace(thousands, "").replace(" ", "").replace("'", "").replace(mark, ".")
            sizes = np.fromiter(map(float, text.split("\0")), float)
            values[positions] = -sizes if form.negative else sizes
    return values


def _slips(values: Floats) -> Mask:
    """The values that are hundreds of times a neighbour."""
    known = np.flatnonzero(np.isfinite(values) & (values > 0))
    steps = np.diff(np.log(values[known]))
    slips = np.zeros(len(values), dtype=bool)
    slips[known[1:][steps > _SLIP]] = slips[known[:-1][steps < -_SLIP]] = True
    return slips


def _settle_decimal(
    readings: dict[str, Floats], shapes: Shapes, neighbours: Sequence[str], separator: str
) -> tuple[str, list[str]]:
    """Choose between 1,234 as a thousand and as one and a bit."""
    if len(readings) == 1:
        (only,) = readings
        return only, ["decimal comma"] if only == "comma" else []
    differing = (readings["point"] != readings["comma"]) & ~np.isnan(readings["point"])
    if not differing.any():
        return "point", []
    below_one = re.search(r"(?<![\d.,' ]) *0([.,])\d", "\0".join(shapes.cells[differing]))
    smooth = [name for name, values in readings.items() if not _slips(values).any()]
    forms = [numeral(shape_of(plain(cell))) for cell in neighbours]
    shown = {name for form in forms if form and len(form.decimals) == 1 for name in form.decimals}
    if below_one:
        chosen = "point" if below_one[1] == "." else "comma"
    elif len(smooth) == 1:
        chosen = smooth[0]
    elif len(shown) == 1:
        chosen = shown.pop()
    elif smooth:  # both readings give the same returns, so custom may decide
        has_comma = "," in shapes.cells[differing.argmax()]
        chosen = "comma" if has_comma and separator == ";" else "point"
    else:
        raise CellError(
            differing.argmax(),
            "has either a decimal mark or a thousands mark. "
            "Give --decimal point or --decimal comma.",
        )
    example = int(differing.argmax())
    return chosen, [f"{shapes.cells[example].strip()} taken as {readings[chosen][example]:g}"]


def persistence(values: Floats) -> float:
    """How often the next value stays on the same side of the median; NaN for a short series."""
    middle = np.median(values) if len(values) else 0
    above = values[values != middle] > middle
    return float(np.mean(above[1:] == above[:-1])) if len(above) >= 50 else np.nan
