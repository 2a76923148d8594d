"""A generation's children, decoded, and costed from their parents in only the hours where the two differ."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from htgs.solver.arrays import Bools, Floats, Ints
from htgs.solver.commitment import switching_cost
from htgs.solver.ga.genes import Genes, Layout
from htgs.solver.ga.hourly import HourlyCosts

_BATCH = 256  # cells, whose terms then fit in the processor's cache


@dataclass
class Members:
    """Chromosomes with the parts of their costs. The first axis is the member."""

    genes: Genes  # (row, hour)
    states: Ints  # (row, hour)
    switching: Floats  # by row
    sums: Floats  # (hour, 2, price)
    hourly: Floats  # by hour

    @classmethod
    def blank(cls, layout: Layout, costs: HourlyCosts, size: int) -> "Members":
        """Parents of a first generation: nothing runs, and no gene is like any child's."""
        shape = size, layout.rows, layout.hours
        sums = np.repeat(costs.demand[None], size, axis=0)
        genes = np.full(shape, np.iinfo(np.int8).max, dtype=np.int8)
        hourly = costs.grid.cost(sums, np.arange(layout.hours))
        return cls(genes, np.zeros(shape, dtype=np.int32), np.zeros(shape[:2]), sums, hourly)


class Offspring:
    """What differs from the parents, at three grains: rows, cells (a row's hour) and columns (a child's hour)."""

    def __init__(self, layout: Layout, costs: HourlyCosts, members: Members, raw: Genes, parent: Ints) -> None:
        self.genes, self.parent = raw, parent
        self.row_child, self.row = child, row = np.nonzero((raw != members.genes[parent]).any(axis=-1))
        raw[child, row] = decoded = layout.decoded(raw[child, row], row)
        self.row_states, before = costs.states.of(decoded, row), members.states[parent[child], row]
        thermal = ~layout.is_plant[row]
        self.row_switching = np.zeros(len(row))
        self.row_switching[thermal] = switching_cost(layout.units, decoded[thermal] > 0, row[thermal]).sum(axis=-1)
        more_switching = self.row_switching - members.switching[parent[child], row]
        self.switching = members.switching.sum(axis=1)[parent] + np.bincount(child, more_switching, len(raw))

        changed, self.cell_hour = cell = np.nonzero(self.row_states != before)
        self._cell_row = row[changed]
        self.cell_child, self._now, self._before = child[changed], self.row_states[cell], before[cell]
        self.differs = np.zeros((len(raw), layout.hours), dtype=bool)
        self.differs[self.cell_child, self.cell_hour] = True
        self.column_child, self.column_hour = np.nonzero(self.differs)
        self._column = column = self.differs.cumsum().reshape(self.differs.shape)[self.cell_child, self.cell_hour] - 1
        self.sums = members.sums[parent[self.column_child], self.column_hour]
        for cells in _batches(column):
            self.sums[column[cells]] += self.cell_changes(costs.table, cells)
        self.hourly = members.hourly[parent]
        self.hourly[self.differs] = costs.grid.cost(self.sums, self.column_hour)

    def cell_changes(self, table: Floats, cells: Ints | slice = slice(None)) -> Floats:
        """How each changed cell alters a sum over this table, which is (state, hour, ...)."""
        change = table[self._now[cells], self.cell_hour[cells]]
        change -= table[self._before[cells], self.cell_hour[cells]]
        return change

    def column_states(self, members: Members, kept: Bools) -> Ints:
        """(column, row), for the columns that are kept."""
        states = members.states[self.parent[self.column_child[kept]], :, self.column_hour[kept]]
        cell = kept[self._column]
        states[(kept.cumsum() - 1)[self._column[cell]], self._cell_row[cell]] = self._now[cell]
        return states

    def replace_parents(self, members: Members, winners: Ints) -> None:
        wins = np.zeros(len(self.genes), dtype=bool)
        wins[winners] = True
        members.genes[self.parent[winners]] = self.genes[winners]
        members.hourly[self.parent[winners]] = self.hourly[winners]
        won = wins[self.row_child]
        rows = self.parent[self.row_child[won]], self.row[won]
        members.states[rows], members.switching[rows] = self.row_states[won], self.row_switching[won]
        won = wins[self.column_child]
        members.sums[self.parent[self.column_child[won]], self.column_hour[won]] = self.sums[won]


def _batches(index: Ints) -> Iterator[Ints]:
    """Its places, so that no index repeats within a batch. np.add.at is many times slower on whole rows."""
    order = np.argsort(index, kind="stable")
    repeat = np.arange(len(index)) - np.searchsorted(index[order], index[order])
    for turn in range(repeat.max(initial=-1) + 1):
        chosen = order[repeat == turn]
        yield from (chosen[first : first + _BATCH] for first in range(0, len(chosen), _BATCH))
