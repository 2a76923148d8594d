"""Several days in a row, scheduled with a look ahead.

1. The days are chained: each is scheduled from the end of the one before, with no thought for the next.
2. They are joined into one long scenario, which is solved from that start.
3. The answer is split. Each day takes over from the one before and is audited alone; one that fails is solved again.
4. The cheapest week that serves every day is kept, so it is never dearer than the chain.
"""

import csv
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import fsum
from typing import Any

from htgs import solver
from htgs.audit import audit
from htgs.errors import InputError
from htgs.resources import DATA_DIR
from htgs.scenario import Scenario, parse_scenario
from htgs.schedule import Schedule, Shortfall
from htgs.solver.settings import OnProgress, Settings
from htgs.studies.findings import avoided_shortage
from htgs.studies.handover import (
    beyond_limits,
    carry_over,
    end_levels,
    ending_at,
    ramp_floors,
    target_levels,
    within_limits,
)
from htgs.studies.horizon import Floors, Horizon
from htgs.studies.hours import priced
from htgs.studies.measures import ComparedRun
from htgs.studies.next_day import quickly, signed_as, solve_after, with_later_rules, without_answers
from htgs.studies.progress import part_of
from htgs.studies.removal import has_storage
from htgs.text import money

EXAMPLE_LOADS = DATA_DIR / "week" / "sample_loads.csv"
EXAMPLE_FLEET = DATA_DIR / "taipower_summer.json"
MOST_HOURS = 15 * 24 + 1
_PROVEN_SIZE = 1500  # plant-hours: a larger week is given to the integer solver only where a gap is asked for
_GENERATIONS = 40  # for such a week: about one population's life, since a restart costs as much as the whole chain
_CHAIN_SHARE = 0.4  # of the progress bar


@dataclass(frozen=True)
class Day:
    scenario: Scenario  # with the state taken over and the end levels chosen
    schedule: Schedule

    @property
    def shortage_cost(self) -> float:
        return audit(self.scenario, self.schedule).shortage_cost


@dataclass(frozen=True)
class Week:
    days: list[Day]
    chained_costs: list[float | None]  # of each day, scheduled with no look at the next; None if it is not served
    lower_bound: float | None = None  # of the whole week; known where the days share one fleet
    chained_shortage_cost: float | None = None  # the part of the chained days' cost that is the price of shortage

    @property
    def total_cost(self) -> float | None:
        """None unless every day is served."""
        return _total([day.schedule.total_cost for day in self.days])

    @property
    def chained_cost(self) -> float | None:
        return _total(self.chained_costs)

    def summary(self) -> dict[str, Any]:
        """All but the days."""
        keys = ("total_cost", "lower_bound", "chained_cost", "chained_costs", "chained_shortage_cost")
        return {key: getattr(self, key) for key in keys}

    def to_dict(self) -> dict[str, Any]:
        days = [{"scenario": day.scenario.to_dict(), "result": day.schedule.to_dict()} for day in self.days]
        return {"format": 1, **self.summary(), "days": days}


def _total(costs: Sequence[float | None]) -> float | None:
    return None if None in costs else fsum(cost or 0 for cost in costs)


def plan_week(days: Sequence[Scenario], settings: Settings | None = None, progress: OnProgress | None = None) -> Week:
    """Schedules the days in order, as one long horizon. `settings.seconds` is for each day."""
    check_week(days)
    settings, progress = settings or Settings(), without_answers(progress)
    days = [*days[:-1], ending_at(days[-1], target_levels(days[-1]))]
    chain = _chained(days, settings, part_of(progress, 0, _CHAIN_SHARE if days[1:] else 1, "Day by day"))
    chained = Week(chain, [day.schedule.total_cost for day in chain], None, sum(day.shortage_cost for day in chain))
    if len(days) == 1:
        return replace(chained, lower_bound=chain[0].schedule.lower_bound)
    plans, bound = _looking_ahead(days, chain, settings, part_of(progress, _CHAIN_SHARE, 1, "Looking ahead"))
    week = replace(chained, days=[_with_bound(day) for day in min([chain, *plans], key=_rank)])
    return replace(week, lower_bound=_bound_under(bound, week.total_cost))


def check_week(days: Sequence[Scenario]) -> None:
    """Raises InputError for days that cannot be added up."""
    if not days:
        raise InputError("A week needs at least one day.")
    if (hours := sum(day.hours for day in days)) > MOST_HOURS:
        raise InputError(f"These days have {hours:,} hours in all, and the most that can be joined is {MOST_HOURS}.")
    check_currency(days, "A week")


def check_currency(days: Sequence[Scenario], what: str) -> None:
    named = list({day.currency: day for day in days if day.currency}.values())
    if len(named) > 1:
        one, other = (f"{day.name} is in {day.currency}" for day in named[:2])
        raise InputError(f"{what} needs one currency, but {one} and {other}.")


def _rank(plan: list[Day]) -> tuple[int, int, float]:
    """Serving the days comes first, then losing and gaining no water at midnight, then the cost."""
    unserved = sum(not day.schedule.feasible for day in plan)
    moved = sum(len(beyond_limits(day.schedule, after.scenario)) for day, after in pairwise(plan))
    return unserved, moved, 0 if unserved else fsum(day.schedule.total_cost or 0 for day in plan)


def _in_turn(days: Sequence[Scenario], planned: Callable[[int, Scenario | None, Scenario], Day]) -> list[Day]:
    """`planned` takes a day's place, the day before if that was served, and the day as it starts from there."""
    plan: list[Day] = []
    for place, day in enumerate(days):
        try:
            started = carry_over(plan[-1].scenario, plan[-1].schedule, day) if plan else day
        except InputError as error:
            reasons = [Shortfall(kind="unit", hour=1, plant=fault.name, detail=f"{fault}.") for fault in error.faults]
            plan.append(Day(day, Schedule(status="infeasible", shortfalls=reasons)))
        else:
            plan.append(planned(place, plan[-1].scenario if plan and plan[-1].schedule.feasible else None, started))
    return plan


def _chained(days: Sequence[Scenario], settings: Settings, progress: OnProgress | None) -> list[Day]:
    def planned(place: int, previous: Scenario | None, day: Scenario) -> Day:
        step = part_of(progress, place / len(days), (place + 1) / len(days), f"day {place + 1}")
        return Day(day, solve_after(previous, day, settings, step))

    return _in_turn(days, planned)


def _looking_ahead(
    days: Sequence[Scenario], chain: list[Day], settings: Settings, progress: OnProgress | None
) -> tuple[list[list[Day]], float | None]:
    """The weeks that the long scenario leads to, and its bound where that is the days' own."""
    settings = with_later_rules(settings)
    wide = Horizon(days)
    served = all(day.schedule.feasible for day in chain)
    start = [day.schedule for day in chain] if served else None
    if wide.exact:
        solved = _solve_joined(wide, start, settings, progress)
        return [_settled(wide, solved, settings)] if solved.feasible else [], solved.lower_bound
    plans = []
    for place, horizon in enumerate(_approximations(wide)):
        solved = _solve_joined(horizon, start, settings, part_of(progress, place / 2, (place + 1) / 2, "all days"))
        if solved.feasible:
            plans.append(_settled(horizon, solved, settings))
            kept = zip(plans[-1], horizon.split(solved), strict=True)
            if not _rank(plans[-1])[1] and all(day.schedule.thermal == piece.thermal for day, piece in kept):
                break  # no day had to be solved again, so tighter limits have nothing to add
    best = min([chain, *plans], key=_rank)
    if best is not chain and not _rank(best)[0]:
        plans.append(_fitted(days, [day.schedule for day in best], quickly(settings), afresh=True))
    return plans, None


def _approximations(wide: Horizon) -> Iterator[Horizon]:
    yield wide
    if (tight := Horizon(wide.days, strict=True)).scenario != wide.scenario:
        yield tight


def _solve_joined(
    horizon: Horizon, start: list[Schedule] | None, settings: Settings, progress: OnProgress | None
) -> Schedule:
    if settings.gap is None and len(horizon.stretches) * horizon.hours > _PROVEN_SIZE:
        generations = _GENERATIONS if settings.generations is None else settings.generations
        settings = quickly(settings).model_copy(update={"generations": generations})
    seconds = settings.seconds and settings.seconds * len(horizon.days)
    joined = horizon.join(start) if start else None
    joined = joined and (priced(horizon.scenario, joined) or joined)
    return solver.solve(horizon.scenario, settings.model_copy(update={"seconds": seconds}), progress, joined)


def _settled(horizon: Horizon, solved: Schedule, settings: Settings) -> list[Day]:
    pieces = [signed_as(piece, solved) for piece in horizon.split(solved)]
    return _fitted(horizon.days, pieces, quickly(settings))


def _fitted(days: Sequence[Scenario], pieces: list[Schedule], settings: Settings, *, afresh: bool = False) -> list[Day]:
    """Each piece under its day's own rules and costs. It is solved again where it breaks them, or if `afresh`."""

    def planned(place: int, previous: Scenario | None, started: Scenario) -> Day:
        piece, tomorrow = pieces[place], (days[place + 1], pieces[place + 1]) if days[place + 1 :] else None
        if tomorrow:
            started = ending_at(started, within_limits(end_levels(piece), tomorrow[0]))
        kept = None if previous and ramp_floors(previous, started, piece) else priced(started, piece)
        if kept is None or afresh:
            kept = solve_after(previous, started, settings, start=kept or piece)
            if tomorrow and kept.feasible and (floors := _needed_overnight(started, kept, piece, *tomorrow)):
                held = solve_after(previous, started, settings, start=piece, floors=floors)
                kept = held if held.feasible else kept
        return Day(started, kept)

    return _in_turn(days, planned)


def _needed_overnight(
    day: Scenario, solved: Schedule, piece: Schedule, tomorrow: Scenario, next_piece: Schedule
) -> Floors:
    """A day that is solved alone stops or lowers units that the next day's plan begins with. These floors keep them."""
    floors, last = {}, day.hours - 1
    for unit in tomorrow.thermal:
        wanted, now, then = piece.thermal.get(unit.name), solved.thermal.get(unit.name), next_piece.thermal[unit.name]
        if wanted and now and wanted.on[last] and then.on[0]:
            least = 0.0 if unit.ramp_up_mw is None else min(max(then.mw[0] - unit.ramp_up_mw, 0), wanted.mw[last])
            if not now.on[last] or now.mw[last] < least:
                floors[unit.name, last] = least
    return floors


def _with_bound(day: Day) -> Day:
    """A piece of the long schedule has no bound of its own, so its day's relaxation gives one."""
    if not day.schedule.feasible or day.schedule.lower_bound is not None:
        return day
    bound = _bound_under(solver.relaxed_cost(day.scenario), day.schedule.total_cost)
    return Day(day.scenario, day.schedule.model_copy(update={"lower_bound": bound}))


def _bound_under(bound: float | None, cost: float | None) -> float | None:
    """A bound may pass the cost by rounding. One that passes it by more is not about this schedule."""
    if bound is None or cost is None or bound > cost + 1e-7 * max(abs(cost), 1):
        return None
    return min(bound, cost)


def example_week() -> list[Scenario]:
    """A sample Monday to Friday: invented load profiles over the Taipower fleet."""
    fleet = parse_scenario(json.loads(EXAMPLE_FLEET.read_text(encoding="utf-8")))
    _, *columns = zip(*csv.reader(EXAMPLE_LOADS.read_text(encoding="utf-8").splitlines()), strict=True)
    notes = f"The load is a sample, invented for demonstration. The fleet is that of {fleet.name}. {fleet.notes}"
    return [
        fleet.model_copy(update={"name": name.removesuffix(" MW"), "notes": notes, "load_mw": list(map(float, load))})
        for name, *load in columns
    ]


def week_sentence(days: Sequence[ComparedRun]) -> str | None:
    """The days' cost and storage saving together. None unless all are served, in one currency."""
    currency = days[0].scenario.currency
    if not all(day.schedule.feasible and day.scenario.currency == currency for day in days):
        return None
    cost = f"The {len(days)} days cost {money(sum(day.schedule.total_cost or 0 for day in days), currency)}"
    savings = [day.saving for day in days if has_storage(day.scenario)]
    if not savings or not all(saving and saving.saving is not None for saving in savings):
        return f"{cost}."
    saved, shortage = (sum(getattr(saving, key) or 0 for saving in savings) for key in ("saving", "shortage"))
    return f"{cost}, and pumped storage saved {money(saved, currency)}.{avoided_shortage(shortage, currency)}"
