"""A first guess at each hour's prices, from a program with no minimum times, ramps or heads."""

import numpy as np

from htgs.solver.arrays import ratio
from htgs.solver.dispatch.quick import TurbinePoints
from htgs.solver.problem import Problem
from htgs.solver.programs.linear import Program
from htgs.solver.programs.system import Prices, System

_MOST_GROUPS = 40
_SPELL_H = 8  # a start's cost is spread over at least this long


def sketch_prices(problem: Problem) -> Prices | None:
    system = System(Program(problem.typical_price), problem)
    _add_units(system)
    _add_plants(system)
    solver = system.program.load()
    solver.set(solver="ipx", run_crossover="off", ipm_optimality_tolerance=1e-5)
    solution = solver.solve()
    return system.prices(solution) if solution else None


def _add_units(system: System) -> None:
    """Units of like cost stand together as one, which may run in part, at its least, at its knee or at its most."""
    program, units = system.program, system.problem.units
    if not units.count:
        return
    unit = units.every[:, None]
    mw = np.column_stack([units.min_mw, (units.min_mw + units.knee_mw) / 2, units.knee_mw, units.max_mw])
    start_cost = units.hot_cost * ~units.initially_on / np.maximum(units.min_up_h, _SPELL_H)
    cost = units.fuel_cost(mw, unit) + start_cost[:, None]
    price = ratio(cost[:, -1], units.max_mw)
    group = np.argsort(np.argsort(price, kind="stable")) * min(_MOST_GROUPS, units.count) // units.count
    members = group == np.arange(group.max() + 1)[:, None]  # (group, unit)
    may_run = members[:, None, :] * ~units.forced_off.T * 1.0  # (group, hour, unit)
    must_run_share = ratio((members * units.max_mw) @ units.forced_on, may_run @ units.max_mw).clip(max=1)
    share = program.columns((len(members), units.hours, mw.shape[1]), cost=may_run @ cost)
    program.add(program.rows(must_run_share.shape, must_run_share, 1)[..., None], share)
    system.supply(share, may_run @ mw, may_run @ units.reserve_mw(mw, unit))


def _add_plants(system: System) -> None:
    program, plants = system.program, system.problem.plants
    shape = (plants.count, plants.hours)
    points = TurbinePoints.at(plants, plants.curves_at(np.zeros(shape)))
    share = program.columns(points.mw.shape, where=np.diff(points.discharge_m3s, prepend=-1) > 0)
    system.supply(share, points.mw, points.reserve_mw)
    system.release(share, points.discharge_m3s)
    most = np.broadcast_to(plants.pumps[:, None], shape)
    pumps = program.columns(shape, where=most > 0)
    system.pump(pumps)
    system.supply(pumps, 0, ratio(plants.pump_reserve_mw(most), most))
    whole = program.rows(shape, plants.must_run[:, None], 1)
    program.add(whole[..., None], share)
    program.add(whole, pumps, 1 / most.clip(1))
