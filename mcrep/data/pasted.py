"""A table as it is printed, in any format, as lines of words and numbers."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import NamedTuple

from mcrep.data.published import as_decimal, has_decimal_commas, read_rows, read_text
from mcrep.errors import InputError

MOST_CHARACTERS = 1_000_000
_Cells = tuple[int, list[str]]  # with the number of their line

_BORDER = re.compile(r"[\t|\u2502\u2503\u2551\u2506\u250a]")
_RULE = re.compile(r"[-\s=+:|_~*,;\u2014\u2500-\u257f]*")
_GAP = re.compile(
    r"[(\[]?(-{1,3}|\u2014|\u2015|\.{1,3}|\u2026|\u00b7|\?|n[./]?a\.?|nan)[)\]]?", re.I
)
_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]{0,200}\}){0,200}\}){0,2000}\}"
_OPTION = r"(?:\[[^\]]{0,40}\]|\([lr]{1,2}\))?"
_ROW_END = re.compile(
    rf"\\\\\*?(?:\[[-\d.]+\w\w\])?|\\tabularnewline|\\(?:end|caption)\b(?:\{{[a-z*]+\}})?"
    rf"|\\begin\{{[a-z*]+\}}{_OPTION}(?:{_GROUP})*"
)
_LAYOUT = re.compile(
    rf"\\(?:multicolumn|multirow)\*?{_OPTION}\s*{_GROUP}\s*(?:\*|{_GROUP})"
    rf"|\\(?:c(?:mid)?(?:rule|line)|[hv]?phantom|[hv]space\*?|label|tnote|sym|textsuperscript|noalign"
    rf"|rowcolor|cellcolor){_OPTION}{_OPTION}\s*{_GROUP}"
    rf"|\\(?:(?:top|mid|bottom)rule|hline|addlinespace|centering){_OPTION}"
)
_TIDYING = [
    (re.compile(pattern), instead)
    for pattern, instead in [
        (r"</?[a-z]{1,6} ?/?>|[${}`]|\b_+|_+\b", ""),
        (r"(?<=\d) ?[\u00d7x] ?10\^?(?=[-+]\d)", "e"),
        (r"(?<=\d) ?\^[a-z*\u2217\u2020\u2021,]+|\u2217|(?<![\d*])\*+", ""),  # notes
        (r"(?<![\w-])--(?=\.?\d)|^- (?=[\d.,*]+$)", "-"),
        (r"(?<=\d) +(?=%|\*|[)\]]|000$)|(?<=[(\[]) +", ""),
        (r"(?<=[\d*])(?=[(\[]-?[\d.,*]+%?[)\]])", " "),
    ]
]


class Token(NamedTuple):
    text: str
    line: int
    cell: int  # the same for the tokens of one cell
    value: str | None  # with a decimal point; empty for a missing figure, and None for a word

    @property
    def bracketed(self) -> bool:
        return self.value is not None and self.text[:1] in ("(", "[")


def read_pasted(path: Path) -> list[list[Token]]:
    """Rules and blank lines are left out."""
    text = read_text(path)
    rows = read_rows(path) if text is None else []
    if len(text or "") + sum(len(",".join(cells)) for _, cells in rows) > MOST_CHARACTERS:
        raise InputError(
            f"{path}: it has over {MOST_CHARACTERS:,} characters; split the table and its spec, or "
            "give each figure a row, under the columns parameter, statistic and value."
        )
    if text is not None:
        rows = list(_of_latex(text) if "&" in text and "\\\\" in text else _of_text(text))
    rows = [(n, [*map(_tidied, cells)]) for n, cells in rows if not _RULE.fullmatch("".join(cells))]
    numbers = [word for _, cells in rows for word in " ".join(cells).split() if _is_number(word)]
    comma, numbering = has_decimal_commas(numbers), count()
    lines = [
        [token for cell in parts for token in _tokens(cell, n, next(numbering), comma, delimited)]
        for n, cells in _with_gaps(rows)
        for delimited in [len(cells) > 1]
        for parts in [cells if delimited else re.split(r"\s{2,}", cells[0])]
    ]
    lines = list(filter(None, lines))
    figures = [line for line in lines if line[-1].value]
    # Some PDF readers give each cell a line of its own.
    if len(figures) > 3 and 2 * sum(len(line) == 1 for line in figures) > len(figures) + 1:
        return [[token for line in lines for token in line]]
    return lines


def _of_latex(text: str) -> Iterator[_Cells]:
    text = re.sub(r"(?<!\\)%.*", "", text)
    start, line = 0, 1
    for end in _ROW_END.finditer(text + "\\\\"):
        row = _LAYOUT.sub(lambda found: "\n" * found[0].count("\n"), text[start : end.start()])
        first = line + row[: len(row) - len(row.lstrip())].count("\n")
        caption = "Table " * text.endswith("\\caption", 0, start)
        yield first, re.split(r"(?<!\\)&", caption + " ".join(row.split()))
        start, line = end.end(), line + text.count("\n", start, end.end())


def _of_text(text: str) -> Iterator[_Cells]:
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    sample = [line[:2000] for _, line in lines[:300]]

    def figures(separator: str) -> int:
        cells = (cell for line in sample for cell in _split(line, separator))
        return sum(map(_is_number, (cell.partition("(")[0].strip() or cell for cell in cells)))

    separator = max(" ;,", key=figures)
    for number, line in lines:
        cells = [line] if separator == " " else _split(line, separator)
        yield number, [part.strip('" ') for cell in cells for part in _BORDER.split(cell)]


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return _BORDER.sub(" ", line).replace('"', "").split()
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:  # too long to be one cell
        return line.split(separator)


@lru_cache(maxsize=4096)
def _is_number(word: str) -> bool:
    return bool(as_decimal(word, False, False))


@lru_cache(maxsize=4096)
def _tidied(cell: str) -> str:
    from mcrep.data.cells.shapes import plain  # it needs numpy, which `mcrep list` does not

    if "\\" in cell:
        from pylatexenc.latex2text import LatexNodes2Text

        escaped = re.sub(r"(?<!\\)%", r"\\%", cell.replace("\\textminus", "-"))
        cell = LatexNodes2Text().latex_to_text(re.sub("[$]", "", escaped[:2000]))
    cell = plain(cell).strip().removeprefix("'")
    for pattern, instead in _TIDYING:
        cell = pattern.sub(instead, cell)
    return cell


def _with_gaps(rows: Sequence[_Cells]) -> Iterator[_Cells]:
    """An empty cell is a missing figure if it follows a label, in a column of figures."""
    numeric = [[bool(cell) and _is_number(cell.split()[0]) for cell in cells] for _, cells in rows]
    body = [flags for flags in numeric if any(flags)]
    usual = Counter((len(flags), i) for flags in body for i, flag in enumerate(flags) if flag)
    alike = Counter(map(len, body))
    for (number, cells), flags in zip(rows, numeric, strict=True):
        first, size = next((i for i, cell in enumerate(cells) if cell), 0), len(cells)
        first = first if any(flags) else size
        gap = [i > first and 2 * usual[size, i] > alike[size] for i in range(size)]
        yield number, [cell or "-" * missing for cell, missing in zip(cells, gap, strict=True)]


def _tokens(cell: str, line: int, number: int, comma: bool, delimited: bool) -> Iterator[Token]:
    words, worded = cell.split(), False
    for before, word in zip(["", *words], words, strict=False):
        value = "" if _GAP.fullmatch(word) else as_decimal(word, comma, False)
        # The numbers in "k = 0" and in a cell such as "BDS 10" belong to a label.
        if before.endswith("=") or (worded and delimited and "." not in (value or "")):
            value = None
        worded |= value is None
        yield Token(word, line, number, value)
