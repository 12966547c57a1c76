"""From a table as it is printed to a row for each of its figures."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from mcrep.data.pasted import Token
from mcrep.data.published import MOST_COLUMNS, NEVER_NEGATIVE, TypedRow
from mcrep.errors import InputError
from mcrep.grouping import grouped
from mcrep.spec.form.blocks import Layout
from mcrep.spec.form.schema import Spec
from mcrep.spec.matching import as_key
from mcrep.spec.printed.columns import Columns
from mcrep.spec.printed.names import Misfit, Names, Place, is_caption, is_panel, text_of
from mcrep.spec.printed.rows import Row, RowReader, Unknown, within
from mcrep.spec.quantities import Entry
from mcrep.spec.table_plan import every_figure
from mcrep.text import describe

_MOST_OTHERS = 8  # estimators that the spec lacks
_LONGEST_PROSE = 3000  # words in a line
_OTHER = "\0"  # begins the label of an estimator that the spec lacks
_IN_BRACKETS = ("se", "std_error", "model_se", "mean_se", "p_value")
_ON_DATA = ("estimate", "value")  # a quantity has one or the other, and no header names them
_NO_ROW = (
    "found no row of the spec's table, and no row that names the columns parameter, statistic and "
    "value; paste the whole table, with its header and its labels."
)
_Lines = Sequence[list[Token]]


class Reading(NamedTuple):
    rows: list[TypedRow]
    assumed: list[str]  # whatever the file's own labels did not settle


def read_printed(
    path: Path, lines: _Lines, spec: Spec, layout: Layout, entries: Sequence[Entry]
) -> Reading:
    """In the spec's layout, or failing that in one of those next to it."""
    if not any(token.value for line in lines for token in line):
        raise InputError(f"{path}: {_NO_ROW}")
    own, misfits = list(_places(spec, entries)), list[Misfit]()
    if len(longest := max(lines, key=len)) > _LONGEST_PROSE + 30 * len(own):
        raise InputError(
            f"{path}, line {longest[0].line}: it has {len(longest):,} words and numbers, and the "
            f"spec's whole table has {len(own):,} figures; keep only that table in the file."
        )
    for others in range(1 + _MOST_OTHERS * bool(spec.fit)):
        # The paper may have columns for more estimators than the spec.
        first = [place for place in own if others and place["model"] == own[0]["model"]]
        places = own + [{**p, "model": f"{_OTHER}{i}"} for i in range(others) for p in first]
        names = Names(spec, layout, places)
        bracketings = list(_bracketings(names, lines, entries))
        for across in _arrangements(names, layout, places):
            if others and "model" not in across:
                continue
            for brackets, assumed in bracketings:
                try:
                    found = _Attempt(names, layout, places, across, brackets).read(lines)
                    return Reading(found.rows, assumed + found.assumed)
                except Misfit as misfit:
                    misfits += [misfit] * (not others or misfit.progress > misfits[0].progress + 1)
        if not misfits or max(misfit.progress for misfit in misfits) > 1:
            break
    if not misfits:
        raise InputError(
            f"{path}: the spec's table has over {MOST_COLUMNS} columns; split it, or give each "
            "figure a row, under the columns parameter, statistic and value."
        )
    worst = max(misfits, key=lambda misfit: misfit.progress)
    where = f", line {worst.tokens[0].line}" if worst.tokens else ""
    shown = text_of(worst.tokens[:40])
    raise InputError(f"{path}{where}: {worst}" + f' It reads "{shown[:200]}".' * bool(shown))


def _places(spec: Spec, entries: Sequence[Entry]) -> Iterator[Place]:
    for entry, more, statistic in every_figure(spec, entries):
        keys = {key: as_key(value) for key, value in {**entry.cell.keys, **more}.items()}
        yield {**keys, "parameter": entry.name, "statistic": statistic}


def _arrangements(names: Names, layout: Layout, places: Sequence[Place]) -> Iterator[list[str]]:
    """The keys that run across: the spec's, then with one moved, and last transposed."""
    down = [key for key in (*layout.panels, *layout.rows) if key in names.varying]
    across = [key for key in (*layout.columns, "parameter") if key in names.varying]
    across = [key for key in dict.fromkeys(across) if key not in down]
    options = [{*across, "statistic"}]
    moves = [{"statistic"}, {"statistic", "parameter"}, *({key} for key in names.varying)]
    options += [options[0] ^ moved for moved in moves] + [{*down} - {*layout.panels}]
    order = list(dict.fromkeys([*layout.columns, *down, *names.varying, "statistic"]))
    for number, keys in enumerate(dict.fromkeys(map(frozenset, options))):
        keys &= {*order}
        values = [frozenset(names.values[key]) for key in keys]
        if number and any({*names.values[key]} in values for key in {*names.varying} - keys):
            continue  # the numbers could not tell that from the spec's own arrangement
        groups = grouped(places, lambda place: tuple(map(place.get, keys))).values()  # noqa: B023
        # A key that moves with these has no label of its own.
        free = (key for key in names.varying if key not in (*down, "parameter", "statistic"))
        tied = {key for key in free if all(len({p.get(key) for p in g}) == 1 for g in groups)}
        if len(groups) <= MOST_COLUMNS:
            yield [key for key in order if key in keys | tied]


def _bracketings(
    names: Names, lines: _Lines, entries: Sequence[Entry]
) -> Iterator[tuple[dict[str, str], list[str]]]:
    """The statistic that stands in brackets, by parameter. Last, brackets mean nothing."""
    shown = {entry.name: entry.statistics for entry in entries}
    pairs = (pair for line in lines for pair in zip(line[:1] + line, line, strict=False))
    if any(before.value and one.bracketed and "." in (one.value or "") for before, one in pairs):
        usual = {p: s for p, own in shown.items() for s in reversed(_IN_BRACKETS) if s in own}
        if (said := _said_of_brackets(names, lines)) and said not in usual.values():
            yield (
                {p: said for p, own in shown.items() if said in own} or dict.fromkeys(shown, said),
                [],
            )
        elif usual:
            yield usual, []
        else:
            for name in ("se", names.values["statistic"][-1]):
                yield dict.fromkeys(shown, name), [f"the figures in brackets as the {name}"]
    yield {}, []


def _said_of_brackets(names: Names, lines: _Lines) -> str | None:
    """As in the heading "Bias (RMSE)", or in the note "RMSEs are in parentheses"."""
    for line in (line for line in lines if len(line) < 500):
        words = [token._replace(text=re.sub(r"(?<=\w\w)s\b", "", token.text)) for token in line]
        notes = [i for i, token in enumerate(line) if re.match("parenthes|bracket", token.text)]
        phrases = names.phrases(words) if notes else names.phrases([t for t in line if not t.value])
        found = [
            (abs(phrase.position - notes[0]) if notes else 0, meaning["statistic"])
            for phrase in phrases
            for meaning in names.among(phrase, ["statistic"])
            if not phrase.is_number and (notes or phrase.token.text[0] in "([")
        ]
        if found and (notes or not is_caption(line)) and min(found)[0] < 6:
            return str(min(found)[1])
    return None


class _Attempt:
    """One arrangement of the keys."""

    def __init__(
        self,
        names: Names,
        layout: Layout,
        places: Sequence[Place],
        across: Sequence[str],
        brackets: Mapping[str, str],
    ) -> None:
        self._names, self._brackets = names, brackets
        plain = [p for p in places if p["statistic"] != brackets.get(p["parameter"])] or places
        on_data = all(place["statistic"] in _ON_DATA for place in plain)
        self._across = [key for key in across if not (on_data and key == "statistic")]
        order = [*layout.panels, *layout.rows, *names.varying, *names.values]
        down = [key for key in dict.fromkeys(order) if key in names.values and key not in across]
        self._down = [key for key in down if not (on_data and key == "statistic")]
        outer = [key for key in self._across if key != "statistic"]
        ranks = {key: {v: i for i, v in enumerate(names.values[key])} for key in outer}
        ordered = sorted(plain, key=lambda p: [ranks[key].get(p.get(key), -1) for key in outer])
        self._all = list(dict.fromkeys(map(self._column, ordered)))
        rows = grouped(ordered, lambda place: tuple(map(place.get, self._down))).values()
        self._slots = [{self._column(place): place for place in row} for row in rows]
        widths = [
            ({k: v for k, v in row[0].items() if k in self._down}, {len(row), len(self._all)})
            for row in rows
        ]
        self._rows = RowReader(names, self._down, widths)
        self._columns = Columns(names, self._across, set(brackets.values()))
        self._assumed: list[str] = []

    def _column(self, place: Place) -> tuple[Any, ...]:
        return tuple(map(place.get, self._across))

    def read(self, lines: _Lines) -> Reading:
        reader = self._rows
        try:
            reader.read(lines, bool(self._brackets))
            meanings = {key: self._meanings(key) for key in self._down}
            figures, others = list(self._figures(meanings)), self._others()
        except Misfit as misfit:
            misfit.progress = len(reader.rows)
            raise
        if reader.assumed_stub:
            self._assumed.append(f"the rows' labels as {', '.join(reader.assumed_stub)}")
        for (words, keys), meant in self._columns.assumed.items():
            if meant.get("model") not in others:
                self._assumed.append(
                    f"the columns '{words}' as {describe(meant, keys, {})}"
                    if words
                    else f"the columns in the spec's order of {' and '.join(keys)}"
                )
        for row in figures if others else ():
            row.keys["model"] = others.get(row.keys["model"], row.keys["model"])
        return Reading(figures, self._assumed)

    def _others(self) -> dict[str, str]:
        """The labels of the columns of estimators that the spec lacks."""
        found = {m: "other" for m in self._names.values.get("model", ()) if str(m)[:1] == _OTHER}
        for (words, _), meant in self._columns.assumed.items() if found else ():
            if (model := meant.get("model")) in found:
                found[model] = words or "other"
            elif model and not self._names.likeness(words, "model", model):
                raise Misfit(
                    self._rows.rows[0].tokens,
                    f"the table has more estimators than the spec, and it is not clear which is "
                    f"{model}; give the paper's name for it in `table.labels`.",
                )
        return found

    def _meanings(self, key: str) -> dict[Unknown, Any]:
        """Of a key's unknown labels. Those of an estimator that the spec lacks have none."""
        first = {row.place.get(key): row for row in reversed(self._rows.rows)}
        seen: list[Any] = list(dict.fromkeys(row.place.get(key) for row in self._rows.rows))
        unknown = [label for label in seen if isinstance(label, Unknown)]
        free = [value for value in self._names.values[key] if value not in seen]
        if not unknown or (not free and key == "model"):
            return {}
        scores = {(u, v): self._names.likeness(u.text, key, v) for u in unknown for v in free}
        found: dict[Unknown, Any] = {}
        for label, value in sorted(filter(scores.get, scores), key=lambda pair: -scores[pair]):
            rivals = (other for other in unknown if other not in (label, *found))
            if label not in found and value not in found.values():
                found |= (
                    {label: value}
                    if all(scores[o, value] < scores[label, value] for o in rivals)
                    else {}
                )
        labels, values = (
            [u for u in unknown if u not in found],
            [v for v in free if v not in found.values()],
        )
        # A heading may be mistaken for a title that names a value, so then the order must agree.
        ordered = [dict(zip(labels, values, strict=False)).get(v, found.get(v, v)) for v in seen]
        sure = not any(label.heading for label in labels) or ordered == self._names.values[key]
        if (len(labels) != len(values) or not sure) and (values or key != "model"):
            raise Misfit(
                first[(labels or unknown)[0]].tokens,
                f"'{(labels or unknown)[0].text}' is no {key} of the spec, which has "
                f"{', '.join(self._names.values[key])}; give the paper's names in `table.labels`.",
            )
        found |= dict(zip(labels, values, strict=False))
        self._assumed += [f"'{label.text}' as {key} = {value}" for label, value in found.items()]
        return found

    def _figures(self, meanings: Mapping[str, Mapping[Unknown, Any]]) -> Iterator[TypedRow]:
        header, orders = list[list[Token]](), dict[tuple[Any, ...], list[tuple[Any, ...]]]()
        read: dict[int, Row] = {}
        for row in self._rows.rows:
            lines = [line for line in row.header if not is_caption(line) and not is_panel(line)]
            if not header or any(map(self._columns.names_columns, lines)):
                header, orders = self._columns.continued(header, lines), {}
            place = {key: meanings[key].get(value, value) for key, value in row.place.items()}
            foreign = place["model"].text if isinstance(place.get("model"), Unknown) else None
            numbers = self._rows.matching(place)
            if not numbers or (not foreign and read.setdefault(numbers[0], row) is not row):
                cause = "the spec's table has no such row, or the file has it twice; correct it."
                raise Misfit(row.tokens, cause)
            slots = self._slots[numbers[0]]
            if len(row.figures) not in (len(slots), len(self._all)) and not foreign:
                cause = f"the spec's row has {len(slots)} figures, and this one {len(row.figures)}"
                raise Misfit(row.tokens, f"{cause}; put a dash for a missing figure.")
            if (own := tuple(slots)) not in orders:
                orders[own] = self._order(header, row, own)
            order = orders[own]
            if len(row.figures) < len(order):
                order = [column for column in order if column in slots]
            stub = dict(next(iter(slots.values())))
            places = [
                {**slots.get(column, stub | dict(zip(self._across, column, strict=True)))}
                | ({"model": foreign} if foreign else {})
                for column in order
            ]
            yield from self._typed(row, places, [column in slots for column in order])
        if self._rows.strays and len(read) < len(self._slots):
            raise self._rows.likeliest_stray
        if not read:
            raise Misfit([], _NO_ROW)

    def _order(
        self, header: _Lines, row: Row, own: Sequence[tuple[Any, ...]]
    ) -> list[tuple[Any, ...]]:
        """A panel may have the whole table's header, or one of its own columns alone."""

        def read(columns: Sequence[tuple[Any, ...]]) -> list[tuple[Any, ...]]:
            places = [dict(zip(self._across, column, strict=True)) for column in columns]
            return [*map(self._column, self._columns.read(header, places))]

        try:
            return read(self._all)
        except Misfit as misfit:
            misfit.tokens = misfit.tokens or row.tokens
            if len(own) == len(self._all):
                raise
        return read(own)

    def _typed(self, row: Row, places: Sequence[Place], shown: list[bool]) -> Iterator[TypedRow]:
        if len(places) != len(row.figures):
            raise Misfit(row.tokens, "the row has more figures than the header names; correct it.")
        pairs = [
            (place, token)
            for place, token, has in zip(places, row.figures, shown, strict=True)
            if has or token.value
        ]
        # The figures of one cell and parameter have one number in brackets between them.
        owners = [pair for pair in pairs if pair[0]["parameter"] in self._brackets]
        alike = grouped(owners, lambda pair: _owner(pair[0]))
        for some in grouped(owners, lambda pair: pair[0]["statistic"]).values():
            if not within([_owner(place) for place, _ in some], list(alike)):
                cause = "it is not clear to which columns the brackets belong; give them their own."
                raise Misfit(row.tokens, cause)
        wanted, brackets = list(alike.values()), row.brackets
        if len(brackets) != len(wanted):
            wanted = [some for some in wanted if any(token.value for _, token in some)]
        if len(brackets) != len(wanted):
            cause = (
                f"the row should have {len(wanted)} figures in brackets, and has {len(brackets)}"
            )
            raise Misfit(brackets or row.tokens, f"{cause}; put (-) for a missing one.")
        for ((place, _), *_), token in zip(wanted, brackets, strict=True):
            pairs.append(({**place, "statistic": self._brackets[place["parameter"]]}, token))
        for place, token in pairs:
            if token.value and token.bracketed and place["statistic"] not in NEVER_NEGATIVE:
                cause = f"the brackets of {token.text} may mean a minus sign; remove them."
                raise Misfit(row.tokens, cause)
            keys = {key: place.get(key, "") for key in self._names.values}
            parameter, statistic = keys.pop("parameter"), keys.pop("statistic")
            yield TypedRow(token.line, keys, parameter, statistic, token.value or "")


def _owner(place: Place) -> frozenset[Any]:
    return frozenset({**place, "statistic": ""}.items())
