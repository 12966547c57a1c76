"""A spec with its readings and doubts, checked for form."""

import copy
import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from mcrep import shipped
from mcrep.data.pasted import read_pasted
from mcrep.data.published import is_long
from mcrep.errors import InputError, under, unknown
from mcrep.spec.form import changes
from mcrep.spec.form.changes import NAME, STATED, Change, OptionKeys, ReadingKeys, Variation
from mcrep.spec.form.schema import PublishedFile, Spec, checked, checked_spec
from mcrep.spec.loading.document import Place, read_document
from mcrep.spec.loading.from_python import document_of
from mcrep.spec.loading.typed_table import read_typed

Source = str | Path | Mapping[str, Any]  # a path, a shipped spec's name, or the spec itself
_Keys = TypeVar("_Keys", bound=OptionKeys)
_TAKEN = ("all", "default", "stand-in")
# Neither these nor any `says` can change what a search finds.
_BESIDE_THE_SEARCH = {"title", "paper", "source", "notes", "claims", "figures", "inconsistencies"}
_BESIDE_THE_SEARCH |= {"readings", "explained"}
_SEARCHED = (
    "This reading was chosen by search, for coming nearest to the printed figures, so it is no "
    "independent replication. It shows what produces such figures, not what the authors did."
)
_OUTDATED = "The spec has changed since its search; repeat that with `mcrep explain --record`."
VERDICT = "Verdict: "  # begins a recorded finding, unless it is from before the verdict `partly`
_WEAKER = (
    "An earlier version of mcrep judged this table by a weaker test, so do not quote it; repeat "
    "the search with `mcrep explain --record`. It said: "
)


class SpecFile:
    def __init__(self, spec: Source) -> None:
        if isinstance(spec, str | Path):
            self._document = read_document(shipped.find_spec(spec))
        else:
            self._document = document_of(spec)
        self.on_disk = isinstance(spec, str | Path)
        self.path, self.name = self._document.path, self._document.path.stem
        self._files: dict[str, PublishedFile] = {}
        self._places: dict[str | None, list[Place]] = {}  # of the changes in each reading
        with self.locating(None):
            self.default = self._checked(data := self._document.data)
            # Without the changes themselves, which each of them would otherwise check again.
            self._stated = {key: v for key, v in data.items() if key not in changes.OF_THE_FILE}
            self.doubts = {name: self._doubt(name) for name in self.default.doubts}
        self._starts: dict[str | None, tuple[Any, list[Change]]] = {None: (self._stated, [])}
        self.readings = {name: self._reading(name) for name in self.default.readings}
        if found := self.default.explained:
            note = found.says if found.says.startswith(VERDICT) else _WEAKER + found.says
            current = found.digest == self.digest
            self.default = self.default.varied(None, [note if current else _OUTDATED])

    def reading(self, name: str | None) -> Spec:
        if name is not None and name not in self.readings:
            raise InputError(f"{self.path}: {unknown('reading', name, self.readings)}")
        return self.default if name is None else self.readings[name]

    def trying(self, options: Mapping[str, str], reading: str | None = None) -> "SpecFile":
        """The same file, with these options of its doubts added to the default or a reading."""
        trial, chosen = copy.copy(self), changes.chosen(self.doubts, options)
        trial._places = {reading: [*self._places.get(reading, ()), *(c.place for c in chosen)]}
        base, earlier = self._starts[reading]
        with trial.locating(reading):
            trial.default = self._varied(base, [*earlier, *chosen], [])
        trial.readings = dict.fromkeys(self.readings, trial.default)
        return trial

    def written(self, reading: str | None) -> Any:
        """The entries of the default or a reading, but for changes to some cells only."""
        base, chosen = self._starts[reading]
        return changes.applied(base, [change for change in chosen if not change.where])

    @property
    def digest(self) -> str:
        """Of all that a search of its doubts depends on."""
        data = {k: v for k, v in self._document.data.items() if k not in _BESIDE_THE_SEARCH}
        data["doubts"] = {
            doubt: {name: (option.entries, option.where) for name, option in options.items()}
            for doubt, options in self.doubts.items()
        }
        opened = self.default.published and self.default.published.opened
        typed = opened.content if opened else []
        return hashlib.sha256(json.dumps([data, typed]).encode()).hexdigest()[:12]

    @contextmanager
    def locating(self, reading: str | None) -> Iterator[None]:
        """Give errors raised inside the file's name and their line in it."""
        try:
            yield
        except InputError as error:
            raise self._document.locate(error, *self._places.get(reading, ())) from None

    def _doubt(self, name: str) -> dict[str, Change]:
        options = {}
        with under("doubts", name):
            changes.check_doubt(name, self.default.doubts[name])
        for option, written in self.default.doubts[name].items():
            place = ("doubts", name, option)
            with under(*place):
                options[option] = changes.read_change(place, written, _own(OptionKeys, written))
                checked_spec(changes.applied(self._stated, [options[option]]))
        return {option: change for option, change in options.items() if option != STATED}

    def _reading(self, name: str) -> Spec:
        written, place = self.default.readings[name], ("readings", name)
        with self.locating(None), under(*place):
            if not NAME.fullmatch(name) or name in _TAKEN or "readings" in written:
                raise InputError(
                    "a reading has no readings of its own, and a name of letters, digits and "
                    f"hyphens other than {', '.join(_TAKEN)}; change it."
                )
            own = _own(ReadingKeys, written)
            change = changes.read_change(place, written, own)
            chosen = changes.chosen(self.doubts, own.options)
        self._places[name] = [place, *(option.place for option in chosen)]
        phrases = [option.phrase for option in [change] * bool(change.says) + chosen]
        notes = [f"This reading has {changes.listing(phrases)}."] * bool(phrases)
        notes += [_SEARCHED] * own.chosen_by_search
        data = self._stated
        base, rest = (
            (data, [change, *chosen]) if change.where else (changes.applied(data, [change]), chosen)
        )
        self._starts[name] = base, rest
        with self.locating(name):
            return self._varied(base, rest, notes)

    def _varied(self, base: Any, chosen: Sequence[Change], notes: list[str]) -> Spec:
        spec = self._checked(changes.applied(base, [c for c in chosen if not c.where]))
        return spec.varied(Variation(base, chosen) if chosen else None, notes)

    def _checked(self, data: Any) -> Spec:
        spec = checked_spec(data)
        if (published := spec.published) is None:
            return spec
        if published.table and published.table not in (tables := shipped.published_tables()):
            message = f"{unknown('table', published.table, tables)} For your own, give a `file`."
            raise InputError(message, "published", "table")
        if published.file:
            if published.file not in self._files:
                with under("published", "file"):
                    self._files[published.file] = _opened(
                        self.path.parent / published.file, data, spec
                    )
            published.open_as(self._files[published.file])
        return spec


def _opened(path: Path, data: Any, spec: Spec) -> PublishedFile:
    if is_long(path):
        rows = read_typed(path, data)
        return PublishedFile([row[1:] for row in rows], rows)
    lines = read_pasted(path)
    return PublishedFile([[token.text for token in line] for line in lines], [], lines, spec)


def _own(form: type[_Keys], written: Mapping[str, Any]) -> _Keys:
    return checked(form, {key: v for key, v in written.items() if key in form.model_fields})
