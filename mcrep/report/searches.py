"""The searches that `mcrep explain` left in a folder of results, read back and checked."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from mcrep.errors import InputError
from mcrep.grouping import naturally
from mcrep.report.stored import holds, read_image, read_text

FOLDER = "explained"
_AGAIN = "search its spec again with `mcrep explain`, or move the search's files away."


class PrintedFigure(BaseModel):
    cell: dict[str, Any]
    parameter: str
    statistic: str
    chosen: float | None
    outcome: str


class Found(BaseModel):
    format: Literal[1]
    verdict: Literal["replicates", "explained", "unexplained"]
    summary: str
    options: dict[str, str]
    reading: str | None  # none unless the choice is nearer than the stated spec, beyond noise
    shared_with: list[str]
    closed: float | None
    digest: str
    fingerprint: str
    figures: list[PrintedFigure]

    @property
    def departures(self) -> dict[str, str]:
        return {doubt: option for doubt, option in self.options.items() if option != "stated"}


@dataclass(frozen=True)
class Search:
    stem: str
    found: Found
    page: str
    curve: bytes


def read_searches(folder: Path) -> dict[str, Search]:
    """By the stem of the table that each is of. Files that are not mcrep's are passed over."""
    home = folder / FOLDER
    stems = {path.stem for path in home.glob("*.csv") if holds(path, b",held_out_distance,")}
    stems |= {path.stem for path in home.glob("*.json") if holds(path, b'"held_out_distance":')}
    return {stem: _read(home, stem) for stem in sorted(stems, key=naturally)}


def _read(home: Path, stem: str) -> Search:
    text = read_text(path := home / f"{stem}.json", _AGAIN)
    try:
        found = Found.model_validate_json(text)
    except ValueError:
        raise InputError(f"{path} is damaged, or from another version of mcrep; {_AGAIN}") from None
    page, curve = read_text(home / f"{stem}.md", _AGAIN), read_image(home / f"{stem}.png", _AGAIN)
    return Search(stem, found, page, curve)
