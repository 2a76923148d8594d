"""Turns a dispatch into the tables of a schedule, and a schedule's tables back into a plan."""

import numpy as np

from htgs.scenario import VOLUME_PER_FLOW_HOUR
from htgs.schedule import HydroHours, Schedule, SourceHours, StorageHours, ThermalHours
from htgs.solver.arrays import ratio
from htgs.solver.commitment import decode
from htgs.solver.dispatch.base import Dispatch
from htgs.solver.problem import Outputs, Plan, Problem


def schedule_of(problem: Problem, dispatch: Dispatch) -> Schedule:
    """Not yet audited."""
    scenario, units, plants, plan = problem.scenario, problem.units, problem.plants, dispatch.plan
    thermal_mw = dispatch.outputs.thermal_mw.clip(units.min_mw[:, None], units.max_mw[:, None]) * plan.on
    fuel_cost = units.fuel_cost(thermal_mw, units.every[:, None]) * plan.on
    idle = ThermalHours(on=[False] * problem.hours, mw=[0.0] * problem.hours)
    thermal = {unit.name: idle for unit in scenario.thermal} | {
        unit.name: ThermalHours(on=on.tolist(), mw=mw.tolist())
        for unit, on, mw in zip(units.rows, plan.on, thermal_mw, strict=True)
    }
    share = ratio(dispatch.curtailed_mw, problem.curtailable_mw.sum(axis=0))
    used_mw = problem.planned_mw - problem.curtailable_mw * share.clip(0, 1)

    discharge = dispatch.outputs.discharge_m3s
    stored = plants.stored_after(discharge, dispatch.spill_m3s, plan.pumps)
    series = {
        "discharge_m3s": discharge,
        "mw": plants.output_mw(discharge, stored) - plan.pumps * plants.pump_mw[:, None] + 0.0,
        "volume_1000m3": plants.volume_at(stored),
        "water_value_per_1000m3": dispatch.prices.water / VOLUME_PER_FLOW_HOUR + 0.0,
        "spill_m3s": dispatch.spill_m3s,
        "pumps": plan.pumps,
    }
    hydro, storage = {}, {}
    for index, plant in enumerate(plants.rows):
        own = {key: values[index].tolist() for key, values in series.items()}
        if plants.is_storage[index]:
            storage[plant.name] = StorageHours(**own)
        else:
            hydro[plant.name] = HydroHours(**own)
    return Schedule(
        total_cost=float(fuel_cost.sum() + dispatch.switching_cost),
        price_per_mwh=(dispatch.prices.energy + 0.0).tolist(),
        prescheduled={
            row.name: SourceHours(mw=mw.tolist()) for row, mw in zip(scenario.prescheduled, used_mw, strict=True)
        },
        thermal=thermal,
        hydro={plant.name: hydro[plant.name] for plant in scenario.hydro},
        pumped_storage=storage,
    )


def plan_of(problem: Problem, schedule: Schedule) -> tuple[Plan, Outputs] | None:
    """The decisions of any earlier schedule, by name. What it does not name is off; None if its hours differ."""
    units, plants = problem.units, problem.plants
    thermal = [schedule.thermal.get(unit.name) for unit in units.rows]
    water = [
        (schedule.pumped_storage if storage else schedule.hydro).get(plant.name)
        for plant, storage in zip(plants.rows, plants.is_storage, strict=True)
    ]
    series = [
        [getattr(row, key, [0] * problem.hours) for row in rows]
        for rows, key in (
            (thermal, "on"),
            (thermal, "mw"),
            (water, "discharge_m3s"),
            (water, "pumps"),
            (water, "spill_m3s"),
        )
    ]
    if not schedule.feasible or any(len(row) != problem.hours for rows in series for row in rows):
        return None
    on, mw, discharge, pumps, spill = (np.array(rows, dtype=float).reshape(-1, problem.hours) for rows in series)
    generating = (discharge > 0) | plants.must_run[:, None]
    whole_pumps = pumps.clip(0, plants.pumps[:, None]).astype(int) * ~generating
    stored = plants.stored_after(discharge, spill, whole_pumps).clip(
        plants.min_stored[:, None], plants.max_stored[:, None]
    )
    return Plan(decode(units, on > 0, units.every), generating, whole_pumps), Outputs(mw, discharge, stored)
