"""Chromosomes with their costs. A child is costed from its parent, in only the hours where the two differ."""

import numpy as np

from htgs.solver.arrays import Bools, Floats, Ints
from htgs.solver.commitment import switching_cost
from htgs.solver.ga.genes import Genes, Layout
from htgs.solver.ga.hourly import HourlyCosts, best_prices
from htgs.solver.ga.water import WaterTrials


class Population:
    def __init__(self, layout: Layout, costs: HourlyCosts, water: WaterTrials | None, raw: Genes) -> None:
        self.layout, self.costs, self.water = layout, costs, water
        self.size = size = len(raw)
        self.genes = np.full_like(raw, np.iinfo(np.int8).max)  # (member, row, hour)
        self.entries = np.zeros(raw.shape, dtype=np.int32)
        self.switching = np.zeros(raw.shape[:2])
        self.sums = np.repeat(costs.demand[None], size, axis=0)  # (member, hour, 2, price)
        self.hourly = np.zeros((size, layout.hours))
        self.trials = np.zeros((size, layout.hours, water.count if water else 0), dtype=np.float32)
        self.cost = np.full(size, np.inf)
        self.offer(raw, np.arange(size), np.full(size, np.inf), every_hour=True)

    def lacking(self) -> Bools:
        """(member, hour): short of supply or reserve, or left with too much."""
        first, second = self.sums[..., 0, :], self.sums[..., 1, :]
        both = first + second
        return (
            (first[..., -1] > first[..., -2] + 1)
            | (second[..., 0] > second[..., 1] + 1)
            | (both[..., -1] > both[..., -2] + 1)
            | (both[..., 0] > both[..., 1] + 1)
        )

    def offer(self, raw: Genes, parent: Ints, to_beat: Floats, *, every_hour: bool = False) -> Floats:
        """Each member gives way to its best child that costs less than `to_beat`, which is by member.

        Decodes `raw` in place. Returns each child's cost, or inf where it plainly lost or is its parent again.
        """
        layout, costs = self.layout, self.costs
        child, row = np.nonzero((raw != self.genes[parent]).any(axis=-1))
        raw[child, row] = genes = layout.decoded(raw[child, row], row)
        entries, before = costs.entries(genes, row), self.entries[parent[child], row]
        thermal = ~layout.is_plant[row]
        switching = np.zeros(len(row))
        switching[thermal] = switching_cost(layout.units, genes[thermal] > 0, row[thermal]).sum(axis=-1)

        changed, hour = np.nonzero(entries != before)
        differs = np.full((len(raw), layout.hours), every_hour)
        differs[child[changed], hour] = True
        column_child, column_hour = np.nonzero(differs)
        column = differs.cumsum().reshape(differs.shape)[child[changed], hour] - 1
        sums = self.sums[parent[column_child], column_hour]
        _add_at(sums, column, costs.table[entries[changed, hour], hour] - costs.table[before[changed, hour], hour])
        hourly = self.hourly[parent]
        hourly[differs] = best_prices(sums)
        cost = hourly.sum(axis=1) + self.switching.sum(axis=1)[parent]
        cost += np.bincount(child, switching - self.switching[parent[child], row], len(raw))

        # Water can only add to a cost, so a child that has lost already is spared the trials.
        alive = (cost < to_beat[parent]) & differs.any(axis=1)
        cost[~alive] = np.inf
        trials = self.trials[parent[alive]]
        if self.water and alive.any():
            kept = alive[column_child]
            modes = raw[column_child[kept], layout.units.count :, column_hour[kept]]
            trials[differs[alive]] = self.water.hourly(sums[kept], hourly[differs][kept], modes, column_hour[kept])
            cost[alive] += self.water.total(trials)

        order = np.lexsort((cost, parent))
        winner = order[np.diff(parent[order], prepend=-1) > 0]
        winner = winner[cost[winner] < to_beat[parent[winner]]]
        wins, member = np.isin(np.arange(len(raw)), winner), parent[winner]
        self.genes[member], self.hourly[member], self.cost[member] = raw[winner], hourly[winner], cost[winner]
        self.trials[member] = trials[alive.cumsum()[winner] - 1]
        won = wins[child]
        self.entries[parent[child[won]], row[won]] = entries[won]
        self.switching[parent[child[won]], row[won]] = switching[won]
        won = wins[column_child]
        self.sums[parent[column_child[won]], column_hour[won]] = sums[won]
        return cost


def _add_at(target: Floats, index: Ints, values: Floats) -> None:
    """target[index] += values with repeated indices. np.add.at is many times slower on whole rows."""
    order = np.argsort(index, kind="stable")
    repeat = np.arange(len(index)) - np.searchsorted(index[order], index[order])
    for turn in range(repeat.max(initial=-1) + 1):
        chosen = order[repeat == turn]
        target[index[chosen]] += values[chosen]
