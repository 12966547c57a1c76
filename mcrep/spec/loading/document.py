"""A YAML file as plain data that remembers the line of each entry."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from mcrep.errors import InputError, shorten

LARGEST_FILE = 100_000  # bytes
MOST_ENTRIES = 50_000  # once aliases are expanded
DEEPEST = 20

Place = tuple[str | int, ...]

_MARK = "\N{BYTE ORDER MARK}"
_MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
# Plain scalars are read as YAML 1.2 reads them; PyYAML's own rules are those of 1.1.
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INTEGER = re.compile(r"[-+]?[0-9]{1,100}")
_REAL = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_INFINITY = re.compile(r"[-+]?\.(inf|Inf|INF)")
_UNTAGGED = {f"tag:yaml.org,2002:{kind}" for kind in ("str", "seq", "map")}


@dataclass(frozen=True)
class Document:
    path: Path
    data: Any
    lines: dict[Place, int]

    def locate(self, error: InputError, *within: Place) -> InputError:
        """The error with its file, line and keys. Entries `within` places override the rest."""
        place = tuple(key for key in error.place if key != "")
        candidates = (
            (root, (*root, *place[:depth]))
            for depth in range(len(place), 0, -1)
            for root in (*reversed(within), ())
        )
        root, found = next(((r, c) for r, c in candidates if c in self.lines), ((), ()))
        keys = "".join(f"[{k}]" if isinstance(k, int) else f".{k}" for k in (*root, *place))
        where = f", line {self.lines[found]}" if found else ""
        return InputError(f"{self.path}{where}{f' ({keys[1:]})' if keys else ''}: {error}")


def read_document(path: Path) -> Document:
    typed, _ = decoded(path, read_bytes(path))
    return parse_document(path, tidied(typed))


def parse_document(path: Path, text: str) -> Document:
    builder = _Builder(path)
    try:
        builder.check_depth(text)
        root = yaml.compose(text, Loader=yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        line = mark.line + 1 if mark else 1
        tabbed = mark is not None and "\t" in text.split("\n")[mark.line]
        remedy = "Indent with spaces, not tabs" if tabbed else "Check indents, brackets and quotes"
        raise InputError(
            f"{path}, line {line}: not valid YAML ({error.problem}). {remedy}."
        ) from None
    except yaml.YAMLError:
        raise InputError(f"{path}: this is not a text file; save the spec as UTF-8.") from None
    if root is None:
        raise InputError(f"{path}: the file is empty; start from a spec that `mcrep list` names.")
    return Document(path, builder.build(root, ()), builder.lines)


def scalar(text: str) -> Any:
    """What an unquoted value means."""
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    number = text.replace("\N{MINUS SIGN}", "-")
    if _INTEGER.fullmatch(number):
        return int(number)
    if _REAL.fullmatch(number):
        return float(number)
    return float(number.replace(".", "")) if _INFINITY.fullmatch(number) else text


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; check the path and permissions.") from None
    if len(raw) > LARGEST_FILE:
        raise InputError(f"{path}: a spec may have at most {LARGEST_FILE:,} bytes; split it.")
    return raw


def decoded(path: Path, raw: bytes) -> tuple[str, str]:
    """The text as typed, with any byte order mark, and the encoding that gives `raw` back."""
    encodings = [encoding for encoding in _MARKED if raw.startswith(_MARK.encode(encoding))][:1]
    if not encodings and b"\0" in raw[:2]:
        encodings = ["utf-16-be" if raw[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        with suppress(UnicodeDecodeError):
            return raw.decode(encoding), encoding
    raise InputError(f"{path}: the text is in an unknown encoding; save it as UTF-8.")


def tidied(typed: str) -> str:
    # Text pasted from a web page or a PDF is indented with no-break spaces.
    return re.sub(r"\r\n?", "\n", typed.removeprefix(_MARK)).replace("\N{NO-BREAK SPACE}", " ")


class _Builder:
    def __init__(self, path: Path) -> None:
        self._path, self._entries = path, 0
        self.lines: dict[Place, int] = {}

    def check_depth(self, text: str) -> None:
        """PyYAML recurses once a level, and slows with depth, so this must come first."""
        depth = 0
        for event in yaml.parse(text, Loader=yaml.BaseLoader):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if depth > DEEPEST:
                raise self._error(event, f"entries nest over {DEEPEST} deep; flatten them")

    def build(self, node: yaml.Node, place: Place) -> Any:
        self._entries += 1
        if self._entries > MOST_ENTRIES or len(place) > DEEPEST:
            raise self._error(
                node,
                f"with its aliases expanded the spec has over {MOST_ENTRIES:,} entries "
                f"or {DEEPEST} levels; write the values out",
            )
        if node.tag not in _UNTAGGED:
            raise self._error(node, f"a spec takes no tags; remove {shorten(node.tag)}")
        if isinstance(node, yaml.ScalarNode):
            return node.value if node.style else scalar(node.value)
        if isinstance(node, yaml.SequenceNode):
            self.lines |= {(*place, i): n.start_mark.line + 1 for i, n in enumerate(node.value)}
            return [self.build(item, (*place, i)) for i, item in enumerate(node.value)]
        return self._mapping(node, place)

    def _mapping(self, node: yaml.Node, place: Place) -> dict[str, Any]:
        result: dict[str, Any] = {}
        for key_node, value in node.value:
            if not isinstance(key_node, yaml.ScalarNode) or not key_node.value:
                raise self._error(key_node, "a key must be a name; rewrite it as one")
            key = key_node.value
            if key in result:
                first = self.lines[(*place, key)]
                raise self._error(
                    key_node, f"the key {shorten(key)} is also given on line {first}; keep one"
                )
            self.lines[(*place, key)] = key_node.start_mark.line + 1
            result[key] = self.build(value, (*place, key))
        if isinstance(result.get("<<"), dict):
            merged: dict[str, Any] = result.pop("<<")
            return merged | result
        return result

    def _error(self, node: yaml.Node | yaml.Event, message: str) -> InputError:
        line = node.start_mark.line + 1 if node.start_mark else 1
        return InputError(f"{self._path}, line {line}: {message}.")
