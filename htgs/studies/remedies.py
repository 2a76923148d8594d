"""For a day that falls short: how much load must go unserved, and what would serve it. A solve checks each answer."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil
from typing import Any, Self

from htgs import solver
from htgs.audit import audit
from htgs.scenario import Scenario, per_hour
from htgs.scenario.adjust import Adjustments, apply, describe
from htgs.scenario.fields import LARGEST_NUMBER
from htgs.scenario.sliders import Slider, sliders_for
from htgs.schedule import Schedule
from htgs.solver.settings import OnProgress, Progress, Settings
from htgs.studies.progress import part_of
from htgs.studies.summary import VISIBLE_MW, RunSummary, shortage_phrase

MOST_REMEDIES = 3
_SHEDDING_FACTOR = 1000  # times the dearest MWh, so that no saving is worth any unserved load
_SAMPLES = 4  # of a range whose far end may fail for another reason
_FURTHER_STEPS = (0, 1, 3, 7)  # past the first option that the relaxation allows
_PRICES = "Prices"  # the group of sliders that cannot make a day servable
# For each kind of shortfall, the sliders that may relieve it, and which way.
_RELIEF = {
    "supply": (("load", -1),),
    "outage": (("load", -1),),
    "reserve": (("load", -1), ("reserve", -1)),
    "surplus": (("load", 1), ("output:solar", -1), ("output:wind", -1)),
    "water": (("inflow", 1),),
    "energy": (("inflow", 1),),
    "flood": (("inflow", -1),),
    "limit": (("limit:{}", 1), ("limit:{}", -1), ("load", -1)),
}


@dataclass(frozen=True)
class Remedy:
    adjustments: Adjustments
    changes: list[str]  # from the run that falls short
    cost: float
    reserve_short: bool  # all the load is served, but reserve is still lacking at its price

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"adjustments": self.adjustments.to_dict()}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        return cls(
            Adjustments.model_validate(data["adjustments"]), data["changes"], data["cost"], data["reserve_short"]
        )


@dataclass(frozen=True)
class Shortage:
    name: str
    scenario: Scenario
    schedule: Schedule  # infeasible, or with shortage at its price
    unserved_mw: list[float] | None  # None if shedding is no cure
    remedies: list[Remedy]

    @property
    def unserved_mwh(self) -> float | None:
        return None if self.unserved_mw is None else sum(self.unserved_mw)

    @property
    def hours(self) -> list[int]:
        """From 1: those with unserved load."""
        return [hour for hour, mw in enumerate(self.unserved_mw or [], 1) if mw > VISIBLE_MW]

    @property
    def falls_short(self) -> bool:
        return not self.schedule.feasible or bool(shortage_phrase(audit(self.scenario, self.schedule)))

    def to_dict(self) -> dict[str, Any]:
        unserved = {"unserved_mwh": self.unserved_mwh, "unserved_mw": self.unserved_mw}
        return {"format": 1, **unserved, "remedies": [remedy.to_dict() for remedy in self.remedies]}


def study_shortage(
    scenario: Scenario, schedule: Schedule, settings: Settings | None = None, progress: OnProgress | None = None
) -> Shortage:
    """For a day whose `schedule` falls short: the load that goes unserved, and single changes that serve it."""
    settings = settings or Settings()
    first, second = part_of(progress, 0, 0.5, "The shortfall"), part_of(progress, 0.5, 1, "Remedies")
    unserved_mw = shed_in(scenario, schedule) or least_unserved_mw(scenario, settings, first)
    remedies = find_remedies(scenario, Adjustments(), schedule, settings, second)
    return Shortage(scenario.name, scenario, schedule, unserved_mw, remedies)


def shed_in(scenario: Scenario, schedule: Schedule) -> list[float] | None:
    """The unserved load in each hour, if the schedule is feasible."""
    return (schedule.unserved_mw or [0.0] * scenario.hours) if schedule.feasible else None


def least_unserved_mw(
    scenario: Scenario, settings: Settings | None = None, progress: OnProgress | None = None
) -> list[float] | None:
    """The least load found that must be shed, by hour, with every other rule kept. None if shedding is no cure."""
    settings = settings or Settings()
    prices = [
        *(scenario.full_load_cost(unit) + unit.start_cost / (unit.max_mw or 1) for unit in scenario.thermal),
        *(abs(price) for link in scenario.trade for price in per_hour(link.price, 1)),
        scenario.reserve_shortage_price or 0,
        scenario.co2_price,
    ]
    price = min(_SHEDDING_FACTOR * (max(prices) or 1), LARGEST_NUMBER)
    method = "hybrid" if settings.method == "paper" else settings.method
    shedding = scenario.model_copy(update={"unserved_price": price})
    return shed_in(scenario, solver.solve(shedding, settings.model_copy(update={"method": method}), progress))


def find_remedies(
    base: Scenario, adjustments: Adjustments, schedule: Schedule, settings: Settings, progress: OnProgress | None = None
) -> list[Remedy]:
    """Each changes one thing, by about as little as will do. `schedule` is infeasible, or has priced shortage."""
    day = apply(base, adjustments)
    summary = RunSummary(day, schedule) if schedule.feasible else None
    sheds = summary is None or summary.unserved_mwh > 1e-3
    if summary and not (sheds or summary.reserve_short_mwh > 1e-3):
        return []
    forbidden = {"unserved_price": None} | ({} if sheds else {"reserve_shortage_price": None})
    search = _Search(base, forbidden, Settings(method="ga", seed=settings.seed, seconds=settings.seconds))
    blamed = [(each.kind, each.plant) for each in schedule.shortfalls] or [("supply" if sheds else "reserve", None)]
    blamed += [("limit", limit.name) for limit in (summary.limits if summary else []) if limit.binds]
    ways, found = list(_ways(base, adjustments, day, blamed)), list[Remedy]()
    for done, options in enumerate(ways):
        if progress:
            progress(Progress("Trying changes, and scheduling the day with each", done / len(ways)))
        if len(found) < MOST_REMEDIES and (served := search.first_served(options)):
            chosen, answer = served
            short = RunSummary(apply(base, chosen), answer).reserve_short_mwh > 1e-3
            found.append(Remedy(chosen, _in_words(base, chosen, adjustments), answer.total_cost or 0, short))
    return found


def _in_words(base: Scenario, chosen: Adjustments, now: Adjustments) -> list[str]:
    moved = (
        each for each in sliders_for(base) if now.sliders.get(each.key) not in (None, chosen.sliders.get(each.key))
    )
    instead = "".join(f", in place of {slider.show(now.sliders[slider.key])}" for slider in moved)
    return [phrase + instead for phrase in describe(base, chosen, since=now)]


def _ways(
    base: Scenario, now: Adjustments, day: Scenario, blamed: Sequence[tuple[str, str | None]]
) -> Iterator[list[Adjustments]]:
    """Each way is a list of options, the mildest first."""
    if resting := sorted((unit for unit in day.thermal if unit.status == "unavailable"), key=lambda u: -u.max_mw):
        yield [_put_back(now, {unit.name for unit in resting[:count]}) for count in range(1, len(resting) + 1)]
    if now.trips:
        yield [now.model_copy(update={"trips": now.trips[count:]}) for count in range(1, len(now.trips) + 1)]
    sliders = {slider.key: slider for slider in sliders_for(base)}
    moves = [(key.format(name), way) for kind, name in blamed for key, way in _RELIEF.get(kind, ())]
    moves += [(key, 1 if value < sliders[key].default else -1) for key, value in now.sliders.items() if key in sliders]
    for key, way in dict.fromkeys(moves):
        if key in sliders and sliders[key].group != _PRICES:
            yield [now.with_slider(key, value) for value in _positions(sliders[key], now, way)]


def _put_back(now: Adjustments, names: set[str]) -> Adjustments:
    back = sorted({*now.units_back, *names.difference(now.units_out)})
    return now.model_copy(
        update={"units_out": [name for name in now.units_out if name not in names], "units_back": back}
    )


def _positions(slider: Slider, now: Adjustments, way: int) -> list[float]:
    start = now.sliders.get(slider.key, slider.default)
    steps = ceil(abs((slider.max if way > 0 else slider.min) - start) / slider.step)
    return [
        min(slider.max, max(slider.min, round(start + way * slider.step * step, 9))) for step in range(1, steps + 1)
    ]


@dataclass(frozen=True)
class _Search:
    base: Scenario
    forbidden: dict[str, None]  # the prices of shortage to take away
    settings: Settings

    def first_served(self, options: list[Adjustments]) -> tuple[Adjustments, Schedule] | None:
        """The linear relaxation rules out options cheaply, but only a schedule shows that one will do."""
        samples = sorted({ceil(len(options) * part / _SAMPLES) for part in range(1, _SAMPLES + 1)} - {0})
        end = next((count for count in samples if self._may_serve(options[count - 1])), None)
        if end is None:
            return None
        start = max((count for count in samples if count < end), default=0)
        first = bisect_left(options, True, start, end - 1, key=self._may_serve)
        for place in dict.fromkeys(min(first + further, len(options) - 1) for further in _FURTHER_STEPS):
            if (schedule := solver.solve(self._day(options[place]), self.settings)).feasible:
                return options[place], schedule
        return None

    def _day(self, option: Adjustments) -> Scenario:
        return apply(self.base, option).model_copy(update=self.forbidden)

    def _may_serve(self, option: Adjustments) -> bool:
        return solver.relaxed_cost(self._day(option)) is not None
