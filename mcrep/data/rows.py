"""From the bytes of a text file or workbook to numbered rows of cells."""

import codecs
import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice, pairwise
from pathlib import Path
from typing import Any

from mcrep.data.fields import Content, content
from mcrep.data.numerals import Typed
from mcrep.data.words import MONTHS, role, tokens
from mcrep.errors import InputError, unknown

MAX_ROWS = 2_000_000
MAX_BYTES = 500_000_000
SAMPLE_ROWS = 400

Row = tuple[int, list[str]]  # the number that an editor shows, and the cells

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1254", "cp932", "gb18030", "cp950", "cp949")
_CODE_PAGES_OF_OLD = ("mac_roman", "cp850", "cp866", "koi8_r")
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
    lines = io.TextIOWrapper(io.BytesIO(data), encoding=_encoding(data), errors="replace")
    head = list(islice(lines, SAMPLE_ROWS))
    if re.match(r'\s*(<!doctype|<html|<table|<\?xml|\[?\s*\{\s*")', "".join(head[:5]), re.I):
        raise InputError("it holds HTML, XML or JSON. Export the prices as CSV or xlsx.")
    separator = _separator(head)
    return _sheet(_split(chain(head, lines), separator), separator)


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


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:32_768]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    if even or odd:
        raise InputError("it is neither text nor an xlsx workbook. Export the prices as CSV.")
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return max(
            _CODE_PAGES + _CODE_PAGES_OF_OLD,
            key=lambda page: _known_words(head.decode(page, "replace")),
        )
    return "utf-8"


def _known_words(text: str) -> int:
    """A code page is right if it turns the bytes into words that we know."""
    words = {word for word in re.findall(r"[^\x00-@\[-`{-\x7f]+", text) if not word.isascii()}
    whole = [word for word in words if word.isalpha() and len(word) > 1]
    return sum(role(word) is not None or "".join(tokens(word)) in MONTHS for word in whole)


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
    if first and re.fullmatch(r"[^,]*,\S[^,]*", lines[first - 1]):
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
        for number, values in enumerate(page.iter_rows(values_only=True), 1):
            yield number, [_cell_text(value) for value in values]
    except Exception:
        raise InputError(f"sheet '{page.title}' is damaged. Save the workbook again.") from None


def _cell_text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Typed(value)
    return "" if value is None else str(value)
