"""A user's own modules as text, which keys the cache and travels to workers without a disk."""

import ast
import codecs
import hashlib
import importlib.abc
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple


class Source(NamedTuple):
    file: str
    text: str

    @classmethod
    def read(cls, path: Path) -> "Source":
        """As Python would, and also as Windows editors save it."""
        raw = path.read_bytes()
        wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        try:
            text = raw.decode("utf-16") if wide else decode_source(raw)
        except (SyntaxError, UnicodeDecodeError):
            text = raw.decode("cp1252", errors="replace")
        return cls(str(path.resolve()), text.replace("\r\n", "\n"))


Sources = dict[str, Source]  # by module name


class _Finder(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def __init__(self) -> None:
        self.sources: Sources = {}

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name not in self.sources:
            return None
        file = Path(self.sources[name].file)
        spec = ModuleSpec(name, self, origin=str(file))
        spec.has_location = True
        if file.name == "__init__.py":
            spec.submodule_search_locations = [str(file.parent)]
        return spec

    def exec_module(self, module: ModuleType) -> None:
        file, text = self.sources[module.__name__]
        exec(compile(text, file, "exec"), vars(module))


_FINDER = _Finder()


def serve(sources: Sources) -> None:
    """Make imports give the text that keyed the cache, whatever the disk or memory holds."""
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
    if not is_served(sources):
        forget(sources)
        _FINDER.sources |= sources


def is_served(sources: Sources) -> bool:
    return sources.items() <= _FINDER.sources.items()


def forget(sources: Sources) -> None:
    for name in sources:
        sys.modules.pop(name, None)


def digest_of(texts: Iterable[str]) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:32]


def users_modules(names: Iterable[str], folders: Sequence[str]) -> Sources:
    """Of those top-level names and all that they import, what is not an installed library."""
    found: Sources = {}
    waiting, seen = set(names), {"mcrep", "__main__"}
    while waiting := waiting - seen:
        seen.add(name := waiting.pop())
        for module, source in _sources_of(name, [*folders, *sys.path]):
            found[module] = source
            waiting |= imported_names(source.text)
    return dict(sorted(found.items()))


def imported_names(text: str) -> set[str]:
    names = set()
    with suppress(SyntaxError, ValueError):  # running the file will say so
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                names.add(node.module)
    return {name.partition(".")[0] for name in names}


def is_users(location: str) -> bool:
    """Whether a module's file or folder lies outside mcrep and every installed library."""
    path = Path(location).resolve()
    return not any(map(_holds_libraries, (path, *path.parents)))


@cache
def _holds_libraries(folder: Path) -> bool:
    ours = Path(sysconfig.get_path("stdlib")), Path(__file__).parents[1]
    return (
        folder.name in ("site-packages", "dist-packages")
        or folder in map(Path.resolve, ours)
        or any(folder.glob("*.dist-info"))
    )


def _sources_of(name: str, path: list[str]) -> Iterator[tuple[str, Source]]:
    PathFinder.invalidate_caches()
    spec = None if name in sys.builtin_module_names else PathFinder.find_spec(name, path)
    if spec is None:
        return
    for folder in [Path(f) for f in spec.submodule_search_locations or () if is_users(f)]:
        for file in sorted(folder.rglob("*.py")):
            parts = file.relative_to(folder.parent).with_suffix("").parts
            if any(part.startswith(".") for part in parts):  # left by an editor or a desktop
                continue
            for depth in range(1, len(parts)):  # a folder need not have an __init__.py
                marker = folder.parent.joinpath(*parts[:depth], "__init__.py")
                if not marker.exists():
                    yield ".".join(parts[:depth]), Source(str(marker), "")
            yield ".".join(parts).removesuffix(".__init__"), Source.read(file)
    origin = spec.origin or ""
    if not spec.submodule_search_locations and origin.endswith(".py") and is_users(origin):
        yield name, Source.read(Path(origin))
