"""The limits on a published file, checked before the slow work of reading its cells."""

import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

from mcrep.errors import InputError

MOST_ROWS, MOST_COLUMNS = 200_000, 200
MOST_BYTES, LONGEST_LINE = 50_000_000, 20_000
TOO_LONG = f"it has over {MOST_ROWS:,} rows; split the table and its spec."
TOO_WIDE = f"over {MOST_COLUMNS} columns; give each figure a row of its own."
_FAR_CELL = re.compile(rb'<c r="(?:G[S-Z]|[H-Z][A-Z]|[A-Z]{3})\d+"[^>/]{0,100}>')  # past the 200th


def check_size(path: Path) -> None:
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
        raise InputError(TOO_LONG)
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
                raise InputError(TOO_LONG)
            if _FAR_CELL.search(xml):
                raise InputError(f"it has {TOO_WIDE}")
