"""Anything that is kept from hour to hour: water, charge, or what is left of a limit."""

from typing import TYPE_CHECKING

import numpy as np

from htgs.solver.arrays import Bools, Floats, earlier
from htgs.solver.programs.linear import ABSENT, Solution

if TYPE_CHECKING:
    from htgs.solver.programs.system import System


class Stock:
    """level[t] − level[t−1] + what is drawn[t] = inflow[t], with low[t] ≤ level[t] ≤ high[t].

    Levels count from the day's start. Its owner adds what is drawn to `rows`. Arrays are (stock, hour).
    """

    def __init__(
        self,
        system: "System",
        inflow: Floats,
        limits: tuple[Floats, Floats],
        slack_price: Floats,
        *,
        worth_mw: Floats,
        size_mw: Floats,
        target: Floats | None = None,
        where: Bools | bool = True,
        on_units: bool = False,
    ) -> None:
        """`worth_mw` is what drawing one unit gives, and `size_mw` the most that is drawn: both by stock, and rough.

        `on_units` says that thermal units draw on it, so that a change in its value reprices many columns.
        """
        program, shape = system.program, inflow.shape
        self.inflow, self.worth_mw, self.size_mw, self.on_units = inflow, worth_mw, size_mw, on_units
        self.low, self.high = (np.broadcast_to(limit, shape) * where for limit in limits)
        self.rows = program.rows(shape, inflow, inflow, where=where)
        self.level = program.columns(shape, self.low, self.high, where=where)
        self.level_before = earlier(self.level, ABSENT)
        program.add(self.rows, np.stack([self.level, self.level_before]), [[[1]], [[-1]]])
        late_first = slack_price[:, None] * np.linspace(1.2, 1.1, shape[1])
        self.missing, self.excess = system.slack((2, *shape), late_first, where=where)
        program.add(self.rows, np.stack([self.missing, self.excess]), [[[-1]], [[1]]])
        self.under_target = system.slack(shape[0], slack_price, where=target is not None)
        if target is not None:
            at_the_end = program.rows(shape[0], target, hour=shape[1] - 1)
            program.add(at_the_end, np.stack([self.level[:, -1], self.under_target]))
            self.low[:, -1] = np.maximum(self.low[:, -1], target)
        system.stocks.append(self)

    def value(self, solution: Solution) -> Floats:
        """What one more unit of inflow would save."""
        return 0.0 - solution.duals[self.rows]
