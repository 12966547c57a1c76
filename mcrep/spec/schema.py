"""The form of a spec. What its names mean is checked as it is expanded into cells."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from mcrep.errors import InputError, shorten, unknown

MOST_REPLICATIONS = 1_000_000
STATISTICS = ("bias", "rmse", "se", "mean", "frac_rej", "coverage")


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _as_text(value: Any) -> Any:
    return str(value) if type(value) in (int, float) else value


def _labelled(value: Any) -> Any:
    """One model, or several under labels; a single one gets the empty label."""
    several = (
        isinstance(value, dict)
        and value
        and all(isinstance(entry, dict) for entry in value.values())
        and not set(value) & {"params", "grid", "fix", "bounds", "derived"}
    )
    return value if several else {"": value}


Text = Annotated[str, BeforeValidator(_as_text)]
Names = Annotated[list[str], BeforeValidator(_listed)]
Grid = dict[str, Annotated[list[Any], BeforeValidator(_listed), Field(min_length=1)]]
Replications = Annotated[int, Field(ge=1, le=MOST_REPLICATIONS)]


class _Block(BaseModel):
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


class ModelBlock(_Block):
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


class FitBlock(ModelBlock):
    fix: dict[str, Any] = Field(default_factory=dict)
    bounds: dict[str, Any] = Field(default_factory=dict)
    covariance: str = "hessian"
    derived: dict[str, str] = Field(default_factory=dict)


class Headings(_Block):
    panels: Text | None = None
    columns: Text | None = None


class Layout(_Block):
    panels: Names = Field(default_factory=list)
    rows: Names = Field(default_factory=list)
    columns: Names = Field(default_factory=list)
    show: dict[str, Annotated[Names, Field(min_length=1)]] = Field(default_factory=dict)
    headings: Headings = Headings()
    labels: dict[str, Text] = Field(default_factory=dict)
    digits: Annotated[int, Field(ge=0, le=10)] = 4


class Published(_Block):
    table: str
    replications: Replications
    rmse: Literal["as-printed", "from-bias-and-se"] = "as-printed"


class Spec(_Block):
    title: Text = ""
    source: Text = ""
    seed: Annotated[int, Field(ge=0)]
    replications: Replications
    grid: Grid
    designs: dict[str, Annotated[list[float], BeforeValidator(_listed)]] = Field(
        default_factory=dict
    )
    dgp: Annotated[dict[str, Dgp], BeforeValidator(_labelled)]
    fit: Annotated[dict[str, FitBlock], BeforeValidator(_labelled)]
    table: Layout = Layout()
    published: Published | None = None
    notes: Annotated[list[Text], BeforeValidator(_listed)] = Field(default_factory=list)
    readings: dict[str, dict[str, Any]] = Field(default_factory=dict)

    @classmethod
    def checked(cls, data: Any) -> Self:
        try:
            return cls.model_validate(data)
        except ValidationError as errors:
            raise _reworded(errors.errors()[0]) from None


_WANTED = {
    "int_type": "a whole number",
    "float_type": "a number",
    "string_type": "text",
    "list_type": "a list, such as [1, 2]",
    "dict_type": "entries of the form `key: value`",
    "model_type": "entries of the form `key: value`",
    "too_short": "at least one entry",
    "greater_than_equal": "at least {ge:,}",
    "less_than_equal": "at most {le:,}",
    "literal_error": "{expected}",
}


def _reworded(error: Any) -> InputError:
    place, context = error["loc"], error.get("ctx", {})
    if isinstance(context.get("error"), InputError):
        inner: InputError = context["error"]
        return inner.under(*place)
    if error["type"] == "missing":
        return InputError(f"the key '{place[-1]}' is missing; add it.", *place[:-1])
    found = "nothing" if error["input"] is None else shorten(error["input"])
    wanted = _WANTED.get(error["type"], "another value").format(**context)
    return InputError(f"found {found}; give {wanted}.", *place)
