"""What every block of a spec has in common."""

from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from mcrep.errors import InputError, unknown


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
