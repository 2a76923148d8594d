"""A close dispatch of any commitment in a few milliseconds: one program, in which only the columns' bounds move."""

import numpy as np

from htgs.solver.arrays import earlier, ratio
from htgs.solver.dispatch.base import Dispatch, DispatchProgram
from htgs.solver.dispatch.turbine_points import TurbinePoints
from htgs.solver.plants import Curves
from htgs.solver.problem import Commitment, Outputs
from htgs.solver.programs.system import System

_COST_TOLERANCE = 8e-4


class QuickDispatch(DispatchProgram):
    """Heads are straight lines about `around`, so answers far from it are less exact."""

    def __init__(self, system: System, around: Outputs) -> None:
        units, plants = system.problem.units, system.problem.plants
        super().__init__(system, units.breakpoints(_COST_TOLERANCE), ~units.forced_off)
        program, system, reservoirs = self.program, self.system, system.reservoirs
        self.around, curves = around, plants.curves_at(earlier(around.stored, 0))
        self.turbines = points = TurbinePoints.at(system, curves)
        out_of_range_cost = (~points.possible & ~plants.forced_on) * self.problem.slack_price * plants.max_mw[:, None]
        generating = program.columns(points.possible.shape, 0, 0, cost=out_of_range_cost)
        system.supply(generating, points.mw[..., 0], points.reserve_mw[..., 0], reservoirs.lasting)
        reservoirs.release(program, generating, points.discharge_m3s[..., 0])
        width_m3s = np.diff(points.discharge_m3s)
        self.flows = program.columns(width_m3s.shape, 0, 0, where=width_m3s > 1e-7)
        mw, reserve_mw = (ratio(np.diff(each), width_m3s) for each in (points.mw, points.reserve_mw))
        system.supply(self.flows, mw, reserve_mw, reservoirs.lasting)
        reservoirs.release(program, self.flows, 1)
        self._add_heads(curves)
        assert program.row_count == system.row_count, "a row belongs in a block, or the cuts would miss it"
        self.load((generating[..., None], 1, 1), (self.flows, 0, width_m3s))

    def _add_heads(self, curves: Curves) -> None:
        """More head gives more power, or at an output limit the same power from less water."""
        plants, system = self.problem.plants, self.system
        stored, discharge = earlier(self.around.stored, 0), self.around.discharge_m3s
        runs = discharge > self.turbines.discharge_m3s[..., 0] / 2
        gain = plants.head_gain(discharge, stored, 0.01) * runs
        mw, top_mw, max_mw = curves.mw(discharge), plants.top_mw(curves), plants.available_mw
        slope = 2 * curves.alpha * discharge + curves.beta
        at_limit = ((mw > max_mw - 1e-3) | (np.abs(mw - plants.min_mw[:, None]) < 1e-3)) & (slope > 0.1 * curves.beta)
        gain_mw = gain * ~at_limit
        top_gain = plants.head_gain(plants.max_discharge_m3s[:, None], stored, 0.01) * (top_mw < max_mw)
        gain_reserve = (top_gain - gain_mw) * runs * (top_mw - mw < plants.max_reserve_mw[:, None] - 1e-3)
        gain_reserve *= plants.max_reserve_mw[:, None] > 0
        reference = self.program.columns(stored.shape, -stored, -stored)
        for columns in (system.reservoirs.water.level_before, reference):
            system.supply(columns, gain_mw, gain_reserve, system.reservoirs.lasting)
            system.reservoirs.release(self.program, columns, -ratio(gain, slope) * at_limit)

    def __call__(self, commitment: Commitment) -> Dispatch | None:
        self.commit(commitment)
        if not (solution := self.solve_one_sided(self.solver.solve())):
            return None
        least_m3s = self.turbines.discharge_m3s[..., 0] * commitment.generating
        return self.read(commitment, solution, least_m3s + solution.values[self.flows].sum(axis=-1))
