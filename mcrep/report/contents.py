"""What a run leaves beside its table, so that the report needs no cache and no data."""

import hashlib
import json
from typing import Any, Literal

from pydantic import BaseModel, Field

FORMAT = 1
KEY = "report"  # in <spec>.json
FIGURES = "figures"  # the folder of the images
_PLAIN_NAME = r"^[a-z0-9_-]+$"


class ComparedPanel(BaseModel):
    heading: str
    stub: list[str]
    groups: list[tuple[str, int]]
    columns: list[str]
    rows: list[tuple[list[str], list[str], list[str]]]  # labels, our figures, the published ones


class Finding(BaseModel):
    """A claim, tested on one table."""

    says: str
    rule: str
    verdict: Literal["holds", "mixed", "fails", "undecided", "not tested"]
    average: str
    in_print: str  # how the paper's own figures fare
    # The cell, its figure, the figure set against it, their difference, and the outcome.
    comparisons: list[tuple[str, str, str, str, str]]

    @property
    def summary(self) -> str:
        counts = ", ".join(f"{self.count_of(word):,} {word}" for word in ("for", "open", "against"))
        return f"Claim {self.verdict}: {self.says}" + f" ({counts})" * bool(self.comparisons)

    def count_of(self, outcome: str) -> int:
        return sum(row[-1] == outcome for row in self.comparisons)


class Tally(BaseModel):
    hits: int
    total: int
    what: str


class Audit(BaseModel):
    """An inconsistency, checked on one published table."""

    says: str
    tallies: list[Tally] = []
    arithmetic: list[str] = []
    arithmetic_fault: bool = False  # found unasked, in the printed figures alone

    @property
    def summary(self) -> str:
        return " ".join([self.says, *(f"{t.hits} of {t.total} {t.what}." for t in self.tallies)])


class Curve(BaseModel):
    style: Literal[
        "points",
        "published",
        "histogram",
        "line",
        "level",
        "noise",
        "marks",
        "steps",
        "loop",
        "intervals",
    ]
    label: str = ""
    x: list[Any]
    y: list[float | None] = []  # a histogram has one fewer than it has edges
    error: list[float | None] = []
    colour: int = 0


class Plot(BaseModel):
    title: str
    curves: list[Curve]
    reference: float | None = None  # the height of a horizontal rule


class Chart(BaseModel):
    name: str = Field(pattern=_PLAIN_NAME)
    caption: str
    x_label: str
    y_label: str
    plots: list[Plot] = []  # none for real series, which are kept only as images
    columns: int = Field(ge=1)


class Choices(BaseModel):
    """A spec's doubts, and how the reading that was run settles them."""

    digest: str = ""  # of all that a search depends on
    phrases: dict[str, dict[str, str]] = {}  # each option in words, by its doubt
    options: dict[str, str] = {}
    chosen_by_search: bool = False
    notes: list[str] = []  # the reading's own, which say what it changes


class Dossier(BaseModel):
    format: int
    csv_sha256: str
    paper: str
    source: str
    title: str
    data: Literal["simulated", "real", "stand-in"]
    panels: list[ComparedPanel]
    notes: list[str]
    findings: list[Finding]
    audits: list[Audit]
    charts: list[Chart]
    choices: Choices = Choices()


def checksum(csv: str) -> str:
    return hashlib.sha256(csv.encode()).hexdigest()


def image_name(stem: str, chart: Chart) -> str:
    return f"{stem}.{chart.name}.png"


def run_json(run: dict[str, Any], dossier: Dossier) -> str:
    """The facts of the run, laid out for reading, and then the dossier on one line."""
    facts = json.dumps(run, indent=2).removesuffix("\n}")
    packed = dossier.model_dump_json(exclude_defaults=True)
    return f'{facts},\n  "{KEY}": {packed}\n}}\n'
