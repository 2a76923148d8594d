"""Pydantic's findings as faults in plain words."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from htgs.errors import Fault, InputError
from htgs.scenario.synonyms import meant_key

M = TypeVar("M", bound=BaseModel)
_CAUSES = {
    "missing": "is required",
    "finite_number": "must be a finite number, not {given}",
    "float_parsing": "must be a number, not {given}",
    "float_type": "must be a number, not {given}",
    "int_parsing": "must be a whole number, not {given}",
    "int_type": "must be a whole number, not {given}",
    "int_from_float": "must be a whole number, not {given}",
    "bool_parsing": "must be true or false, not {given}",
    "bool_type": "must be true or false, not {given}",
    "string_type": "must be text, not {given}",
    "string_unicode": "holds a character that is not valid text",
    "string_too_short": "is blank",
    "string_too_long": "is longer than {max_length:,} characters",
    "list_type": "must be a list, not {given}",
    "model_type": "must be a set of keys and values, not {given}",
    "dict_type": "must be a set of keys and values, not {given}",
    "literal_error": "must be {expected}, not {given}",
    "greater_than": "must be more than {gt:g}, not {given}",
    "greater_than_equal": "must be at least {ge:g}, not {given}",
    "less_than_equal": "must be at most {le:g}, not {given}",
    "value_error": "{error}",
}


def suggestion(word: str, known: Iterable[str]) -> str:
    """'; did you mean …?', or nothing where no known name is near. For keys, near is not enough: see `meant_key`."""
    spelt = {each.lower(): each for each in known}
    nearest = get_close_matches(word[:200].lower(), spelt, n=1, cutoff=0.5)
    return f"; did you mean {spelt[nearest[0]]}?" if nearest else ""


def validated(record: type[M], data: Any) -> M:
    """Raises InputError with every fault."""
    try:
        return record.model_validate(data)
    except ValidationError as error:
        raise InputError(faults_of(error, record)) from None


def faults_of(
    error: ValidationError, record: type[BaseModel], nested: Mapping[str, type[BaseModel]] | None = None
) -> list[Fault]:
    """`nested` gives the type of the rows in each list field, so that their unknown keys get suggestions too."""
    return [_fault(detail, record, nested or {}) for detail in error.errors(include_url=False)]


def _fault(detail: ErrorDetails, record: type[BaseModel], nested: Mapping[str, type[BaseModel]]) -> Fault:
    keys = [part for part in detail["loc"] if isinstance(part, str) and part not in ("[one]", "[list]")]
    position = next((part + 1 for part in detail["loc"] if isinstance(part, int)), None)
    if detail["type"] == "extra_forbidden":
        known = (nested.get(keys[0], record) if len(keys) > 1 else record).model_fields
        others = f", and a rule without a key is not modelled; the keys are {', '.join(known)}"
        cause = "is not a known key" + (f"; did you mean {meant}?" if (meant := meant_key(keys[-1], known)) else others)
    elif template := _CAUSES.get(detail["type"]):
        cause = template.format(given=_shown(detail["input"]), **detail.get("ctx", {}))
    else:
        cause = detail["msg"]
    return Fault(cause, field=".".join(keys) or None, position=position)


def _shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a set of keys and values"
    text = "empty" if value is None else repr(value)
    return text if len(text) <= 40 else f"{text[:39]}…"
