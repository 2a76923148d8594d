"""The part that every program shares: all the constraint blocks, and the ways in which anything joins them.

A program is a copy of it, with the thermal units and the turbines added in that program's form. So the shared columns
and rows come first everywhere, and any block can read the solution of any program.
"""

from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from htgs.schedule import Shortfall
from htgs.solver.arrays import Bools, Floats, Ints
from htgs.solver.blocks import BLOCKS
from htgs.solver.blocks.balance import Balance
from htgs.solver.blocks.base import NEGLIGIBLE, UnitColumns
from htgs.solver.blocks.reservoirs import Reservoirs
from htgs.solver.blocks.stock import Stock
from htgs.solver.problem import Problem
from htgs.solver.programs.linear import ABSENT, Program, Shape, Solution, present

_TIE_BREAK = 2e-6  # of the typical price: enough to break ties, too little to outweigh a saving


@dataclass(frozen=True)
class Lasting:
    """(S3), for (row, hour): reserve counts only as far as what is in store can keep it up."""

    rows: Ints
    cap_mw: Floats  # inf, unless the levels are taken as known


@dataclass(frozen=True)
class Pairs:
    """Of each pair, only one side's columns may be above 0."""

    first: Ints  # (pair, term)
    second: Ints
    hour: Ints

    def used(self, solution: Solution) -> Floats:
        """(side, pair)"""
        return np.stack([solution.values[side].sum(axis=1) for side in (self.first, self.second)])


class System:
    def __init__(self, problem: Problem, levels: Solution | None = None) -> None:
        """With `levels`, reserve is capped at what they can keep up. The GA's fitness needs that: it has no levels."""
        self.problem, self.program, self._levels = problem, Program(problem.typical_price), levels
        self.slacks: list[Ints] = []  # priced columns that let a program miss a rule, so that it always has an answer
        self.hourly: list[Ints] = []  # columns, (row, hour, ...), that can answer an hour's prices with no gene
        self.stocks: list[Stock] = []
        self.lasting_rows: list[Ints] = []
        self._wasteful: list[Ints] = []
        self.pairs: list[Pairs] = []
        self.balance = Balance(self)
        self.reservoirs = Reservoirs(self)
        self.blocks = [self.balance, self.reservoirs, *(block(self) for block in BLOCKS)]
        self.column_count, self.row_count = self.program.column_count, self.program.row_count
        self.slack_columns = present(*self.slacks)

    def extended(self, *, break_ties: bool) -> "System":
        """A copy to add to. A program that gives a bound must not break ties."""
        other = copy(self)
        other.program = self.program.copy()
        for columns in self._wasteful if break_ties else []:
            late_first = np.linspace(2, 1, self.problem.hours).reshape(-1, *[1] * (columns.ndim - 2))
            other.program.add_cost(columns, _TIE_BREAK * self.problem.typical_price * late_first)
        return other

    # For blocks, and for the forms of the units and turbines.

    def slack(self, shape: Shape, price: ArrayLike, *, where: ArrayLike = True) -> Ints:
        self.slacks.append(self.program.columns(shape, cost=price, where=where))
        return self.slacks[-1]

    def supply(self, columns: Ints, mw: ArrayLike, reserve_mw: ArrayLike = 0, lasting: Lasting | None = None) -> None:
        """Lets these columns, (row, hour, ...), give power and reserve."""
        spread = (..., *[None] * (columns.ndim - 2))
        self.program.add(self.balance.power[spread], columns, mw)
        self.program.add(self.balance.reserve[spread], columns, reserve_mw)
        if lasting:
            self.program.add(lasting.rows[spread], columns, reserve_mw)

    def offer(self, columns: Ints, mw: ArrayLike, reserve_mw: ArrayLike = 0, lasting: Lasting | None = None) -> None:
        """`supply`, for a block's own columns. Each must leave the reserve alone, or trade it MW for MW with output."""
        self.supply(columns, mw, reserve_mw, lasting)
        self.hourly.append(columns)

    def lasting(self, level: Ints, floor: Floats, mw_per_unit: Floats, *, usual_minutes: float) -> Lasting:
        """`level` is (row, hour), and the others are by row. What cannot last is withheld from the reserve."""
        minutes = self.problem.scenario.reserve_minutes
        minutes = usual_minutes if minutes is None else minutes
        mw_per_unit = mw_per_unit[:, None] * 60 / (minutes or 1)
        applies = (self.problem.reserve_mw > 0) & (minutes > 0)
        rows = self.program.rows(level.shape, upper=-mw_per_unit * floor[:, None], where=applies)
        withheld = self.program.columns(level.shape, where=applies)
        self.program.add(rows, level, -mw_per_unit)
        self.program.add(np.stack(np.broadcast_arrays(rows, self.balance.reserve)), withheld, -1)
        self.lasting_rows.append(rows)
        kept = np.inf if self._levels is None else mw_per_unit * (self._levels.values[level] - floor[:, None]).clip(0)
        return Lasting(rows, np.where(rows != ABSENT, kept, np.inf))

    def either(self, first: Ints, second: Ints, where: Bools) -> None:
        """In each (row, hour), only one of these two sets of bounded columns, (row, hour, term), may be above 0."""
        self.pairs.append(Pairs(first[where], second[where], np.nonzero(where)[1]))

    def discourage(self, *columns: Ints) -> None:
        """These columns, (row, hour, ...), are to be used only where they save something."""
        self._wasteful += columns

    def add_units(self, units: UnitColumns) -> None:
        for block in self.blocks:
            block.add_units(self.program, units)

    # For whoever has solved a program.

    def shared(self, solution: Solution) -> Solution:
        """The part of any program's solution that the blocks read."""
        values, duals = solution.values[: self.column_count], solution.duals[: self.row_count]
        return Solution(solution.cost, np.append(values, 0), np.append(duals, 0))

    def lacks(self, solution: Solution) -> bool:
        return bool(solution.values[self.slack_columns].max(initial=0) > NEGLIGIBLE)

    def slack_cost(self, solution: Solution) -> float:
        """In multiples of the slacks' own price, so that two days can be compared."""
        cost = solution.values[self.slack_columns] @ self.program.column_table[2, self.slack_columns]
        return float(cost / self.problem.slack_price) * self.lacks(solution)

    def closed(self, solution: Solution, *, only_clashes: bool) -> Ints:
        """Of each pair of `either`, the columns of the side that is used less."""
        closed = []
        for pairs in self.pairs:
            used = pairs.used(solution)
            chosen = used.min(axis=0) > 1e-7 if only_clashes else slice(None)
            closed.append(np.where((used[0] <= used[1])[:, None], pairs.first, pairs.second)[chosen])
        return present(*closed)

    def results(self, solution: Solution) -> dict[str, Any]:
        return {key: value for block in self.blocks for key, value in block.result(solution).items()}

    def shortfalls(self, solution: Solution) -> list[Shortfall]:
        return [shortfall for block in self.blocks for shortfall in block.shortfalls(solution)]
