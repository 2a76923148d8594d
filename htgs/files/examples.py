"""The example days that ship with the program."""

from dataclasses import dataclass

from htgs.errors import InputError
from htgs.files.json_text import parse_json
from htgs.files.scenarios import read_scenario_file
from htgs.resources import DATA_DIR
from htgs.scenario import Scenario

DEFAULT_EXAMPLE = "taipower_summer"


@dataclass(frozen=True)
class Example:
    key: str  # the file's name without .json
    name: str
    notes: str


def list_examples() -> list[Example]:
    """The default first, then the other days of its system, then the rest."""
    examples = []
    for key in _keys():
        data = parse_json((DATA_DIR / f"{key}.json").read_bytes())
        examples.append(Example(key, data.get("name", key), data.get("notes", "")))
    return examples


def read_example(key: str = DEFAULT_EXAMPLE) -> Scenario:
    if key not in _keys():
        raise InputError(f"There is no such example. The examples are {', '.join(_keys())}.")
    return read_scenario_file(DATA_DIR / f"{key}.json").scenario


def _keys() -> list[str]:
    system = DEFAULT_EXAMPLE.partition("_")[0]
    keys = (path.stem for path in DATA_DIR.glob("*.json"))
    return sorted(keys, key=lambda key: (key != DEFAULT_EXAMPLE, not key.startswith(system), key))
