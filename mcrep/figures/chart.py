"""A figure as numbers, which a run stores and `drawing` turns into an image."""

from typing import Any, Literal

from pydantic import BaseModel, Field

_PLAIN_NAME = r"^[a-z0-9_-]+$"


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
