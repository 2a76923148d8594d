"""The example days that ship with the program."""

import csv
from dataclasses import dataclass

from htgs.errors import InputError
from htgs.files.json_text import parse_json
from htgs.files.scenarios import read_scenario_file
from htgs.resources import DATA_DIR
from htgs.scenario import Scenario, parse_scenario, per_hour

DEFAULT_EXAMPLE = "taipower_summer"
TODAY_EXAMPLE = "taipower_2026_summer"


@dataclass(frozen=True)
class Example:
    key: str  # the file's name without .json
    name: str
    notes: str


def list_examples() -> list[Example]:
    """The default and today's day first, then the other days of their system, then the rest."""
    examples = []
    for key in _keys():
        data = parse_json((DATA_DIR / f"{key}.json").read_bytes())
        examples.append(Example(key, data.get("name", key), data.get("notes", "")))
    return examples


def read_example(key: str = DEFAULT_EXAMPLE) -> Scenario:
    if key not in _keys():
        raise InputError(f"There is no such example. The examples are {', '.join(_keys())}.")
    return read_scenario_file(DATA_DIR / f"{key}.json").scenario


def example_week_2026() -> list[Scenario]:
    """The summer weekday, shaped to the peak load and the solar and wind energy of 13 to 17 July 2026."""
    typical = read_example(TODAY_EXAMPLE)
    lines = (DATA_DIR / "week" / "taipower_2026.csv").read_text(encoding="utf-8").splitlines()
    return [_shaped(typical, figures) for figures in csv.DictReader(lines)]


def _shaped(typical: Scenario, figures: dict[str, str]) -> Scenario:
    def scaled(values: float | list[float], factor: float) -> list[float]:
        return [round(value * factor, 1) for value in per_hour(values, typical.hours)]

    data, growth = typical.to_dict(), float(figures["peak_load_mw"]) / max(typical.load_mw)
    for key in ("load_mw", "reserve_mw"):
        data[key] = scaled(data[key], growth)
    for limit in data["limits"]:
        if "min_hourly" in limit:
            limit["min_hourly"] = scaled(limit["min_hourly"], growth)
    for source in data["prescheduled"]:
        if gwh := figures.get(f"{source.get('kind')}_gwh"):
            source["mw"] = scaled(source["mw"], 1000 * float(gwh) / sum(source["mw"]))
    shaping = (
        f"Not a recorded day: the typical summer weekday, scaled to the peak load and the solar and wind energy of the "
        f"{figures['day']} of 13 to 17 July 2026. Reserve and the north's minimum generation follow the load."
    )
    return parse_scenario(data | {"name": f"{figures['day']}, July 2026", "notes": f"{shaping} {typical.notes}"})


def _keys() -> list[str]:
    system = DEFAULT_EXAMPLE.partition("_")[0]
    keys = (path.stem for path in DATA_DIR.glob("*.json"))
    return sorted(keys, key=lambda key: (key != DEFAULT_EXAMPLE, key != TODAY_EXAMPLE, not key.startswith(system), key))
