"""The form of a spec. What its names mean is checked as it is expanded into cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any, Literal, Self, TypeAlias, TypeVar

from pydantic import (
    BeforeValidator,
    Field,
    PrivateAttr,
    SerializerFunctionWrapHandler,
    ValidationError,
    model_serializer,
    model_validator,
)

from mcrep.data.pasted import Token
from mcrep.data.published import TypedRow
from mcrep.errors import InputError, shorten
from mcrep.spec.form.blocks import (
    MAPPING_KEYS,
    Block,
    Designs,
    Dgp,
    FitBlock,
    Grid,
    Layout,
    Text,
    listed,
)
from mcrep.spec.form.changes import Variation
from mcrep.spec.form.report_schema import Claim, Figures, Inconsistency

MOST_REPLICATIONS = 1_000_000
_Form = TypeVar("_Form", bound=Block)


def _labelled(value: Any) -> Any:
    """One model, or several under labels; a single one gets the empty label."""
    several = (
        isinstance(value, dict)
        and value
        and all(isinstance(entry, dict) for entry in value.values())
        and not set(value) & MAPPING_KEYS
    )
    return value if several else {"": value}


def _as_day(value: Any) -> str:
    try:
        return date.fromisoformat(value).isoformat()
    except (TypeError, ValueError):
        raise InputError(f"found {shorten(value)}; give a date such as 2008-01-31.") from None


Day = Annotated[str, BeforeValidator(_as_day)]
Count = Annotated[int, Field(ge=1, le=10_000)]
Replications = Annotated[int, Field(ge=1, le=MOST_REPLICATIONS)]


class Span(Block):
    name: Text = ""
    first: Day | None = None
    last: Day | None = None


class StandIn(Span):
    file: str = ""
    package: str = ""

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if bool(self.file) == bool(self.package):
            raise InputError("a stand-in has a `file` or a `package`; give one of them.")
        return self


class SeriesBlock(Span):
    file: str
    column: Text | None = None
    kind: str | None = None
    dates: str | None = None
    decimal: str | None = None
    sheet: Text | None = None
    ticker: Text | None = None
    holidays: Literal["drop", "carry"] = "drop"
    block: Count = 1
    skip: Annotated[int, Field(ge=0, le=1_000_000)] | None = None
    use: Literal["returns", "absolute", "prices"] = "returns"
    stand_in: Annotated[list[StandIn], BeforeValidator(listed)] = Field(default_factory=list)

    @model_serializer(mode="wrap")
    def _without_absent_skip(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Stored fingerprints of specs without `skip` must stay valid."""
        return {k: v for k, v in dump(self).items() if k != "skip" or v is not None}

    @property
    def reading(self) -> dict[str, Any]:
        """The keywords of `read_returns`."""
        return self.model_dump(include={"column", "kind", "dates", "decimal", "sheet", "ticker"})


class Forecasts(Block):
    count: Annotated[int, Field(ge=3, le=100_000)]
    horizons: Annotated[list[Count], BeforeValidator(listed), Field(min_length=1)]

    @property
    def held_back(self) -> int:
        """The points that the first fit does not see."""
        return self.count + max(self.horizons) - 1


@dataclass(eq=False)
class PublishedFile:
    """A user's file, which the readings of a spec share."""

    content: Any  # all that a search depends on
    rows: list[TypedRow]
    # A table as it is printed gets its rows once the cells of the first spec to name it are known.
    printed: Sequence[list[Token]] = ()
    owner: Any = None
    assumed: Sequence[str] = ()


class Published(Block):
    table: str = ""
    file: str = ""
    replications: Replications | None = None
    rmse: Literal["as-printed", "from-bias-and-se"] = "as-printed"
    incomparable: dict[str, Text] = Field(default_factory=dict)  # "aic, bic": the reason
    _opened: PublishedFile | None = PrivateAttr(default=None)

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if bool(self.table) == bool(self.file):
            raise InputError("give either the `file` with the figures or a shipped `table`.")
        return self

    @property
    def name(self) -> str:
        return self.table or self.file

    @property
    def opened(self) -> PublishedFile | None:
        return self._opened

    @property
    def typed(self) -> list[TypedRow]:
        return self._opened.rows if self._opened else []

    def open_as(self, file: PublishedFile) -> None:
        self._opened = file


class Explained(Block):
    """What `mcrep explain --record` found, for the spec that had this digest."""

    digest: Text
    says: Text


class _Spec(Block):
    title: Text = ""
    paper: Text = ""
    source: Text = ""
    table: Layout = Layout()
    published: Published | None = None
    notes: Annotated[list[Text], BeforeValidator(listed)] = Field(default_factory=list)
    claims: list[Claim] = Field(default_factory=list)
    figures: Figures = Field(default_factory=dict)
    inconsistencies: list[Inconsistency] = Field(default_factory=list)
    readings: dict[str, dict[str, Any]] = Field(default_factory=dict)
    doubts: dict[str, dict[str, dict[str, Any]]] = Field(default_factory=dict)
    explained: Explained | None = None
    _variation: Variation | None = PrivateAttr(default=None)

    @property
    def variation(self) -> Variation | None:
        return self._variation

    def varied(self, variation: Variation | None, notes: list[str]) -> Self:
        spec = self.model_copy(update={"notes": [*self.notes, *notes]})
        spec._variation = variation
        return spec


class SimulationSpec(_Spec):
    seed: Annotated[int, Field(ge=0)]
    replications: Replications
    grid: Grid
    designs: Designs = Field(default_factory=dict)
    dgp: Annotated[dict[str, Dgp], BeforeValidator(_labelled)]
    fit: Annotated[dict[str, FitBlock], BeforeValidator(_labelled)]


class DataSpec(_Spec):
    data: Annotated[dict[str, SeriesBlock], Field(min_length=1)]
    seed: Annotated[int, Field(ge=0)] = 0  # for MCMC
    grid: Grid = Field(default_factory=dict)
    fit: Annotated[dict[str, FitBlock], BeforeValidator(_labelled)] = Field(default_factory=dict)
    describe: Literal["residuals", "variance"] = "residuals"
    forecasts: Forecasts | None = None
    intervals: list[Span] = Field(default_factory=list)

    @property
    def replications(self) -> int:
        """The fits in a cell."""
        return self.forecasts.count if self.forecasts else 1


Spec: TypeAlias = SimulationSpec | DataSpec


def checked_spec(data: Any) -> Spec:
    observed = isinstance(data, dict) and "data" in data and "dgp" not in data
    return checked(DataSpec, data) if observed else checked(SimulationSpec, data)


def checked(form: type[_Form], data: Any) -> _Form:
    try:
        return form.model_validate(data)
    except ValidationError as errors:
        raise _reworded(errors.errors()[0]) from None


_WANTED = {
    "int_type": "a whole number",
    "bool_type": "true or false",
    "float_type": "a number",
    "string_type": "text",
    "list_type": "a list, such as [1, 2]",
    "dict_type": "entries of the form `key: value`",
    "model_type": "entries of the form `key: value`",
    "finite_number": "a finite number",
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
