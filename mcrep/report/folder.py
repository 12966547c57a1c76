"""The tables in a folder of results, read back and checked."""

import csv
import io
import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from mcrep.comparison import contents
from mcrep.comparison.contents import Contents
from mcrep.errors import InputError
from mcrep.grouping import naturally
from mcrep.report.searches import Found, Search, Stored
from mcrep.report.stored import holds, read_image, read_text

Row = dict[str, str]
_HEADER = b"model,parameter,statistic,value,mcse,n,published,z,verdict"
_AGAIN = "run its spec again with `mcrep run`, or move the table's files away."


class _Run(BaseModel):
    spec: str
    reading: str | None
    reduced: bool
    fingerprint: str
    report: Contents


@dataclass(frozen=True, eq=False)
class Saved:
    """One table, as a run left it."""

    stem: str
    spec: str
    reading: str | None
    reduced: bool
    contents: Contents
    rows: list[Row]  # of its CSV
    images: dict[str, bytes]  # of real series, by the name of the figure
    search: Search | None  # unless that was of other cells, settings or doubts

    @cached_property
    def verdicts(self) -> Counter[str]:
        return Counter(row["verdict"] for row in self.rows)

    @property
    def judged(self) -> int:
        return sum(self.verdicts[word] for word in ("agrees", "differs", "inconclusive"))

    @property
    def found(self) -> Found | None:
        return self.search.found if self.search else None

    @property
    def verdict(self) -> str:
        if self.search:
            return self.found.verdict if self.found else "earlier test"
        return "all agree" if self.verdicts["agrees"] == self.judged > 0 else "not searched"

    @property
    def keys(self) -> list[str]:
        """The columns that say which figure a row holds."""
        columns = list(self.rows[0]) if self.rows else ["value"]
        return columns[: columns.index("value")]


def read_folder(folder: Path, searches: Mapping[str, Search] | None = None) -> list[Saved]:
    """Files that are not mcrep's are passed over."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder; name the one with the tables with --out.")
    stems = {path.stem for path in folder.glob("*.csv") if holds(path, _HEADER)}
    stems |= {path.stem for path in folder.glob("*.json") if holds(path, b'"target_mcse":')}
    if not stems:
        raise InputError(
            f"{folder} holds no tables; make some with `mcrep run SPEC --out {folder}`."
        )
    return sorted((_read(folder, s, (searches or {}).get(s)) for s in sorted(stems)), key=_order)


def _order(table: Saved) -> tuple[str, str, str]:
    return naturally(table.spec), table.reading or "", table.stem


def _read(folder: Path, stem: str, search: Search | None) -> Saved:
    path = folder / f"{stem}.json"
    try:
        facts: Any = json.loads(read_text(path, _AGAIN))
        if facts.get(contents.KEY, {}).get("format") != contents.FORMAT:
            raise InputError(f"{path} was written by another version of mcrep; {_AGAIN}")
        run = _Run.model_validate(facts)
    except InputError:
        raise
    except (ValueError, AttributeError) as error:
        where = f", line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"{path}{where}: the file is damaged; {_AGAIN}") from None
    rows = read_text(table := folder / f"{stem}.csv", _AGAIN)
    if contents.checksum(rows) != run.report.csv_sha256:
        raise InputError(f"{table} is damaged, or was changed after its run; {_AGAIN}")
    images = {
        chart.name: read_image(folder / contents.FIGURES / contents.image_name(stem, chart), _AGAIN)
        for chart in run.report.charts
        if not chart.plots
    }
    parsed = list(csv.DictReader(io.StringIO(rows)))
    fitting = search if search and _is_of(search.stored, run) else None
    return Saved(stem, run.spec, run.reading, run.reduced, run.report, parsed, images, fitting)


def _is_of(found: Stored, run: _Run) -> bool:
    """Tables from before there were searches have no digest."""
    return found.fingerprint == run.fingerprint and run.report.choices.digest in ("", found.digest)
