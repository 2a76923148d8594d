"""A small fleet that has about the same prices as a large one: one member of each like group, enlarged to match it."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from htgs.scenario import Plant, Scenario, ThermalUnit, per_hour
from htgs.scenario.fields import Record
from htgs.solver.arrays import Floats, ratio
from htgs.solver.problem import Problem

R = TypeVar("R", bound=Record)
P = TypeVar("P", bound=Plant)

LARGE_FLEET = 150  # units, with a plant counted as three
_UNITS, _RIVERS, _STORAGE_PLANTS = 80, 6, 3
_PLANT_MW = "min_mw", "max_mw", "max_reserve_mw", "pump_mw"
_UNIT_MW = "min_mw", "max_mw", "max_reserve_mw", "ramp_up_mw", "ramp_down_mw", "start_mw", "stop_mw", "initial_mw"
_UNIT_COSTS = "cost_fixed", "no_load_fuel", "start_cost", "stop_cost", "warm_start_cost", "cold_start_cost"


def is_large(problem: Problem) -> bool:
    return problem.units.count + 3 * problem.plants.count > LARGE_FLEET


def sample_of(problem: Problem) -> Scenario:
    scenario, units = problem.scenario, problem.units
    traits = [
        10 * np.arcsinh(units.full_load_price / problem.typical_price),
        np.arcsinh(ratio(units.hot_cost, units.max_mw) / problem.typical_price),
        *(ratio(mw, units.max_mw) for mw in (units.min_mw, units.max_reserve_mw, units.ramp_up_mw)),
        np.log(units.min_up_h) / 2,
        *(units.initially_on, 3 * units.forced_on.mean(axis=1), 3 * units.forced_off.mean(axis=1)),
    ]
    chosen = _representatives(np.column_stack(traits), units.max_mw, _UNITS)
    tables = {
        "thermal": [_larger_unit(units.rows[index], factor) for index, factor in chosen],
        "outages": [],  # of a few units, which would stand for many
        "hydro": _sample_plants(scenario.rivers(), _RIVERS),
        "pumped_storage": _sample_plants([[plant] for plant in scenario.pumped_storage], _STORAGE_PLANTS),
    }
    return scenario.model_copy(update=tables)


def _sample_plants(rivers: Sequence[Sequence[P]], most: int) -> list[P]:
    def traits(river: Sequence[P]) -> Floats:
        head = river[0]
        flow = np.mean(per_hour(getattr(head, "inflow_m3s", 0), 1))
        room = head.max_volume_1000m3 - head.min_volume_1000m3
        shares = ratio(np.array([flow, room, head.min_discharge_m3s]), np.array(head.max_discharge_m3s))
        return np.arcsinh([len(river), 3 * shares[0], shares[1] / 50, shares[2], head.max_reserve_mw == 0])

    mw = np.array([sum(plant.max_mw for plant in river) for river in rivers])
    chosen = _representatives(np.array([traits(river) for river in rivers]), mw, most)
    return [_larger_plant(plant, factor) for index, factor in chosen for plant in rivers[index]]


def _representatives(traits: Floats, mw: Floats, most: int) -> list[tuple[int, float]]:
    """Each one's index, and how many times its MW its group has. Each next one is the worst represented so far."""
    group, distance = np.zeros(len(mw), dtype=int), np.full(len(mw), 1e9)
    for _ in range(min(most, len(mw))):
        centre = (distance * np.sqrt(mw)).argmax()
        own = np.abs(traits - traits[centre]).sum(axis=1)
        group, distance = np.where(own < distance, centre, group), np.minimum(own, distance)
    return [(index, mw[group == index].sum() / mw[index]) for index in np.unique(group) if mw[index] > 0]


def _larger_unit(unit: ThermalUnit, factor: float) -> ThermalUnit:
    points = unit.cost_points and [_scaled(point, factor, "mw", "cost") for point in unit.cost_points]
    larger = _scaled(_scaled(unit, factor, *_UNIT_MW, *_UNIT_COSTS), 1 / factor, "cost_quadratic")
    return larger.model_copy(update={"cost_points": points})


def _larger_plant(plant: P, factor: float) -> P:
    """The same water gives more power."""
    curves = [_scaled(curve, factor, "alpha", "beta", "gamma") for curve in plant.curves or []]
    return _scaled(plant, factor, *_PLANT_MW).model_copy(update={"curves": curves})


def _scaled(record: R, factor: float, *keys: str) -> R:
    values = {key: getattr(record, key, None) for key in keys}
    return record.model_copy(update={key: value * factor for key, value in values.items() if value is not None})
