"""Lines arranged in the panels, rows and columns that a spec asks for."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from mcrep import text
from mcrep.grouping import grouped
from mcrep.spec.form.blocks import Layout
from mcrep.spec.table_plan import PLACEHOLDER
from mcrep.statistics.one_sample import OF_ONE_SAMPLE
from mcrep.tables.lines import Line
from mcrep.text import BLANK, NAMED_BY_VALUE, Text, spelt

MARKS = {
    "differs": "\N{DAGGER}",
    "inconclusive": "~",
    "inconsistent": "\N{DOUBLE DAGGER}",
    "unreadable": "?",
}
_BRACKETS = {name: kind.brackets for name, kind in OF_ONE_SAMPLE.items() if any(kind.brackets)}
_Address = tuple[Any, ...]
# A table stands alone. The other two are laid one over the other, and so have the same rows.
View = Literal["table", "ours", "published"]


class Header(NamedTuple):
    stub: list[Text]  # over the row labels
    groups: list[tuple[Text, int]]  # over runs of columns, with their widths; may be empty
    columns: list[Text]


class Panel(NamedTuple):
    heading: Text
    header: Header
    rows: list[list[Text]]  # the labels, then the numbers


@dataclass(frozen=True)
class Table:
    title: Text
    panels: list[Panel]
    notes: list[Text]


def arrange(lines: Sequence[Line], layout: Layout, view: View = "table") -> list[Panel]:
    return _Arranger(lines, layout, view).panels()


class _Arranger:
    def __init__(self, lines: Sequence[Line], layout: Layout, view: View) -> None:
        self._lines, self._layout, self._view = lines, layout, view
        self._parameters = list(layout.show or dict.fromkeys(line.parameter for line in lines))
        self._parameter_placed = "parameter" in (*layout.panels, *layout.rows, *layout.columns)
        # On real data a standard error or a p-value goes with its figure, in brackets.
        self._one_sample = all(line.figure.of is None for line in lines)
        self._headings = {n.statistic: n.figure.of.heading for n in lines if n.figure.of}
        self._decimals: dict[str, int] = {}
        for cell in {line.cell for line in lines}:
            for key, value in cell.keys.items():
                places = len(repr(value).partition(".")[2]) if isinstance(value, float) else 0
                places = 99 if isinstance(value, float) and "e" in repr(value) else places
                self._decimals[key] = max(self._decimals.get(key, 0), places)

    def panels(self) -> list[Panel]:
        layout = self._layout
        return [
            self._panel(self._heading(layout.panels, address, layout.headings.panels), lines)
            for address, lines in self._split(self._lines, layout.panels).items()
        ]

    def _panel(self, heading: Text, lines: list[Line]) -> Panel:
        layout = self._layout
        keys = [key for key in layout.rows if any(_value(n, key) is not None for n in lines)]
        columns = list(self._by_column(lines))
        rows, above = [], None
        for address, members in self._split(lines, keys).items():
            labels = [self._label(key, value) for key, value in zip(keys, address, strict=True)]
            if "other" in keys[1:] and address[0] == above:
                labels[0] = BLANK
            above = address[0] if address else None
            for tier in self._tiers(members):
                by_column = self._by_column(tier)
                numbers = {column: self._numbers(found) for column, found in by_column.items()}
                rows.append(labels + [numbers.get(column, BLANK) for column in columns])
                labels = [BLANK] * len(labels)
                if layout.mcse and self._view == "table" and not self._one_sample:
                    errors = {column: self._error(found[0]) for column, found in by_column.items()}
                    rows.append(labels + [errors.get(column, BLANK) for column in columns])
        stub = [BLANK if key in NAMED_BY_VALUE else text.symbol(key) for key in keys]
        return Panel(heading, Header(stub, *self._over(columns)), rows)

    def _tiers(self, lines: list[Line]) -> list[list[Line]]:
        """Standard errors and p-values go in a row under their figures, as papers print them."""
        figures = [line for line in lines if line.statistic not in _BRACKETS]
        if self._view != "table" or len(figures) in (0, len(lines)):
            return [lines]
        return [figures, [line for line in lines if line.statistic in _BRACKETS]]

    def _over(self, columns: list[_Address]) -> tuple[list[tuple[Text, int]], list[Text]]:
        """The groups of columns, and the name of each column."""
        keys, template = self._layout.columns, self._layout.headings.columns
        addresses = [column[0] for column in columns]
        names = [self._column_name(parameter, statistic) for _, parameter, statistic in columns]
        if not any(name.plain for name in names):  # the keys alone tell the columns apart
            outer = 0 if template else len(keys[:-1])
            names = [self._heading(keys[outer:], at[outer:], template) for at in addresses]
            names = [name if name.plain else text.literal("Value") for name in names]
            keys, addresses = keys[:outer], [at[:outer] for at in addresses]
        runs = itertools.groupby(addresses) if keys else ()
        return [(self._heading(keys, at, template), len(list(run))) for at, run in runs], names

    def _column_name(self, parameter: str, statistic: str) -> Text:
        name = self._layout.labels.get(parameter) or parameter
        if not statistic:
            return text.symbol(name)
        word = self._headings[statistic]
        return text.subscripted(word, name) if parameter else text.literal(word)

    def _split(self, lines: Sequence[Line], keys: list[str]) -> dict[_Address, list[Line]]:
        ordered = sorted(lines, key=lambda line: self._rank(line, keys))
        return grouped(ordered, lambda line: _address(line, keys))

    def _by_column(self, lines: Sequence[Line]) -> dict[_Address, list[Line]]:
        return grouped(sorted(lines, key=self._column_rank), self._column)

    def _rank(self, line: Line, keys: list[str]) -> _Address:
        ranks = {**line.cell.ranks, "parameter": self._parameters.index(line.parameter)}
        return tuple(ranks.get(key, math.inf) for key in keys)

    def _column(self, line: Line) -> _Address:
        parameter = "" if self._parameter_placed else line.parameter
        statistic = "" if self._one_sample else line.statistic
        return _address(line, self._layout.columns), parameter, statistic

    def _column_rank(self, line: Line) -> _Address:
        inner = [] if self._parameter_placed else ["parameter"]
        statistics = self._layout.show.get(line.parameter, [])
        order = (
            statistics.index(line.statistic) if line.statistic in statistics else len(statistics)
        )
        return (*self._rank(line, self._layout.columns + inner), order)

    def _heading(self, keys: list[str], address: _Address, template: str | None) -> Text:
        labels = {k: self._label(k, v) for k, v in zip(keys, address, strict=True) if v is not None}
        if template is not None:
            return text.literal(PLACEHOLDER.sub(lambda m: labels.get(m[1], BLANK).plain, template))
        parts = [
            label if key in NAMED_BY_VALUE else text.joined([text.symbol(key), label], " = ")
            for key, label in labels.items()
        ]
        return text.joined(parts, ", ")

    def _label(self, key: str, value: Any) -> Text:
        if value is None:
            return BLANK
        if isinstance(value, str | bool):
            name = self._layout.labels.get(spelt(value), spelt(value))
            return text.symbol(name) if key == "parameter" else text.literal(name)
        # 0.30 beside 0.15, as papers print them, but not 0.990 beside 0.999.
        places = self._decimals[key]
        return text.number(f"{value:.{places}f}" if 0 < places <= 2 else str(value))

    def _numbers(self, lines: list[Line]) -> Text:
        parts = []
        for line in sorted(lines, key=lambda line: line.statistic in _BRACKETS):
            left, right = _BRACKETS.get(line.statistic, ("", ""))
            if self._view != "published":
                parts.append(self._number(line, left, right))
            elif line.implied is not None and not math.isnan(line.implied):
                implied = f"{line.implied:.{self._layout.digits}f}"
                parts.append(text.literal(f"{implied} ({line.printed or '?'})"))
            elif line.printed or line.verdict == "unreadable":
                parts.append(text.literal(left + (line.printed or "?") + right))
        return text.joined(parts, " ")

    def _digits(self, line: Line) -> str:
        value, digits = line.figure.value, self._layout.digits
        if math.isnan(value):
            return "n/a"
        if abs(value) >= 1e6:
            return f"{value:.3e}"
        if self._one_sample and line.statistic != "p_value":  # sizes vary within such a table
            if 0 < abs(value) < 0.5 * 10**-digits:
                return f"{value:.0e}"
            whole = line.statistic == "value" and value.is_integer() and value > 1
            digits = 0 if whole else min(digits, 2) if abs(value) >= 1000 else digits
        return f"{value:z.{digits}f}"

    def _error(self, line: Line) -> Text:
        if math.isnan(mcse := line.figure.mcse):
            return BLANK
        digits = self._digits(line._replace(figure=line.figure._replace(value=mcse)))
        return text.number(f"({digits if float(digits) or not mcse else f'{mcse:.0e}'})")

    def _number(self, line: Line, left: str, right: str) -> Text:
        shown = text.number(left + self._digits(line) + right, MARKS.get(line.verdict, ""))
        if line.implied is None or self._view == "ours":
            return shown
        return text.joined(
            [shown, Text(f"({line.printed or '?'})", f"\\,({line.printed or '?'})")], " "
        )


def _value(line: Line, key: str) -> Any:
    return line.parameter if key == "parameter" else line.cell.keys.get(key)


def _address(line: Line, keys: list[str]) -> _Address:
    return tuple(_value(line, key) for key in keys)
