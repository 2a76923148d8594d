"""A close dispatch of any plan in a few milliseconds: one program, in which a plan only moves the columns' bounds."""

from dataclasses import dataclass

import numpy as np

from htgs.solver.arrays import Bools, Floats, earlier, ratio
from htgs.solver.dispatch.base import Dispatch, DispatchProgram
from htgs.solver.plants import Curves, Plants
from htgs.solver.problem import Outputs, Plan, Problem

COST_TOLERANCE = 8e-4
_TURBINE_PIECES = 5


@dataclass(frozen=True)
class TurbinePoints:
    """Each turbine's curve at the heads of a known dispatch. Arrays are (plant, hour, point)."""

    discharge_m3s: Floats
    mw: Floats
    reserve_mw: Floats
    possible: Bools  # (plant, hour): some discharge keeps the output limits

    @classmethod
    def at(cls, plants: Plants, curves: Curves) -> "TurbinePoints":
        least, most, possible = plants.discharge_range(curves)
        # Pieces must fill in order, so a curve that bends upward stands as its chord.
        bend = curves.alpha.clip(0)
        curves_down = Curves(
            curves.alpha - bend, curves.beta + bend * (least + most), curves.gamma - bend * least * most
        )
        knee = curves_down.discharges_at(
            plants.top_mw(curves) - np.minimum(plants.max_reserve_mw, plants.max_mw)[:, None]
        )
        even = np.linspace(least, most, _TURBINE_PIECES + 1, axis=-1)
        discharge = np.sort(
            np.concatenate([even, np.nan_to_num(knee).clip(least[..., None], most[..., None])], axis=-1)
        )
        mw = curves_down.mw(discharge)
        return cls(discharge, mw, plants.reserve_mw(curves, mw), possible & ~plants.is_dry)


class QuickDispatch(DispatchProgram):
    """Heads are straight lines about `around`, so answers far from it are less exact."""

    def __init__(self, problem: Problem, around: Outputs) -> None:
        super().__init__(problem, problem.units.breakpoints(COST_TOLERANCE)[:, None, :], ~problem.units.forced_off)
        plants, program, system = problem.plants, self.program, self.system
        curves = plants.curves_at(earlier(around.stored, 0))
        self.turbines = points = TurbinePoints.at(plants, curves)
        self.out_of_range_cost = ~points.possible * (problem.shortage_price * plants.max_mw * ~plants.must_run)[:, None]
        self.generating = program.columns(points.possible.shape, cost=self.out_of_range_cost)
        system.supply(self.generating, points.mw[..., 0], points.reserve_mw[..., 0])
        system.release(self.generating, points.discharge_m3s[..., 0])
        self.width_m3s = np.diff(points.discharge_m3s)
        self.flows = program.columns(self.width_m3s.shape, where=self.width_m3s > 1e-7)
        system.supply(self.flows, *(ratio(np.diff(mw), self.width_m3s) for mw in (points.mw, points.reserve_mw)))
        system.release(self.flows, 1)
        self._add_heads(around, curves)
        self.load()

    def _add_heads(self, around: Outputs, curves: Curves) -> None:
        """More head gives more power, or at an output limit the same power from less water."""
        plants, system = self.problem.plants, self.system
        stored, discharge = earlier(around.stored, 0), around.discharge_m3s
        runs = discharge > self.turbines.discharge_m3s[..., 0] / 2
        gain = plants.head_gain(discharge, stored, 0.01) * runs
        mw, top_mw, max_mw = curves.mw(discharge), plants.top_mw(curves), plants.max_mw[:, None]
        slope = 2 * curves.alpha * discharge + curves.beta
        at_limit = ((mw > max_mw - 1e-3) | (np.abs(mw - plants.min_mw[:, None]) < 1e-3)) & (slope > 0.1 * curves.beta)
        gain_mw = gain * ~at_limit
        top_gain = plants.head_gain(plants.max_discharge_m3s[:, None], stored, 0.01) * (top_mw < max_mw)
        gain_reserve = (top_gain - gain_mw) * runs * (top_mw - mw < plants.max_reserve_mw[:, None] - 1e-3)
        gain_reserve *= plants.max_reserve_mw[:, None] > 0
        reference = self.program.columns(stored.shape, -stored, -stored)
        for columns in (system.stored_before, reference):
            system.supply(columns, gain_mw, gain_reserve)
            system.release(columns, -ratio(gain, slope) * at_limit)

    def __call__(self, plan: Plan) -> Dispatch | None:
        self.bound(
            *self.plan_bounds(plan),
            (self.generating, plan.generating, plan.generating),
            (self.flows, 0 * self.width_m3s, self.width_m3s * plan.generating[..., None]),
        )
        if not (solved := self.solve_within_ramps(plan)):
            return None
        solution, thermal_mw = solved
        discharge = self.turbines.discharge_m3s[..., 0] * plan.generating + solution.values[self.flows].sum(axis=-1)
        return self.read(plan, solution, thermal_mw, discharge)
