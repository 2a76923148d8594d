"""What every program shares: the power balance (2), the reserve (9) and the reservoirs (3, 8).

Each of these may be missed at a high price. So a program always has an answer, and it says what is lacking.
"""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from htgs.solver.arrays import Bools, Floats, Ints, earlier, ratio
from htgs.solver.problem import Problem
from htgs.solver.programs.linear import ABSENT, Program, Solution

NEGLIGIBLE = 1e-4  # MW or m³/s: well inside what the audit lets pass
_OFF_LIMITS_MARKUP = 40  # dearer than water, so that a drought is not blamed on the turbine
_SPILL_COST = 2e-6  # of the typical price: enough to break ties, too little to outweigh a saving


@dataclass(frozen=True)
class Lacks:
    supply_mw: Floats  # by hour
    surplus_mw: Floats
    reserve_mw: Floats
    water_m3s: Floats  # (plant, hour)
    flood_m3s: Floats  # (plant, hour)
    final_stored: Floats  # by plant
    output_mw: Floats  # (plant, hour): how far the head takes a turbine outside its output limits

    @cached_property
    def any(self) -> bool:
        return any(getattr(self, field.name).max(initial=0) > NEGLIGIBLE for field in fields(self))

    @property
    def at_a_plant(self) -> bool:
        lacks = self.water_m3s, self.flood_m3s, self.final_stored, self.output_mw
        return any(lack.max(initial=0) > NEGLIGIBLE for lack in lacks)


@dataclass(frozen=True)
class Prices:
    energy: Floats  # by hour, for each MWh
    reserve: Floats  # by hour, for each MW
    water: Floats  # (plant, hour), for 1 m³/s more of inflow


class System:
    def __init__(
        self,
        program: Program,
        problem: Problem,
        stored_range: tuple[Floats, Floats] | None = None,
        *,
        break_ties: bool = True,
    ) -> None:
        """`stored_range` narrows the reservoirs' limits. A program that gives a bound must not break ties."""
        self.program, self.problem = program, problem
        hours, price = problem.hours, problem.shortage_price
        self.balance = program.rows(hours, problem.net_load_mw, problem.net_load_mw)
        self.reserve = program.rows(hours, problem.reserve_mw)
        self.curtailed = program.columns(hours, 0, problem.curtailable_mw.sum(axis=0))
        self.short, self.surplus = program.columns((2, hours), cost=2 * price)
        self.short_of_reserve = program.columns(hours, cost=price)
        program.add(self.balance, np.stack([self.curtailed, self.short, self.surplus]), [[-1], [1], [-1]])
        program.add(self.reserve, self.short_of_reserve)
        self.off_limits = np.full((2, problem.plants.count, hours), ABSENT)
        self._add_reservoirs(stored_range, _SPILL_COST * problem.typical_price * break_ties)

    def _add_reservoirs(self, stored_range: tuple[Floats, Floats] | None, spill_cost: float) -> None:
        program, plants, hours = self.program, self.problem.plants, self.problem.hours
        shape = (plants.count, hours)
        self.water = program.rows(shape, plants.inflow_m3s, plants.inflow_m3s)
        self.water_below = np.full(shape, ABSENT)  # the row in which each hour's release arrives
        for above, below, travel_h in plants.links:
            self.water_below[above, : max(hours - travel_h, 0)] = self.water[below, travel_h:]
        self.stored = program.columns(shape, *stored_range or (plants.min_stored[:, None], plants.max_stored[:, None]))
        self.stored_before = earlier(self.stored, ABSENT)
        program.add(self.water, self.stored)
        program.add(self.water, self.stored_before, -1)
        spills = plants.max_spill_m3s[:, None]
        self.spill = program.columns(shape, 0, spills, cost=spill_cost * np.linspace(2, 1, hours), where=spills > 0)
        self.release(self.spill, 1)

        # Water must be dearer to invent than the shortage that it could cure on its way down the river.
        worth_mw = np.maximum(ratio(plants.max_mw, plants.max_discharge_m3s), ratio(plants.pump_mw, plants.pump_m3s))
        for above, below, _ in reversed(plants.links):
            worth_mw[above] += worth_mw[below]
        price = 4 * self.problem.shortage_price * np.maximum(worth_mw, 0.1)
        late_first = price[:, None] * np.linspace(1.2, 1.1, hours)
        self.missing, self.flood = program.columns((2, *shape), cost=late_first)
        program.add(self.water, self.missing, -1)
        program.add(self.water, self.flood)
        self.under_target = program.columns(plants.count, cost=price)
        program.add(program.rows(plants.count, plants.final_stored), np.stack([self.stored[:, -1], self.under_target]))

    def release(self, columns: Ints, m3s: Floats | float) -> None:
        """Lets these columns, (plant, hour, ...), send water out of their reservoir and on down the river."""
        spread = (..., *[None] * (columns.ndim - 2))
        self.program.add(self.water[spread], columns, m3s)
        self.program.add(self.water_below[spread], columns, -np.asarray(m3s))

    def supply(self, columns: Ints, mw: Floats | float, reserve_mw: Floats | float) -> None:
        """Lets these columns, (row, hour, ...), give power and reserve."""
        spread = (..., *[None] * (columns.ndim - 2))
        self.program.add(self.balance[spread], columns, mw)
        self.program.add(self.reserve[spread], columns, reserve_mw)

    def pump(self, pumps: Ints) -> None:
        """Lets these columns, (plant, hour), count running pumps. Their reserve is left to the caller."""
        self.supply(pumps, -self.problem.plants.pump_mw[:, None], 0)
        self.release(pumps, -self.problem.plants.pump_m3s[:, None])

    def allow_off_limits(self, where: Bools) -> Ints:
        """(over or under, plant, hour): columns for how far a running turbine's curve misses its output limits."""
        price = _OFF_LIMITS_MARKUP * self.problem.shortage_price
        self.off_limits = self.program.columns(self.off_limits.shape, cost=price, where=where)
        return self.off_limits

    @property
    def lack_columns(self) -> list[Ints]:
        system = self.short, self.surplus, self.short_of_reserve
        return [*system, self.missing, self.flood, self.under_target, self.off_limits]

    def lacks(self, solution: Solution) -> Lacks:
        found = [solution.values[columns] for columns in self.lack_columns]
        found[-1] = found[-1].sum(axis=0)
        return Lacks(*found)

    def prices(self, solution: Solution) -> Prices:
        return Prices(solution.duals[self.balance], solution.duals[self.reserve], -solution.duals[self.water])
