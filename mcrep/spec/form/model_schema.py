"""The form of a spec's `dgp`, `designs` and `fit` blocks."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from mcrep.models.designs import read_design
from mcrep.spec.form.blocks import Block, Grid, Names, Text, listed


def _design(value: Any) -> Any:
    """As a user's generator receives it: a list of floats, or the mapping."""
    design = read_design(value if isinstance(value, dict) else listed(value))
    return value if isinstance(value, dict) else design.levels


Designs = dict[str, Annotated[Any, BeforeValidator(_design)]]
MAPPING_KEYS = {"params", "grid", "truth", "fix", "bounds", "derived"}


class ModelBlock(Block):
    """A model's name; keys that the block does not define are the model's settings."""

    takes_settings = True
    model: str

    @property
    def settings(self) -> dict[str, Any]:
        return dict(self.model_extra or {})


class Dgp(ModelBlock):
    params: dict[str, Any] = Field(default_factory=dict)
    grid: Grid = Field(default_factory=dict)
    burn: int | None = None
    truth: dict[str, Text] = Field(default_factory=dict)


class FitBlock(ModelBlock):
    fix: dict[str, Any] = Field(default_factory=dict)
    bounds: dict[str, Any] = Field(default_factory=dict)
    covariance: str = "hessian"
    derived: dict[str, str] = Field(default_factory=dict)
    omit: Names = Field(default_factory=list)
