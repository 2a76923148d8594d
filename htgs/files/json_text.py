"""JSON as text: errors by line and column on the way in, one row to a line on the way out."""

import json
import re
from collections.abc import Iterator
from itertools import repeat
from typing import Any

from htgs.errors import Fault, InputError
from htgs.files.decoding import decode_text
from htgs.files.limits import MAX_CELLS, MAX_LIST_LENGTH, MAX_NESTING, MAX_POINTS
from htgs.scenario.fields import MAX_HOURS, MAX_ROWS

_TOKEN = re.compile(r'("[^"\\]*+(?:\\.[^"\\]*+)*+"?)(\s*+:)?|[\[\]{}]', re.DOTALL)
_LIMITS = f"the limits are {MAX_HOURS} hours and {MAX_ROWS:,} rows a table"
_MOST_BRACKETS = 4 * MAX_POINTS
_MOST_REPEATS = 50
_ADVICE = {
    "Expecting property name": "a key in double quotes is expected here",
    "Expecting ',' delimiter": "a comma or a closing bracket is expected here",
    "Expecting ':' delimiter": "a colon is expected here",
    "Expecting value": "a value is expected here: a number, text in double quotes, true, false or null",
    "Unterminated string": "the text that starts here has no closing quote",
    "Extra data": "there is more after the closing bracket",
}


def parse_json(content: bytes, *, bounded: bool = True) -> Any:
    """`bounded` refuses far more values than a scenario can have, before time goes on checking each."""
    text = decode_text(content)
    if not text.strip():
        raise InputError("The file is empty.")
    if bounded and (text.count(",") > MAX_CELLS or text.count("{") + text.count("[") > _MOST_BRACKETS):
        raise InputError(f"The file holds too much: {_LIMITS}, with {MAX_POINTS:,} cost points or curves in all.")
    repeated = list(_repeated_keys(text))[:_MOST_REPEATS]  # read to the end, for the check on nesting
    try:
        data = json.loads(text, strict=False, parse_int=_integer)
    except json.JSONDecodeError as error:
        raise InputError(Fault(f"not valid JSON: {_advice(error)}", place=_place(text, error.pos))) from None
    if repeated:
        cause = "is given twice, so one of its values would be lost"
        raise InputError(Fault(cause, field=key[:200], place=_place(text, at)) for key, at in repeated)
    _check_lengths(data, None)
    return data


def json_bytes(data: Any) -> bytes:
    return (_laid_out(data, 0) + "\n").encode("utf-8", "backslashreplace")


def _check_lengths(data: Any, key: str | None) -> None:
    if isinstance(data, dict | list):
        if len(data) > MAX_LIST_LENGTH:
            raise InputError(Fault(f"has {len(data):,} entries, but {_LIMITS}", field=key and key[:200]))
        for name, member in data.items() if isinstance(data, dict) else zip(repeat(key), data):
            if isinstance(member, dict | list):
                _check_lengths(member, name)


def _advice(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if not after:
        return "the file ends before its brackets close; was it cut short?"
    if after.startswith(("//", "/*", "#")):
        return "comments are not allowed; put remarks in notes"
    if after.startswith("```"):
        return "remove the lines of backticks that were copied with it"
    if before.endswith(",") and after.startswith(("]", "}")):
        return "there is a comma too many before this bracket"
    return next((words for start, words in _ADVICE.items() if error.msg.startswith(start)), error.msg)


def _integer(digits: str) -> int | float:
    """Python refuses integers of thousands of digits. As a float, one is refused where its field is known."""
    return int(digits) if len(digits) < 19 else float(digits)


def _place(text: str, offset: int) -> str:
    lines = re.split(r"\r\n|\r|\n", text[:offset])
    return f"line {len(lines)}, column {len(lines[-1]) + 1}"


def _repeated_keys(text: str) -> Iterator[tuple[str, int]]:
    """Each repeated key with its offset. Refuses deep nesting on the way, before the parser can run out of stack."""
    keys_by_depth: list[set[str]] = []
    for token in _TOKEN.finditer(text):
        if token[0] in ("[", "{"):
            keys_by_depth.append(set())
            if len(keys_by_depth) > MAX_NESTING:
                cause = f"brackets are nested too deeply: the limit is {MAX_NESTING} levels"
                raise InputError(Fault(cause, place=_place(text, token.start())))
        elif token[0] in ("]", "}"):
            del keys_by_depth[-1:]
        elif token[2] and keys_by_depth:
            key = _unquoted(token[1])
            if key in keys_by_depth[-1]:
                yield key, token.start()
            keys_by_depth[-1].add(key)


def _unquoted(literal: str) -> str:
    try:
        return json.loads(literal, strict=False) if "\\" in literal else literal[1:-1]
    except json.JSONDecodeError:
        return literal


def _laid_out(data: Any, depth: int) -> str:
    """A container of containers gets a line for each member; a table's row stays on its line."""
    members = list(data.values()) if isinstance(data, dict) else data if isinstance(data, list) else []
    is_row = depth > 1 and isinstance(data, dict) and not any(isinstance(member, dict) for member in members)
    if is_row or not any(isinstance(member, dict | list) for member in members):
        return json.dumps(data, ensure_ascii=False, allow_nan=False)
    keys = [f"{json.dumps(key, ensure_ascii=False)}: " for key in data] if isinstance(data, dict) else [""] * len(data)
    indent = "\n" + "  " * depth
    lines = (f"{indent}  {key}{_laid_out(member, depth + 1)}" for key, member in zip(keys, members, strict=True))
    opening, closing = "{}" if isinstance(data, dict) else "[]"
    return f"{opening}{','.join(lines)}{indent}{closing}"
