"""A plant with no least output can run on next to no water. That is only worth showing where it holds reserve."""

from dataclasses import replace

import numpy as np

from htgs.solver.arrays import earlier
from htgs.solver.dispatch.base import Dispatch
from htgs.solver.plants import TRICKLE_M3S
from htgs.solver.problem import Plan, Problem
from htgs.solver.programs.system import NEGLIGIBLE


def without_needless_trickles(problem: Problem, dispatch: Dispatch) -> Plan:
    units, plants, plan, outputs = problem.units, problem.plants, dispatch.plan, dispatch.outputs
    curves = plants.curves_at(earlier(outputs.stored, 0))
    mw = curves.mw(outputs.discharge_m3s)
    trickles = (outputs.discharge_m3s < 2 * TRICKLE_M3S) & (np.abs(mw) < NEGLIGIBLE) & ~plants.must_run[:, None]
    thermal_mw = units.reserve_mw(outputs.thermal_mw, units.every[:, None]) * plan.on
    water_mw = plants.reserve_mw(curves, mw) * plan.generating * ~trickles + plants.pump_reserve_mw(plan.pumps)
    enough = thermal_mw.sum(axis=0) + water_mw.sum(axis=0) > problem.reserve_mw - NEGLIGIBLE
    return replace(plan, generating=plan.generating & ~(trickles & enough))
