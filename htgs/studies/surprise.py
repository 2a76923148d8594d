"""A trip that nobody saw coming: the hours before it stay as they were planned, and only the rest is replanned."""

import re
from dataclasses import dataclass
from itertools import count
from typing import Any, Self

from htgs.errors import InputError
from htgs.scenario import REGISTRY, Limit, Scenario
from htgs.schedule import Schedule
from htgs.solver.settings import OnProgress, Settings
from htgs.studies.handover import ending_at, started_after, target_levels
from htgs.studies.hours import end_to_end, limit_rates, priced, scenario_hours, schedule_hours
from htgs.studies.next_day import signed_as, solve_after

_HOURS = re.compile(r"\b[Hh]ours? \d+(?:(?:–|, | to )\d+)*")


@dataclass(frozen=True)
class Surprise:
    first_hour: int  # from 1: the first that is replanned
    schedule: Schedule  # of the whole day. It has no bound, since it is not meant to be the day's cheapest
    lower_bound: float | None = None  # of any schedule that keeps the earlier hours

    def to_dict(self) -> dict[str, Any]:
        return {"first_hour": self.first_hour, "lower_bound": self.lower_bound, "result": self.schedule.to_dict()}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        return cls(data["first_hour"], Schedule.model_validate(data["result"]), data["lower_bound"])


def trip_hour(baseline: Scenario, scenario: Scenario) -> int | None:
    """The first hour, from 1, in which a plant has less than in the baseline. None unless only outages differ."""
    other = {"name", "notes", "outages"}
    if baseline.model_dump(exclude=other) != scenario.model_dump(exclude=other):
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


def surprise_trip(
    baseline: Scenario,
    planned: Schedule,
    scenario: Scenario,
    settings: Settings | None = None,
    progress: OnProgress | None = None,
) -> Surprise:
    """`scenario` is `baseline` with an outage more. The hours of `planned` before that outage are kept."""
    first_hour = trip_hour(baseline, scenario)
    if first_hour is None:
        raise InputError("A surprise needs a day that differs from its baseline by an outage, and by nothing else.")
    if not planned.feasible or priced(baseline, planned) is None:
        raise InputError("The baseline has no schedule that keeps its rules, so there are no hours to keep.")
    settings = (settings or Settings()).model_copy(update={"hydro_profile_mw": None})
    before, after = range(first_hour - 1), range(first_hour - 1, scenario.hours)
    if not before:
        whole = solve_after(None, scenario, settings, progress, planned)
        return _surprise(scenario, first_hour, whole, whole)
    past, kept = scenario_hours(scenario, before), schedule_hours(planned, before)
    rest = started_after(past, kept, ending_at(scenario_hours(scenario, after), target_levels(scenario)))
    limits = zip(scenario.limits, rest.limits, strict=True)
    rest = rest.model_copy(update={"limits": [_less(left, _used(past, kept, limit)) for limit, left in limits]})
    replanned = solve_after(past, rest, settings, progress, schedule_hours(planned, after))
    if not replanned.feasible:
        return Surprise(first_hour, _unserved_later(replanned, len(before)))
    return _surprise(scenario, first_hour, end_to_end([kept, replanned], [len(before), len(after)]), replanned)


def _surprise(scenario: Scenario, first_hour: int, whole: Schedule, replanned: Schedule) -> Surprise:
    if replanned.total_cost is None:
        return Surprise(first_hour, replanned)
    if (audited := priced(scenario, whole)) is None or audited.total_cost is None:
        return Surprise(first_hour, signed_as(Schedule(status="infeasible"), replanned))
    bound = replanned.lower_bound
    bound = None if bound is None else audited.total_cost - (replanned.total_cost - bound)
    return Surprise(first_hour, signed_as(audited, replanned), bound)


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
