"""What the fleet can give at most, and must give at least, against what the day asks.

Every limit is generous, so a warning is a proof. No warning proves nothing: water and minimum times may still fail.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from htgs.scenario.fields import per_hour
from htgs.scenario.model import Curve, Plant, Scenario, ThermalUnit
from htgs.text import amount, hour_ranges

_TOLERANCE_MW = 0.01


@dataclass(frozen=True)
class Capacity:
    demand_mw: list[float]  # load plus losses
    needed_mw: list[float]  # plus reserve
    by_source_mw: dict[str, list[float]]  # prescheduled, thermal, hydro and storage, as output or reserve
    warnings: list[str]

    @property
    def available_mw(self) -> list[float]:
        return [sum(mw[hour] for mw in self.by_source_mw.values()) for hour in range(len(self.needed_mw))]

    @property
    def tightest(self) -> tuple[int, float]:
        """The hour, from 1, with the least to spare, and those MW."""
        spare = [has - needs for has, needs in zip(self.available_mw, self.needed_mw, strict=True)]
        return spare.index(min(spare)) + 1, min(spare)


@dataclass(frozen=True)
class _Range:
    """Of one source in one hour."""

    least_mw: float = 0  # negative for pumps
    most_mw: float = 0
    most_reserve_mw: float = 0
    most_together_mw: float = 0


def capacity(scenario: Scenario) -> Capacity:
    hours = range(scenario.hours)
    ranges: dict[str, list[list[_Range]]] = defaultdict(list)
    for source, by_hour in _ranges(scenario):
        ranges[source].append(by_hour)
    every = [by_hour for rows in ranges.values() for by_hour in rows]

    def total(limit: str, rows: list[list[_Range]]) -> list[float]:
        return [sum(getattr(by_hour[hour], limit) for by_hour in rows) for hour in hours]

    demand, reserve = scenario.demand_mw, per_hour(scenario.reserve_mw, scenario.hours)
    needed = [load + spare for load, spare in zip(demand, reserve, strict=True)]
    short = _excess(demand, total("most_mw", every))
    tight = _excess(needed, total("most_together_mw", every))
    findings = {
        "The load is above all that the fleet can give": short,
        "Load plus reserve is above the available capacity": {h: mw for h, mw in tight.items() if h not in short},
        "The reserve asked for is more than the plants may hold": _excess(reserve, total("most_reserve_mw", every)),
        "Output that cannot be turned down is above the load, pumping included,": _excess(
            total("least_mw", every), demand
        ),
    }
    warnings = [
        f"{finding} in {hour_ranges(by_hour)}, by {'up to ' * (len(by_hour) > 1)}{amount(max(by_hour.values()))} MW."
        for finding, by_hour in findings.items()
        if by_hour
    ]
    return Capacity(demand, needed, {name: total("most_together_mw", rows) for name, rows in ranges.items()}, warnings)


def _excess(asked: list[float], limit: list[float]) -> dict[int, float]:
    pairs = enumerate(zip(asked, limit, strict=True), 1)
    return {hour: mw - most for hour, (mw, most) in pairs if mw > most + _TOLERANCE_MW}


def _ranges(scenario: Scenario) -> Iterator[tuple[str, list[_Range]]]:
    hours = scenario.hours
    for source in scenario.prescheduled:
        least = per_hour(source.mw if source.min_mw is None else source.min_mw, hours)
        yield (
            "prescheduled",
            [_Range(low, mw, 0, mw) for low, mw in zip(least, per_hour(source.mw, hours), strict=True)],
        )
    for unit in scenario.thermal:
        yield "thermal", [_thermal_range(unit, hour) for hour in range(hours)]
    for plant in scenario.hydro:
        yield "hydro", [_plant_range(plant, 0)] * hours
    for storage in scenario.pumped_storage:
        yield "storage", [_plant_range(storage, storage.units * storage.pump_mw)] * hours


def _or_unlimited(mw: float | None) -> float:
    return inf if mw is None else mw


def _thermal_range(unit: ThermalUnit, hour: int) -> _Range:
    """`hour` is from 0."""
    first_hour = max(unit.min_down_h + unit.initial_h, 0) if unit.initial_h < 0 else 0
    if unit.status == "unavailable" or hour < first_hour:
        return _Range()
    ramp = min(_or_unlimited(unit.ramp_up_mw), unit.max_mw)
    most = (max(unit.min_mw, ramp) if unit.start_mw is None else unit.start_mw) + ramp * (hour - first_hour)
    if unit.initial_h > 0:
        most = max(most, _or_unlimited(unit.initial_mw) + ramp * (hour + 1))
    most = min(most, unit.max_mw)
    held_on = unit.status == "must_run" or 0 < unit.initial_h < unit.min_up_h - hour
    reserve = min(unit.max_mw - unit.min_mw, _or_unlimited(unit.max_reserve_mw))
    return _Range(unit.min_mw * held_on, most, reserve, min(unit.max_mw, most + reserve))


def _plant_range(plant: Plant, pumping_mw: float) -> _Range:
    most = min(plant.max_mw, max(0, *(_highest_output(plant, curve) for curve in plant.curves)))
    reserve = min(max(most - plant.min_mw, pumping_mw, 0), _or_unlimited(plant.max_reserve_mw))
    return _Range(plant.min_mw if plant.must_run else -pumping_mw, most, reserve, most)


def _highest_output(plant: Plant, curve: Curve) -> float:
    flows = [plant.min_discharge_m3s, plant.max_discharge_m3s]
    if curve.alpha < 0:
        flows.append(min(max(-curve.beta / (2 * curve.alpha), flows[0]), flows[1]))
    return max(curve.alpha * flow**2 + curve.beta * flow + curve.gamma for flow in flows)
