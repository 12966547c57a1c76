"""Writing files, so that a failure leaves the old ones whole."""

import json
import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any, TextIO, cast

from mcrep.errors import InputError
from mcrep.running.study import Study

_ADVICE = "It was left as it was; make room, or write somewhere else."


def check_writable(folder: Path, flag: str = "--out") -> None:
    """Find out before the work, not after."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write here ({error.strerror}); choose another with {flag}."
        ) from None


def holds_fuller_table(folder: Path, study: Study, replications: int) -> bool:
    """`replications` is the fewest that a cell of the new table has."""
    if not study.reduced and replications >= study.replications:
        return False  # it is all that the spec now asks for
    if not any((folder / f"{study.stem}.{suffix}").exists() for suffix in ("csv", "md", "tex")):
        return False
    try:
        run = json.loads((folder / f"{study.stem}.json").read_text(encoding="utf-8"))
        narrowed = len(study.cells) < min(run["cells"], len(study.all_cells))
        return bool(narrowed or run["replications"] > replications)
    except (OSError, ValueError, KeyError, TypeError):  # of unknown size
        return True


def write_files(folder: Path, stem: str, contents: Mapping[str, str]) -> None:
    """None is swapped in before all are written."""
    with ExitStack() as stack:
        for suffix, content in contents.items():
            file = stack.enter_context(replacing(folder / f"{stem}.{suffix}"))
            file.write(content)
            file.flush()


def write_image(path: Path, content: bytes) -> None:
    path.parent.mkdir(exist_ok=True)
    with _replacing(path, mode="wb") as file:
        file.write(content)


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """A file written aside and then swapped in, so that it is never seen half written."""
    with _replacing(path, mode="w", encoding="utf-8", newline="\n") as file:
        yield cast(TextIO, file)


@contextmanager
def _replacing(path: Path, **how: Any) -> Iterator[IO[Any]]:
    special = path.exists() and not path.is_file()  # such as /dev/stdout, which must stay in place
    path = path.resolve() if path.is_symlink() and not special else path
    draft = path if special else path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with draft.open(**how) as file:
            yield file
        if not special:
            draft.replace(path)
    except OSError as error:
        if _ADVICE in str(error.strerror):  # from another file of the same table
            raise
        raise OSError(error.errno, f"{error.strerror}. {_ADVICE}", str(path)) from None
    finally:
        if not special:
            draft.unlink(missing_ok=True)
