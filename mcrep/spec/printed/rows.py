"""Cutting a printed table into rows, each with its figures and the values of its keys."""

import itertools
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from mcrep.data.pasted import Token
from mcrep.grouping import grouped
from mcrep.spec.printed.names import Misfit, Names, Phrase, Place, is_caption, is_panel, text_of
from mcrep.text import describe

_LONGEST_STUB = 40  # tokens
_MOST_STRAYS = 30
_LAYOUT = "correct it, or make the spec's grid and `table` those of the paper."


class Unknown(NamedTuple):
    """A label in the paper's own words."""

    text: str
    heading: bool = False


@dataclass
class Row:
    place: Place
    labels: list[Token]
    figures: list[Token]
    brackets: list[Token]
    header: list[list[Token]]  # the lines between it and the row before
    shifted: list[Place] = field(default_factory=list)  # its place, were a figure really a label

    @property
    def tokens(self) -> list[Token]:
        return [*self.labels, *self.figures]


class RowReader:
    def __init__(
        self, names: Names, keys: Sequence[str], widths: Sequence[tuple[Place, Collection[int]]]
    ) -> None:
        """`keys` run down. `widths` has the spec's rows, and how many figures each may have."""
        self._names, self._keys, self._widths = names, keys, widths
        self._across = [key for key in names.values if key not in keys]
        worded = [key for key in names.varying if isinstance(names.values[key][0], str)]
        self._worded = [key for key in keys if key in (*worded, "model") and key != "statistic"]
        self._index: dict[tuple[str, ...], dict[tuple[Any, ...], list[int]]] = {}
        self._context: Place = {}  # of the last row, or of the headings since
        self._stub: Sequence[str] = ()  # the keys that label the rows, from left to right
        self._above: list[list[Token]] = []  # since the last row
        self._seen: dict[frozenset[Any], Row] = {}
        self._heading = cache(self._read_heading)
        self.rows: list[Row] = []
        self.strays: list[Misfit] = []  # lines that end in a number, and may be damaged rows
        self.assumed_stub: Sequence[str] = ()

    def matching(self, place: Place) -> list[int]:
        """The spec's rows that agree with all that is known of a place."""
        keys = tuple(k for k in self._keys if k in place and not isinstance(place[k], Unknown))
        if keys not in self._index:
            numbers = range(len(self._widths))
            self._index[keys] = grouped(numbers, lambda i: tuple(map(self._widths[i][0].get, keys)))
        return self._index[keys].get(tuple(place[key] for key in keys), [])

    def read(self, lines: Sequence[list[Token]], brackets: bool) -> None:
        """With `brackets`, a number in brackets belongs to a figure beside or above it."""
        self._brackets, self._least = brackets, min(min(widths) for _, widths in self._widths)
        self._most = max(max(widths) for _, widths in self._widths)
        self._decimal = any(_figures_in(line[-self._least :]) == self._least for line in lines)
        for line in lines:
            beneath = all(t.bracketed or t.value == "" for t in line) and any(t.value for t in line)
            if brackets and beneath and self.rows and not self._above:
                self.rows[-1].brackets += line
            else:
                self._read_line(line)
        digits = max((_decimals(token) for row in self.rows for token in row.labels), default=0)
        for before, row in zip([None, *self.rows], self.rows, strict=False):
            edges = [row.figures[0], *(before.figures[-1:] if before else ())]
            if any(_decimals(token) <= digits for token in edges) and any(
                place == row.place or frozenset(place.items()) not in self._seen
                for place in row.shifted
            ):
                cause = "a figure seems to be missing here, so that a label stands in its place; "
                raise Misfit(row.tokens, cause + "add it, or put a dash for it.")

    def _read_line(self, line: list[Token]) -> None:
        """It may hold a header, headings and many rows, as a web page is copied."""
        at, passed, after_a_row, longest_header = 0, list[Token](), False, 200 + 10 * self._most
        while at < len(line):
            end = at + 1
            while end < len(line) and line[end].cell == line[at].cell:
                end += 1
            cell, rest = line[at:end], line[at : at + _LONGEST_STUB + 4 * self._most]
            length, runs_on = 0, self._runs_on(rest)
            if is_caption(cell) or (is_panel(cell) and not cell[-1].value):
                self._pass(passed, cell)
            elif not self._is_header(rest) and (length := self._read_row(line, at, passed)):
                end = at + length
            elif runs_on and not self._holds_figures(cell) and len(passed) < longest_header:
                passed += cell
            else:
                if not self._is_header(rest) or len(passed) >= longest_header:
                    self._refuse_or_note(rest, line[at - 1] if after_a_row else None)
                end = end if runs_on and len(rest) < len(line) - at else len(line)
                passed += line[at:end]
            at, after_a_row = end, bool(length)
        self._pass(passed)

    def _pass(self, passed: list[Token], *more: list[Token]) -> None:
        self._above += filter(None, ([t for t in passed if t.value != ""], *more))
        passed.clear()

    def _runs_on(self, tokens: Sequence[Token]) -> bool:
        """Whether there are more cells than one row has."""
        cells = {token.cell for token in tokens if not self._is_attached(token)}
        return len(cells) > self._most + min(len(self._keys), len(self._names.varying))

    def _means(self, token: Token, keys: Collection[str]) -> bool:
        return any(self._names.among(phrase, keys) for phrase in self._names.phrases([token]))

    def _holds_figures(self, tokens: Sequence[Token]) -> bool:
        return not any(t.value is None for t in tokens) and not all(
            self._means(token, self._across) for token in tokens
        )

    def _is_header(self, tokens: Sequence[Token]) -> bool:
        numbers = [token for token in tokens if token.value]
        labels = all(self._means(token, self._across) for token in numbers)
        return labels and len({token.value for token in numbers}) != 1

    def _read_row(self, line: list[Token], at: int, passed: list[Token]) -> int:
        """The number of tokens that make a row here, if any do."""
        stub = line[at : at + _LONGEST_STUB]
        above = [*self._above, *[list(passed)] * bool(passed)]
        for size in reversed(range(self._most_labels(stub) + 1)):
            if at + size == len(line) or line[at + size].value is None:
                continue
            for place, keys, others in self._places(stub[:size], above):
                numbers = self._figures(line, at + size, place)
                # A page header may have a word and a few whole numbers too.
                worded = any(isinstance(value, Unknown) for value in place.values())
                prose = worded and self._decimal and not _figures_in(numbers)
                if numbers and not prose and frozenset(place.items()) not in self._seen:
                    self._pass(passed)
                    plain = [t for t in numbers if not self._is_attached(t)]
                    brackets = [t for t in numbers if self._is_attached(t)]
                    row = Row(place, stub[:size], plain, brackets, self._above)
                    wider = [[*row.labels, plain[0]], line[max(at - 1, 0) : at + size] * bool(at)]
                    for labels in (w for w in wider if w and w[0].value != ""):
                        if all(self._is_label(t) for t in labels if t.value is not None):
                            row.shifted += [p for p, *_ in self._places(labels, above)]
                    if others:
                        self.assumed_stub = keys
                    self._stub = self._stub if within(keys, self._stub) else keys
                    self._context, self._above = place, []
                    self._seen[frozenset(place.items())] = row
                    self.rows.append(row)
                    return size + len(numbers)
        return 0

    def _is_label(self, token: Token) -> bool:
        return not token.bracketed and self._means(token, self._keys)

    def _most_labels(self, tokens: Sequence[Token]) -> int:
        """The tokens before the first that can only be a figure."""
        sure = (i for i, t in enumerate(tokens) if t.value is not None and not self._is_label(t))
        return next(sure, len(tokens))

    def _is_attached(self, token: Token) -> bool:
        """Whether it belongs to another figure, and has no column of its own."""
        return self._brackets and token.bracketed

    def _figures(self, line: list[Token], start: int, place: Place) -> list[Token]:
        """As many as the row should have, if a label or the end of the line comes next."""
        widths = {width for i in self.matching(place) for width in self._widths[i][1]}
        end, count, found = start, 0, list[Token]()
        while end < len(line) and line[end].value is not None and count <= max(widths):
            count += not self._is_attached(line[end])
            end += 1
            if count in widths and (end == len(line) or line[end].value is None):
                return line[start:end]
            if count in widths and self._is_label(line[end]):
                found = found or line[start:end]
        return found

    def _places(
        self, labels: Sequence[Token], above: Sequence[list[Token]], whole: bool = True
    ) -> Iterator[tuple[Place, Sequence[str], bool]]:
        """Where these labels put a row, their keys, and whether another order would do as well."""
        context, named = self._under(above)
        stub = self._stub if within([k for k in named if k in self._stub], self._stub) else ()
        order = list(dict.fromkeys([*named, *self._keys]))
        for items in self._items(labels):
            found: list[tuple[bool, list[int], Place, list[str]]] = []
            for meanings in itertools.product(*items) if len(items) <= len(self._keys) else ():
                keys = [key for meaning in meanings for key in meaning]
                own = {key: value for meaning in meanings for key, value in meaning.items()}
                usual = within(keys, stub)
                new = (above or not self.rows) and within([k for k in keys if k in named], named)
                if len(own) < len(keys) or not (usual or new):
                    continue
                kept = context if usual else {k: context[k] for k in context if k not in self._stub}
                if self.matching(place := {**kept, **own}):
                    ranks = [-stub.index(k) if usual else order.index(k) for k in keys]
                    found.append((not usual, ranks, place, keys))
            found.sort(key=lambda one: one[:2])
            for option in (False, True):
                for unusual, _, bare, keys in found:
                    at = self._under_a_heading(bare, keys, above) if option else bare
                    if not whole or self._is_one_row(at):
                        rivals = sum({*one[3]} == {*keys} for one in found) > 1
                        yield at, keys, unusual and rivals and len({*keys} - {*named}) > 1
                        break

    def _is_one_row(self, place: Place) -> bool:
        keys = [key for key in self._keys if not isinstance(place.get(key), Unknown)]
        rows = (tuple(map(self._widths[i][0].get, keys)) for i in self.matching(place))
        first = next(rows, None)
        return first is not None and all(row == first for row in rows)

    def _under_a_heading(
        self, place: Place, keys: Sequence[str], above: Sequence[list[Token]]
    ) -> Place:
        """With the last heading in the paper's own words as the label of a key that lacks one."""
        plain = (n for n in above if not any(self._means(t, self._names.varying) for t in n))
        headings = [*filter(is_panel, above)] or [line for line in plain if not is_caption(line)]
        free = [key for key in self._worded if key not in (*keys, *self._stub)]
        if not headings or not free:
            return place
        key = max(free, key=lambda key: key in self._names.varying)
        return {**place, key: Unknown(text_of(headings[-1]), heading=True)}

    def _under(self, above: Sequence[list[Token]]) -> tuple[Place, list[str]]:
        """What the headings say of the rows to come, and the keys that are named over the stub."""
        context, named = dict(self._context), list[str]()
        for line in above[-_LONGEST_STUB:]:
            said, names = self._heading(tuple(line[: 10 * _LONGEST_STUB]))
            context |= said
            named = max(names, named, key=len)
        return context, named

    def _read_heading(self, line: Sequence[Token]) -> tuple[Place, list[str]]:
        phrases, said, named = self._names.phrases(line), list[tuple[str, Any]](), list[str]()
        for phrase in phrases:
            found = self._names.among(phrase, self._keys)
            if phrase.is_number and not phrase.equated:
                found = [m for m in found if len(phrases) == 1 and not m.keys() & self._stub]
            if len(found) == 1 and (phrase.equated or not is_caption(line)):
                said += found[0].items()
        values = {
            key: value
            for (key, value), *others in grouped(dict.fromkeys(said), lambda s: s[0]).values()
            if not others and (key in self._names.varying or isinstance(value, float))
        }
        for is_key, run in itertools.groupby(phrases, lambda phrase: phrase.key in self._keys):
            keys = list(dict.fromkeys(phrase.key for phrase in run))
            if is_key and len(keys) > max(len(named), 1) and not is_caption(line):
                named = keys
        return values, named

    def _items(self, labels: Sequence[Token]) -> Iterator[list[list[Place]]]:
        """The meanings that each label may have: first word by word, and then cell by cell."""
        fine, coarse = list[list[Place]](), list[list[Place]]()

        def unknown(run: Sequence[Phrase]) -> list[Place]:
            text = text_of(labels[run[0].position : run[-1].position + 1])
            return [{key: Unknown(text)} for key in self._worded]

        def part(phrase: Phrase) -> object:
            return phrase if phrase.equated or phrase.token.value else phrase.token.cell

        for _, group in itertools.groupby(self._names.phrases(labels), part):
            run = list(group)
            meanings = [self._names.among(phrase, self._keys) for phrase in run]
            if all(meanings) or run[0].equated or (run[0].is_number and len(run) == 1):
                fine, coarse = fine + meanings, coarse + meanings
                continue
            across = [m for phrase in run for m in self._names.among(phrase, self._across)]
            shown = self._names.values["statistic"]
            if any(m.get("statistic", None if run[1:] else shown[0]) in shown for m in across):
                return  # it is a column's label, and no unknown label of a row
            coarse.append(unknown(run))
            pairs = zip(run, meanings, strict=True)
            for known, some in itertools.groupby(pairs, lambda p: p[1] and not p[0].is_number):
                own = list(some)
                fine += [m for _, m in own] if known else [unknown([phrase for phrase, _ in own])]
        yield from [fine] if fine == coarse else [fine, coarse]

    def _refuse_or_note(self, tokens: Sequence[Token], figure_before: Token | None) -> None:
        """A line that is no row may be a page header, but not if it has many figures."""
        run = list(itertools.takewhile(lambda t: t.value is not None, reversed(tokens)))
        count = _figures_in(tokens)
        if figure_before or (count and 2 * count >= self._least and len(run) >= min(count, 2) > 1):
            misfit = self._misfit([*filter(None, [figure_before]), *tokens], tokens)
            raise next((s for s in self.strays if _figures_in(s.tokens) > 1), misfit)
        if any(token.value for token in tokens[-1:]) or count > 1:
            self.strays.append(self._misfit(tokens, tokens))
        if len(self.strays) > _MOST_STRAYS + len(self.rows):
            raise self.likeliest_stray

    @property
    def likeliest_stray(self) -> Misfit:
        return max(self.strays, key=lambda stray: _figures_in(stray.tokens))

    def _misfit(self, shown: Sequence[Token], tokens: Sequence[Token]) -> Misfit:
        cause = (
            f"no row of the spec's table has these labels ({', '.join(self._stub or self._keys)})"
        )
        for size in reversed(range(self._most_labels(tokens[:_LONGEST_STUB]) + 1)):
            for place, *_ in self._places(tokens[:size], self._above, whole=False):
                rows = [self._widths[i] for i in self.matching(place)]
                numbers = itertools.takewhile(lambda t: t.value is not None, tokens[size:])
                count = sum(not self._is_attached(token) for token in numbers)
                if earlier := self._seen.get(frozenset(place.items())):
                    if size and count in rows[0][1]:
                        at = describe(rows[0][0], self._stub, {})
                        cause = f"line {earlier.figures[0].line} also gives the row for {at}"
                elif count not in rows[0][1]:
                    cause = f"the spec's row has {min(rows[0][1])} figures, and this one "
                    cause += "does not" if self._runs_on(tokens) else f"{count}"
                    return Misfit(shown, f"{cause}; put a dash for a missing figure, or {_LAYOUT}")
                else:
                    keys = (k for k in self._keys if len({row.get(k) for row, _ in rows}) > 1)
                    cause = f"no label or heading gives the {' and '.join(keys)} of this row"
                    return Misfit(shown, f"{cause}; {_LAYOUT}")
        return Misfit(shown, f"{cause}; {_LAYOUT}")


def within(keys: Sequence[Any], order: Sequence[Any]) -> bool:
    """Whether they all come in that order."""
    rest = iter(order)
    return all(key in rest for key in keys)


def _figures_in(tokens: Sequence[Token]) -> int:
    return sum(bool(_decimals(token)) for token in tokens)


def _decimals(token: Token) -> int:
    return len((token.value or "").partition(".")[2])
