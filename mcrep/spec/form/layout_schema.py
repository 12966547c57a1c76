"""The form of a spec's `table` block."""

from typing import Annotated

from pydantic import Field

from mcrep.spec.form.blocks import Block, Names, Text


class Headings(Block):
    panels: Text | None = None
    columns: Text | None = None


class Layout(Block):
    panels: Names = Field(default_factory=list)
    rows: Names = Field(default_factory=list)
    columns: Names = Field(default_factory=list)
    show: dict[str, Annotated[Names, Field(min_length=1)]] = Field(default_factory=dict)
    names: dict[str, str] = Field(default_factory=dict)
    headings: Headings = Headings()
    labels: dict[str, Text] = Field(default_factory=dict)
    digits: Annotated[int, Field(ge=0, le=10)] = 4
    mcse: bool = False
