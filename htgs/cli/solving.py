"""The commands that schedule a day."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Context, Exit, Option

from htgs.cli.inputs import LoadPath, ScenarioPath, output_suffix, read_day, read_settings
from htgs.cli.load import Columns, Day, Peak, Scale
from htgs.cli.terminal import ExitStatus, answer, listed, tell
from htgs.errors import InputError

if TYPE_CHECKING:
    from htgs.files.facts import Groups
    from htgs.scenario import Scenario
    from htgs.solver.settings import Settings
    from htgs.studies.measures import ComparedRun

HELP = {
    "solve": "Schedule a day at least cost, and print a summary.",
    "savings": "Schedule a day with and without pumped storage, or another plant, and print what it saves.",
}


def _option(help: str, metavar: str = "N") -> Any:
    return Option(help=help, metavar=metavar)


def schedule_day(
    context: Context,
    scenario: ScenarioPath,
    method: Annotated[
        Literal["hybrid", "ga", "paper", "exact"],
        Option(help="The genetic algorithm and then a proof; the GA alone; the paper's own; or a MILP."),
    ] = "hybrid",
    gap: Annotated[float | None, _option("Go on until the cost is proven this near the optimum.", "PERCENT")] = None,
    of: Annotated[
        list[str] | None,
        _option("For savings: a plant, store or kind, in place of pumped storage. Repeatable.", "NAME"),
    ] = None,
    seed: Annotated[int, _option("The same seed repeats a run.")] = 0,
    seconds: Annotated[float | None, _option("Stop each search after this long. exact takes 60 without it.")] = None,
    out: Annotated[Path | None, _option("Write the result as .json, .xlsx, .csv or an .html report.", "FILE")] = None,
    load: LoadPath = None,
    column: Columns = None,
    day: Day = None,
    scale: Scale = None,
    peak: Peak = None,
    start: Annotated[Path | None, _option("Start from the schedule in this result JSON.", "FILE")] = None,
    population: Annotated[int | None, _option("Schedules in each generation.")] = None,
    generations: Annotated[int | None, _option("How many generations; for ga, the most.")] = None,
    crossover_rate: Annotated[float | None, _option("The share of children with two parents.", "0..1")] = None,
    mutation_rate: Annotated[float | None, _option("For each bit (paper), or each child (ga).", "0..1")] = None,
    k: Annotated[float | None, Option("--k", metavar="X", help="Selection pressure in the paper's fitness.")] = None,
    order: Annotated[Literal["rivers_first", "storage_first"] | None, Option(help="For paper only.")] = None,
    hydro_profile: Annotated[
        Path | None, _option("For paper only: recorded hourly hydro MW, in place of peak shaving.", "FILE")
    ] = None,
    quiet: Annotated[bool, Option("--quiet", "-q", help="Show no progress.")] = False,
) -> None:
    """Both `solve` and `savings`, which take the same options."""
    from htgs.files.disk import write_bytes
    from htgs.files.exports import RUN_SUFFIXES, export_run

    settings, with_saving = _settings(context.params), context.info_name == "savings"
    if of and not with_saving:
        raise InputError("--of is an option of htgs savings.")
    chosen = read_day(scenario, load, column, day, scale, peak)
    suffix = out and output_suffix(out, RUN_SUFFIXES, [scenario, load, hydro_profile])
    run = _run(chosen, settings, start, (of or []) if with_saving else None, quiet=quiet)
    if out and suffix:
        write_bytes(out, export_run(run, suffix))
    _show(run)


def _settings(options: dict[str, Any]) -> Settings:
    profile = options["hydro_profile"]
    if options["method"] != "paper" and (options["order"] or profile):
        raise InputError("--order and --hydro-profile are settings of --method paper.")
    return read_settings(options | {"hydro_profile_mw": profile and _hydro_profile(Path(profile))})


def _hydro_profile(path: Path) -> Any:
    """A JSON list, which may go below zero for pumping, or any file that holds a load profile."""
    from htgs.files.disk import naming_file, read_bytes
    from htgs.files.json_text import parse_json
    from htgs.files.load import read_load

    with naming_file(path):
        if path.suffix.lower() == ".json":
            return parse_json(read_bytes(path))
        profile = read_load(path)
    tell(*profile.notes)
    return profile.load_mw


def _run(
    scenario: Scenario, settings: Settings, start: Path | None, of: list[str] | None, *, quiet: bool
) -> ComparedRun:
    """`of` is None where no saving is wanted."""
    from htgs.cli.progress import progress_bar
    from htgs.files.results import read_result
    from htgs.solver import solve
    from htgs.studies.measures import ComparedRun
    from htgs.studies.saving import storage_saving

    earlier = read_result(start) if start else None
    with progress_bar(scenario.currency, quiet=quiet) as progress:
        if of is None:
            return ComparedRun(scenario.name, scenario, solve(scenario, settings, progress, earlier), None, settings)
        saving = storage_saving(scenario, settings, progress, of=of, start=earlier)
    return ComparedRun(scenario.name, scenario, saving.with_storage, saving, settings)


def _show(run: ComparedRun) -> None:
    from htgs.files.facts import findings, saving_facts, saving_findings, saving_subject, schedule_facts

    verdict, *details = findings(run)
    if not run.schedule.feasible:
        tell(f"{run.label}: {verdict}", *listed(details), *saving_findings(run)[:1])
        raise Exit(ExitStatus.INFEASIBLE)
    groups = saving_facts(run) if run.saving else schedule_facts(run)
    verdict = f"With {what}: {verdict}" if (what := saving_subject(run)) else verdict
    lacking = run.summary and run.summary.shortage_cost  # that comes before any saving
    opening = [verdict, *saving_findings(run)] if lacking else [*saving_findings(run), verdict]
    answer(run.label, *opening, *details, *_columns(groups))


def _columns(groups: Groups) -> list[str]:
    from rich.cells import cell_len  # a Chinese character takes the room of two letters

    width = max((cell_len(fact.label + fact.text) for facts in groups.values() for fact in facts), default=0) + 2
    lines = []
    for heading, facts in groups.items():
        lines += ["", heading]
        lines += [f"  {fact.label}{' ' * (width - cell_len(fact.label + fact.text))}{fact.text}" for fact in facts]
    return lines
