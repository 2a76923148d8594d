"""A second chance for children that would have won but for a shortage: in each short hour, the cheapest switch."""

import numpy as np

from htgs.solver.arrays import Floats, Ints
from htgs.solver.ga.genes import Genes, Layout
from htgs.solver.ga.hourly import HourlyCosts
from htgs.solver.ga.offspring import Offspring
from htgs.solver.ga.parameters import Parameters


class Repair:
    def __init__(self, layout: Layout, costs: HourlyCosts, profit: Floats, parameters: Parameters) -> None:
        """`profit` is (row, hour)."""
        self.layout, self.costs, self.parameters, units = layout, costs, parameters, layout.units
        self.loss = (-profit).clip(0)
        # A new spell pays for its start, and for the rest of its minimum time. One that is stretched pays neither.
        loss_so_far = self.loss[: units.count].cumsum(axis=1)
        last = (np.arange(layout.hours) + units.min_up_h[:, None] - 1).clip(max=layout.hours - 1)
        later_loss = np.take_along_axis(loss_so_far, last, axis=1) - loss_so_far
        self.new_spell = np.zeros(profit.shape)
        self.new_spell[: units.count] = (units.hot_cost + units.stop_cost)[:, None] + later_loss

    def __call__(self, children: Offspring, allowed_cost: Floats) -> tuple[Genes, Ints]:
        """The mended children and their parents. `allowed_cost` is what each child's hours and switches may cost."""
        shortage = self.costs.grid.shortage_cost(children.sums, children.hourly[children.differs])
        short = shortage > self.costs.least_shortage
        excess = np.bincount(children.column_child, shortage * short, len(children.genes))
        miss = np.where(excess > 0, children.hourly.sum(axis=1) + children.switching - excess - allowed_cost, np.inf)
        chosen = np.argsort(miss, kind="stable")[: self.parameters.repairs]
        chosen = np.sort(chosen[miss[chosen] < 0])
        short &= np.isin(children.column_child, chosen)
        genes = children.genes[chosen]
        self._mend(
            genes,
            np.searchsorted(chosen, children.column_child[short]),
            children.column_hour[short],
            children.sums[short],
        )
        return genes, children.parent[chosen]

    def _mend(self, genes: Genes, child: Ints, hour: Ints, sums: Floats) -> None:
        layout, table = self.layout, self.costs.table
        now = genes[child, :, hour]  # (short hour, row)
        beside = np.maximum(*(genes[child, :, (hour + step).clip(0, layout.hours - 1)] for step in (-1, 1))) > 0
        step = np.where(sums[:, :, 0].sum(axis=1) > sums[:, :, 1].sum(axis=1), -1, 1)[:, None]  # down in a surplus
        allowed = (now + step >= layout.lowest[:, hour].T) & (now + step <= layout.highest[:, hour].T)
        extra = np.where(allowed, self.new_spell[:, hour].T * (~beside & (step > 0)), np.inf)
        rows = np.argsort(extra + step * self.loss[:, hour].T, axis=1, kind="stable")[
            :, : self.parameters.repair_choices
        ]
        old, extra = (np.take_along_axis(values, rows, axis=1) for values in (now, extra))
        new = old + step * (extra < np.inf)
        before, after = (self.costs.states.steady(gene, rows) for gene in (old, new))
        tried = table[after, hour[:, None]]
        tried -= table[before, hour[:, None]]
        tried += sums[:, None]
        best = np.arange(len(hour)), (self.costs.grid.cost(tried, hour[:, None]) + extra).argmin(axis=1)
        genes[child, rows[best], hour] = new[best]
