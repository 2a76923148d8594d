"""The functions that `htgs` offers beside `solve`: what the commands do, for a program or a notebook."""

import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from htgs.audit import AuditReport, audit
from htgs.files import exports, load
from htgs.files.disk import AnyPath, naming_file, read_bytes, write_bytes
from htgs.files.fleet import FleetFiles
from htgs.files.recorded import RecordedFile, read_recorded
from htgs.files.scenarios import read_scenario_file
from htgs.files.study_exports import STUDY_SUFFIXES, export_study
from htgs.scenario import Scenario
from htgs.schedule import Schedule
from htgs.solver.settings import OnProgress, Settings
from htgs.studies.comparison import ComparedRun, Comparison, compare
from htgs.studies.record import Recorded
from htgs.studies.remedies import Shortage
from htgs.studies.review import Review, review_day
from htgs.studies.saving import StorageSaving
from htgs.studies.shares import Shares
from htgs.studies.surprise import Surprise
from htgs.studies.week import Week
from htgs.studies.year import Year

Result = Schedule | StorageSaving


def read_scenario(path: AnyPath) -> Scenario:
    """From scenario JSON, a workbook or pglib-uc JSON. Warns of whatever in the file was not read."""
    read = read_scenario_file(path)
    _warn(read.notices)
    return read.scenario


def read_fleet(*paths: AnyPath, mapping: dict[str, str] | None = None, day: int | None = None) -> Scenario:
    """From other tools' unit tables. `mapping` gives our key for their header. Warns of all but what was read."""
    imported = FleetFiles.at(paths, list(mapping or ())).read(list((mapping or {}).items()), day)
    _warn(line for line in imported.report.lines() if not line.startswith("Read"))
    return imported.scenario


def with_load(scenario: Scenario, path: AnyPath, peak_mw: float | None = None, **options: Any) -> Scenario:
    """The scenario under a load file's profile. `options` are those of `htgs read-load`. Warns of what was assumed."""
    profile = load.read_load(Path(path), load.LoadOptions().answered(**options))
    scenario, notes = load.lay_over(scenario, profile, peak_mw)
    _warn(notes)
    return scenario


def check(scenario: Scenario, schedule: Schedule) -> AuditReport:
    """Recomputes every rule and the cost."""
    return audit(scenario, schedule)


def compare_results(*runs: tuple[Scenario, Result]) -> Comparison:
    """Two to seven scenarios, each with its schedule or its saving. The first is the baseline."""
    return compare([_run(scenario, result) for scenario, result in runs])


def write_scenario(path: AnyPath, scenario: Scenario) -> None:
    """As .json or .xlsx."""
    write_bytes(path, exports.export_scenario(scenario, exports.suffix_of(path, exports.SCENARIO_SUFFIXES)))


def write_result(path: AnyPath, scenario: Scenario, result: Result) -> None:
    """A schedule or a saving, as .json, .xlsx, .csv or an .html report."""
    write_bytes(path, exports.export_run(_run(scenario, result), exports.suffix_of(path, exports.RUN_SUFFIXES)))


def write_comparison(path: AnyPath, comparison: Comparison) -> None:
    """As .xlsx, .csv or an .html report."""
    write_bytes(path, exports.export_comparison(comparison, exports.suffix_of(path, exports.COMPARISON_SUFFIXES)))


def review(
    scenario: Scenario,
    recorded: AnyPath | Recorded,
    settings: Settings | None = None,
    progress: OnProgress | None = None,
) -> Review:
    """`recorded` is a file, or each plant's hourly MW by its name. Warns of rows that it lacks."""
    if isinstance(recorded, Mapping):
        file = RecordedFile({name: list(hours) for name, hours in recorded.items()}, [])
    else:
        with naming_file(recorded):
            file = read_recorded(read_bytes(recorded), scenario)
    reviewed = review_day(scenario, file.mw, settings, progress, file.notices)
    _warn(reviewed.notices)
    return reviewed


def write_study(path: AnyPath, study: Week | Surprise | Year | Review | Shares | Shortage) -> None:
    """As .json, .xlsx or an .html report."""
    write_bytes(path, export_study(study, exports.suffix_of(path, STUDY_SUFFIXES)))


def _warn(notices: Iterable[str]) -> None:
    for notice in notices:
        warnings.warn(notice, stacklevel=3)


def _run(scenario: Scenario, result: Result) -> ComparedRun:
    if isinstance(result, StorageSaving):
        return ComparedRun(scenario.name, scenario, result.with_storage, result)
    return ComparedRun(scenario.name, scenario, result)
