"""What every block of a spec has in common, and the blocks `dgp`, `designs`, `fit` and `table`."""

from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from mcrep.errors import InputError, unknown
from mcrep.models.designs import read_design
from mcrep.models.spectra import bounds_by_name


def listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _as_text(value: Any) -> Any:
    return str(value) if type(value) in (int, float) else value


Text = Annotated[str, BeforeValidator(_as_text)]
Names = Annotated[list[str], BeforeValidator(listed)]
Grid = dict[str, Annotated[list[Any], BeforeValidator(listed), Field(min_length=1)]]


class Block(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True, extra="allow")
    takes_settings: ClassVar[bool] = False

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, dict) and not (cls.takes_settings and "model" in data):
            for key in data:
                near_model = not cls.takes_settings or "did you mean" in unknown("", key, ["model"])
                if key not in cls.model_fields and near_model:
                    raise InputError(unknown("key", key, cls.model_fields), key)
        return data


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

    @model_validator(mode="before")
    @classmethod
    def _bare_bounds(cls, data: Any) -> Any:
        if isinstance(data, dict) and "bounds" in data:
            return data | {"bounds": bounds_by_name(data.get("model"), data["bounds"])}
        return data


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
