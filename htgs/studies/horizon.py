"""Several days as one long scenario, which the solver takes like any other.

Hourly series are laid end to end, and each day's outages and limits keep to its own hours. A row that is missing or
smaller on a day has an outage then. Whatever else differs from day to day is only approximated (see `horizon_rows`),
so the caller audits each day alone.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, groupby, pairwise
from typing import Any

from htgs.scenario import REGISTRY, SUPPLY, Limit, Outage, Scenario, ThermalUnit, per_hour
from htgs.schedule import Schedule
from htgs.studies.horizon_rows import Stretch, alike, joined_row, joined_unit, kept_on
from htgs.studies.hours import end_to_end, hourly_keys, limit_rates, renamed, schedule_hours

Floors = Mapping[tuple[str, int], float]  # by unit and hour, from 0: it is on then, and gives at least this
_DAY_PRICES = ("unserved_price", "reserve_shortage_price", "reserve_minutes")


class Horizon:
    """Where the days disagree on a limit, `strict` takes the tightest, and otherwise the widest holds."""

    def __init__(self, days: Sequence[Scenario], *, strict: bool = False, floors: Floors | None = None) -> None:
        self.days, self.strict = days, strict
        ends = list(accumulate((day.hours for day in days), initial=0))
        self.spans = [range(first, last) for first, last in pairwise(ends)]
        self.hours = ends[-1]
        self.stretches = list(self._stretches())
        # The long scenario's names are numbers, so that no outage or member can match two rows.
        self._names: list[dict[tuple[str, str], str]] = [{} for _ in days]
        for stretch in self.stretches:
            for place, row in stretch.rows.items():
                self._names[place][stretch.table.key, row.name] = stretch.name
        for place, day in enumerate(days):
            self._names[place] |= {("limits", limit.name): f"#{place} {limit.name}" for limit in day.limits}
        self.scenario = self._joined(floors or {})

    @property
    def exact(self) -> bool:
        """The long scenario has just the days' rules and costs, so that its bound is theirs."""
        terms = {(day.co2_price, *(getattr(day, key) for key in _DAY_PRICES)) for day in self.days}
        contents = {(fuel.name, fuel.co2_t_per_unit) for day in self.days for fuel in day.fuels}
        same_terms = len(terms) == 1 and len(contents) == len(dict(contents))
        return same_terms and all(map(alike, self.stretches))

    def join(self, schedules: Sequence[Schedule]) -> Schedule:
        """The days' schedules as one, with no cost. A row is idle on the days that lack it."""
        parts = []
        for place, schedule in enumerate(schedules):
            part = self._outward(place, schedule)
            for stretch in self.stretches:
                if place not in stretch.rows:
                    stretch.table.results(part)[stretch.name] = _idle(stretch, self.days[place].hours)
            parts.append(part)
        return end_to_end(parts, [day.hours for day in self.days])

    def split(self, schedule: Schedule) -> list[Schedule]:
        """Each day's hours, under the day's own names and with no cost."""
        return [self._inward(place, schedule_hours(schedule, span)) for place, span in enumerate(self.spans)]

    def _outward(self, place: int, schedule: Schedule) -> Schedule:
        return renamed(schedule, lambda table, name: self._names[place].get((table, name)))

    def _inward(self, place: int, schedule: Schedule) -> Schedule:
        own = {(table, long): name for (table, name), long in self._names[place].items()}
        return renamed(schedule, lambda table, name: own.get((table, name)))

    def _stretches(self) -> Iterator[Stretch]:
        """A row that misses a day and comes back is new again, so it has a second stretch."""
        count = 0
        for table in SUPPLY:
            by_day = [{row.name: row for row in table.rows(day)} for day in self.days]
            for name in dict.fromkeys(name for rows in by_day for name in rows):
                for present, run in groupby(enumerate(rows.get(name) for rows in by_day), lambda pair: bool(pair[1])):
                    if present:
                        count += 1
                        yield Stretch(table, f"#{count}", dict(run), self.days, self.spans, self.strict)

    def _joined(self, floors: Floors) -> Scenario:
        tables: dict[str, list[Any]] = {key: [] for key in REGISTRY}
        co2_price = min(day.co2_price for day in self.days)
        for stretch in self.stretches:
            if stretch.table.key == "thermal":
                unit, fuel = joined_unit(stretch, co2_price)
                own = {hour: mw for (name, hour), mw in floors.items() if name == stretch.first.name}
                row, limits = kept_on(unit, stretch, own)
                tables["limits"] += limits
                tables["fuels"] += [fuel] if fuel else []
            else:
                row = self._linked(joined_row(stretch), stretch)
            tables[stretch.table.key].append(row)
            if stretch.table.reserve:
                tables["outages"] += _outages(row, stretch.available_mw())
        units = {unit.name: unit for unit in tables["thermal"]}
        for place, day in enumerate(self.days):
            tables["limits"] += filter(None, (self._limit(place, limit, units) for limit in day.limits))
        series = {
            key: [value for day in self.days for value in per_hour(getattr(day, key), day.hours)]
            for key in hourly_keys(Scenario)
        }
        prices = {key: self._day_price(key) for key in _DAY_PRICES}
        return self.days[0].model_copy(update={**series, **tables, **prices, "co2_price": co2_price})

    def _day_price(self, key: str) -> float | None:
        given = [value for day in self.days if (value := getattr(day, key)) is not None]
        if key == "reserve_minutes" and not self.strict:
            return min(given) if len(given) == len(self.days) else None
        return max(given, default=None)

    def _linked(self, row: Any, stretch: Stretch) -> Any:
        below = getattr(stretch.main, "downstream", None)
        if below is None:
            return row
        return row.model_copy(update={"downstream": self._names[stretch.main_place][stretch.table.key, below]})

    def _limit(self, place: int, limit: Limit, units: Mapping[str, ThermalUnit]) -> Limit | None:
        day, span, names = self.days[place], self.spans[place], self._names[place]
        rates = {names["thermal", unit.name]: limit_rates(day, unit, limit) for unit in day.members_of(limit)}
        members = {name: pair for name, pair in rates.items() if any(pair)}
        if not members:
            return None
        out_of_reach = 2 * sum(max(on, 0) + per_mwh * units[name].max_mw for name, (on, per_mwh) in members.items())

        def padded(values: Any, elsewhere: float) -> list[float] | None:
            if values is None:
                return None
            return [elsewhere] * span.start + per_hour(values, day.hours) + [elsewhere] * (self.hours - span.stop)

        update = {
            "name": names["limits", limit.name],
            "members": list(members),
            "min_hourly": padded(limit.min_hourly, 0.0),
            "max_hourly": padded(limit.max_hourly, out_of_reach),
            "from_hour": span.start + limit.from_hour,
            "to_hour": span.start + (limit.to_hour or day.hours),
        }
        return limit.model_copy(update=update)


def _outages(row: Any, available_mw: list[float]) -> Iterator[Outage]:
    for mw, run in groupby(enumerate(available_mw, 1), lambda pair: pair[1]):
        if mw < row.max_mw:
            first, *_, last = 2 * [hour for hour, _ in run]
            yield Outage(name=f"{row.name} from {first}", unit=row.name, from_hour=first, to_hour=last, available_mw=mw)


def _idle(stretch: Stretch, hours: int) -> Any:
    """Only a start for the search, which works the levels out again."""
    result = stretch.table.result
    assert result
    required = (key for key, field in result.model_fields.items() if field.is_required())
    return result(**{key: [0] * hours for key in required})
