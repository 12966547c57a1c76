"""From the bytes of a text file or workbook to numbered rows of cells."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, islice, pairwise
from pathlib import Path
from typing import Any

from mcrep.data.cells.content import Content, content, filled_width
from mcrep.data.cells.numerals import Typed
from mcrep.data.cells.words import Role, role
from mcrep.data.tables.encodings import encoding_of
from mcrep.errors import InputError, unknown

MAX_ROWS = 2_000_000
MAX_BYTES = 500_000_000
SAMPLE_ROWS = 400

Row = tuple[int, list[str]]  # the number that an editor shows, and the cells

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook. Save it as xlsx or CSV",
    b"\x1f\x8b": "compressed. Unpack it first",
    b"%PDF": "a PDF document. Export the prices as CSV or xlsx",
}


@dataclass(frozen=True)
class Sheet:
    sample: list[Row]  # the first rows that are not blank
    rest: Iterator[Row]
    separator: str  # empty for a workbook
    name: str | None = None
    split_anew: list[int] = field(default_factory=list)  # grows as `rest` is read


def too_many_rows() -> InputError:
    return InputError(f"it has over {MAX_ROWS:,} rows, the most that is read. Use a part of it.")


def open_sheet(path: Path, sheet: str | None) -> Sheet:
    data = _read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _open_workbook(data, sheet)
    if sheet is not None:
        raise InputError("it is not a workbook, so it has no sheets. Leave out --sheet.")
    for signature, what in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise InputError(f"it is {what}.")
    if (data.count(b"\n") or data.count(b"\r")) > MAX_ROWS + SAMPLE_ROWS:
        raise too_many_rows()
    lines = io.TextIOWrapper(io.BytesIO(data), encoding=encoding_of(data), errors="replace")
    head = list(islice(lines, SAMPLE_ROWS))
    if re.match(r'\s*(<!doctype|<html|<table|<\?xml|\[?\s*\{\s*")', "".join(head[:5]), re.I):
        raise InputError("it holds HTML, XML or JSON. Export the prices as CSV or xlsx.")
    separator = _separator(head)
    found = _in_one_form(_sheet(_split(chain(head, lines), separator), separator))
    return _with_header_aligned(found, head) if separator in "\t " else found


def _with_header_aligned(sheet: Sheet, lines: list[str]) -> Sheet:
    """Split a header that mixes tabs and spaces in the way that gives each column a name."""
    widths = [filled_width(cells) * _holds_data(cells) for _, cells in sheet.sample]
    width = max(filter(None, widths), key=widths.count, default=0)
    at = widths.index(width) - 1 if width else -1
    if at < 0 or widths[at] or sheet.sample[at][0] > len(lines):
        return sheet
    number, cells = sheet.sample[at]
    line, count = lines[number - 1].strip(), filled_width(cells)
    lacks_row_names = count == width - 1 and role(cells[0].partition(" ")[0]) is not Role.DATE
    if count == width or lacks_row_names or not {"\t", " "} <= set(line) or '"' in line:
        return sheet
    by_tabs, by_gaps = re.split(r"\s*\t\s*", line), re.split(r"\s*\t\s*|\s{2,}", line)
    # A single space parts two names only if each word is a name: not so in "Adj Close".
    by_words = [
        word
        for name in by_gaps
        for word in (name.split() if all(map(role, name.split())) else [name])
    ]
    for names in (by_tabs, by_gaps, by_words):
        if len(names) == width and cells[0]:
            sample = [*sheet.sample[:at], (number, names), *sheet.sample[at + 1 :]]
            return replace(sheet, sample=sample)
    if sheet.separator == " " and count > max(widths):
        raise InputError(
            f"its header, in row {number}, mixes tabs and spaces, so it is not clear where its "
            f"{width} names end. Put one tab between each two."
        )
    return sheet


def _in_one_form(sheet: Sheet) -> Sheet:
    """Split anew the rows that were typed or pasted in with another separator."""
    forms = Counter(tuple(map(content, cells)) for _, cells in sheet.sample[::8] if cells[1:])
    usual = max(forms, key=forms.__getitem__, default=(Content.TEXT,))
    if not {Content.NUMBER, Content.DATE} & set(usual):
        return sheet
    mended: list[int] = []

    def mend(row: Row, form: tuple[Content, ...] = usual) -> Row:
        if len(row[1]) < len(form) and Content.TEXT in map(content, row[1]):
            for separator in (r"\t|\s{2,}", ";", r"\|", ",", r"\s+"):
                cells = re.split(separator, sheet.separator.join(row[1]).strip())
                fits = (
                    content(c) in (held, Content.GAP) for c, held in zip(cells, form, strict=True)
                )
                if len(cells) == len(form) and all(fits) and _holds_data(cells) == (form is usual):
                    mended.append(row[0])
                    return row[0], cells
        return row

    sample = [*map(mend, sheet.sample)]
    if mended and (first := [number for number, _ in sample].index(mended[0])):
        sample[first - 1] = mend(sample[first - 1], (Content.TEXT,) * len(usual))  # their header
    return Sheet(sample, map(mend, sheet.rest), sheet.separator, None, mended)


def _sheet(rows: Iterator[Row], separator: str, name: str | None = None) -> Sheet:
    filled = (row for row in rows if "".join(row[1]).strip())
    return Sheet(list(islice(filled, SAMPLE_ROWS)), rows, separator, name)


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = b"" if (huge := path.stat().st_size > MAX_BYTES) else file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"it cannot be opened ({cause}). Check the path.") from None
    if huge or len(data) > MAX_BYTES:
        raise InputError(f"it is larger than {MAX_BYTES // 10**6} MB. Keep fewer columns or rows.")
    return data


def _split(lines: Iterable[str], separator: str) -> Iterator[Row]:
    lines = (line.replace("\0", "\ufffd").rstrip("\x1a") for line in lines)
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = 0
    try:
        for cells in reader:
            if reader.line_num > number + 1 and _swallowed_rows(cells, separator):
                raise csv.Error
            yield number + 1, cells
            number = reader.line_num
    except csv.Error:
        raise InputError(
            f"row {number + 1} opens a quotation mark that it does not close, or is far too long. "
            "Correct the row."
        ) from None


def _swallowed_rows(cells: list[str], separator: str) -> bool:
    later_lines = (line for cell in cells for line in cell.split("\n")[1:])
    return any(_holds_data(line.split(separator)) for line in later_lines)


def _holds_data(cells: list[str]) -> bool:
    return any(content(cell) in (Content.NUMBER, Content.DATE) for cell in cells[:20])


def _separator(lines: list[str]) -> str:
    if lines and (declared := re.match(r'"?sep=([^"\n])', lines[0], re.IGNORECASE)):
        return declared[1]
    lines = [line[:2000].strip("\n") for line in lines if line.strip()]
    if _is_one_column(lines):
        return "\t"
    scores = {}
    # A comma or space may stand inside a number or date, so they come last.
    for separator in "\t;|, ":
        rows = (next(csv.reader([line], delimiter=separator)) for line in lines)
        scores[separator] = sum(len(cells) > 1 and _holds_data(cells) for cells in rows)
    enough = max(scores.values()) / 2
    return next(separator for separator, score in scores.items() if score >= enough)


def _is_one_column(lines: list[str]) -> bool:
    """Whether lines such as `1,25` are single numbers and not two fields."""
    numeric = [content(line) is Content.NUMBER for line in lines]
    if sum(numeric) <= len(lines) / 2 - 1 or not any(numeric):
        return False
    first = numeric.index(True)
    if first and re.fullmatch(r"[^,]*(,[^,\s][^,]*)+", lines[first - 1]):
        return False
    leads = [re.match(r"(\d+)[, ]", line) for line in lines[first:]]
    keys = [int(lead[1]) for lead in leads if lead]
    if len(keys) < max(3, sum(numeric)):
        return True
    steps = {later - earlier for earlier, later in pairwise(keys)}
    is_index = steps == {1} or (min(keys) > 9999 and (min(steps) > 0 or max(steps) < 0))
    return not is_index


def _open_workbook(data: bytes, wanted: str | None) -> Sheet:
    from openpyxl import load_workbook  # slow to import, and most files are text

    try:
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(
            "it is an archive or a damaged workbook. Unpack it, or save it again as xlsx or CSV."
        ) from None
    pages = {page.title: page for page in book.worksheets}
    if not pages:
        raise InputError(
            "it has no sheet that can be read, as when it is saved as Strict Open XML. "
            "Save it as an ordinary Excel workbook (xlsx) or as CSV."
        )
    if wanted is not None:
        if wanted not in pages:
            raise InputError(f"--sheet: {unknown('sheet', wanted, pages)}")
        pages = {wanted: pages[wanted]}
    sheets = [_sheet(_page_rows(page), "", name) for name, page in pages.items()]
    sizes = [sum(_holds_data(cells) for _, cells in sheet.sample) for sheet in sheets]
    # A sheet of notes may hold a few numbers too.
    full = [s for s, size in zip(sheets, sizes, strict=True) if size >= min(10, max(sizes))]
    if len(full) != 1:
        names = ", ".join(str(sheet.name) for sheet in full)
        raise InputError(f"it is not clear which sheet to read ({names}). Name one with --sheet.")
    return full[0]


def _page_rows(page: Any) -> Iterator[Row]:
    page.reset_dimensions()  # some programs record a wrong size
    try:
        rows = enumerate(page.iter_rows(values_only=True), 1)
        while True:  # in batches, so that warnings are not silenced while the caller runs
            with warnings.catch_warnings(action="ignore"):
                batch = list(islice(rows, SAMPLE_ROWS))
            if not batch:
                return
            yield from ((number, [_cell_text(v) for v in values]) for number, values in batch)
    except Exception:
        raise InputError(f"sheet '{page.title}' is damaged. Save the workbook again.") from None


def _cell_text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Typed(value)
    return "" if value is None else str(value)
