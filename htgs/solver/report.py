"""Turns a dispatch into the tables of a schedule, and a schedule's tables back into a commitment."""

import numpy as np

from htgs.scenario import VOLUME_PER_FLOW_HOUR
from htgs.schedule import HydroHours, Schedule, StorageHours, ThermalHours
from htgs.solver.arrays import Bools
from htgs.solver.commitment import decode
from htgs.solver.dispatch.base import Dispatch
from htgs.solver.problem import Commitment, Outputs, Problem
from htgs.solver.programs.system import System


def schedule_of(system: System, dispatch: Dispatch) -> Schedule:
    """Not yet audited or costed."""
    problem, commitment, solution = system.problem, dispatch.commitment, dispatch.solution
    scenario, units, plants = problem.scenario, problem.units, problem.plants
    running = _without_idlers(problem, dispatch)
    thermal_mw = dispatch.outputs.thermal_mw.clip(units.min_mw[:, None], units.available_mw) * running
    idle = ThermalHours(on=[False] * problem.hours, mw=[0.0] * problem.hours)
    thermal = {unit.name: idle for unit in scenario.thermal} | {
        unit.name: ThermalHours(on=on.tolist(), mw=mw.tolist())
        for unit, on, mw in zip(units.rows, running, thermal_mw, strict=True)
    }
    discharge, spill = dispatch.outputs.discharge_m3s, solution.values[system.reservoirs.spill] + 0.0
    stored = plants.stored_after(discharge, spill, commitment.pumps)
    series = {
        "discharge_m3s": discharge,
        "mw": plants.output_mw(discharge, stored) - commitment.pumps * plants.pump_mw[:, None] + 0.0,
        "volume_1000m3": plants.volume_at(stored),
        "water_value_per_1000m3": system.reservoirs.water.value(solution) / VOLUME_PER_FLOW_HOUR,
        "spill_m3s": spill,
        "pumps": commitment.pumps,
    }
    hydro, storage = {}, {}
    for index, plant in enumerate(plants.rows):
        own = {key: values[index].tolist() for key, values in series.items()}
        if plants.is_storage[index]:
            storage[plant.name] = StorageHours(**own)
        else:
            hydro[plant.name] = HydroHours(**own)
    hydro = {plant.name: hydro[plant.name] for plant in scenario.hydro}
    return Schedule(thermal=thermal, hydro=hydro, pumped_storage=storage, **system.results(solution))


def _without_idlers(problem: Problem, dispatch: Dispatch) -> Bools:
    """A flexible unit that gives nothing is shown as off, the dearest first, unless its reserve is needed."""
    units, on, surplus_mw = problem.units, dispatch.commitment.on.copy(), dispatch.reserve_surplus_mw.copy()
    for unit in sorted(np.flatnonzero(units.is_flexible), key=(-units.full_load_price).item):
        held_mw = np.minimum(units.available_mw[unit], units.max_reserve_mw[unit])
        idle = on[unit] & (dispatch.outputs.thermal_mw[unit] < 1e-9) & (held_mw <= surplus_mw + 1e-6)
        on[unit] &= ~idle
        surplus_mw -= held_mw * idle
    return on


def commitment_of(problem: Problem, schedule: Schedule) -> tuple[Commitment, Outputs] | None:
    """The decisions of any earlier schedule, by name. What it does not name is off; None if its hours differ."""
    units, plants = problem.units, problem.plants
    thermal = [schedule.thermal.get(unit.name) for unit in units.rows]
    water = [
        (schedule.pumped_storage if storage else schedule.hydro).get(plant.name)
        for plant, storage in zip(plants.rows, plants.is_storage, strict=True)
    ]
    wanted = (thermal, "on"), (thermal, "mw"), (water, "discharge_m3s"), (water, "pumps"), (water, "spill_m3s")
    series = [[getattr(row, key, [0] * problem.hours) for row in rows] for rows, key in wanted]
    if not schedule.feasible or any(len(row) != problem.hours for rows in series for row in rows):
        return None
    on, mw, discharge, pumps, spill = (np.array(rows, dtype=float).reshape(-1, problem.hours) for rows in series)
    generating = ((discharge > 0) | plants.forced_on) & ~plants.out
    whole_pumps = pumps.clip(0, plants.available_pumps).astype(int) * ~generating
    stored = plants.stored_after(discharge, spill, whole_pumps)
    stored = stored.clip(plants.min_stored[:, None], plants.max_stored[:, None])
    return Commitment(decode(units, on > 0, units.every), generating, whole_pumps), Outputs(mw, discharge, stored)
