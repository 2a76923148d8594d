"""A second chance for children that would have won but for a shortage: in each short hour, the cheapest switch."""

import numpy as np

from htgs.solver.arrays import Floats, Ints
from htgs.solver.ga.brood import Brood
from htgs.solver.ga.genes import Genes, Layout
from htgs.solver.ga.hourly import HourlyCosts, best_prices, shortage_cost

_MOST_CHILDREN = 40
_MOST_CHOICES = 16  # rows that are tried in one hour


class Repair:
    def __init__(self, layout: Layout, costs: HourlyCosts, profit: Floats) -> None:
        """`profit` is (row, hour)."""
        self.layout, self.costs, units = layout, costs, layout.units
        self.loss = (-profit).clip(0)
        # A new spell pays for its start, and for the rest of its minimum time. One that is stretched pays neither.
        loss_so_far = self.loss[: units.count].cumsum(axis=1)
        last = (np.arange(layout.hours) + units.min_up_h[:, None] - 1).clip(max=layout.hours - 1)
        later_loss = np.take_along_axis(loss_so_far, last, axis=1) - loss_so_far
        self.new_spell = np.zeros(profit.shape)
        self.new_spell[: units.count] = (units.hot_cost + units.stop_cost)[:, None] + later_loss

    def __call__(self, brood: Brood, allowed_cost: Floats) -> tuple[Genes, Ints]:
        """The mended children and their parents. `allowed_cost` is what each child's hours and switches may cost."""
        shortage = shortage_cost(brood.sums, brood.hourly[brood.differs])
        short = shortage > self.costs.least_shortage
        excess = np.bincount(brood.column_child, shortage * short, len(brood.genes))
        miss = np.where(excess > 0, brood.hourly.sum(axis=1) + brood.switching - excess - allowed_cost, np.inf)
        chosen = np.argsort(miss, kind="stable")[:_MOST_CHILDREN]
        chosen = np.sort(chosen[miss[chosen] < 0])
        short &= np.isin(brood.column_child, chosen)
        genes = brood.genes[chosen]
        self._mend(
            genes, np.searchsorted(chosen, brood.column_child[short]), brood.column_hour[short], brood.sums[short]
        )
        return genes, brood.parent[chosen]

    def _mend(self, genes: Genes, child: Ints, hour: Ints, sums: Floats) -> None:
        layout, table = self.layout, self.costs.table
        now = genes[child, :, hour]  # (short hour, row)
        beside = np.maximum(*(genes[child, :, (hour + step).clip(0, layout.hours - 1)] for step in (-1, 1))) > 0
        step = np.where(sums[:, :, 0].sum(axis=1) > sums[:, :, 1].sum(axis=1), -1, 1)[:, None]  # down in a surplus
        allowed = (now + step >= layout.lowest[:, hour].T) & (now + step <= layout.highest[:, hour].T)
        extra = np.where(allowed, self.new_spell[:, hour].T * (~beside & (step > 0)), np.inf)
        rows = np.argsort(extra + step * self.loss[:, hour].T, axis=1, kind="stable")[:, :_MOST_CHOICES]
        old, extra = (np.take_along_axis(values, rows, axis=1) for values in (now, extra))
        new = old + step * (extra < np.inf)
        before, after = (self.costs.unlimited_entries(gene, rows) for gene in (old, new))
        tried = table[after, hour[:, None]]
        tried -= table[before, hour[:, None]]
        tried += sums[:, None]
        best = np.arange(len(hour)), (best_prices(tried) + extra).argmin(axis=1)
        genes[child, rows[best], hour] = new[best]
