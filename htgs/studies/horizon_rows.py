"""One row of the long scenario, made from that row on each of its days.

| What differs between days | Becomes |
| --- | --- |
| Maximum output, or being there at all | An outage |
| Running costs and prices | A fuel of the unit's own, priced by the hour |
| Having to run | A limit on the unit alone |
| Any other limit | The widest of them, or the tightest |
| Anything else | That of the day on which the row is largest |
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from htgs.scenario import Fuel, Limit, Scenario, Table, ThermalUnit, per_hour
from htgs.scenario.fields import LARGEST_WHOLE
from htgs.scenario.rows.conditions import is_out
from htgs.scenario.stocks import Stock
from htgs.studies.hours import hourly_keys

_FLOORS = {"min_mw", "min_up_h", "min_down_h", "min_discharge_m3s", "min_volume_1000m3", "min_mwh", "must_run"}
_CEILINGS = {
    *("ramp_up_mw", "ramp_down_mw", "start_mw", "stop_mw"),
    *("max_reserve_mw", "max_spill_m3s", "max_volume_1000m3", "capacity_mwh"),
}
_START_COSTS = ("start_cost", "warm_start_cost", "cold_start_cost")
_JUST_ON_MW = 0.05  # beyond what the audit lets a limit stray


@dataclass(frozen=True)
class Stretch:
    """The days in a row on which a name is in a table."""

    table: Table
    name: str  # in the long scenario
    rows: dict[int, Any]  # by the day's place
    days: Sequence[Scenario]
    spans: Sequence[range]
    strict: bool

    @property
    def first(self) -> Any:
        return self.rows[min(self.rows)]

    @property
    def hours_before(self) -> int:
        return self.spans[min(self.rows)].start

    @cached_property
    def in_service(self) -> dict[int, Any]:
        return {place: row for place, row in self.rows.items() if getattr(row, "status", None) != "unavailable"}

    @property
    def main_place(self) -> int:
        rows = self.in_service or self.rows
        return max(rows, key=lambda place: getattr(rows[place], "max_mw", 0))

    @property
    def main(self) -> Any:
        return self.rows[self.main_place]

    def series(self, by_place: Mapping[int, Any]) -> list[Any]:
        """Hourly values laid end to end, with 0 on the other days."""
        days = enumerate(self.days)
        return [value for place, day in days for value in per_hour(by_place.get(place, 0.0), day.hours)]

    def available_mw(self) -> list[float]:
        most = self.series({place: self.days[place].available_mw(row) for place, row in self.in_service.items()})
        if self.hours_before and (state := getattr(self.first, "initial_h", None) or 0) < 0:
            owed = range(self.hours_before, self.hours_before + self.first.min_down_h + state)
            return [0.0 if hour in owed else mw for hour, mw in enumerate(most)]
        return most


def alike(stretch: Stretch) -> bool:
    """Whether one row says all that the days say."""
    table = stretch.table
    free = {*hourly_keys(table.row), *table.hands_over, "name", "kind", *([table.level.final] if table.level else [])}
    if free.issuperset(table.row.model_fields):
        return True
    same = all(
        row.model_dump(exclude=free) == stretch.main.model_dump(exclude=free)
        and getattr(row, "max_charge_mw", None) == getattr(stretch.main, "max_charge_mw", None)
        for row in stretch.in_service.values()
    )
    return same and len(stretch.rows) == len(stretch.days)


def joined_row(stretch: Stretch) -> Any:
    table, rows = stretch.table, stretch.rows
    hourly = hourly_keys(table.row)
    update: dict[str, Any] = {key: getattr(stretch.first, key) for key in table.hands_over}
    for key in hourly:  # only a prescheduled source has an empty one: it may not be curtailed
        given = {place: row.mw if getattr(row, key) is None else getattr(row, key) for place, row in rows.items()}
        update[key] = stretch.series(given)
    for key in (_FLOORS | _CEILINGS).intersection(table.row.model_fields).difference(hourly):
        values = [getattr(row, key) for row in (stretch.in_service or rows).values()]
        pick = max if (key in _FLOORS) == stretch.strict else min
        update[key] = pick(values, key=lambda value: inf if value is None else value)
    row = stretch.main.model_copy(update=update | {"name": stretch.name})
    if getattr(row, "travel_h", 0) != getattr(stretch.first, "travel_h", 0) or stretch.hours_before:
        row = row.model_copy(update={"prior_release_m3s": 0.0} if hasattr(row, "travel_h") else {})
    return _with_levels(row, stretch) if table.level else row


def _with_levels(row: Any, stretch: Stretch) -> Any:
    """Only the last day's final level binds. The limits are widened to hold the first level and the last."""
    stock, start = Stock(stretch.table, row), Stock(stretch.table, stretch.first).start
    last, empty = stretch.rows.get(len(stretch.days) - 1), stock.highest if stock.fills_down else stock.lowest
    target = Stock(stretch.table, last).target if last else empty
    lowest = min(stock.lowest, start, target if stock.fills_down else inf)
    highest = max(stock.highest, start, -inf if stock.fills_down else target)
    return stock.changed(initial=start, final=target, lowest=lowest, highest=highest)


def joined_unit(stretch: Stretch, co2_price: float) -> tuple[ThermalUnit, Fuel | None]:
    statuses = {unit.status for unit in stretch.in_service.values()} or {"unavailable"}
    unit = joined_row(stretch)
    update = {"status": statuses.pop() if len(statuses) == 1 else "available", "kind": "thermal", "fuel": None}
    if unit.cost_points:
        update["min_mw"] = stretch.main.min_mw  # where the points begin
    unit = unit.model_copy(update=update | _start(unit, stretch))
    return _with_own_fuel(unit, stretch, co2_price)


def _start(unit: ThermalUnit, stretch: Stretch) -> dict[str, Any]:
    """A unit that joins later is out until then. If it joins running, that is a start which the days do not have."""
    state, before = stretch.first.initial_h, stretch.hours_before
    if not before:
        return {"initial_mw": None} if stretch.first.status == "unavailable" else {}
    if state is not None and state < 0:
        return {"initial_h": -max(-state - before, 1), "initial_mw": None}
    free = {key: 0.0 for key in _START_COSTS if getattr(unit, key)} | {"start_mw": unit.max_mw}
    return {"initial_h": -LARGEST_WHOLE, "initial_mw": None} | ({} if stretch.strict else free)


def _with_own_fuel(unit: ThermalUnit, stretch: Stretch, co2_price: float) -> tuple[ThermalUnit, Fuel | None]:
    """Its price in each hour makes a full hour cost what it does on that day."""
    main, ends = stretch.main, np.array([unit.min_mw, unit.max_mw])
    content = _fuel_of(stretch.days[stretch.main_place], main).co2_t_per_unit
    extras = {}  # what the day costs beyond the joined row, at minimum and maximum output, with no fuel price
    for place, own in stretch.in_service.items():
        day = stretch.days[place]
        emitted = _emitted(own, _fuel_of(day, own).co2_t_per_unit, ends)
        extras[place] = _other_costs(own, ends) - _other_costs(main, ends)
        extras[place] += day.co2_price * emitted - co2_price * _emitted(main, content, ends)
    burns = any(_burnt(own, ends).any() for own in stretch.in_service.values())
    largest = max(extras.values(), key=lambda extra: abs(extra[1]), default=np.zeros(2))
    if not (unit.max_mw and (burns or largest[1])):
        return unit, None
    if not _burnt(unit, ends)[1]:
        unit, content = _burning_like(unit, largest), 0.0
    full = _burnt(unit, ends)[1]
    prices = {}
    for place, own in stretch.in_service.items():
        day = stretch.days[place]
        bought = np.array(per_hour(_fuel_of(day, own).price, day.hours)) * (_burnt(own, ends)[1] / full)
        prices[place] = (bought + extras[place][1] / full).tolist()
    fuel = Fuel(name=f"{unit.name} fuel", co2_t_per_unit=content).model_copy(update={"price": stretch.series(prices)})
    return unit.model_copy(update={"fuel": fuel.name}), fuel


def _burning_like(unit: ThermalUnit, extra: np.ndarray) -> ThermalUnit:
    """A notional heat rate, whose line has the shape of `extra` where it can."""
    share = float(np.clip(extra[0] / extra[1], 0, 1)) if extra[1] else 0.0
    span = unit.max_mw - unit.min_mw
    heat_rate = min((1 - share) * unit.max_mw / span, 1.0) if span else 1.0
    return unit.model_copy(update={"heat_rate": heat_rate, "no_load_fuel": (1 - heat_rate) * unit.max_mw})


def _fuel_of(day: Scenario, unit: ThermalUnit) -> Fuel:
    return next((fuel for fuel in day.fuels if fuel.name == unit.fuel), Fuel(name="None"))


def _burnt(unit: ThermalUnit, mw: np.ndarray) -> np.ndarray:
    return unit.no_load_fuel + unit.heat_rate * mw


def _emitted(unit: ThermalUnit, content: float, mw: np.ndarray) -> np.ndarray:
    return content * _burnt(unit, mw) + unit.co2_t_per_mwh * mw


def _other_costs(unit: ThermalUnit, mw: np.ndarray) -> np.ndarray:
    if points := unit.cost_points:
        beyond = np.maximum(mw / points[-1].mw, 1) if points[-1].mw else 1
        return np.interp(mw, [point.mw for point in points], [point.cost for point in points]) * beyond
    return unit.cost_fixed + mw * (unit.cost_linear + mw * unit.cost_quadratic)


def kept_on(unit: ThermalUnit, stretch: Stretch, floors: Mapping[int, float]) -> tuple[ThermalUnit, list[Limit]]:
    """The limit that keeps a unit on in the hours of `floors`, and on the days when it must run."""
    least = dict(floors)
    if unit.status != "must_run":
        least = dict.fromkeys(_must_run_hours(unit, stretch), 0.0) | least
    if not least:
        return unit, []
    hours = range(stretch.spans[-1].stop)
    limit = Limit(name=f"{unit.name} on", members=[unit.name])
    if unit.min_mw or unit.fuel or any(least.values()):
        floor = [max(least[hour], unit.min_mw or _JUST_ON_MW) if hour in least else 0.0 for hour in hours]
        return unit, [limit.model_copy(update={"min_hourly": floor})]
    # It may be on at 0 MW, so its hours on are counted instead, as a fuel that costs nothing.
    counted = limit.model_copy(update={"measure": "fuel", "min_hourly": [float(hour in least) for hour in hours]})
    return unit.model_copy(update={"no_load_fuel": 1.0}), [counted]


def _must_run_hours(unit: ThermalUnit, stretch: Stretch) -> list[int]:
    """Not those just after an outage: a must-run unit returns at once, but the joined one keeps its down time."""
    must = stretch.series({place: own.status == "must_run" for place, own in stretch.rows.items()})
    out = [is_out(mw, unit.min_mw, unit.max_mw) for mw in stretch.available_mw()]
    rest = max(unit.min_down_h, 1)
    return [hour for hour, needed in enumerate(must) if needed and not any(out[max(hour - rest + 1, 0) : hour + 1])]
