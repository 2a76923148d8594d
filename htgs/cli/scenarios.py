"""The commands that check and convert files, with no solve."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit

from htgs.cli.inputs import LoadPath, ScenarioPath, output_suffix, read_day
from htgs.cli.load import Columns, Day, Peak, Scale
from htgs.cli.terminal import ExitStatus, answer, listed, tell
from htgs.text import counted, money

if TYPE_CHECKING:
    from htgs.scenario import Scenario
    from htgs.schedule import Schedule


def check(
    scenario: ScenarioPath,
    result: Annotated[Path | None, Argument(metavar="[RESULT]", help="A result JSON to audit.")] = None,
    load: LoadPath = None,
    column: Columns = None,
    day: Day = None,
    scale: Scale = None,
    peak: Peak = None,
) -> None:
    """Validate a scenario, and audit a result against it."""
    from htgs.files.results import read_result
    from htgs.scenario.doubts import doubts

    chosen = read_day(scenario, load, column, day, scale, peak)
    schedule = read_result(result) if result else None
    answer(f"{chosen.name}: the scenario is valid ({_contents(chosen)}).")
    tell(*doubts(chosen))
    if schedule:
        _audit(chosen, schedule)


def convert(
    source: Annotated[Path, Argument(metavar="IN", help="Scenario JSON, a scenario workbook or pglib-uc JSON.")],
    target: Annotated[Path, Argument(metavar="OUT", help="The .json or .xlsx file to write.")],
    load: LoadPath = None,
    column: Columns = None,
    day: Day = None,
    scale: Scale = None,
    peak: Peak = None,
) -> None:
    """Write a scenario as JSON or as a workbook."""
    from htgs.files.disk import write_bytes
    from htgs.files.exports import SCENARIO_SUFFIXES, export_scenario

    scenario = read_day(source, load, column, day, scale, peak)
    write_bytes(target, export_scenario(scenario, output_suffix(target, SCENARIO_SUFFIXES, [source, load])))
    tell(f"Wrote {target} ({_contents(scenario)}).")


def _contents(scenario: Scenario) -> str:
    from htgs.scenario.registry import REGISTRY, row_counts

    tables = sorted(REGISTRY.values(), key=lambda table: not table.reserve)  # the plants first
    return ", ".join([counted(scenario.hours, "hour"), *row_counts(scenario, tables)])


def _audit(scenario: Scenario, schedule: Schedule) -> None:
    from htgs.audit import audit
    from htgs.studies.summary import shortage_sentence

    if not schedule.feasible:
        tell("The result is marked infeasible, so it holds no schedule to audit.", *listed(schedule.shortfalls))
        raise Exit(ExitStatus.INFEASIBLE)
    report = audit(scenario, schedule)
    if not report.passed:
        tell(f"The result breaks {counted(len(report.violations), 'rule')}.", *listed(report.violations))
        raise Exit(ExitStatus.BROKEN_RULE)
    cost = money(report.total_cost, scenario.currency, exact=True)
    shortage = filter(None, [shortage_sentence(scenario, report)])
    answer(*shortage, f"The result keeps every rule, and costs {cost}.", *report.warnings)
