"""A linear program, built from whole arrays of columns, rows and coefficients."""

from copy import copy
from dataclasses import dataclass
from math import prod

import numpy as np
from numpy.typing import ArrayLike

from htgs.solver.arrays import Floats, Ints

ABSENT = -1  # in place of a row's or a column's index: terms with it are left out
Shape = int | tuple[int, ...]


@dataclass(frozen=True)
class Solution:
    """Each array ends in a 0, which is what an ABSENT index reads."""

    cost: float
    values: Floats  # by column
    duals: Floats  # by row, in money


@dataclass(frozen=True)
class Matrix:
    """The coefficients, in order of row. Like a solution's, the arrays that it takes and gives end in a 0."""

    rows: Ints
    columns: Ints
    values: Floats
    row_count: int
    column_count: int

    def activity(self, values: Floats) -> Floats:
        """By row, for these values of the columns."""
        return np.bincount(self.rows, self.values * values[self.columns], self.row_count + 1) * 1.0

    def worth(self, duals: Floats) -> Floats:
        """By column: what it earns at these prices of the rows."""
        return np.bincount(self.columns, self.values * duals[self.rows], self.column_count + 1) * 1.0

    def only(self, rows: Ints) -> "Matrix":
        chosen = np.zeros(self.row_count + 1, dtype=bool)
        chosen[rows] = True
        kept = chosen[self.rows]
        return Matrix(self.rows[kept], self.columns[kept], self.values[kept], self.row_count, self.column_count)


class Program:
    def __init__(self, money_unit: float) -> None:
        self.money_unit = money_unit
        self.column_table = np.zeros((4, 0))  # lower, upper, cost, whole
        self.row_table = np.zeros((4, 0))  # lower, upper, lazy, hour
        self._terms: list[tuple[Ints, Ints, Floats]] = [(np.zeros(0, dtype=np.int32),) * 3]

    @property
    def column_count(self) -> int:
        return self.column_table.shape[1]

    @property
    def row_count(self) -> int:
        return self.row_table.shape[1]

    @property
    def size(self) -> int:
        return self.column_count + self.row_count

    def copy(self) -> "Program":
        other = copy(self)
        other.column_table, other.row_table = self.column_table.copy(), self.row_table.copy()
        other._terms = list(self._terms)
        return other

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
        self.column_table = np.concatenate([self.column_table, table], axis=1)
        return index

    def rows(
        self,
        shape: Shape,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        *,
        where: ArrayLike = True,
        lazy: bool = False,
        hour: ArrayLike | None = None,
    ) -> Ints:
        """The last axis is the hour, unless `hour` says which each row belongs to.

        A lazy row seldom binds, so HiGHS gets it only once an answer has broken it.
        """
        hour = np.arange(np.atleast_1d(shape)[-1]) if hour is None else hour
        index, table = _numbered(shape, self.row_count, where, lower, upper, lazy, hour)
        self.row_table = np.concatenate([self.row_table, table], axis=1)
        return index

    def add(self, rows: Ints, columns: Ints, coefficients: ArrayLike = 1) -> None:
        """Adds coefficient × column to each row. The three broadcast together."""
        rows, columns, values = np.broadcast_arrays(rows, columns, np.asarray(coefficients, dtype=float))
        kept = (rows != ABSENT) & (columns != ABSENT) & (values != 0)
        self._terms.append((rows[kept], columns[kept], values[kept]))

    def bound(self, columns: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        for field, values in enumerate((lower, upper)):
            self.column_table[field, columns[columns != ABSENT]] = np.broadcast_to(values, columns.shape)[
                columns != ABSENT
            ]

    def add_cost(self, columns: Ints, cost: ArrayLike) -> None:
        self.column_table[2, columns[columns != ABSENT]] += np.broadcast_to(cost, columns.shape)[columns != ABSENT]

    def part(self, terms: Matrix) -> tuple["Program", Ints]:
        """Only the rows and the columns that these terms are in, and which columns those are."""
        (rows, row), (columns, column) = (np.unique(each, return_inverse=True) for each in (terms.rows, terms.columns))
        part = Program(self.money_unit)
        part.column_table, part.row_table = self.column_table[:, columns], self.row_table[:, rows]
        part.add(row, column, terms.values)
        return part, columns

    def matrix(self) -> Matrix:
        rows, columns, values = (np.concatenate(part) for part in zip(*self._terms, strict=True))
        places, term = np.unique(rows.astype(np.int64) * self.column_count + columns, return_inverse=True)
        summed = np.bincount(term, values, len(places))
        row, column = (index.astype(np.int32) for index in np.divmod(places[summed != 0], self.column_count))
        return Matrix(row, column, summed[summed != 0], self.row_count, self.column_count)


def present(*indices: Ints) -> Ints:
    """These rows or columns as one list, without the absent ones."""
    return np.concatenate([np.zeros(0, dtype=np.int32), *(some[some != ABSENT] for some in indices)], dtype=np.int32)


def _numbered(shape: Shape, first: int, where: ArrayLike, *fields: ArrayLike) -> tuple[Ints, Floats]:
    shape = (shape,) if isinstance(shape, int) else shape
    exists = np.broadcast_to(np.asarray(where, dtype=bool), shape)
    index = np.full(prod(shape), ABSENT, dtype=np.int32).reshape(shape)
    index[exists] = first + np.arange(np.count_nonzero(exists))
    return index, np.array([np.broadcast_to(field, shape)[exists] for field in fields], dtype=float)
