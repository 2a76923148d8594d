"""(B3): a bound from a few hours at a time, by Lagrangian decomposition.

A day's fractions lie in several places: the night's pumps, the morning's starts, the peak's reserve. One search tree
must try every combination of them, so its bound creeps. Here each window of hours has a tree of its own.

A window has the rows of its hours, and its own copy of every column in them. The relaxation's duals share each
column's cost among the copies, so that with fractions every window agrees with the relaxation. What whole numbers add
in one window then adds to what they add in another.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import isfinite

import numpy as np

from htgs.solver.arrays import Floats, Ints
from htgs.solver.programs.highs import IntegerSolver, Options, Tick
from htgs.solver.programs.linear import Program, Solution

_LITTLE = 1e-4  # of the day's cost


@dataclass(frozen=True)
class Window:
    hours: range
    program: Program
    columns: Ints  # the day's, in the order of the window's
    relaxed_cost: float

    @property
    def whole(self) -> Ints:
        return np.flatnonzero(self.program.column_table[3])


class Windows:
    def __init__(self, program: Program, optimum: Solution, hours: int) -> None:
        """`optimum` is the program's own, with fractions."""
        self.program, self.optimum, self.matrix, self.hours = program, optimum, program.matrix(), hours
        self.row_hour = program.row_table[3].astype(int)
        self.column_hour = np.full(program.column_count, hours)  # the first that it is in
        np.minimum.at(self.column_hour, self.matrix.columns, self.row_hour[self.matrix.rows])
        self.reduced_costs = program.column_table[2] - self.matrix.worth(optimum.duals)[:-1]
        self.gains = np.zeros((hours + 1, hours + 1))  # (first hour, hour after the last): what whole numbers add
        self._too_hard: list[range] = []  # their searches left more open than they gained

    def of_width(self, width: int) -> list[Window]:
        """Without those that hold no fraction, and those that hold a narrower one which was too hard."""
        values = self.optimum.values[: self.program.column_count]
        fractions = self.column_hour[np.abs(values - values.round()) * self.program.column_table[3] > 1e-6]
        spans = (range(first, min(first + width, self.hours)) for first in range(0, self.hours, width))
        return [
            self._window(hours)
            for hours in spans
            if np.isin(fractions, hours).any() and not any(set(hard) <= set(hours) for hard in self._too_hard)
        ]

    def _window(self, hours: range) -> Window:
        terms = self.matrix.only(np.flatnonzero(np.isin(self.row_hour, hours)))
        part, columns = self.program.part(terms)
        own = np.isin(self.column_hour[columns], hours)
        part.column_table[2] = cost = terms.worth(self.optimum.duals)[columns] + self.reduced_costs[columns] * own
        part.column_table[3] *= own  # whole numbers from earlier hours would slow the search more than they add
        return Window(hours, part, columns, float(cost @ self.optimum.values[columns]))

    def search(
        self, window: Window, start: Floats, options: Options, should_stop: Callable[[Tick], bool], seconds: float
    ) -> None:
        """`start` has whole numbers that serve the day, by the day's column."""
        whole, solver = window.columns[window.whole], IntegerSolver(window.program, window.whole)
        solver.set(**options | {"mip_rel_gap": 0.0})  # a window's cost is no measure of its gap
        solver.start_from(window.whole, start[whole])
        found: list[Solution] = []
        solver.solve(found.append, should_stop, seconds)
        gain = max(solver.bound - window.relaxed_cost, 0) if isfinite(solver.bound) else 0
        self.gains[window.hours.start, window.hours.stop] = gain
        if not found or found[-1].cost - solver.bound > max(gain, _LITTLE * abs(self.optimum.cost)):
            self._too_hard.append(window.hours)

    @property
    def bound(self) -> float:
        """From the best choice of windows that do not overlap."""
        up_to = np.zeros(self.hours + 1)
        for hour in range(1, len(up_to)):
            up_to[hour] = (up_to[:hour] + self.gains[:hour, hour]).max()
        return self.optimum.cost + float(up_to[-1])
