"""Writing a table's files."""

import json
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

from mcrep.errors import InputError
from mcrep.spec.study import Study


def check_writable(folder: Path) -> None:
    """Find out before the work, not after."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write tables here ({error.strerror}); choose another with --out."
        ) from None


def holds_fuller_table(folder: Path, study: Study) -> bool:
    if not any((folder / f"{study.stem}.{suffix}").exists() for suffix in ("csv", "md", "tex")):
        return False
    try:
        run = json.loads((folder / f"{study.stem}.json").read_text(encoding="utf-8"))
        narrowed = len(study.cells) < min(run["cells"], len(study.all_cells))
        return bool(narrowed or run["replications"] > study.replications)
    except (OSError, ValueError, KeyError, TypeError):  # of unknown size
        return study.reduced


def write_files(folder: Path, stem: str, contents: Mapping[str, str]) -> None:
    """Write all the files aside and then swap them in, so that none is ever seen half written."""
    drafts = {suffix: folder / f".{stem}.{suffix}.{os.getpid()}.part" for suffix in contents}
    try:
        for suffix, draft in drafts.items():
            draft.write_text(contents[suffix], encoding="utf-8", newline="\n")
        for suffix, draft in drafts.items():
            draft.replace(folder / f"{stem}.{suffix}")
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
