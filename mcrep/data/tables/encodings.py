"""Which encoding a text file is in."""

import codecs
import re

from mcrep.data.cells.words import MONTHS, role, tokens
from mcrep.errors import InputError

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1254", "cp932", "gb18030", "cp950", "cp949")
_CODE_PAGES_OF_OLD = ("mac_roman", "cp850", "cp866", "koi8_r")


def encoding_of(data: bytes) -> str:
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
