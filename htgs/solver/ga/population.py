"""The members and their fitness: the hourly costs with the perturbation, or the highest Benders cut if that is more."""

from dataclasses import dataclass

import numpy as np

from htgs.solver.arrays import Bools, Floats, Ints
from htgs.solver.dispatch.base import Dispatch
from htgs.solver.ga.genes import Genes, Layout
from htgs.solver.ga.hourly import HourlyCosts
from htgs.solver.ga.offspring import Members, Offspring
from htgs.solver.ga.parameters import Parameters
from htgs.solver.ga.perturbation import Perturbation


@dataclass(frozen=True)
class Evaluation:
    """Of a generation's children. One that cannot win costs inf, and has no trials."""

    cost: Floats
    modelled: Floats  # by the hourly costs and the perturbation alone, for each that was tried, whether it won or not
    floor: Floats  # by the cuts alone
    stock_cost: Floats
    cuts: Floats  # (child, cut)
    tried: Bools
    trials: Floats  # (child that was tried, hour, trial)


class Population:
    def __init__(
        self, layout: Layout, costs: HourlyCosts, raw: Genes, parameters: Parameters, *, optimistic: bool
    ) -> None:
        self.layout, self.costs, self.most_cuts = layout, costs, parameters.cuts
        self.perturbation = Perturbation(costs, parameters, optimistic=optimistic)
        self.size = size = len(raw)
        self.members = members = Members.blank(layout, costs, size)
        self.trials = np.zeros((size, layout.hours, 0), dtype=np.float32)  # (member, hour, trial)
        self.stock_cost: Floats = np.zeros(size)
        self.cut_table = np.zeros((len(costs.table), layout.hours, 0))  # (state, hour, cut)
        self.cuts = np.zeros((size, 0))  # (member, cut), without the cost of switching
        self.level, self._levelled = costs.level, optimistic  # once levelled, it can only fall
        self.offspring(raw, np.arange(size)).replace_parents(members, np.arange(size))
        if self.perturbation.directions:
            member, hour = np.indices((size, layout.hours)).reshape(2, -1)
            columns = members.sums[member, hour], members.hourly[member, hour], members.states[member, :, hour]
            self.trials = self.perturbation.hourly(*columns, hour).reshape(size, layout.hours, -1)
            self.stock_cost = self.perturbation.total(self.trials)

    @property
    def cost(self) -> Floats:
        floor = self.cuts.max(axis=1, initial=-np.inf) + self.members.switching.sum(axis=1)
        return np.maximum(self.modelled + self.level, floor)

    @property
    def modelled(self) -> Floats:
        """By the hourly costs and the perturbation alone. The `level` is not in it."""
        return self.members.hourly.sum(axis=1) + self.stock_cost + self.members.switching.sum(axis=1)

    @property
    def short(self) -> Bools:
        """(member, hour): the hours that it cannot serve."""
        return self.costs.grid.shortage_cost(self.members.sums, self.members.hourly) > self.costs.least_shortage

    def offspring(self, raw: Genes, parent: Ints) -> Offspring:
        return Offspring(self.layout, self.costs, self.members, raw, parent)

    def evaluate(self, children: Offspring, to_beat: Floats) -> Evaluation:
        parent = children.parent
        cuts = self.cuts[parent]
        if cuts.size and len(children.cell_child):
            first = np.flatnonzero(np.diff(children.cell_child, prepend=-1))
            cuts[children.cell_child[first]] += np.add.reduceat(children.cell_changes(self.cut_table), first)
        hourly = children.hourly.sum(axis=1) + children.switching
        floor = cuts.max(axis=1, initial=-np.inf) + children.switching

        # The perturbation can only add to a cost, so a child that has lost already is spared it.
        tried = (np.maximum(hourly + self.level, floor) < to_beat) & children.differs.any(axis=1)
        trials, stock_cost = self.trials[parent[tried]], np.zeros(len(parent))
        if self.perturbation.directions and tried.any():
            kept = tried[children.column_child]
            child, hour = children.column_child[kept], children.column_hour[kept]
            columns = children.sums[kept], children.hourly[child, hour], children.column_states(self.members, kept)
            trials[children.differs[tried]] = self.perturbation.hourly(*columns, hour)
            stock_cost[tried] = self.perturbation.total(trials)
        modelled = np.where(tried, hourly + stock_cost, np.inf)
        cost = np.maximum(modelled + self.level, floor)
        return Evaluation(np.where(cost < to_beat, cost, np.inf), modelled, floor, stock_cost, cuts, tried, trials)

    def replace(self, children: Offspring, found: Evaluation) -> None:
        """Each member gives way to the best of its own children, if one has beaten its mark."""
        order = np.lexsort((found.cost, children.parent))
        winners = order[(np.diff(children.parent[order], prepend=-1) > 0) & (found.cost[order] < np.inf)]
        children.replace_parents(self.members, winners)
        replaced = children.parent[winners]
        self.trials[replaced] = found.trials[found.tried.cumsum()[winners] - 1]
        self.stock_cost[replaced], self.cuts[replaced] = found.stock_cost[winners], found.cuts[winners]

    def calibrate(self, modelled: float, dispatch: Dispatch) -> None:
        """Shifts the modelled costs so that none lies above a cost that is known."""
        if not dispatch.lacks:
            level = dispatch.cost - modelled
            self.level, self._levelled = min(level, self.level if self._levelled else np.inf), True

    def add_cut(self, terms: Floats, constant: float) -> None:
        """`terms` is (state, hour)."""
        kept = np.arange(self.cuts.shape[1])
        if len(kept) == self.most_cuts:  # the one that lies furthest under every member makes room
            clearance = (self.cost - self.members.switching.sum(axis=1))[:, None] - self.cuts
            kept = np.delete(kept, clearance.min(axis=0).argmax())
        values = terms[self.members.states, np.arange(self.layout.hours)].sum(axis=(1, 2)) + constant
        self.cut_table = np.concatenate([self.cut_table[..., kept], terms[..., None]], axis=-1)
        self.cuts = np.column_stack([self.cuts[:, kept], values])
