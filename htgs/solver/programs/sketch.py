"""A first guess at each hour's prices, from a program with no minimum times, ramps or heads."""

import numpy as np

from htgs.solver.arrays import Floats, ratio
from htgs.solver.dispatch.turbine_points import TurbinePoints
from htgs.solver.programs.highs import LinearSolver
from htgs.solver.programs.system import System

_MOST_GROUPS = 40
_SPELL_H = 8  # a start's cost is spread over at least this long


def sketch_prices(system: System) -> Floats | None:
    """(energy or reserve, hour)"""
    system = system.extended(break_ties=True)
    _add_units(system)
    _add_plants(system)
    solver = LinearSolver(system.program)
    solver.set(solver="ipx", run_crossover="choose", ipm_optimality_tolerance=1e-5)
    solution = solver.solve()
    return system.balance.prices(solution) if solution else None


def _add_units(system: System) -> None:
    """Units of like cost stand together as one, which may run in part, at its least, at its knee or at its most."""
    program, units = system.program, system.problem.units
    if not units.count:
        return
    least_mw = np.broadcast_to(units.min_mw[:, None], units.knee_mw.shape)
    mw = np.stack([least_mw, (least_mw + units.knee_mw) / 2, units.knee_mw, units.available_mw], axis=-1)
    start_cost = units.hot_cost * ~units.initially_on / np.maximum(units.min_up_h, _SPELL_H)
    cost, reserve_mw = units.at_points(mw)
    price = units.full_load_price + ratio(start_cost, units.max_mw)
    group = np.argsort(np.argsort(price, kind="stable")) * min(_MOST_GROUPS, units.count) // units.count
    members = group == np.arange(group.max() + 1)[:, None]  # (group, unit)
    may_run = members[:, None, :] * ~units.forced_off.T * 1.0  # (group, hour, unit)
    must_run_share = ratio((members * units.max_mw) @ units.forced_on, may_run @ units.max_mw).clip(max=1)
    cost, mw, reserve_mw = (
        np.einsum("ghu,uhp->ghp", may_run, each) for each in (cost + start_cost[:, None, None], mw, reserve_mw)
    )
    share = program.columns(cost.shape, cost=cost)
    program.add(program.rows(must_run_share.shape, must_run_share, 1)[..., None], share)
    system.supply(share, mw, reserve_mw)


def _add_plants(system: System) -> None:
    program, plants = system.program, system.problem.plants
    shape = (plants.count, plants.hours)
    points = TurbinePoints.at(system, plants.curves_at(np.zeros(shape)))
    share = program.columns(points.mw.shape, where=np.diff(points.discharge_m3s, prepend=-1) > 0)
    system.supply(share, points.mw, points.reserve_mw)
    system.reservoirs.release(program, share, points.discharge_m3s)
    most = plants.available_pumps
    pumps = program.columns(shape, where=most > 0)
    system.reservoirs.pump(system, pumps)
    system.supply(pumps, 0, ratio(plants.pump_reserve_mw(most), most))
    whole = program.rows(shape, plants.forced_on, 1)
    program.add(whole[..., None], share)
    program.add(whole, pumps, 1 / most.clip(1))
