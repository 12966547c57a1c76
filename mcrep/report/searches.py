"""The searches that `mcrep explain` left in a folder of results, read back and checked."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, TypeAdapter

from mcrep.errors import InputError
from mcrep.grouping import naturally
from mcrep.report.stored import holds, read_image, read_text

FOLDER = "explained"
EARLIER = (
    "Judged by an earlier, weaker test, and not counted. For a verdict, search again with "
    "`mcrep explain --record`, and then run the spec again."
)
_NOTE_OPENS, _NOTE_ENDS = "Verdict: ", "among the results, which `mcrep explain` writes."
_AGAIN = "search its spec again with `mcrep explain`, or move the search's files away."


class PrintedFigure(BaseModel):
    cell: dict[str, Any]
    parameter: str
    statistic: str
    outcome: str


class Agreement(BaseModel):
    stated: int
    chosen: int
    of: int


class Block(BaseModel):
    """A part of a table that passes, although the whole does not."""

    where: str
    verdict: Literal["replicates", "explained"]
    choice: list[str]
    agree: Agreement


class Stored(BaseModel):
    summary: str
    digest: str
    fingerprint: str


class Earlier(Stored):
    """It said `explained` of half the distance, so its verdict and outcomes are left unread."""

    format: Literal[1]


class Found(Stored):
    format: Literal[2]
    verdict: Literal["replicates", "explained", "partly", "unexplained"]
    choice: list[str]
    options: dict[str, str]
    rivals: list[str]
    agree: Agreement
    blocks: list[Block]
    figures: list[PrintedFigure]

    @property
    def explained_blocks(self) -> list[Block]:
        return [block for block in self.blocks if block.verdict == "explained"]

    @property
    def supported(self) -> list[str]:
        """As much of the choice as the table, or else a block of it, bears out."""
        if self.verdict in ("explained", "partly"):
            return self.choice
        return list(dict.fromkeys(p for block in self.explained_blocks for p in block.choice))


_EITHER: TypeAdapter[Earlier | Found] = TypeAdapter(
    Annotated[Earlier | Found, Field(discriminator="format")]
)


@dataclass(frozen=True)
class Search:
    stem: str
    stored: Stored
    page: str
    images: dict[str, bytes]  # by file name

    @property
    def found(self) -> Found | None:
        return self.stored if isinstance(self.stored, Found) else None


def read_searches(folder: Path) -> dict[str, Search]:
    """By the stem of the table that each is of. Files that are not mcrep's are passed over."""
    home = folder / FOLDER
    stems = {path.stem for path in home.glob("*.csv") if holds(path, b",held_out_distance,")}
    stems |= {path.stem for path in home.glob("*.json") if holds(path, b'"held_out_distance":')}
    return {stem: _read(home, stem) for stem in sorted(stems, key=naturally)}


def _read(home: Path, stem: str) -> Search:
    text = read_text(path := home / f"{stem}.json", _AGAIN)
    try:
        stored = _EITHER.validate_json(text)
    except ValueError:
        raise InputError(f"{path} is damaged, or from another version of mcrep; {_AGAIN}") from None
    names = [f"{stem}.png", *[f"{stem}.gaps.png"] * isinstance(stored, Found)]
    page = read_text(home / f"{stem}.md", _AGAIN)
    return Search(stem, stored, page, {name: read_image(home / name, _AGAIN) for name in names})


def flagged(note: str) -> str:
    """A table's note, behind a warning if it gives the finding of the earlier test."""
    earlier = note.endswith(_NOTE_ENDS) and not note.startswith(_NOTE_OPENS)
    return f"{EARLIER} That test said: \u201c{note}\u201d" if earlier else note
