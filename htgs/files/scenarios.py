"""A scenario from any file that can hold one, and back to a file."""

from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any

from htgs.errors import InputError
from htgs.files.decoding import detect_encoding
from htgs.files.disk import AnyPath, read_bytes
from htgs.files.json_text import parse_json
from htgs.files.limits import check_size
from htgs.files.mending import mended
from htgs.files.tabular import is_workbook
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
    if is_workbook(content):
        from htgs.files.workbook.scenario_reader import read_scenario_workbook

        scenario, notices = read_scenario_workbook(content, default_name)
        return ScenarioFile(scenario, tuple(notices))
    data = _parse_scenario_json(content, file_name)
    if _is_pglib(data):
        from htgs.files.fleet.pglib import read_pglib

        scenario, notices = read_pglib(data, default_name)
    else:
        notices = []
        scenario = parse_scenario(mended(data, notices), default_name)
    if not (encoding := detect_encoding(content)).startswith("utf"):
        notices.append(f"The file is not UTF-8, and was read as {encoding}. If a name looks wrong, save it as UTF-8.")
    return ScenarioFile(scenario, tuple(notices))


def _is_pglib(data: Any) -> bool:
    return isinstance(data, dict) and "thermal_generators" in data and "load_mw" not in data


def _parse_scenario_json(content: bytes, file_name: str) -> Any:
    """Names the two files that people most often give by mistake."""
    try:
        data = parse_json(content)
    except InputError:
        if file_name.lower().endswith((".csv", ".tsv")):
            raise InputError(
                "A scenario is a JSON file or an Excel workbook, not CSV. If this file holds a load profile, "
                "use Change load in the dashboard, or --load on the command line. For a table of units, use New "
                "system, or htgs read-fleet."
            ) from None
        raise
    if isinstance(data, dict) and "load_mw" not in data and data.keys() & {"total_cost", "saving"}:
        raise InputError("This file is a result, not a scenario.")
    return data
