"""The members and their fitness: the hourly costs with the water trials, or the highest floor if that is more."""

import numpy as np

from htgs.solver.arrays import Floats, Ints
from htgs.solver.dispatch.base import Dispatch
from htgs.solver.ga.brood import Brood, Members
from htgs.solver.ga.genes import Genes, Layout
from htgs.solver.ga.hourly import HourlyCosts
from htgs.solver.ga.lessons import floor_terms
from htgs.solver.ga.water import WaterTrials

_MOST_FLOORS = 64


class Population:
    def __init__(
        self, layout: Layout, costs: HourlyCosts, water: WaterTrials | None, raw: Genes, *, hopeful: bool
    ) -> None:
        self.layout, self.costs, self.water = layout, costs, water
        self.size = size = len(raw)
        self.members = Members.blank(layout, costs, size)
        self.trials = np.zeros((size, layout.hours, 0), dtype=np.float32)  # (member, hour, trial)
        self.water_cost: Floats = np.zeros(size)
        self.floor_table = np.zeros((len(costs.table), layout.hours, 0))  # (entry, hour, floor)
        self.floors = np.zeros((size, 0))  # (member, floor), without the cost of switching
        self.level, self._levelled = costs.water_level, hopeful  # once levelled, it can only fall
        self.brood(raw, np.arange(size)).replace_parents(self.members, np.arange(size))
        if water:
            member, hour = np.indices((size, layout.hours)).reshape(2, -1)
            members = self.members
            modes = members.genes[member, layout.units.count :, hour]
            trials = water.hourly(members.sums[member, hour], members.hourly[member, hour], modes, hour)
            self.trials = trials.reshape(size, layout.hours, -1)
            self.water_cost = water.total(self.trials)

    @property
    def cost(self) -> Floats:
        modelled = self.members.hourly.sum(axis=1) + self.water_cost + self.level
        return np.maximum(modelled, self.floors.max(axis=1, initial=-np.inf)) + self.members.switching.sum(axis=1)

    def brood(self, raw: Genes, parent: Ints) -> Brood:
        return Brood(self.layout, self.costs, self.members, raw, parent)

    def select(self, brood: Brood, to_beat: Floats) -> Floats:
        """Each member gives way to the best of its children that beat their mark. Returns those children's costs."""
        parent = brood.parent
        floors = self.floors[parent]
        if floors.size and len(brood.cell_child):
            first = np.flatnonzero(np.diff(brood.cell_child, prepend=-1))
            floors[brood.cell_child[first]] += np.add.reduceat(brood.cell_changes(self.floor_table), first)
        modelled, floor = brood.hourly.sum(axis=1) + self.level, floors.max(axis=1, initial=-np.inf)

        # Water can only add to a cost, so a child that has lost already is spared the trials.
        alive = (np.maximum(modelled, floor) + brood.switching < to_beat) & brood.differs.any(axis=1)
        trials, water_cost = self.trials[parent[alive]], np.zeros(len(parent))
        if self.water and alive.any():
            kept = alive[brood.column_child]
            child, hour = brood.column_child[kept], brood.column_hour[kept]
            modes = brood.genes[child, self.layout.units.count :, hour]
            trials[brood.differs[alive]] = self.water.hourly(brood.sums[kept], brood.hourly[child, hour], modes, hour)
            water_cost[alive] = self.water.total(trials)
        cost = np.maximum(modelled + water_cost, floor) + brood.switching
        cost[~alive | (cost >= to_beat)] = np.inf

        order = np.lexsort((cost, parent))
        winners = order[(np.diff(parent[order], prepend=-1) > 0) & (cost[order] < np.inf)]
        brood.replace_parents(self.members, winners)
        replaced = parent[winners]
        self.trials[replaced] = trials[alive.cumsum()[winners] - 1]
        self.water_cost[replaced], self.floors[replaced] = water_cost[winners], floors[winners]
        return cost

    def calibrate(self, member: int, dispatch: Dispatch) -> None:
        """Shifts the modelled costs so that none lies above a cost that is known."""
        if not dispatch.lacks.any:
            modelled = self.members.hourly[member].sum() + self.members.switching[member].sum()
            level = dispatch.cost - modelled - self.water_cost[member]
            self.level, self._levelled = min(level, self.level if self._levelled else np.inf), True

    def learn(self, genes: Genes, dispatch: Dispatch, cost: float) -> None:
        """Adds the floor with this dispatch's prices, at this cost for these genes."""
        terms, hours = floor_terms(self.costs, dispatch), np.arange(self.layout.hours)
        own = terms[self.costs.entries(genes, np.arange(self.layout.rows)), hours].sum()
        floor = terms[self.members.entries, hours].sum(axis=(1, 2)) + cost - dispatch.switching_cost - own
        kept = np.arange(self.floors.shape[1])
        if len(kept) == _MOST_FLOORS:  # the one that lies furthest under every member makes room
            clearance = (self.cost - self.members.switching.sum(axis=1))[:, None] - self.floors
            kept = np.delete(kept, clearance.min(axis=0).argmax())
        self.floor_table = np.concatenate([self.floor_table[..., kept], terms[..., None]], axis=-1)
        self.floors = np.column_stack([self.floors[:, kept], floor])
