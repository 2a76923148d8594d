"""What the quick and the final dispatch share: thermal output in straight pieces, ramps and pumps."""

from dataclasses import dataclass

import numpy as np

from htgs.solver.arrays import Bools, Floats, Ints, ratio
from htgs.solver.commitment import output_limits, switching_cost
from htgs.solver.problem import Outputs, Plan, Problem
from htgs.solver.programs.linear import ABSENT, Program, Solution
from htgs.solver.programs.system import Lacks, Prices, System


@dataclass(frozen=True)
class Dispatch:
    plan: Plan
    outputs: Outputs
    spill_m3s: Floats  # (plant, hour)
    curtailed_mw: Floats  # by hour
    cost: float  # with whatever is lacking at its price
    switching_cost: float
    lacks: Lacks
    prices: Prices
    ramp_prices: Floats  # (up or down, unit, step between two hours): what 1 MW more of ramp would save


class DispatchProgram:
    """A subclass adds the turbines, and then calls `load`."""

    def __init__(self, problem: Problem, points_mw: Floats, may_run: Bools) -> None:
        """`points_mw` is (unit, hour, point), rising from each unit's least output to its most."""
        self.problem, units, plants = problem, problem.units, problem.plants
        self.program = program = Program(problem.typical_price)
        self.system = system = System(program, problem)
        unit = units.every[:, None, None]
        cost, reserve_mw = units.fuel_cost(points_mw, unit), units.reserve_mw(points_mw, unit)
        self.from_mw, self.width_mw = points_mw[..., :-1], np.diff(points_mw)
        self.on = program.columns(may_run.shape, cost=cost[..., 0], where=may_run)
        system.supply(self.on, points_mw[..., 0], reserve_mw[..., 0])
        self.pieces = program.columns(
            (*may_run.shape, self.width_mw.shape[-1]),
            cost=ratio(np.diff(cost), self.width_mw),
            where=may_run[..., None] & (self.width_mw > 1e-7),
        )
        system.supply(self.pieces, 1, ratio(np.diff(reserve_mw), self.width_mw))
        self.pumps, self.pump_reserve = program.columns(
            (2, plants.count, plants.hours), where=plants.pumps[:, None] > 0
        )
        system.pump(self.pumps)
        system.supply(self.pump_reserve, 0, 1)
        # Few ramps ever bind, so a ramp gets its row only once an answer has broken it.
        self.ramp_rows = np.full((2, units.count, units.hours - 1), ABSENT)  # (up or down, unit, step)

    @property
    def watched(self) -> Bools:
        return self.ramp_rows != ABSENT

    def load(self) -> None:
        self.solver = self.program.load()
        self._bounds = np.full((2, self.program.column_count + 1), np.nan)

    def bound(self, *changes: tuple[Ints, Floats | Bools | Ints, Floats | Bools | Ints]) -> None:
        """Sets these columns' lower and upper bounds. HiGHS hears only of those that differ."""
        wanted = self._bounds.copy()
        for columns, lower, upper in changes:
            wanted[0, columns], wanted[1, columns] = lower, upper
        differs = ((wanted != self._bounds) & ~np.isnan(wanted)).any(axis=0)
        changed = np.flatnonzero(differs[:ABSENT]).astype(np.int32)
        self.solver.set_bounds(changed, *wanted[:, changed])
        self._bounds = wanted

    def plan_bounds(self, plan: Plan) -> list[tuple[Ints, Floats | Bools | Ints, Floats | Bools | Ints]]:
        limits = output_limits(self.problem.units, plan.on, self.problem.units.every)
        least, most = ((mw[..., None] - self.from_mw).clip(0, self.width_mw) for mw in limits)
        reserve_mw = self.problem.plants.pump_reserve_mw(plan.pumps)
        return [
            (self.on, plan.on, plan.on),
            (self.pieces, least, most),
            (self.pumps, plan.pumps, plan.pumps),
            (self.pump_reserve, reserve_mw, reserve_mw),
        ]

    def watch(self, ramps: Bools) -> None:
        """Adds the rows of these ramps (4), on the output above the least. A start or a stop has its own limit."""
        units = self.problem.units
        falling, unit, hour = np.nonzero(ramps & ~self.watched)
        ramp = np.where(falling, units.ramp_down_mw[unit], units.ramp_up_mw[unit])
        allowance = units.ramp_allowance_mw[falling, unit]
        high, low = hour + 1 - falling, hour + falling
        ones = np.ones(self.pieces[unit, high].shape)
        self.ramp_rows[falling, unit, hour] = self.solver.add_rows(
            allowance,
            np.column_stack([self.pieces[unit, high], self.pieces[unit, low], self.on[unit, high], self.on[unit, low]]),
            np.column_stack([ones, -ones, -ramp, allowance]),
        )

    def solve_within_ramps(self, plan: Plan) -> tuple[Solution, Floats] | None:
        """The answer, and each unit's output in it."""
        units = self.problem.units
        runs_on = plan.on[:, 1:] & plan.on[:, :-1]
        while solution := self.solver.solve():
            mw = units.min_mw[:, None] * plan.on + solution.values[self.pieces].sum(axis=-1)
            rise = np.diff(mw) * runs_on
            broken = np.stack([rise - units.ramp_up_mw[:, None], -rise - units.ramp_down_mw[:, None]]) > 1e-6
            if not (broken & ~self.watched).any():
                return solution, mw
            self.watch(broken)
        return None

    def read(self, plan: Plan, solution: Solution, thermal_mw: Floats, discharge_m3s: Floats) -> Dispatch:
        units, system, values = self.problem.units, self.system, solution.values
        switching = float(switching_cost(units, plan.on, units.every).sum())
        return Dispatch(
            plan,
            Outputs(thermal_mw, discharge_m3s, values[system.stored]),
            values[system.spill].clip(0),
            values[system.curtailed].clip(0),
            solution.cost + switching,
            switching,
            system.lacks(solution),
            system.prices(solution),
            -solution.duals[self.ramp_rows],
        )
