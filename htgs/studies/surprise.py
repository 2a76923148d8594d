"""A trip that nobody saw coming: the hours before it stay as they were planned, and only the rest is replanned."""

import re
from dataclasses import dataclass
from itertools import count
from typing import Any

from htgs import solver
from htgs.errors import InputError
from htgs.scenario import REGISTRY, Limit, Scenario
from htgs.scenario.adjust import Adjustments, apply
from htgs.schedule import Schedule
from htgs.solver.settings import OnProgress, Settings
from htgs.studies.baseline import Baseline
from htgs.studies.handover import ending_at, started_after, target_levels
from htgs.studies.hours import end_to_end, limit_rates, priced, scenario_hours, schedule_hours
from htgs.studies.next_day import signed_as, solve_after, with_later_rules, without_answers
from htgs.studies.progress import part_of

_HOURS = re.compile(r"\b[Hh]ours? \d+(?:(?:–|, | to )\d+)*")


@dataclass(frozen=True)
class Surprise:
    baseline: Scenario
    planned: Schedule  # the baseline's
    scenario: Scenario  # with the outage
    with_notice: Schedule
    first_hour: int  # from 1: the first that is replanned
    schedule: Schedule  # of the whole day. It has no bound, since it is not meant to be the day's cheapest
    lower_bound: float | None = None  # of any schedule that keeps the earlier hours

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": 1,
            "baseline_cost": self.planned.total_cost,
            "cost_with_notice": self.with_notice.total_cost,
            "total_cost": self.schedule.total_cost,
            "lower_bound": self.lower_bound,
            "first_hour": self.first_hour,
            "result": self.schedule.to_dict(),
            "baseline_result": self.planned.to_dict(),
        }


def trip_hour(baseline: Scenario, scenario: Scenario) -> int | None:
    """The first hour, from 1, in which a plant has less than in the baseline. None unless only outages differ."""
    aside = dict.fromkeys(("name", "notes", "outages"))
    if baseline.to_dict() | aside != scenario.to_dict() | aside:
        return None
    plants = [row for table in REGISTRY.values() if table.reserve for row in table.rows(scenario)]
    changes = [
        (hour, now < before)
        for plant in plants
        for hour, before, now in zip(count(1), baseline.available_mw(plant), scenario.available_mw(plant))
        if now != before
    ]
    first = min((hour for hour, _ in changes), default=None)
    return first if (first, True) in changes else None


def unforeseen(base: Scenario, adjustments: Adjustments, baseline: Baseline | None) -> Scenario:
    """The day as it was planned: with every change of a what-if but the outages that its baseline lacks."""
    if baseline and trip_hour(baseline.scenario, apply(base, adjustments)):
        return baseline.scenario
    known = {str(trip) for trip in baseline.adjustments.trips} if baseline else set()
    foreseen = [trip for trip in adjustments.trips if str(trip) in known]
    return apply(base, adjustments.model_copy(update={"trips": foreseen}))


def surprise_trip(
    baseline: Scenario,
    planned: Schedule | None,
    scenario: Scenario,
    settings: Settings | None = None,
    progress: OnProgress | None = None,
    with_notice: Schedule | None = None,
) -> Surprise:
    """`scenario` is `baseline` with an outage more. The hours of `planned` before that outage are kept.

    `with_notice` is a schedule of `scenario` that you already have. Either schedule is made if it is None.
    """
    first_hour = trip_hour(baseline, scenario)
    if first_hour is None:
        raise InputError("A surprise needs a day that differs from its baseline by an outage, and by nothing else.")
    settings, share = with_later_rules(settings or Settings()), 1 if with_notice else 0.5
    if planned is None:
        planned = solver.solve(baseline, settings, part_of(without_answers(progress), 0, 0.5, "Without the trip"))
        progress = part_of(progress, 0.5, 1, "With the trip")
    if not planned.feasible or priced(baseline, planned) is None:
        raise InputError(
            "The day without the trip has no schedule that keeps its rules, so there are no hours to keep."
        )
    if first_hour == 1:
        with_notice = with_notice or solver.solve(scenario, settings, progress, planned)
        return Surprise(baseline, planned, scenario, with_notice, 1, with_notice, with_notice.lower_bound)
    schedule, bound = _replanned(scenario, planned, first_hour, settings, part_of(progress, 0, share, "As a surprise"))
    start = schedule if schedule.feasible else planned
    with_notice = with_notice or solver.solve(scenario, settings, part_of(progress, share, 1, "With notice"), start)
    return Surprise(baseline, planned, scenario, with_notice, first_hour, schedule, bound)


def _replanned(
    scenario: Scenario, planned: Schedule, first_hour: int, settings: Settings, progress: OnProgress | None
) -> tuple[Schedule, float | None]:
    before, after = range(first_hour - 1), range(first_hour - 1, scenario.hours)
    past, kept = scenario_hours(scenario, before), schedule_hours(planned, before)
    rest = started_after(past, kept, ending_at(scenario_hours(scenario, after), target_levels(scenario)))
    limits = zip(scenario.limits, rest.limits, strict=True)
    rest = rest.model_copy(update={"limits": [_less(left, _used(past, kept, limit)) for limit, left in limits]})
    solved = solve_after(past, rest, settings, without_answers(progress), schedule_hours(planned, after))
    if solved.total_cost is None:
        return _unserved_later(solved, len(before)), None
    whole = priced(scenario, end_to_end([kept, solved], [len(before), len(after)]))
    if whole is None or whole.total_cost is None:
        return signed_as(Schedule(status="infeasible"), solved), None
    bound = None if solved.lower_bound is None else whole.total_cost - (solved.total_cost - solved.lower_bound)
    return signed_as(whole, solved), bound


def _used(past: Scenario, kept: Schedule, limit: Limit) -> float:
    counted = range(past.hours)[limit.from_hour - 1 : limit.to_hour]
    used = 0.0
    for unit in past.members_of(limit):
        hours, (per_hour_on, per_mwh) = kept.thermal[unit.name], limit_rates(past, unit, limit)
        used += sum(per_hour_on * hours.on[t] + per_mwh * hours.mw[t] for t in counted)
    return used


def _less(limit: Limit, used: float) -> Limit:
    totals = {key: getattr(limit, key) for key in ("min_total", "max_total")}
    return limit.model_copy(update={key: max(total - used, 0.0) for key, total in totals.items() if total is not None})


def _unserved_later(schedule: Schedule, hours: int) -> Schedule:
    """Its shortfalls, in the hours of the whole day."""

    def later(found: re.Match[str]) -> str:
        return re.sub(r"\d+", lambda number: str(int(number[0]) + hours), found[0])

    shortfalls = [
        each.model_copy(update={"hour": each.hour + hours, "detail": each.detail and _HOURS.sub(later, each.detail)})
        for each in schedule.shortfalls
    ]
    return schedule.model_copy(update={"shortfalls": shortfalls})
