"""The tables in a folder of results, read back and checked."""

import csv
import io
import json
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import Image
from pydantic import BaseModel

from mcrep.errors import InputError
from mcrep.grouping import naturally
from mcrep.report import contents
from mcrep.report.contents import Chart, Dossier

_HEADER = b"model,parameter,statistic,value,mcse,n,published,z,verdict"
_AGAIN = "run its spec again with `mcrep run`, or move the table's files away."


class _Run(BaseModel):
    spec: str
    reading: str | None
    reduced: bool
    report: Dossier


@dataclass(frozen=True)
class Saved:
    """One table, as a run left it."""

    stem: str
    spec: str
    reading: str | None
    reduced: bool
    dossier: Dossier
    verdicts: Counter[str]
    images: dict[str, bytes]  # of real series, by the name of the figure


def read_folder(folder: Path) -> list[Saved]:
    """Files that are not mcrep's are passed over."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder; name the one with the tables with --out.")
    stems = {path.stem for path in folder.glob("*.csv") if _holds(path, _HEADER)}
    stems |= {path.stem for path in folder.glob("*.json") if _holds(path, b'"target_mcse":')}
    if not stems:
        raise InputError(
            f"{folder} holds no tables; make some with `mcrep run SPEC --out {folder}`."
        )
    return sorted((_read(folder, stem) for stem in sorted(stems)), key=_order)


def _order(table: Saved) -> tuple[str, str, str]:
    return naturally(table.spec), table.reading or "", table.stem


def _holds(path: Path, mark: bytes) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return mark in file.read(4096)


def _read(folder: Path, stem: str) -> Saved:
    path = folder / f"{stem}.json"
    try:
        facts: Any = json.loads(_text(path))
        if facts.get(contents.KEY, {}).get("format") != contents.FORMAT:
            raise InputError(f"{path} was written by another version of mcrep; {_AGAIN}")
        run = _Run.model_validate(facts)
    except InputError:
        raise
    except (ValueError, AttributeError) as error:
        where = f", line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"{path}{where}: the file is damaged; {_AGAIN}") from None
    rows = _text(table := folder / f"{stem}.csv")
    if contents.checksum(rows) != run.report.csv_sha256:
        raise InputError(f"{table} is damaged, or was changed after its run; {_AGAIN}")
    verdicts = Counter(row["verdict"] for row in csv.DictReader(io.StringIO(rows)))
    images = {c.name: _image(folder, stem, c) for c in run.report.charts if not c.plots}
    return Saved(stem, run.spec, run.reading, run.reduced, run.report, verdicts, images)


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8")
    except FileNotFoundError:
        raise InputError(f"{path} is missing; {_AGAIN}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: the file is damaged; {_AGAIN}") from None


def _image(folder: Path, stem: str, chart: Chart) -> bytes:
    path = folder / contents.FIGURES / contents.image_name(stem, chart)
    try:
        content = path.read_bytes()
        Image.open(io.BytesIO(content), formats=["PNG"]).verify()
    except (OSError, SyntaxError):  # Pillow's word for a bad checksum
        raise InputError(f"{path} is missing or damaged; {_AGAIN}") from None
    return content
