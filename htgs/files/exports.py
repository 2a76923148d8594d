"""Which files a scenario, a run and a comparison can be written as. A writer's libraries load only when it is used."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from htgs.audit import audit
from htgs.errors import Fault, InputError
from htgs.files.disk import AnyPath
from htgs.files.json_text import json_bytes

if TYPE_CHECKING:
    from htgs.scenario import Scenario
    from htgs.studies.comparison import ComparedRun, Comparison

SCENARIO_SUFFIXES = (".json", ".xlsx")
RUN_SUFFIXES = (".json", ".xlsx", ".csv", ".html")
COMPARISON_SUFFIXES = (".xlsx", ".csv", ".html")


def suffix_of(path: AnyPath, known: Sequence[str]) -> str:
    """A name with none, such as /dev/stdout, takes the first."""
    suffix = Path(path).suffix.lower() or known[0]
    if suffix not in known:
        cause = f"cannot be written as {suffix}: end its name in {', '.join(known[:-1])} or {known[-1]}"
        raise InputError(Fault(cause, place=str(path)))
    return suffix


def export_scenario(scenario: Scenario, suffix: str) -> bytes:
    if suffix == ".json":
        return json_bytes(scenario.to_dict())
    from htgs.files.workbook.scenario_writer import scenario_workbook

    return scenario_workbook(scenario)


def export_run(run: ComparedRun, suffix: str) -> bytes:
    """As JSON, a run that has a saving is the saving's object, which holds both schedules."""
    if suffix == ".json":
        return json_bytes((run.saving or run.schedule).to_dict())
    _refuse_broken(run)
    if suffix == ".html":
        from htgs.files.report.run import run_report

        return run_report(run)
    from htgs.files.workbook.run_writer import run_csv, run_workbook

    return run_csv(run) if suffix == ".csv" else run_workbook(run)


def export_comparison(comparison: Comparison, suffix: str) -> bytes:
    for run in comparison.runs:
        _refuse_broken(run)
    if suffix == ".html":
        from htgs.files.report.comparison import comparison_report

        return comparison_report(comparison)
    from htgs.files.workbook.comparison_writer import comparison_csv, comparison_workbook

    return comparison_csv(comparison) if suffix == ".csv" else comparison_workbook(comparison)


def _refuse_broken(run: ComparedRun) -> None:
    """These files say that the schedule keeps every rule, and a caller may have paired it with the wrong scenario."""
    if run.schedule.feasible and (broken := audit(run.scenario, run.schedule).violations):
        raise InputError(f"The schedule does not keep the rules of {run.label}. {broken[0]}")
