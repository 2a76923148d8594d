"""A result from its JSON file."""

from typing import Any

from pydantic import ValidationError

from htgs.errors import Fault, InputError
from htgs.files.disk import AnyPath, naming_file, read_bytes
from htgs.files.json_text import parse_json
from htgs.files.limits import MAX_RESULT_BYTES
from htgs.files.tabular import is_workbook
from htgs.scenario import SUPPLY
from htgs.scenario.validation import faults_of
from htgs.schedule import Schedule

_KEYS_OF_THE_FORMAT = {"format", "status", "total_cost", "lower_bound", "unserved_mw", *(table.key for table in SUPPLY)}


def read_result(path: AnyPath) -> Schedule:
    """Of a saving's file, the schedule with pumped storage is read."""
    content = read_bytes(path, MAX_RESULT_BYTES)
    with naming_file(path):
        return _parse_result(content)


def _parse_result(content: bytes) -> Schedule:
    if is_workbook(content):
        raise InputError("is a workbook, but a result is read from its JSON file")
    data = parse_json(content, bounded=False)
    if isinstance(data, dict) and "saving" in data:
        data = data.get("with")
    if not isinstance(data, dict) or "load_mw" in data or not data.keys() & Schedule.model_fields.keys():
        raise InputError("is not a result; htgs solve writes one with --out")
    if isinstance(version := data.get("format"), int) and version > 1:
        raise InputError(Fault(f"is {version}, but this version of htgs reads format 1; upgrade it", field="format"))
    return _validated(data | {"format": 1} if version in ("1", "1.0") else data)


def _validated(data: dict[str, Any]) -> Schedule:
    """Another program may use the keys that the format leaves free for something else."""
    try:
        return Schedule.model_validate(data)
    except ValidationError as error:
        if foreign := {detail["loc"][0] for detail in error.errors()} - _KEYS_OF_THE_FORMAT:
            return _validated({key: value for key, value in data.items() if key not in foreign})
        raise InputError(faults_of(error, Schedule)) from None
