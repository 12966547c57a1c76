"""Changing entries of a YAML file, and not a byte besides.

The new text is spliced in where the parser found the old. Libraries that load a file and dump it
again keep its comments, but lay out its indents, spaces and long lines afresh.
"""

import json
import math
import re
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from mcrep.errors import InputError
from mcrep.spec.loading import document

Keys = tuple[str, ...]

REMOVE: Any = object()  # not None, which is a value

_WIDTH = 96
_COMMENT = r"#[^\r\n]*"
_LINE_END = r"(?:\r\n?|\n|\Z)"


def edited(path: Path, changes: Mapping[Keys, Any]) -> bytes:
    """The file with a value, or REMOVE, at each path of keys. Nothing is written.

    A mapping is added where a path needs one, and goes when its last entry does.
    """
    typed, encoding = document.decoded(path, document.read_bytes(path))
    wanted = before = document.parse_document(path, document.tidied(typed)).data
    for keys, value in changes.items():
        wanted = _changed(wanted, keys, value)
    try:
        for keys, value in _differences(_Source(typed, encoding).root, before, wanted):
            typed = _Source(typed, encoding).with_entry(keys, value)
        content = typed.encode(encoding)
        again = document.tidied(document.decoded(path, content)[0])
        faithful = _same(document.parse_document(path, again).data, wanted)
    except (InputError, yaml.YAMLError):
        faithful = False
    if not faithful:
        names = " and ".join(f"'{'.'.join(keys)}'" for keys in changes)
        raise InputError(
            f"{path}: {names} cannot be written without changing other entries; write out "
            "any that they share by an anchor (&), an alias (*) or a merge (<<)."
        )
    if len(content) > document.LARGEST_FILE:
        raise InputError(
            f"{path}: with the new entries the spec would have over "
            f"{document.LARGEST_FILE:,} bytes; shorten or split it."
        )
    return content


def as_yaml(entries: Mapping[str, Any], indent: int) -> str:
    return textwrap.indent(_dumped(entries, "utf-8", _WIDTH - indent), " " * indent)


def _changed(data: Any, keys: Keys, value: Any) -> Any:
    if not keys:
        return value if value is REMOVE else json.loads(json.dumps(value))
    entries = data if isinstance(data, dict) else {}
    if value is REMOVE and keys[0] not in entries:
        return data
    entries = entries | {keys[0]: _changed(entries.get(keys[0]), keys[1:], value)}
    return {key: entry for key, entry in entries.items() if entry is not REMOVE} or REMOVE


def _same(one: Any, other: Any) -> bool:
    """To `==`, true is 1."""
    return json.dumps(one, sort_keys=True) == json.dumps(other, sort_keys=True)


def _differences(node: Any, old: Any, new: Any, keys: Keys = ()) -> Iterator[tuple[Keys, Any]]:
    """The smallest entries that change. Removals come last, so that no mapping is ever empty."""
    if _same(old, new):
        return
    children = {k.value: v for k, v in node.value} if isinstance(node, yaml.MappingNode) else {}
    if not (children and isinstance(new, dict) and new):
        yield keys, new
        return
    for key, value in new.items():
        if key in children:
            yield from _differences(children[key], old[key], value, (*keys, key))
        elif key not in old or not _same(old[key], value):  # it may have come by a merge
            yield (*keys, key), value
    yield from (((*keys, key), REMOVE) for key in old if key in children and key not in new)


class _Source:
    """A file's text as typed, and where its entries stand."""

    def __init__(self, typed: str, encoding: str) -> None:
        self._typed, self._encoding = typed, encoding
        self._text = typed.replace("\N{NO-BREAK SPACE}", " ")  # as it is read, place for place
        self._newline = next(iter(re.findall(r"\r\n?|\n", typed)), "\n")
        self.root: Any = yaml.compose(self._text, Loader=_Loader)

    def with_entry(self, keys: Keys, value: Any) -> str:
        parent = self.root
        for name in keys[:-1]:
            parent = next(child for key, child in parent.value if key.value == name)
        names = [key.value for key, _ in parent.value]
        if value is REMOVE:
            start, end, new = self._removal(parent, names.index(keys[-1]))
        elif keys[-1] in names:
            key, old = parent.value[names.index(keys[-1])]
            start, end = key.start_mark.index, self._end(old)
            new = self._comments(key, end) + self._entry(parent, keys[-1], value)
        else:
            start, new = self._addition(parent, self._entry(parent, keys[-1], value))
            end = start
        return self._typed[:start] + new.replace("\n", self._newline) + self._typed[end:]

    def _entry(self, parent: Any, name: str, value: Any) -> str:
        if parent.flow_style:
            return _dumped({name: value}, self._encoding, math.inf, flow=True).strip()[1:-1]
        indent = _indent(parent)
        lines = _dumped({name: value}, self._encoding, _WIDTH - len(indent))
        return textwrap.indent(lines, indent).strip()

    def _addition(self, parent: Any, entry: str) -> tuple[int, str]:
        if parent.flow_style:
            return self._end(parent.value[-1][1]), f", {entry}"
        indent = _indent(parent)
        closed = [value for _, value in parent.value if not self._is_open(value)]
        if not closed:
            return parent.value[0][0].start_mark.index, f"{entry}\n{indent}"
        # Comments that are indented further belong to the entry above them.
        rest = rf"[^\r\n]*(?:\s*[\r\n]{indent} +{_COMMENT})*"
        apart = "\n" if parent is self.root else ""
        return self._past(rest, self._end(closed[-1])), f"\n{apart}{indent}{entry}"

    def _removal(self, parent: Any, at: int) -> tuple[int, int, str]:
        key, old = parent.value[at]
        start, end = key.start_mark.index, self._end(old)
        if parent.flow_style:
            previous = self._end(parent.value[at - 1][1]) if at else start
            if self._text[previous:start].strip() == ",":
                return previous, end, self._comments(key, end)
            end = self._past(rf"(?:(?:\s|{_COMMENT}[\r\n])*, *)?", end)
            return start, end, self._comments(key, end)
        end = self._past(rf"[^\r\n]*{_LINE_END}", end)
        lines = (_indent(parent) + self._comments(key, end)).rstrip(" ")
        return start - key.start_mark.column, end, lines

    def _comments(self, key: Any, end: int) -> str:
        """Those within an entry outlive it, each on a line of its own."""
        start = key.start_mark.index
        bare = list(self._typed)
        for token in yaml.scan(self._text, Loader=yaml.BaseLoader):
            first, last = token.start_mark.index, token.end_mark.index
            if getattr(token, "style", None) in ("|", ">"):
                first = self._past(r"[^\r\n]*", first)  # a block's first line may end in one
            bare[first:last] = "\n" * (last - first)
        comments = re.findall(_COMMENT, "".join(bare[start:end]))
        return "".join(f"{comment}\n{' ' * key.start_mark.column}" for comment in comments)

    def _is_open(self, node: Any) -> bool:
        """Whether it ends in a block of text that would take in a line end put after it."""
        last = _last(node)
        block = self._text[last.start_mark.index : last.end_mark.index]
        return bool(re.match(r"(&\S+\s+)?[|>](\d?\+|(?!\d?-).*[^\r\n]\Z)", block, re.DOTALL))

    def _end(self, node: Any) -> int:
        return len(self._text[: _last(node).end_mark.index].rstrip())

    def _past(self, pattern: str, start: int) -> int:
        match = re.compile(pattern).match(self._text, start)
        return match.end() if match else start


def _indent(mapping: Any) -> str:
    return " " * int(mapping.value[0][0].start_mark.column)


def _last(node: Any) -> Any:
    """The last thing typed of a node, whose own end lies beyond the comments that follow."""
    if isinstance(node, yaml.ScalarNode) or node.flow_style:
        return node
    return _last(node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1])


class _Loader(yaml.BaseLoader):
    def compose_node(self, parent: Any, index: Any) -> Any:
        """An alias stands where it is typed, not where its anchor is."""
        event = self.peek_event()  # type: ignore[no-untyped-call]
        node = super().compose_node(parent, index)
        if isinstance(event, yaml.AliasEvent):
            marks: Any = event.start_mark, event.end_mark
            return yaml.ScalarNode("", f"*{event.anchor}", *marks)
        return node


def _dumped(entries: Mapping[str, Any], encoding: str, width: float, flow: bool = False) -> str:
    def is_plain(character: str) -> bool:
        return character.isprintable() and bool(character.encode(encoding, "ignore"))

    def represent(dumper: yaml.SafeDumper, text: str) -> yaml.ScalarNode:
        # A spec reads 1e3 as a number, and PyYAML would leave it unquoted.
        quote = "'" if document.scalar(text) != text else None
        style = quote if all(map(is_plain, text)) else '"'
        return dumper.represent_scalar("tag:yaml.org,2002:str", text, style)

    class Dumper(yaml.SafeDumper):
        def ignore_aliases(self, data: Any) -> bool:
            return True

    Dumper.add_representer(str, represent)
    text: str = yaml.dump(
        dict(entries),
        Dumper=Dumper,
        sort_keys=False,
        allow_unicode=True,
        default_flow_style=flow,
        width=width,
    )
    return "".join(c if c == "\n" or is_plain(c) else f"\\U{ord(c):08X}" for c in text)
