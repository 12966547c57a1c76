"""Writing files, so that a failure leaves the old ones whole."""

import os
import shutil
import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Self, TextIO

from mcrep.errors import InputError


def check_writable(folder: Path, flag: str = "--out") -> None:
    """Find out before the work, not after."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Not `tempfile`, which on Windows retries for ever in a folder that refuses.
        (probe := folder / f".{uuid.uuid4().hex}.probe").touch()
        probe.unlink()
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write here ({error.strerror}); choose another with {flag}."
        ) from None


def check_rewritable(path: Path, instead: str) -> None:
    if _is_read_only(path):
        raise InputError(f"{path}: the file is read-only; make it writable, or use {instead}.")
    check_writable(path.resolve().parent, instead)


def write_files(
    folder: Path,
    stem: str,
    contents: Mapping[str, str],
    images: Mapping[Path, bytes] | None = None,
) -> None:
    """A table's files by their suffixes, and its images: all are replaced, or none is."""
    texts = {folder / f"{stem}.{suffix}": text.encode() for suffix, text in contents.items()}
    for path in images or ():
        path.parent.mkdir(exist_ok=True)
    _write_together({**texts, **(images or {})})


def write_image(path: Path, content: bytes) -> None:
    path.parent.mkdir(exist_ok=True)
    _write_together({path: content})


def rewrite(path: Path, content: bytes) -> None:
    """A file of the user's own."""
    if path.stat().st_nlink > 1:  # a swap would leave its other names with the old text
        path.write_bytes(content)
    else:
        _write_together({path: content})


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """A file written aside and then swapped in, so that it is never seen half written."""
    with _Swap(path) as swap, _explaining(path):
        with swap.draft.open("w", encoding="utf-8", newline="\n") as file:
            yield file
        swap.make()


def _write_together(contents: Mapping[Path, bytes]) -> None:
    with ExitStack() as stack:
        swaps = {path: stack.enter_context(_Swap(path)) for path in contents}
        for path, swap in swaps.items():
            with _explaining(path):
                swap.draft.write_bytes(contents[path])
                swap.keep_old()
        with ExitStack() as undoing:
            for path, swap in swaps.items():
                undoing.callback(swap.undo)
                with _explaining(path):
                    swap.make()
            undoing.pop_all()


class _Swap:
    """A file, the draft that is to take its place, and a copy by which that can be undone."""

    def __init__(self, path: Path) -> None:
        self._special = path.exists() and not path.is_file()  # such as /dev/stdout, which must stay
        self._path = path.resolve() if path.is_symlink() and not self._special else path
        self._part, self._old = (
            self._path.parent / f".{self._path.name}.{os.getpid()}.{end}" for end in ("part", "old")
        )
        self.draft = path if self._special else self._part

    def __enter__(self) -> Self:
        if self._path.is_file() and _is_read_only(self._path):  # a swap would not notice
            raise InputError(
                f"{self._path}: the file is read-only; make it writable, or write somewhere else."
            )
        return self

    def __exit__(self, *_: object) -> None:
        for leftover in (self._part, self._old):
            with suppress(OSError):
                leftover.unlink()

    def keep_old(self) -> None:
        if self._path.is_file():
            shutil.copy2(self._path, self._old)

    def make(self) -> None:
        if self._special:
            return
        if self._path.is_file():
            old = self._path.stat()
            with suppress(OSError):  # not every file system has modes
                shutil.copymode(self._path, self.draft)
            with suppress(OSError, AttributeError):  # nor may everyone give a file away
                os.chown(self.draft, -1, old.st_gid)
                os.chown(self.draft, old.st_uid, -1)
        self.draft.replace(self._path)

    def undo(self) -> None:
        if self.draft.exists():  # it was never made
            return
        if self._old.exists():
            self._old.replace(self._path)
        else:
            self._path.unlink()


def _is_read_only(path: Path) -> bool:
    """By its mode too, since an administrator has access to everything."""
    return not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222)


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        locked = isinstance(error, PermissionError)
        remedy = "close any program that has it open" if locked else "make room"
        advice = f"It was left as it was; {remedy}, or write somewhere else."
        raise OSError(error.errno, f"{error.strerror}. {advice}", str(path)) from None
