"""Faults that lie between fields or rows. Each check yields the field at fault and the cause."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import isclose

from htgs.scenario.fields import Record, field_specs, per_hour
from htgs.scenario.model import HydroPlant, Plant, Prescheduled, Row, Scenario, StoragePlant, ThermalUnit
from htgs.text import hour_ranges

Findings = Iterator[tuple[str, str]]
MAX_PUMPS = 100


def check_row(row: Row, hours: int | None) -> Findings:
    """`hours` is None when the load itself is at fault."""
    if not row.name.strip():
        yield "name", "is blank"
    yield from _hourly_lengths(row, hours)
    if isinstance(row, Prescheduled):
        yield from _curtailment_floor(row)
    if isinstance(row, ThermalUnit):
        yield from _thermal_limits(row)
        yield from _initial_state(row)
        yield from _start_tiers(row)
        yield from _cost_points(row)
    if isinstance(row, Plant):
        yield from _plant_limits(row)
    if isinstance(row, HydroPlant):
        yield from _water_on_its_way(row)
    if isinstance(row, StoragePlant) and row.units > MAX_PUMPS:
        yield "units", f"is {row.units}; the most is {MAX_PUMPS}"


def check_day(scenario: Scenario, hours: int | None) -> Findings:
    yield from _hourly_lengths(scenario, hours)
    worst_loss = max(per_hour(scenario.loss_fraction, 1), default=0)
    if worst_loss >= 1:
        yield "loss_fraction", f"is {worst_loss:g}, but it is a fraction of the load: write 3% as 0.03"


def river_loops(downstream_of: Mapping[str, str | None]) -> Iterator[list[str]]:
    """Each loop once, as the names along it."""
    seen: set[str] = set()
    for first in downstream_of:
        path: list[str] = []
        name: str | None = first
        while name is not None and name in downstream_of and name not in seen:
            seen.add(name)
            path.append(name)
            name = downstream_of[name]
        if name is not None and name in path:
            yield path[path.index(name) :]


def _hourly_lengths(record: Record, hours: int | None) -> Findings:
    for spec in field_specs(type(record)):
        value = getattr(record, spec.key)
        if spec.shape == "hourly" and isinstance(value, list) and hours and len(value) != hours:
            yield spec.key, f"has {len(value)} values, but load_mw has {hours}; give one number, or one for each hour"


def _in_order(row: Row, low: str, high: str, why: str = "") -> Findings:
    least, most = getattr(row, low), getattr(row, high)
    if least is not None and most is not None and least > most:
        yield low, f"{least:.10g} is above {high} ({most:.10g}){why}"


def _curtailment_floor(source: Prescheduled) -> Findings:
    if source.min_mw is None:
        return
    hours = max(len(per_hour(source.mw, 1)), len(per_hour(source.min_mw, 1)))
    pairs = zip(per_hour(source.min_mw, hours), per_hour(source.mw, hours), strict=False)
    if over := [hour for hour, (floor, planned) in enumerate(pairs, 1) if floor > planned]:
        yield "min_mw", f"is above mw in {hour_ranges(over)}"


def _thermal_limits(unit: ThermalUnit) -> Findings:
    yield from _in_order(unit, "min_mw", "max_mw")
    yield from _in_order(unit, "min_mw", "start_mw", ", so the unit could never start")
    yield from _in_order(unit, "min_mw", "stop_mw", ", so the unit could never stop")


def _initial_state(unit: ThermalUnit) -> Findings:
    if unit.initial_h == 0:
        yield "initial_h", "cannot be 0; give the hours on as a positive number, or the hours off as a negative one"
    if unit.status == "unavailable":
        return
    yield from _in_order(unit, "initial_mw", "max_mw")
    if unit.initial_h < 0 and unit.initial_mw:
        yield "initial_mw", f"is {unit.initial_mw:g}, but initial_h says that the unit was off"
    if unit.status == "must_run" and 0 < -unit.initial_h < unit.min_down_h:
        yield "status", f"is must_run, but the unit has been off for only {-unit.initial_h} h of its min_down_h"


def _start_tiers(unit: ThermalUnit) -> Findings:
    for tier in ("warm", "cold"):
        after, cost = f"{tier}_after_h", f"{tier}_start_cost"
        for given, needed in ((after, cost), (cost, after)):
            if getattr(unit, given) is not None and getattr(unit, needed) is None:
                yield needed, f"is required when {given} is given"
    yield from _in_order(unit, "warm_after_h", "cold_after_h")


def _cost_points(unit: ThermalUnit) -> Findings:
    points = unit.cost_points
    if not points:
        return
    if unit.cost_fixed or unit.cost_linear or unit.cost_quadratic:
        yield "cost_points", "take the place of cost_fixed, cost_linear and cost_quadratic; give one form only"
    if any(left.mw >= right.mw for left, right in pairwise(points)):
        yield "cost_points", "must be in order of rising mw"
        return
    if not (isclose(points[0].mw, unit.min_mw, abs_tol=1e-4) and isclose(points[-1].mw, unit.max_mw, abs_tol=1e-4)):
        span = f"{points[0].mw:g} to {points[-1].mw:g} MW"
        yield "cost_points", f"run from {span}, but must run from min_mw ({unit.min_mw:g}) to max_mw ({unit.max_mw:g})"
    for left, middle, right in zip(points, points[1:], points[2:], strict=False):
        chord = left.cost + (right.cost - left.cost) * (middle.mw - left.mw) / (right.mw - left.mw)
        # Published curves are rounded to a cent, which can bend a straight one.
        if middle.cost > chord + 0.01 + 1e-9 * abs(chord):
            yield "cost_points", f"are not convex: the cost of one more MW falls at {middle.mw:g} MW"


def _plant_limits(plant: Plant) -> Findings:
    yield from _in_order(plant, "min_mw", "max_mw")
    yield from _in_order(plant, "min_discharge_m3s", "max_discharge_m3s")
    least, most = plant.min_volume_1000m3, plant.max_volume_1000m3
    if least > most:
        yield from _in_order(plant, "min_volume_1000m3", "max_volume_1000m3")
    else:
        if not least <= plant.initial_volume_1000m3 <= most:
            limits = f"min_volume_1000m3 ({least:.10g}) to max_volume_1000m3 ({most:.10g})"
            yield "initial_volume_1000m3", f"{plant.initial_volume_1000m3:.10g} is outside {limits}"
        if isinstance(plant, StoragePlant) and plant.reservoir == "lower":
            if plant.final_volume_1000m3 is not None and plant.final_volume_1000m3 < least:
                yield (
                    "final_volume_1000m3",
                    f"{plant.final_volume_1000m3:.10g} is below min_volume_1000m3 ({least:.10g})",
                )
        else:
            yield from _in_order(plant, "final_volume_1000m3", "max_volume_1000m3")
    if not plant.curves:
        yield "curves", "needs at least one curve"
    if any(low.volume_1000m3 >= high.volume_1000m3 for low, high in pairwise(plant.curves)):
        yield "curves", "must be in order of rising volume_1000m3"
    if plant.must_run and plant.max_discharge_m3s == 0:
        yield "must_run", "is set, but max_discharge_m3s is 0"


def _water_on_its_way(plant: HydroPlant) -> Findings:
    prior = plant.prior_release_m3s
    if isinstance(prior, list) and len(prior) != plant.travel_h:
        yield "prior_release_m3s", f"has {len(prior)} values, but travel_h is {plant.travel_h}"
