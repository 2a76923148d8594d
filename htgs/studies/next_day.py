"""Schedules hours that follow others, so that the two together keep the rules of one long horizon."""

from htgs import solver
from htgs.scenario import Scenario
from htgs.schedule import Schedule
from htgs.solver.settings import OnProgress, Progress, Settings
from htgs.studies.handover import ramp_floors
from htgs.studies.horizon import Floors, Horizon
from htgs.studies.hours import priced


def solve_after(
    previous: Scenario | None,
    day: Scenario,
    settings: Settings,
    progress: OnProgress | None = None,
    start: Schedule | None = None,
    floors: Floors | None = None,
) -> Schedule:
    """`day` has taken over from `previous` already. Its bound is true of `day` as it is written."""
    held = dict(floors or {})
    schedule = (
        _solve_held(day, held, settings, progress, start) if held else solver.solve(day, settings, progress, start)
    )
    bound = schedule.lower_bound
    while previous and (ramps := {(name, 0): mw for name, mw in ramp_floors(previous, day, schedule).items()}):
        if all(held.get(key, 0) >= mw for key, mw in ramps.items()):  # held already, but for the audit's tolerance
            break
        held |= ramps
        schedule = _solve_held(day, held, settings, progress, schedule)
    return schedule.model_copy(update={"lower_bound": bound}) if schedule.feasible else schedule


def with_later_rules(settings: Settings) -> Settings:
    """The paper's method knows no outages or limits, which joined days are made of."""
    return (
        Settings(method="ga", seed=settings.seed, seconds=settings.seconds) if settings.method == "paper" else settings
    )


def quickly(settings: Settings) -> Settings:
    """The search without its proof."""
    return settings.model_copy(update={"method": "ga", "gap": None}) if settings.method == "hybrid" else settings


def without_answers(progress: OnProgress | None) -> OnProgress | None:
    """A cost along the way is that of some hours only, and would be taken for the whole."""
    return None if progress is None else lambda step: progress(Progress(step.stage, step.fraction))


def signed_as(schedule: Schedule, solved: Schedule) -> Schedule:
    return schedule.model_copy(update=solved.model_dump(include={"method", "seed", "stopped_early"}))


def _solve_held(
    day: Scenario, floors: Floors, settings: Settings, progress: OnProgress | None, start: Schedule | None
) -> Schedule:
    held = Horizon([day], floors=floors)
    solved = solver.solve(held.scenario, with_later_rules(settings), progress, held.join([start]) if start else None)
    own = priced(day, held.split(solved)[0]) if solved.feasible else None
    in_mw = [shortfall for shortfall in solved.shortfalls if shortfall.plant is None]
    return signed_as(own or Schedule(status="infeasible", shortfalls=in_mw), solved)
