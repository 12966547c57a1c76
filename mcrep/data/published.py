"""The rows and numbers of a published table that someone typed from a PDF."""

import re
import zipfile
import zlib
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from mcrep.errors import InputError

MOST_ROWS, MOST_COLUMNS = 200_000, 200
MOST_BYTES, LONGEST_LINE = 50_000_000, 20_000
_TOO_LONG = f"it has over {MOST_ROWS:,} rows; split the table and its spec."
_TOO_WIDE = f"over {MOST_COLUMNS} columns; give each figure a row of its own."
_FAR_CELL = re.compile(rb'<c r="(?:G[S-Z]|[H-Z][A-Z]|[A-Z]{3})\d+"[^>/]{0,100}>')  # past the 200th
NEVER_NEGATIVE = ("se", "rmse", "mse", "variance", "model_se", "mean_se", "std_error", "p_value")
_GAPS = ("", "-", "--", "?", "na", "n/a", "nan")
# Papers put standard errors in brackets, and stars after what is significant.
NUMBER = re.compile(
    r"[(\[]?([-+]?) ?([\d.,' ]{0,40}\d[.,]?)([eE][-+]?\d{1,2})? ?(%?)\**[)\]]?[ *†‡]*"
)
_GROUPED = r"[1-9]\d{{0,2}}(?:[{0}' ]\d{{3}})+"


class TypedRow(NamedTuple):
    line: int
    keys: dict[str, Any]  # numbers are floats
    parameter: str
    statistic: str
    value: str  # with a decimal point, and the digits that were typed


def read_rows(path: Path) -> list[tuple[int, list[str]]]:
    """Those that are not blank, each with its number."""
    from mcrep.data.cells.shapes import plain  # these need numpy, which `mcrep list` does not
    from mcrep.data.tables.rows import open_sheet

    try:
        _check_size(path)
        sheet, lines = open_sheet(path, None), []
        for line, cells in islice(chain(sheet.sample, sheet.rest), MOST_ROWS + 1):
            if any(cells[MOST_COLUMNS:]):
                raise InputError(f"line {line} has {_TOO_WIDE}")
            lines.append((line, cells[:MOST_COLUMNS]))
        if len(lines) > MOST_ROWS:
            raise InputError(_TOO_LONG)
    except InputError as error:
        raise InputError(f"{path}: {str(error).replace('the prices', 'the table')}") from None
    # An apostrophe guards a label in a spreadsheet.
    return [
        (line, [plain(cell).strip().removeprefix("'") for cell in cells])
        for line, cells in lines
        if "".join(cells).strip()
    ]


def read_text(path: Path) -> str | None:
    """None for a workbook, and for a file whose fault `read_rows` will explain."""
    from mcrep.data.tables.encodings import encoding_of

    with suppress(OSError, ValueError):
        if path.is_file() and path.stat().st_size <= MOST_BYTES:
            data = path.read_bytes()
            if not data.startswith((b"PK\x03\x04", b"%PDF")):
                return re.sub("\r\n?|\f", "\n", data.decode(encoding_of(data), "replace"))
    return None


def is_long(path: Path) -> bool:
    """Whether each figure has a row of its own, as the header then says."""
    if (text := read_text(path)) is None:
        text = "\n".join(" ".join(cells) for _, cells in read_rows(path)) if path.is_file() else ""
    lines = (line.lower() for line in text[:1_000_000].split("\n"))
    rows = ({*re.findall(r"\w+", line)} for line in lines if "statistic" in line)
    # A sentence may have the three words too, but with small ones between them.
    return not text or any(
        {"parameter", "statistic", "value"} <= words and not {"the", "of"} <= words
        for words in rows
    )


def has_decimal_commas(values: Sequence[str]) -> bool:
    """It matters only for such as 1,234: are they thousands, by the look of the other values?"""
    plain = [text for text in values if not re.search(r"[1-9]\d{0,2}[.,]\d{3}(?!\d)", text)]
    commas, points = (sum(mark in text for text in plain or values) for mark in ",.")
    return commas > points


def as_decimal(text: str, comma: bool, exact: bool) -> str | None:
    """With a decimal point and the digits that were typed. Empty for a gap; None for text."""
    if text.lower() in _GAPS:
        return ""
    if exact and text.lstrip("-") == "inf":
        return ""
    if not (
        parts := NUMBER.fullmatch(text) or re.fullmatch(r"(-?)([\d.]+)(e[-+]?[0-2]?\d\d)()", text)
    ):
        return None
    sign, digits, exponent, percent = parts.groups("")
    if not (readings := decimal_forms(digits, comma)):
        return None
    typed = sign.strip("+") + readings[0] + exponent
    if percent:
        return f"{Decimal(typed).scaleb(-2):f}"
    short = exact and not exponent and len(typed.partition(".")[2]) < 6
    return f"{Decimal(typed):.6f}" if short else typed


def decimal_forms(digits: str, comma: bool) -> list[str]:
    """With a decimal point and no thousands mark, the likelier first."""
    found = []
    for mark, other in (",.", ".,") if comma else (".,", ",."):
        whole, _, fraction = digits.partition(mark)
        if re.fullmatch(rf"\d*|{_GROUPED.format(other)}", whole) and re.fullmatch(r"\d*", fraction):
            found.append((re.sub(r"\D", "", whole) or "0") + f".{fraction}" * bool(fraction))
    return found


def _check_size(path: Path) -> None:
    """Before the slow work of reading cells."""
    # The reader explains a file that is missing or damaged.
    with suppress(OSError, zipfile.BadZipFile, RuntimeError, zlib.error):
        _check_bytes(path.stat().st_size)
        if not path.is_file():  # a pipe can be read only once
            return
        if zipfile.is_zipfile(path):
            _check_workbook(path)
        else:
            _check_text(path.read_bytes())


def _check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"it holds over {MOST_BYTES // 10**6} MB; split the table and its spec.")


def _check_text(data: bytes) -> None:
    if max(data.count(b"\n"), data.count(b"\r")) > MOST_ROWS:
        raise InputError(_TOO_LONG)
    for number, line in enumerate(data.splitlines(), 1):
        if len(line) > LONGEST_LINE:
            raise InputError(
                f"line {number} has over {LONGEST_LINE:,} bytes; give each figure a row of its own."
            )


def _check_workbook(path: Path) -> None:
    with zipfile.ZipFile(path) as book:
        parts = [part for part in book.infolist() if part.filename.endswith(".xml")]
        _check_bytes(sum(part.file_size for part in parts))
        for xml in map(book.read, parts):
            if xml.count(b"</row>") > MOST_ROWS:
                raise InputError(_TOO_LONG)
            if _FAR_CELL.search(xml):
                raise InputError(f"it has {_TOO_WIDE}")
