"""Finding a spec's keys and their values among the words of a printed table."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from mcrep.data.pasted import Token
from mcrep.data.published import NUMBER, decimal_forms
from mcrep.spec.form.blocks import Layout
from mcrep.spec.form.schema import Spec
from mcrep.spec.table_plan import PLACEHOLDER
from mcrep.statistics.catalogue import PLAIN, statistic_named
from mcrep.statistics.spellings import SPELLINGS, spelt_out
from mcrep.text import spelt

Place = Mapping[str, Any]  # numbers are floats, and all else is text
_CAPTION = re.compile(r"(table|tab\.|notes?|source)\b", re.I)
_PANEL = re.compile(r"panel\b( \w{1,3}\b)?", re.I)


class Misfit(Exception):
    """The print does not fit the spec's table."""

    def __init__(self, tokens: Sequence[Token], cause: str) -> None:
        super().__init__(cause)
        self.tokens = tokens
        self.progress = 0  # the rows that were read


class Phrase(NamedTuple):
    """A name, a number or an unknown word."""

    text: str
    token: Token  # in which it starts
    position: int  # of that token
    meanings: Sequence[Place] = ()
    key: str = ""  # if it is the name of a key
    equated: bool = False  # a number after an equals sign

    @property
    def is_number(self) -> bool:
        return self.text[-1].isdigit() and not self.text[0].isalpha()


class Names:
    def __init__(self, spec: Spec, layout: Layout, places: Sequence[Place]) -> None:
        found: dict[str, dict[Any, None]] = defaultdict(dict)
        for place in places:
            for key, value in place.items():
                found[key][value] = None
        self.values = {key: list(values) for key, values in found.items()}
        self.varying = [key for key, values in found.items() if len(values) > 1]
        self._numbers = {v for values in found.values() for v in values if isinstance(v, float)}
        self._atoms = cache(lambda text: list(self._split(text)))
        self._words: dict[tuple[str, Any], set[str]] = defaultdict(set)
        self._meanings: dict[str, list[Place]] = defaultdict(list)
        for text, meaning in self._own_names(spec):
            self._add(text, meaning)
        labelled = [(t, m) for t, m in self._labels(layout, places) if self._joined(t)]
        for text, meaning in labelled:  # a label overrides another value's own name
            name = self._joined(text)
            self._meanings[name] = [m for m in self._meanings[name] if m.keys() != meaning.keys()]
        for text, meaning in labelled:
            self._add(text, meaning)
        self._keys = {"n": "T"} if "T" in found else {}
        self._keys |= {self._joined(key): key for key in found}
        self._keys |= {self._joined(t): key for key, t in layout.labels.items() if key in found}
        names = (*self._meanings, *self._keys)
        self._beginnings = {name[:end] for name in names for end in range(1, len(name) + 1)}

    def _own_names(self, spec: Spec) -> Iterator[tuple[str, Place]]:
        for key, values in self.values.items():
            yield from ((spelt(v), {key: v}) for v in values if spelt(v).isprintable())
        for key, blocks in (("model", spec.fit), ("dgp", getattr(spec, "dgp", {}))):
            labels = (label for label in self.values.get(key, ()) if label in blocks)
            yield from ((blocks[label].model, {key: label}) for label in labels)
        shown = self.values["statistic"]
        # One that the spec lacks must not pass for a symbol of the paper's own.
        pairs = {f"{first}_{second}" for first in shown for second in shown}
        known = {name: name for name in PLAIN if name not in pairs} | SPELLINGS
        known |= {statistic.heading: name for name, statistic in PLAIN.items() if name in shown}
        for name in shown:
            if re.fullmatch(r"(reject|coverage|quantile|width)_0?\.\d+", name):
                known |= {statistic_named(name).heading: name, name.partition("_")[2]: name}
        if "std_error" in shown:
            known["se"] = "std_error"
        for text, name in known.items():
            if text == name or text not in shown:
                yield text, {"statistic": name}

    def _labels(self, layout: Layout, places: Sequence[Place]) -> Iterator[tuple[str, Place]]:
        for key, values in self.values.items():
            yield from ((layout.labels[v], {key: v}) for v in values if v in layout.labels)
        for template in filter(None, (layout.headings.panels, layout.headings.columns)):
            keys = PLACEHOLDER.findall(template)
            for at in dict.fromkeys(tuple(map(place.get, keys)) for place in places):
                meaning = dict(zip(keys, at, strict=True))
                texts = {key: layout.labels.get(spelt(v), spelt(v)) for key, v in meaning.items()}
                if keys and None not in at:
                    yield PLACEHOLDER.sub(lambda found: texts[found[1]], template), meaning  # noqa: B023

    def _add(self, text: str, meaning: Place) -> None:
        if meaning not in (known := self._meanings[self._joined(text)]):
            known.append(meaning)
        for item in meaning.items():
            self._words[item].update(self._atoms(text))

    def _split(self, text: str) -> Iterator[str]:
        """Its runs of letters, its numbers in one form, and its equals signs."""
        for piece in re.findall(r"=|[^\s=:;]+", spelt_out(text)):
            parts = NUMBER.fullmatch(piece.rstrip(",."))
            if parts and (forms := decimal_forms(parts[2], False)):
                scale = 0.01 if parts[4] else 1
                sizes = [
                    float(f"{scale * float(parts[1] + f + (parts[3] or '')):.12g}") for f in forms
                ]
                yield f"{next((x for x in sizes if x in self._numbers), sizes[0]) + 0.0:.12g}"
            else:
                for atom in re.findall(r"=|[^\W\d_]+|\d+(?:\.\d+)?", piece):
                    yield f"{float(atom):.12g}" if atom[0].isdigit() else atom

    def _joined(self, text: str) -> str:
        name = ""
        for atom in self._atoms(text):
            name = _extended(name, atom)
        return name

    def phrases(self, tokens: Sequence[Token]) -> list[Phrase]:
        """The longest name wins, however it is spaced or punctuated."""
        atoms = [(a, token, i) for i, token in enumerate(tokens) for a in self._atoms(token.text)]
        found, at = list[Phrase](), 0
        while at < len(atoms):
            (text, token, position), name, end = atoms[at], "", at + 1
            for stop in range(at, len(atoms)):
                name = _extended(name, atoms[stop][0])
                if name not in self._beginnings or atoms[stop][1].cell != token.cell:
                    break
                if name in self._meanings or name in self._keys:
                    text, end = name, stop + 1
            phrase = Phrase(text, token, position, self._meanings.get(text, ()))
            phrase = phrase._replace(key=self._keys.get(text, ""))
            if found and found[-1].text == "=":
                symbol = found[-2] if len(found) > 1 else found[-1]
                del found[-2:]
                phrase = phrase._replace(token=symbol.token, position=symbol.position)
                if phrase.is_number:
                    meanings = [{symbol.key: float(text)}] if symbol.key else phrase.meanings
                    phrase = phrase._replace(meanings=meanings, equated=True)
            found.append(phrase)
            at = end
        return found

    def among(self, phrase: Phrase, keys: Collection[str]) -> list[Place]:
        """Its meanings in these keys. Those that tell figures apart take precedence."""
        found = [meaning for meaning in phrase.meanings if meaning.keys() <= {*keys}]
        return [m for m in found if phrase.is_number or m.keys() & self.varying] or found

    def likeness(self, label: str, key: str, value: Any) -> int:
        """How many words of an unknown label begin like a name of this value, and of no other."""
        words = [word for word in self._atoms(_PANEL.sub("", label)) if word.isalpha()]
        count = 0
        for word in (word for word in words if len(word) > 1 or len(words) < 3):
            alike = [
                other
                for other in self.values[key]
                if any(own.startswith(word) for own in self._words[key, other])
            ]
            count += alike == [value]
        return count


def _extended(name: str, atom: str) -> str:
    return name + "," * (name[-1:].isdigit() and not atom[0].isalpha() and atom != "=") + atom


def text_of(tokens: Sequence[Token]) -> str:
    return " ".join(token.text for token in tokens)


def is_caption(tokens: Sequence[Token]) -> bool:
    return bool(_CAPTION.match(tokens[0].text))


def is_panel(tokens: Sequence[Token]) -> bool:
    return bool(_PANEL.match(tokens[0].text))
