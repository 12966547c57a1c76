"""Which of the spec's columns each printed column is, from the lines of the header."""

import itertools
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from mcrep.data.pasted import Token
from mcrep.spec.printed.names import Misfit, Names, Phrase, Place
from mcrep.text import spelt

_MOST_LINES, _MOST_TRIES = 12, 200


class Label(NamedTuple):
    known: Place
    unknown: str  # its other words


Tier = list[Label]  # one line of the header, with a label for each column


class Columns:
    """The headers of one table. An unknown label keeps its meaning from one to the next."""

    def __init__(self, names: Names, keys: Sequence[str], ignored: Collection[str]) -> None:
        """`keys` run across, and the `ignored` statistics have no column of their own."""
        self._names, self._keys, self._ignored = names, keys, ignored
        self.assumed: dict[tuple[str, tuple[str, ...]], Place] = {}

    def names_columns(self, line: list[Token]) -> bool:
        return len([label for label in self._labels(self._names.phrases(line)) if label.known]) > 1

    def continued(self, header: list[list[Token]], lines: list[list[Token]]) -> list[list[Token]]:
        """A later header need not repeat every line of the one before."""

        def keys(line: list[Token]) -> set[str]:
            return {key for phrase in self._names.phrases(line) for key in self._meaning(phrase)}

        named = set().union(*(keys(line) for line in lines if self.names_columns(line)))
        restated = len(lines) > 1 or not header
        return [
            line for line in header if keys(line) - named or not (keys(line) or restated)
        ] + lines

    def read(self, header: Sequence[list[Token]], expected: Sequence[Place]) -> list[Place]:
        """`expected` are in the spec's order, and the result is in the print's."""
        tokens = [line[-20 * len(expected) - 20 :] for line in header[-_MOST_LINES:]]
        lines = [self._names.phrases(line) for line in tokens]
        counts = [sum(bool(self._meaning(phrase)) for phrase in line) for line in lines]
        ranked = sorted(range(len(lines)), key=lambda i: (-counts[i], -i))
        tiers, named, used = list[list[Tier]](), set[str](), list[int]()
        for i in ranked:
            near = abs(i - used[0]) == 1 if used else counts[i] > 1 or i == len(lines) - 1
            while found := self._tiers(lines[i], expected, partial=near):
                start, variants = found
                if not (keys := {key for label in variants[0] for key in label.known}) - named:
                    break
                self._check_corner(lines[i][:start], keys, tokens[i])
                tiers, named, used = [*tiers, variants], named | keys, [*used, i]
                lines[i] = lines[i][:start]  # another tier may have been run into this line
        if unnamed := [key for key in self._keys if key not in named]:
            for i in ranked:
                self._check_unused(lines[i], unnamed, tokens[i])
            beside = (used[0] - 1, used[0] + 1) if used else (len(lines) - 1,)
            others = [lines[i] for i in beside if 0 <= i < len(lines) and i not in used]
            groups = len({tuple(map(column.get, unnamed)) for column in expected})
            unknown = [t for line in others for t in self._unknown(line, groups, len(expected))]
            tiers += [unknown] * bool(unknown)
        for chosen in itertools.islice(itertools.product(*tiers), _MOST_TRIES):
            if order := self._filled(chosen, expected):
                return order
        wanted = "; ".join(", ".join(spelt(v) for v in c.values()) for c in expected[:12])
        raise Misfit(
            tokens[ranked[0]] if tokens else [],
            f"the header does not name each of the spec's {len(expected)} columns once ({wanted}"
            f"{'; ...' * (len(expected) > 12)}); correct it, or give the paper's names in "
            "`table.labels`.",
        )

    def _meaning(self, phrase: Phrase) -> Place:
        found = self._names.among(phrase, self._keys)
        return (
            found[0] if len(found) == 1 and found[0].get("statistic") not in self._ignored else {}
        )

    def _labels(self, line: Sequence[Phrase], by_word: bool = False) -> list[Label]:
        """A label ends with its cell, or where one of its keys comes again."""
        found, last = list[Label](), None
        for phrase in line:
            meaning, unit = self._meaning(phrase), phrase.position if by_word else phrase.token.cell
            if unit != last or meaning.keys() & found[-1].known.keys():
                found.append(Label({}, ""))
            # What is known in another sense, as the name of a key is, tells no columns apart.
            bare = phrase.is_number and not (phrase.equated and phrase.meanings)
            other = "" if meaning or ((phrase.key or phrase.meanings) and not bare) else phrase.text
            found[-1] = Label(
                {**found[-1].known, **meaning}, f"{found[-1].unknown} {other}".strip()
            )
            last = unit
        return [label for label in found if label.known or label.unknown]

    def _tiers(
        self, line: Sequence[Phrase], expected: Sequence[Place], partial: bool
    ) -> tuple[int, list[Tier]] | None:
        """The ways in which the end of a line covers the columns, and where the first begins."""
        whole, others = list[tuple[int, Tier]](), list[tuple[int, Tier]]()
        one_cell = len({phrase.token.cell for phrase in line}) == 1
        for start in reversed(range(len(line))):
            if not one_cell and start and line[start].token.cell == line[start - 1].token.cell:
                continue
            # Before it may stand the stub's heading or another tier, but none of its own labels.
            before = {key for p in line[:start] if not p.key for key in self._meaning(p)}
            for by_word in (False, True)[: 1 + (one_cell and partial)]:
                tier = _spread(self._labels(line[start:], by_word), expected)
                if tier and not any(label.known.keys() & before for label in tier):
                    kept = whole if all(label.known for label in tier) else others
                    kept += [(start, tier)] * all(tier != other for _, other in kept)
        found = whole or others * partial
        return (found[0][0], [tier for _, tier in found]) if found else None

    def _unknown(self, line: Sequence[Phrase], groups: int, width: int) -> Iterator[Tier]:
        """A line of labels in the paper's own words."""
        labels = self._labels(line)
        if len(labels) == 1 and len(words := self._labels(line, by_word=True)) % groups == 0:
            size = len(words) // groups
            parts = (words[i : i + size] for i in range(0, len(words), size))
            yield _repeated([Label({}, " ".join(w.unknown for w in p)) for p in parts], width)
            labels = words
        for count in range(len(labels) // groups * groups, 0, -groups):
            if width % count == 0:
                yield _repeated([Label({}, label.unknown) for label in labels[-count:]], width)

    def _check_corner(self, corner: Sequence[Phrase], keys: set[str], line: list[Token]) -> None:
        """Where rows and columns have the same numbers, only the corner tells them apart."""
        values, first = self._names.values, next((p.key for p in corner if p.key), "")
        down = (key for key in self._names.varying if key not in self._keys)
        if first in keys and any({*values[first]} == {*values[key]} for key in down):
            raise Misfit(
                line,
                f"{first} seems to label the rows, and in the spec it runs across; if the table is "
                f"transposed, swap `table.rows` and `table.columns`.",
            )

    def _check_unused(self, line: Sequence[Phrase], keys: list[str], tokens: list[Token]) -> None:
        """The spec's order may not be assumed against a line that says something else."""
        for key in keys:
            said = {self._meaning(p).get(key) for p in line if not p.is_number} - {None}
            foreign = said - {*self._names.values[key]}
            if foreign or len(said) > 1:
                shown = ", ".join(map(spelt, self._names.values[key]))
                raise Misfit(
                    tokens,
                    f"the header's labels of {key} do not fit the spec's, which are "
                    f"{shown}; correct the header, or make the spec's `table` that of the paper.",
                )

    def _filled(self, tiers: Sequence[Tier], expected: Sequence[Place]) -> list[Place] | None:
        """A column for each label, if there is one. What they leave open is in the spec's order."""
        labels = [
            Label(
                {key: value for tier in tiers for key, value in tier[i].known.items()},
                " ".join(filter(None, (tier[i].unknown for tier in tiers))),
            )
            for i in range(len(expected))
        ]
        distinct = len({(frozenset(k.items()), words) for k, words in labels}) == len(labels)
        fitting = [[c for c in expected if known.items() <= c.items()] for known, _ in labels]
        left = [tuple(k for k in self._keys if len({c.get(k) for c in cs}) > 1) for cs in fitting]

        def likeness(i: int, column: Place) -> int:
            return sum(self._names.likeness(labels[i].unknown, k, column.get(k)) for k in left[i])

        def certainty(i: int) -> tuple[int, int]:
            return len(fitting[i]), -max((likeness(i, c) for c in fitting[i]), default=0)

        order, assumed = dict[int, Place](), dict(self.assumed)
        for i in sorted(range(len(labels)), key=certainty):
            words = labels[i].unknown * distinct
            meant = assumed.get((words, left[i]), {}) if words else expected[i]
            free = [
                column
                for column in fitting[i]
                if column not in order.values()
                and all(column.get(key) == meant.get(key, column.get(key)) for key in left[i])
                and _shows(labels[i].unknown, [column.get(key) for key in left[i]])
            ]
            if not free:
                return None
            order[i] = max(free, key=lambda column: likeness(i, column))
            if left[i]:
                assumed[words, left[i]] = {key: order[i].get(key) for key in left[i]}
        self.assumed = assumed
        return [order[i] for i in range(len(labels))]


def _shows(words: str, values: Sequence[Any]) -> bool:
    """A number is never assumed: it must stand in the label, in its turn."""
    numbers = map(float, re.findall(r"-?\d+(?:\.\d+)?", words))
    return all(value in numbers for value in values if isinstance(value, float))


def _repeated(labels: Sequence[Label], width: int) -> Tier:
    return [label for label in labels for _ in range(width // len(labels))]


def _spread(labels: Sequence[Label], expected: Sequence[Place]) -> Tier | None:
    """Each label over as many columns as the spec has for it."""
    known = Counter(frozenset(label.known.items()) for label in labels if label.known)
    columns = {at: sum(at <= column.items() for column in expected) for at in known}
    if not known or not all(columns.values()):
        return None
    if len(labels) == len(expected):
        return list(labels)
    kinds = {frozenset(key for key, _ in at) for at in known}
    if len(kinds) > 1 or len({*known.values()}) > 1 or any(columns[at] % known[at] for at in known):
        return None
    rest, unknown = len(expected) - sum(columns.values()), len(labels) - known.total()
    groups = len({tuple(map(column.get, *kinds)) for column in expected})
    if rest and (unknown != (groups - len(known)) * max(known.values()) or rest % unknown):
        return None
    spans = {at: columns[at] // known[at] for at in known}
    other = rest // max(unknown, 1)
    return [x for x in labels for _ in range(spans.get(frozenset(x.known.items()), other))]
