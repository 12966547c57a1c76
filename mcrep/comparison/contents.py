"""What a run leaves beside its table, so that the report needs no cache and no data."""

import hashlib
import json
from collections.abc import Sequence
from typing import Any, Literal

from pydantic import BaseModel, Field

from mcrep import text
from mcrep.figures.chart import Chart
from mcrep.spec.form.blocks import Layout
from mcrep.spec.study import Study
from mcrep.tables.layout import Table, arrange
from mcrep.tables.lines import Line

FORMAT = 1
KEY = "report"  # in <spec>.json
FIGURES = "figures"  # the folder of the images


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


class CheckedInconsistency(BaseModel):
    """An inconsistency, checked on one published table."""

    says: str
    tallies: list[Tally] = []
    arithmetic: list[str] = []
    arithmetic_fault: bool = False  # found unasked, in the printed figures alone

    @property
    def summary(self) -> str:
        return " ".join([self.says, *(f"{t.hits} of {t.total} {t.what}." for t in self.tallies)])


class Choices(BaseModel):
    """A spec's doubts, and how the reading that was run settles them."""

    digest: str = ""  # of all that a search depends on
    phrases: dict[str, dict[str, str]] = {}  # each option in words, by its doubt
    options: dict[str, str] = {}
    chosen_by_search: bool = False
    notes: list[str] = []  # the reading's own, which say what it changes


class Contents(BaseModel):
    """All that the report shows of one table."""

    format: int
    csv_sha256: str
    paper: str
    source: str
    title: str
    data: Literal["simulated", "real", "stand-in"]
    panels: list[ComparedPanel]
    notes: list[str]
    findings: list[Finding]
    inconsistencies: list[CheckedInconsistency] = Field(alias="audits")  # as releases stored them
    charts: list[Chart]
    choices: Choices = Choices()


def checksum(csv: str) -> str:
    return hashlib.sha256(csv.encode()).hexdigest()


def image_name(stem: str, chart: Chart) -> str:
    return f"{stem}.{chart.name}.png"


def run_json(run: dict[str, Any], contents: Contents) -> str:
    """The facts of the run, laid out for reading, and then the contents on one line."""
    facts = json.dumps(run, indent=2).removesuffix("\n}")
    packed = contents.model_dump_json(exclude_defaults=True, by_alias=True)
    return f'{facts},\n  "{KEY}": {packed}\n}}\n'


def contents_of(
    study: Study,
    table: Table,
    csv: str,
    lines: Sequence[Line],
    findings: list[Finding],
    inconsistencies: list[CheckedInconsistency],
    charts: Sequence[Chart],
) -> Contents:
    # The values of a real series may not be passed on, so its charts are kept only as images.
    of_series = {name for name, figure in study.spec.figures.items() if figure.shows_series}
    return Contents(
        format=FORMAT,
        csv_sha256=checksum(csv),
        paper=text.literal(study.spec.paper).plain,
        source=text.literal(study.spec.source).plain,
        title=table.title.plain,
        data="stand-in" if study.stands_in else "real" if study.observed else "simulated",
        panels=_compared(lines, study.layout),
        notes=_plain(table.notes),
        findings=findings,
        audits=inconsistencies,
        choices=_choices(study),
        charts=[c.model_copy(update={"plots": []}) if c.name in of_series else c for c in charts],
    )


def _compared(lines: Sequence[Line], layout: Layout) -> list[ComparedPanel]:
    """The paper's layout twice over: with our figures, and with the published ones."""
    panels = []
    both = zip(arrange(lines, layout, "ours"), arrange(lines, layout, "published"), strict=True)
    for ours, theirs in both:
        stub, groups, columns = ours.header
        width = len(stub)
        rows = [
            (_plain(row[:width]), _plain(row[width:]), _plain(printed[width:]))
            for row, printed in zip(ours.rows, theirs.rows, strict=True)
        ]
        panels.append(
            ComparedPanel(
                heading=ours.heading.plain,
                stub=_plain(stub),
                groups=[(heading.plain, span) for heading, span in groups],
                columns=_plain(columns),
                rows=[(labels, row, printed * any(printed)) for labels, row, printed in rows],
            )
        )
    return panels


def _plain(texts: Sequence[text.Text]) -> list[str]:
    return [item.plain for item in texts]


def _choices(study: Study) -> Choices:
    reading = study.file.default.readings.get(study.reading or "", {})
    return Choices(
        digest=study.file.digest,
        phrases={
            doubt: {name: text.literal(option.phrase).plain for name, option in options.items()}
            for doubt, options in study.file.doubts.items()
        },
        options={doubt: str(name) for doubt, name in reading.get("options", {}).items()},
        chosen_by_search=reading.get("chosen_by_search", False),
        notes=[
            text.literal(n).plain for n in study.spec.notes if n not in study.file.default.notes
        ],
    )
