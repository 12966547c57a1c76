"""A published table that someone typed from a PDF, in the words of its spec."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from mcrep.data.published import (
    NEVER_NEGATIVE,
    NUMBER,
    TypedRow,
    as_decimal,
    decimal_forms,
    has_decimal_commas,
    read_rows,
)
from mcrep.errors import InputError, shorten
from mcrep.statistics.spellings import SPELLINGS, fold

_FIGURE = ("parameter", "statistic", "value")
_OUR_COLUMNS = ("mcse", "n", "published", "z", "verdict", "compared_with")


def read_typed(path: Path, spec: Any) -> list[TypedRow]:
    """`spec` is the spec's plain data, whose spelling of each name is taken."""
    from mcrep.spec.matching import comparable  # it needs numpy, which `mcrep list` does not

    words = _Vocabulary(spec)
    header, body = _split(path, read_rows(path), words)
    columns = _key_columns(header, words)
    where = [header.index(name) for name in _FIGURE]
    comma = has_decimal_commas([cells[where[2]] for _, cells in body])
    exact = "mcse" in header  # one of ours, which drops the zeros that end a number
    rows: dict[object, TypedRow] = {}
    for line, cells in body:
        parameter, statistic, text = (cells[i] for i in where)
        if (value := as_decimal(text, comma, exact)) is None:
            raise InputError(
                f"{path}, line {line}: the value {shorten(text)} is not a number; "
                "correct it, or leave it empty if the paper's is unreadable."
            )
        keys = {name: words.key(cells[i]) for name, i in columns.items()}
        row = TypedRow(line, keys, words.spell(parameter), words.statistic(statistic), value)
        if not parameter or not statistic:
            raise InputError(f"{path}, line {line}: the parameter or statistic is empty; add it.")
        if text[:1] in ("(", "[") and row.statistic not in NEVER_NEGATIVE:
            raise InputError(
                f"{path}, line {line}: the brackets of {shorten(text)} may mean a minus sign; "
                "type the number without them."
            )
        first = rows.setdefault(
            (*map(comparable, keys.values()), row.parameter, row.statistic), row
        )
        if first is not row:
            raise InputError(
                f"{path}, line {line}: line {first.line} also gives the {row.statistic} of "
                f"{row.parameter} for these keys; correct one, or add a column that differs."
            )
    return list(rows.values())


def _split(
    path: Path, lines: Sequence[tuple[int, list[str]]], words: "_Vocabulary"
) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The header, and the rows under it. Titles above and footnotes below are passed over."""
    start = next((i for i, (_, c) in enumerate(lines) if {*_FIGURE} <= {*map(fold, c)}), None)
    if start is None:
        raise InputError(
            f"{path}: found no row that names the columns parameter, statistic and value, with "
            "figures under it; add one, with the grid's keys before those three."
        )
    number, names = lines[start]
    header = [fold(c) if fold(c) in (*_FIGURE, "model") else words.spell(c) for c in names]
    while not header[-1]:
        header.pop()
    last = max(header.index(name) for name in _FIGURE)
    for name in header[: last + 1]:
        if name and (header if name in _FIGURE else header[: last + 1]).count(name) > 1:
            raise InputError(f"{path}, line {number}: two columns are {shorten(name)}; keep one.")
    for line, cells in lines[:start]:
        if len(cells) > last and all(cells[header.index(name)] for name in _FIGURE):
            named = words.statistic(cells[header.index("statistic")]) in words.statistics
            if named and NUMBER.fullmatch(cells[header.index("value")]):
                raise InputError(
                    f"{path}, line {line}: a figure is above the header; move it down."
                )
    body = [(n, cells) for n, cells in lines[start + 1 :] if cells != names]
    body = [(n, cells) for n, cells in body if "".join(cells).strip("-:= ")]
    while body and not (len(body[-1][1]) >= last and body[-1][1][header.index("statistic")]):
        if NUMBER.fullmatch(next(filter(None, reversed(body[-1][1])))):
            break  # a row that lacks a cell, and no footnote
        body.pop()
    if not body:
        raise InputError(f"{path}: there is no figure under the header; add one a row.")
    for line, cells in body:
        if len(cells) <= last or any(cells[len(header) :]):
            raise InputError(
                f"{path}, line {line}: the row has {len(cells)} cells and the header "
                f"{len(header)}; correct it. With decimal commas, put semicolons between cells."
            )
        cells += [""] * (len(header) - len(cells))
    return header, body


def _key_columns(header: list[str], words: "_Vocabulary") -> dict[str, int]:
    """Those before the value, and later ones that the spec knows; the rest are remarks."""
    last = max(header.index(name) for name in _FIGURE)
    return {
        name.removeprefix("grid_") if name.removeprefix("grid_") in words.keys else name: i
        for i, name in enumerate(header)
        if name and name not in _FIGURE
        if i < last or (name in words.keys and name not in _OUR_COLUMNS)
    }


class _Vocabulary:
    """The names and numbers that a spec uses."""

    def __init__(self, spec: Any) -> None:
        found = list(_atoms({key: spec.get(key) for key in ("grid", "dgp", "data", "fit")}))
        layout = spec.get("table") or {}
        found += _atoms([layout.get("show"), "std_error", "true_value", "frac_rej", "p_value"])
        self._numbers = {float(f"{atom:.12g}") for atom in found if type(atom) in (int, float)}
        shown = [*_atoms(list((layout.get("show") or {}).values()))]
        self.statistics = {*shown, "bias", "mean", "estimate", *NEVER_NEGATIVE}
        self._exact = {atom for atom in found if isinstance(atom, str)}
        grids = [spec.get("grid"), *_under("grid", spec.get("dgp"))]
        self.keys = {n.strip() for grid in grids for key in grid or () for n in key.split(",")}
        self._exact |= self.keys
        self._folded = {fold(word): word for word in sorted(self._exact)}
        self._folded |= {fold(word): word for word in sorted(self.keys)}
        for name, label in (layout.get("labels") or {}).items():
            self._folded.setdefault(fold(str(label)), name)
        self.keys |= {"model", "dgp", "series"}

    def spell(self, word: str) -> str:
        if word in self._exact:
            return word
        return self._folded.get(fold(word), word.lower() if word.isascii() else fold(word))

    def statistic(self, word: str) -> str:
        folded = fold(word)
        if folded in self._folded:
            return self.spell(word)
        return SPELLINGS.get(folded, word.lower() if "_" in word else folded)

    def key(self, text: str) -> Any:
        """1,000 is a thousand or one, as the grid has it."""
        if not (parts := NUMBER.fullmatch(text)) or parts[4]:
            return self.spell(text)
        sign, digits, exponent, _ = parts.groups("")
        numbers = [float(sign + reading + exponent) for reading in decimal_forms(digits, False)]
        return next((n for n in numbers if n in self._numbers), numbers[0] if numbers else text)


def _atoms(data: Any) -> Iterator[Any]:
    if isinstance(data, dict):
        data = [*data, *data.values()]
    if isinstance(data, list):
        yield from chain.from_iterable(map(_atoms, data))
    else:
        yield data


def _under(key: str, data: Any) -> Iterator[Any]:
    """The entries of this name, in a block or in its labelled blocks."""
    blocks = [data, *data.values()] if isinstance(data, dict) else []
    return (block[key] for block in blocks if isinstance(block, dict) and key in block)
