"""Ramp rates of thermal units."""

from typing import TYPE_CHECKING

import numpy as np

from htgs.solver.arrays import earlier
from htgs.solver.blocks.base import Block, UnitColumns
from htgs.solver.programs.linear import ABSENT, Program

if TYPE_CHECKING:
    from htgs.solver.programs.system import System


class Ramps(Block):
    """On p, the output above the minimum:

    (T6)  p[t] − p[t−1] ≤ ramp up × (on[t] − start[t]) + (start-up limit − minimum) × start[t]
    (T7)  p[t−1] − p[t] ≤ ramp down[t] × (on[t] − start[t]) + (shut-down limit − minimum) × stop[t]

    The ramp down grows by any fall in availability, and an hour that is out has no row.
    """

    def __init__(self, system: "System") -> None:
        self.units = units = system.problem.units
        self.first = np.arange(units.hours) == 0
        self.initial_mw = np.nan_to_num(units.initial_mw - units.min_mw)[:, None] * self.first
        self.ramp_mw = np.stack(np.broadcast_arrays(units.ramp_up_mw[:, None], units.fall_mw))  # (way, unit, hour)
        binds = (self.ramp_mw < (units.max_mw - units.min_mw)[:, None]) | (self.initial_mw < 0)
        known = ~(self.first & np.isnan(units.initial_mw)[:, None])  # in hour 1, only a unit that runs on has a ramp
        self.rows = system.program.rows(binds.shape, upper=0, where=binds & known & ~units.out, lazy=True)

    def add_units(self, program: Program, units: UnitColumns) -> None:
        above_mw = np.broadcast_to(units.above_mw, units.above.shape)
        before, before_mw = (earlier(x.swapaxes(1, 2), ABSENT).swapaxes(1, 2) for x in (units.above, above_mw))
        ways = (1, units.start, self.units.start_mw), (-1, units.stop, self.units.stop_mw)
        for rows, ramp_mw, (sign, switch, limit_mw) in zip(self.rows, self.ramp_mw, ways, strict=True):
            program.add(rows[..., None], units.above, sign * above_mw)
            program.add(rows[..., None], before, -sign * before_mw)
            program.add(rows, units.on, -ramp_mw - sign * self.initial_mw)
            program.add(rows, units.start, ramp_mw)
            program.add(rows, switch, (self.units.min_mw - limit_mw)[:, None] * ~self.first)
