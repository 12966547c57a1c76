"""The rows of the table proper, without blank rows, repeated headers and footers."""

import re
from array import array
from collections import Counter
from dataclasses import dataclass
from itertools import chain, compress

import numpy as np
from numpy.typing import NDArray

from mcrep.data.cells.content import (
    Content,
    content,
    content_of_shape,
    filled_width,
    is_mistyped_number,
)
from mcrep.data.cells.shapes import Mask, Shapes
from mcrep.data.cells.words import role
from mcrep.data.tables import rows
from mcrep.data.tables.headers import Field, Layout
from mcrep.errors import InputError, shorten

_ANOTHER_TABLE = (
    f"If it heads a second table, keep only one, starting in the first {rows.SAMPLE_ROWS} rows; "
    "otherwise remove the row."
)


@dataclass(frozen=True)
class Body:
    numbers: NDArray[np.int64]  # of the rows, as an editor shows them
    cells: dict[int, list[str]]  # by the position of the column

    def only(self, keep: Mask) -> "Body":
        if keep.all():
            return self
        flags = keep.tolist()
        cells = {at: list(compress(column, flags)) for at, column in self.cells.items()}
        return Body(self.numbers[keep], cells)

    def error(self, at: int | np.integer, field: Field, problem: str) -> InputError:
        cell = self.cells[field.position][at].strip()
        place = f"row {self.numbers[at]}, column {shorten(field.name)}"
        return InputError(f"{place}: {shorten(cell)} {problem}")


def collect(sheet: rows.Sheet, layout: Layout, fields: list[Field], value: Field) -> Body:
    """Keep the cells of `fields` alone, since a wide file would not fit in memory."""
    positions = sorted({field.position for field in fields})
    width = len(layout.fields)
    usual_length = Counter(len(cells) for _, cells in layout.body).most_common(1)[0][0]
    numbers = array("q")
    kept: list[str] = []
    for number, cells in chain(layout.body, sheet.rest):
        if len(cells) != width:
            if sheet.separator:
                try:
                    _check_length(number, cells, width, usual_length, value, sheet.separator)
                except InputError:
                    above = kept[-len(positions) :][positions.index(value.position) :]
                    if not above or content(above[0]) is not Content.TEXT:
                        raise
                    raise InputError(
                        f"row {numbers[-1]} heads a second table, with other columns. "
                        "Keep one table in the file."
                    ) from None
            cells = cells + [""] * (width - len(cells))
        numbers.append(number)
        kept += [cells[position] for position in positions]
        if number > rows.MAX_ROWS + rows.SAMPLE_ROWS:
            raise rows.too_many_rows()
    columns = {at: kept[offset :: len(positions)] for offset, at in enumerate(positions)}
    return Body(np.array(numbers), columns)


def _check_length(
    number: int, cells: list[str], width: int, usual_length: int, value: Field, separator: str
) -> None:
    if len(cells) > width:
        extra = cells[width : filled_width(cells)]
        is_data = bool(extra) and content(cells[value.position]) is Content.NUMBER
        if is_data and any(content(cell) is Content.NUMBER for cell in extra):
            remedy = f"and put quotation marks around numbers that hold {separator!r}"
            if separator == "\t":
                remedy = "with a tab, not spaces, between each two names"
            raise InputError(
                f"row {number} has {width + len(extra)} fields where {width} are expected. "
                f"Name every column, {remedy}."
            )
    elif value.position < len(cells) < usual_length:
        may_be_cut = separator == " " or len(cells) == value.position + 1
        is_data = content(cells[0]) is not Content.TEXT
        if may_be_cut and is_data and content(cells[value.position]) is Content.NUMBER:
            raise InputError(
                f"row {number} has {len(cells)} fields where {usual_length} are expected, "
                "so it may be cut short. Complete the row, or remove it."
            )


def data_rows(
    body: Body, layout: Layout, key: Field, value: Field, any_date: bool
) -> tuple[Body, list[str]]:
    """`key` is the column that every row of data fills: the date, a counter or the value."""
    shapes = Shapes.of(body.cells[key.position])
    wanted = (key.content, Content.GAP) if key is value else (key.content,)
    is_data = shapes.where([content_of_shape(shape) in wanted for shape in shapes.distinct])
    if key is value:
        is_data &= shapes.where([shape.strip() for shape in shapes.distinct])
        is_data &= ~_totals(body, layout.fields[0])
    elif key.content is Content.NUMBER:
        is_data &= ~_second_table(shapes, is_data)
    elif any_date:
        is_data |= shapes.where(
            [shape.count("0") > max(4, len(shape) / 3) for shape in shapes.distinct]
        )
    values = body.cells[value.position]
    headers = {(row[key.position], row[value.position]) for row in layout.header_rows}
    if key is not value and (end := _end_of_first_table(body, key, value, is_data, headers)):
        first = body.only(np.arange(len(values)) < end)
        first, notes = data_rows(first, layout, key, value, any_date)
        return first, [
            *notes,
            f"only the first table is read, which ends at row {first.numbers[-1]}",
        ]
    backwards = np.flatnonzero(is_data)[::-1]
    last = next((int(at) for at in backwards if content(values[at]) is not Content.GAP), -1)
    skipped = []
    for at in np.flatnonzero(~is_data).tolist():
        label, cell = (body.cells[field.position][at].strip() for field in (key, value))
        if _is_data_in_another_form(start := body.cells[0][at]):
            raise InputError(
                f"row {body.numbers[at]}: {shorten(start)} looks like data, but its separator or "
                f"form is not that of the table found in the first {rows.SAMPLE_ROWS} rows. "
                "Write all rows in one way, with little text above them."
            )
        if not label and not cell:
            continue
        if key is value:
            in_table = at < last or is_mistyped_number(cell)
            if in_table and (label, cell) not in headers and not cell.startswith("# "):
                problem = _ANOTHER_TABLE if role(cell) else "Correct it, or remove the row."
                raise body.error(at, value, f"is not a number. {problem}")
        elif (label, cell) not in headers and _is_stray(label, cell, at, last):
            what = "a date" if key.content is Content.DATE else "a date or a row number"
            remedy = "Correct it, or remove the row."
            if content(cell) is not Content.NUMBER and not any(map(str.isdigit, label[:1])):
                remedy = _ANOTHER_TABLE
            raise body.error(at, key, f"is not {what}. {remedy}")
        skipped.append(body.numbers[at])
    notes = [f"row {skipped[0]} skipped as text"] if len(skipped) == 1 else []
    if len(skipped) > 1:
        notes = [f"{len(skipped):,} rows skipped as text, the first being row {skipped[0]}"]
    return body.only(is_data), notes


def _end_of_first_table(
    body: Body, key: Field, value: Field, is_data: Mask, headers: set[tuple[str, str]]
) -> int | None:
    """The first heading within the rows, if the same dates come again below it."""
    keys, values = body.cells[key.position], body.cells[value.position]
    for at in np.flatnonzero(~is_data).tolist():
        held = (content(keys[at]), content(values[at]))
        is_heading = Content.TEXT in held and held[1] is not Content.NUMBER
        is_remark = keys[at].startswith("# ") or (keys[at].strip(), values[at].strip()) in headers
        if is_heading and not is_remark:
            earlier = set(compress(keys[:at], is_data[:at]))
            again = [cell in earlier for cell in compress(keys[at:], is_data[at:])]
            return at if sum(again) > len(again) / 2 else None
    return None


def _is_data_in_another_form(cell: str) -> bool:
    digits = sum(map(str.isdigit, cell))
    is_long = digits >= 10 and digits > len("".join(cell.split())) / 2
    has_value = re.search(r"[\s,;|]\S*\d[.,]\d|^\d.*[\s,;|]\d+$", cell) is not None
    return is_long and has_value and content(cell) is Content.TEXT


def _totals(body: Body, first: Field) -> Mask:
    """The rows at the foot that begin with a word such as "Total" in place of a number."""
    totals = np.zeros(len(body.numbers), dtype=bool)
    if first.content is Content.NUMBER:
        for at in reversed(range(len(totals))):
            held = content(body.cells[first.position][at])
            if held is Content.NUMBER:
                break
            totals[at] = held is Content.TEXT
    return totals


def _second_table(keys: Shapes, is_data: Mask) -> Mask:
    """Yearly figures that follow the monthly or daily ones under a heading of their own."""
    digits = np.array([shape.count("0") for shape in keys.distinct])[keys.codes]
    later = is_data & (np.cumsum(~is_data) > 0) & (digits == 4) & (digits[0] >= 6)
    return np.asarray(np.cumsum(later) > 0)


def _is_stray(label: str, cell: str, at: int, last: int) -> bool:
    """Whether a row without a date seems to be data all the same."""
    if at < last:  # even a bare heading, since it may start another table
        return not label.startswith("# ") and not content(label) is content(cell) is Content.GAP
    is_mistyped = sum(map(str.isdigit, label)) > len(label) / 2
    return at == last + 1 and is_mistyped and content(cell) is Content.NUMBER
