"""How a scenario field is declared, and how other code reads the declaration back."""

from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal, cast, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag
from pydantic_core import PydanticUndefined

MAX_HOURS = 168
MAX_ROWS = 5000
MAX_NAME_LENGTH = 200
LARGEST_NUMBER = 1e12
LARGEST_WHOLE = 10**6
ANY_PLANT = "any plant"  # as `refers_to`: a row of any table that may have outages
VOLUME_PER_FLOW_HOUR = 3.6  # 1 m³/s for an hour, in 1000 m³


def _refuse_yes_no(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    return value


def _shape(value: Any) -> str:
    return "[list]" if isinstance(value, list | tuple) else "[one]"


Number = Annotated[float, Field(ge=-LARGEST_NUMBER, le=LARGEST_NUMBER), BeforeValidator(_refuse_yes_no)]
Amount = Annotated[float, Field(ge=0, le=LARGEST_NUMBER), BeforeValidator(_refuse_yes_no)]
Whole = Annotated[int, Field(ge=-LARGEST_WHOLE, le=LARGEST_WHOLE), BeforeValidator(_refuse_yes_no)]
Count = Annotated[int, Field(ge=0, le=LARGEST_WHOLE), BeforeValidator(_refuse_yes_no)]
Hourly = Annotated[Annotated[Amount, Tag("[one]")] | Annotated[list[Amount], Tag("[list]")], Discriminator(_shape)]
SignedHourly = Annotated[
    Annotated[Number, Tag("[one]")] | Annotated[list[Number], Tag("[list]")], Discriminator(_shape)
]
Name = Annotated[str, Field(min_length=1, max_length=MAX_NAME_LENGTH)]


class Record(BaseModel):
    """Refuses unknown keys, infinities and later change."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )


Shape = Literal["number", "whole", "text", "choice", "yes_no", "hourly", "series", "names", "rows"]


def described(label: str, help: str, shape: Shape = "number", unit: str = "", refers_to: str = "") -> Any:
    """What people are told about a field. `hourly` is one number or one an hour; `series` is one number or a list.

    `refers_to` is the table whose names it holds.
    """
    return Field(
        title=label, description=help, json_schema_extra={"shape": shape, "unit": unit, "refers_to": refers_to}
    )


@dataclass(frozen=True)
class FieldSpec:
    """A field's declaration, for workbook columns, grid editors, tooltips and the format page."""

    key: str
    label: str
    help: str
    shape: Shape
    unit: str
    required: bool
    default: Any
    choices: tuple[str, ...]
    refers_to: str = ""


def field_specs(record: type[Record]) -> list[FieldSpec]:
    return list(_specs(record))


@cache
def _specs(record: type) -> list[FieldSpec]:
    specs = []
    for key, info in cast(type[Record], record).model_fields.items():
        extra: Any = info.json_schema_extra
        if extra:
            default = info.get_default(call_default_factory=True)
            specs.append(
                FieldSpec(
                    key=key,
                    label=info.title or key,
                    help=info.description or "",
                    shape=extra["shape"],
                    unit=extra["unit"],
                    required=info.is_required(),
                    default=None if default is PydanticUndefined else default,
                    choices=get_args(info.annotation) if get_origin(info.annotation) is Literal else (),
                    refers_to=extra["refers_to"],
                )
            )
    return specs


def per_hour(value: float | list[float], hours: int) -> list[float]:
    """An hourly field with one value for each hour."""
    return list(value) if isinstance(value, list) else [float(value)] * hours
