"""Builds a HiGHS program from whole arrays of columns, rows and coefficients."""

from dataclasses import dataclass
from math import prod

import highspy
import numpy as np
from numpy.typing import ArrayLike

from htgs.solver.arrays import Floats, Ints

ABSENT = -1  # in place of a row's or a column's index: terms with it are left out
Shape = int | tuple[int, ...]
Status = highspy.HighsModelStatus

_PRIMAL = 4
_USUAL = {"presolve": "off", "solver": "simplex"}
_RESCUES = {"presolve": "on"}, {"solver": "ipm"}  # for the rare program that rounding errors derail


@dataclass(frozen=True)
class Solution:
    """Each array ends in a 0, which is what an ABSENT index reads."""

    cost: float
    values: Floats  # by column
    duals: Floats  # by row, in money


class Program:
    def __init__(self, money_unit: float) -> None:
        self.money_unit = money_unit
        self.column_count = self.row_count = 0
        self._columns: list[Floats] = []  # each (4, column): lower, upper, cost, whole
        self._rows: list[Floats] = []  # each (2, row): lower, upper
        self._terms: list[tuple[Ints, Ints, Floats]] = []

    def columns(
        self,
        shape: Shape,
        lower: ArrayLike = 0,
        upper: ArrayLike = np.inf,
        *,
        cost: ArrayLike = 0,
        whole: bool = False,
        where: ArrayLike = True,
    ) -> Ints:
        index, table = _numbered(shape, self.column_count, where, lower, upper, cost, whole)
        self._columns.append(table)
        self.column_count += table.shape[1]
        return index

    def rows(
        self, shape: Shape, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf, *, where: ArrayLike = True
    ) -> Ints:
        index, table = _numbered(shape, self.row_count, where, lower, upper)
        self._rows.append(table)
        self.row_count += table.shape[1]
        return index

    def add(self, rows: Ints, columns: Ints, coefficients: ArrayLike = 1) -> None:
        """Adds coefficient × column to each row. The three broadcast together."""
        rows, columns, values = np.broadcast_arrays(rows, columns, np.asarray(coefficients, dtype=float))
        kept = (rows != ABSENT) & (columns != ABSENT) & (values != 0)
        self._terms.append((rows[kept], columns[kept], values[kept]))

    def load(self, *, whole_numbers: bool = False) -> "Solver":
        lower, upper, cost, whole = np.concatenate(self._columns, axis=1)
        row_lower, row_upper = np.concatenate(self._rows, axis=1)
        rows, columns, values = (np.concatenate(part) for part in zip(*self._terms, strict=True))
        places, term = np.unique(columns.astype(np.int64) * self.row_count + rows, return_inverse=True)
        starts = np.searchsorted(places, np.arange(self.column_count + 1) * self.row_count)
        solver = Solver(self.money_unit)
        sizes = self.column_count, self.row_count, len(places)
        form = int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0
        limits = lower, upper, row_lower, row_upper
        summed: Floats = np.bincount(term, values)
        matrix = starts.astype(np.int32), (places % self.row_count).astype(np.int32), summed
        kinds = (whole * whole_numbers).astype(np.int32)
        solver.highs.passModel(*sizes, *form, cost / self.money_unit, *limits, *matrix, kinds)
        if not whole_numbers:
            solver.set(**_USUAL)
        return solver


def _numbered(shape: Shape, first: int, where: ArrayLike, *fields: ArrayLike) -> tuple[Ints, Floats]:
    shape = (shape,) if isinstance(shape, int) else shape
    present = np.broadcast_to(np.asarray(where, dtype=bool), shape)
    index = np.full(prod(shape), ABSENT, dtype=np.int32).reshape(shape)
    index[present] = first + np.arange(np.count_nonzero(present))
    return index, np.array([np.broadcast_to(field, shape)[present] for field in fields], dtype=float)


def _joined(indices: tuple[Ints, ...]) -> Ints:
    return np.concatenate([some[some != ABSENT] for some in indices])


class Solver:
    """A loaded program. After a change it solves on from where it was."""

    def __init__(self, money_unit: float) -> None:
        self.money_unit = money_unit
        self.highs = highspy.Highs()
        # More threads make a forked job spin, and would stop a seed from repeating.
        self.set(output_flag=False, threads=1)

    @property
    def status(self) -> Status:
        return self.highs.getModelStatus()

    def set(self, **options: float | str) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self.highs.changeColsBounds(len(columns), columns, lower, upper)

    def forbid(self, *columns: Ints) -> None:
        every = _joined(columns)
        self.set_bounds(every, np.zeros(len(every)), np.zeros(len(every)))

    def count_only(self, *columns: Ints) -> None:
        """Makes every other column free of cost."""
        others = np.setdiff1d(np.arange(self.highs.getNumCol()), _joined(columns)).astype(np.int32)
        self.highs.changeColsCost(len(others), others, np.zeros(len(others)))
        self.set(simplex_strategy=_PRIMAL)  # the last answer still keeps every row

    def add_rows(self, upper: Floats, columns: Ints, coefficients: Floats) -> Ints:
        """New rows with an upper limit only. `columns` and `coefficients` are (row, term)."""
        kept = (columns != ABSENT) & (coefficients != 0)
        starts = np.append(0, kept.sum(axis=1).cumsum())
        lower = np.full(len(upper), -np.inf)
        self.highs.addRows(len(upper), lower, upper, starts[-1], starts[:-1], columns[kept], coefficients[kept])
        return self.highs.getNumRow() + np.arange(-len(upper), 0)

    def solve(self, seconds: float = np.inf) -> Solution | None:
        """None if time ran out, or HiGHS could not finish even from a fresh start."""
        self.set(time_limit=self.highs.getRunTime() + max(seconds, 0))
        self.highs.run()
        for rescue in _RESCUES:
            if self.status in (Status.kOptimal, Status.kInfeasible, Status.kTimeLimit):
                break
            self.highs.clearSolver()
            self.set(**rescue)
            self.highs.run()
            self.set(**_USUAL)
        if self.status != Status.kOptimal:
            return None
        found = self.highs.getSolution()
        return Solution(
            self.highs.getObjectiveValue() * self.money_unit,
            np.array([*found.col_value, 0.0]),
            np.array([*found.row_dual, 0.0]) * self.money_unit,
        )
