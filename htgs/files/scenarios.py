"""A scenario from any file that can hold one, and back to a file."""

from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from htgs.files.disk import AnyPath, read_bytes
from htgs.files.json_text import json_bytes, parse_json
from htgs.files.limits import check_size
from htgs.scenario import Scenario, parse_scenario


@dataclass(frozen=True)
class ScenarioFile:
    scenario: Scenario
    notices: tuple[str, ...] = ()  # what was left unread or read differently, for the user to see


def read_scenario_file(path: AnyPath) -> ScenarioFile:
    return read_scenario_upload(read_bytes(path), Path(path).name)


def read_scenario_upload(content: bytes, file_name: str) -> ScenarioFile:
    """The content decides the format. The file's name only names a scenario that has no name."""
    check_size(len(content))
    default_name = PureWindowsPath(file_name).stem.encode("utf-8", "replace").decode().strip()
    return ScenarioFile(parse_scenario(parse_json(content), default_name))


def scenario_json(scenario: Scenario) -> bytes:
    return json_bytes(scenario.to_dict())
