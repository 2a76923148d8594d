"""Chosen days that each stand for part of a year: what pumped storage saves in it, and what more storage would."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum, isfinite
from typing import Any

from htgs import solver
from htgs.audit import audit
from htgs.errors import InputError
from htgs.scenario import Scenario
from htgs.schedule import Schedule
from htgs.solver.settings import OnProgress, Settings
from htgs.studies.investment import Investment
from htgs.studies.next_day import quickly
from htgs.studies.progress import part_of
from htgs.studies.proof import Gain, Side, difference, tighten_difference
from htgs.studies.removal import has_storage
from htgs.studies.saving import StorageSaving, storage_saving
from htgs.studies.week import check_currency
from htgs.text import NEGLIGIBLE_MONEY, amount

DAYS_IN_A_YEAR = 365
LONGEST_DAY_H = 25


@dataclass(frozen=True)
class YearDay:
    name: str
    scenario: Scenario
    count: float  # days a year
    saving: Gain  # from the pumped storage that it has
    gain: Gain | None = None  # from the investment

    @property
    def weight(self) -> float:
        """A scenario of several days counts for that many."""
        hours = self.scenario.hours
        return self.count if hours <= LONGEST_DAY_H else self.count * 24 / hours


@dataclass(frozen=True)
class Year:
    days: Sequence[YearDay]
    investment: Investment | None = None
    cost: float | None = None  # of the investment

    @property
    def saving(self) -> Gain:
        """Of the pumped storage that there is."""
        return self._summed([day.saving for day in self.days])

    @property
    def value(self) -> Gain | None:
        """Of the investment."""
        return self._summed([day.gain or Gain() for day in self.days]) if self.investment else None

    @property
    def payback_years(self) -> float | None:
        """Undiscounted. None where there is no cost, or nothing is saved."""
        return self.years_to_pay(self.value.amount if self.value else None)

    def years_to_pay(self, yearly: float | None) -> float | None:
        return self.cost / yearly if self.cost and yearly is not None and yearly >= NEGLIGIBLE_MONEY else None

    def to_dict(self) -> dict[str, Any]:
        days = [
            {
                "name": day.name,
                "days": day.count,
                "saving": day.saving.model_dump(),
                "value": day.gain and day.gain.model_dump(),
            }
            for day in self.days
        ]
        return {
            "format": 1,
            "saving": self.saving.model_dump(),
            "investment": self.investment and self.investment.model_dump(),
            "value": self.value and self.value.model_dump(),
            "cost": self.cost,
            "payback_years": self.payback_years,
            "days": days,
        }

    def _summed(self, gains: list[Gain]) -> Gain:
        def total(key: str) -> Any:
            parts = [(getattr(gain, key), day.weight) for gain, day in zip(gains, self.days, strict=True) if day.count]
            return None if any(part is None for part, _ in parts) else fsum(part * weight for part, weight in parts)

        return Gain(**{key: total(key) for key in Gain.model_fields})


def yearly_value(
    days: Sequence[tuple[Scenario, float]],
    investment: Investment | None = None,
    cost: float | None = None,
    settings: Settings | None = None,
    progress: OnProgress | None = None,
) -> Year:
    """Each scenario comes with its number of days a year. `cost` is the investment's, for a payback."""
    check_year(days, investment, cost)
    solved = []
    for place, (day, count) in enumerate(days):
        begin, middle, end = ((place + share) / len(days) for share in (0, 0.6 if investment else 1, 1))
        saving = storage_saving(day, settings, part_of(progress, begin, middle, day.name))
        step = part_of(progress, middle, end, day.name)
        gain = investment_gain(day, saving.with_storage, investment, settings, step) if investment else None
        solved.append(YearDay(day.name, day, count, saving_gain(day, saving), gain))
    return Year(solved, investment, cost)


def check_year(days: Sequence[tuple[Scenario, float]], investment: Investment | None, cost: float | None) -> None:
    """Raises InputError."""
    for day, count in days:
        if not 0 <= count <= DAYS_IN_A_YEAR + 1:
            raise InputError(f"{day.name} needs a number of days a year from 0 to {DAYS_IN_A_YEAR + 1}, not {count:g}.")
    if not (total := sum(count for _, count in days)):
        raise InputError("A year needs at least one day with a number of days a year.")
    if total > DAYS_IN_A_YEAR + 1:
        raise InputError(f"These numbers of days add up to {amount(total)}, which is more than a year has.")
    if cost is not None and not (isfinite(cost) and cost >= 0):
        raise InputError(f"The investment's cost must be 0 or more, not {cost:g}.")
    check_currency([day for day, _ in days], "A year")
    if investment:
        for day, _ in days:
            investment.applied_to(day)


def saving_gain(scenario: Scenario, saving: StorageSaving | None) -> Gain:
    if not has_storage(scenario):
        return Gain(amount=0, low=0, high=0)
    if saving is None:
        return Gain()
    return Gain(amount=saving.saving, low=saving.saving_low, high=saving.saving_high, shortage=saving.shortage or 0)


def investment_gain(
    scenario: Scenario,
    schedule: Schedule,
    investment: Investment,
    settings: Settings | None = None,
    progress: OnProgress | None = None,
) -> Gain:
    """The day as `schedule` has it, less the day with the investment. Both are proven by that difference."""
    if not schedule.feasible:
        return Gain()
    settings, grown = settings or Settings(), investment.applied_to(scenario)
    search = quickly(settings)
    better = solver.solve(grown, search, part_of(progress, 0, 0.3, "With the investment"), schedule)
    if not better.feasible:
        return Gain()
    # Some of what the second search found may not need the investment, and must not be credited to it.
    again = solver.solve(scenario, search, part_of(progress, 0.3, 0.5, "Without it"), better)
    if again.total_cost is not None and again.total_cost < (schedule.total_cost or 0):
        bound = max((each.lower_bound for each in (again, schedule) if each.lower_bound is not None), default=None)
        schedule = again.model_copy(update={"lower_bound": bound})
    if settings.method == "hybrid":
        sides = Side(grown, better, "With the investment"), Side(scenario, schedule, "Without it")
        better, schedule = tighten_difference(*sides, settings, part_of(progress, 0.5, 1, "Proving"))
    found = difference(better, schedule)
    assert found
    # What is added may stand idle, so it cannot save less than nothing.
    value, low, high = (None if each is None else max(each, 0.0) for each in (found.amount, found.low, found.high))
    shortage = audit(scenario, schedule).shortage_cost - audit(grown, better).shortage_cost
    return Gain(amount=value, low=low, high=high, shortage=shortage if value else 0)
