"""A spec file with its readings, checked for form."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mcrep import shipped
from mcrep.errors import InputError, unknown
from mcrep.spec.document import read_document
from mcrep.spec.schema import Spec, checked_spec

_READING_NAME = re.compile(r"[A-Za-z0-9][\w-]{0,60}", re.ASCII)  # it becomes part of a file name
_TAKEN = ("all", "default", "stand-in")


class SpecFile:
    def __init__(self, spec: str | Path) -> None:
        self.path = shipped.find_spec(spec)
        self.name = self.path.stem
        self._document = read_document(self.path)
        with self.locating(None):
            self.default = _checked(self._document.data)
            for name, changes in self.default.readings.items():
                if not _READING_NAME.fullmatch(name) or name in _TAKEN or "readings" in changes:
                    raise InputError(
                        "a reading has no readings of its own, and a name of letters, digits and "
                        f"hyphens other than {', '.join(_TAKEN)}; change it.",
                        "readings",
                        name,
                    )
        self.readings: dict[str, Spec] = {}
        for name, changes in self.default.readings.items():
            with self.locating(name):
                self.readings[name] = _checked(_overlaid(self._document.data, changes))

    def reading(self, name: str | None) -> Spec:
        if name is not None and name not in self.readings:
            raise InputError(f"{self.path}: {unknown('reading', name, self.readings)}")
        return self.default if name is None else self.readings[name]

    @contextmanager
    def locating(self, reading: str | None) -> Iterator[None]:
        """Give errors raised inside the file's name and their line in it."""
        try:
            yield
        except InputError as error:
            raise self._document.locate(error, ("readings", reading) if reading else ()) from None


def _checked(data: Any) -> Spec:
    spec = checked_spec(data)
    if spec.published and spec.published.table not in (tables := shipped.published_tables()):
        raise InputError(unknown("table", spec.published.table, tables), "published", "table")
    return spec


def _overlaid(base: Any, changes: Any) -> Any:
    """Mappings are merged, null removes an entry, and anything else replaces it."""
    if not isinstance(base, dict) or not isinstance(changes, dict):
        return changes
    merged = base | {key: _overlaid(base.get(key), value) for key, value in changes.items()}
    return {key: value for key, value in merged.items() if changes.get(key, True) is not None}
