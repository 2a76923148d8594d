"""The power balance and the spinning reserve, with the shortages that a scenario may put a price on."""

from typing import TYPE_CHECKING, Any

import numpy as np

from htgs.schedule import Shortfall
from htgs.solver.arrays import Floats, Ints
from htgs.solver.blocks.base import NEGLIGIBLE, Block
from htgs.solver.programs.linear import Solution

if TYPE_CHECKING:
    from htgs.solver.programs.system import System


class Balance(Block):
    """(S1)  Σ output[t] + unserved[t] = load[t] × (1 + losses[t])
    (S2)  Σ reserve[t] + reserve shortage[t] ≥ required[t]
    """

    def __init__(self, system: "System") -> None:
        program, problem, scenario = system.program, system.problem, system.problem.scenario
        hours, self.may_shed = problem.hours, scenario.unserved_price is not None
        self.power = program.rows(hours, problem.net_load_mw, problem.net_load_mw)
        self.reserve = program.rows(hours, problem.reserve_mw)
        cost = scenario.unserved_price or 0
        self.unserved = program.columns(hours, 0, problem.demand_mw, cost=cost, where=self.may_shed)
        program.add(self.power, self.unserved)
        system.hourly.append(self.unserved[None])

        self.short, self.surplus = system.slack((2, hours), 2 * problem.slack_price)
        program.add(self.power, np.stack([self.short, self.surplus]), [[1], [-1]])
        priced = scenario.reserve_shortage_price
        self.short_of_reserve = system.slack(hours, problem.slack_price, where=priced is None)
        self.reserve_shortage = program.columns(hours, cost=priced or 0, where=priced is not None)
        program.add(self.reserve, np.stack([self.short_of_reserve, self.reserve_shortage]))

    @property
    def rows(self) -> Ints:
        """(energy or reserve, hour)"""
        return np.stack([self.power, self.reserve])

    def prices(self, solution: Solution) -> Floats:
        return solution.duals[self.rows] + 0.0

    def result(self, solution: Solution) -> dict[str, Any]:
        energy, reserve = self.prices(solution).tolist()
        return {
            "price_per_mwh": energy,
            "reserve_price_per_mw": reserve,
            "unserved_mw": (solution.values[self.unserved] + 0.0).tolist() if self.may_shed else None,
        }

    def shortfalls(self, solution: Solution) -> list[Shortfall]:
        lacking = solution.values[np.column_stack([self.short, self.surplus, self.short_of_reserve])]
        kinds = "supply", "surplus", "reserve"
        return [
            Shortfall.model_validate({"kind": kinds[kind], "hour": hour + 1, "mw": lacking[hour, kind]})
            for hour, kind in np.argwhere(lacking > NEGLIGIBLE).tolist()
        ]
