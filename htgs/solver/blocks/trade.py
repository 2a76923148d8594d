"""Imports, exports and demand response."""

from typing import TYPE_CHECKING, Any

import numpy as np

from htgs.schedule import SourceHours
from htgs.solver.arrays import hourly
from htgs.solver.blocks.base import Block
from htgs.solver.programs.linear import Solution

if TYPE_CHECKING:
    from htgs.solver.programs.system import System


class Trade(Block):
    """(X1)  −sell[t] ≤ bought[t] ≤ buy[t], at a cost of price[t] × bought[t]"""

    def __init__(self, system: "System") -> None:
        problem, self.rows = system.problem, system.problem.scenario.trade
        price, buy_mw, sell_mw = (hourly(self.rows, key, problem.hours) for key in ("price", "buy_mw", "sell_mw"))
        # Beyond what the day could take or give, a limit is only a way to say "no limit".
        useful_mw = problem.ceiling.mw(np.inf) + (sell_mw * (price > price[:, None])).sum(axis=1)
        buy_mw = np.minimum(buy_mw, useful_mw)
        sell_mw = np.minimum(sell_mw, 2 * (problem.most_supply_mw + buy_mw.sum(axis=0)))
        self.bought = system.program.columns(price.shape, -sell_mw, buy_mw, cost=price)
        system.offer(self.bought, 1)

    def result(self, solution: Solution) -> dict[str, Any]:
        rows = zip(self.rows, (solution.values[self.bought] + 0.0).tolist(), strict=True)
        return {"trade": {row.name: SourceHours(mw=mw) for row, mw in rows}}
