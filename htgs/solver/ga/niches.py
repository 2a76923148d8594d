"""Keeps members apart, so that a new thermal commitment has time to fit its water before it must compete."""

import numpy as np

from htgs.solver.arrays import Bools, Floats, Ints
from htgs.solver.ga.genes import Genes
from htgs.solver.problem import Problem


class Niches:
    """Distance is in unit-hours of an average unit. Swapping two like units moves nothing."""

    def __init__(self, problem: Problem) -> None:
        units = problem.units
        sizes = np.stack([units.max_mw, units.max_mw * units.full_load_price / problem.typical_price])
        self.weights = (sizes * units.count / (2 * units.max_mw.sum() or 1)).astype(np.float32)
        self.radius = 0.0

    def near(self, genes: Genes, members: Genes) -> Bools:
        """(chromosome, member)"""
        units = self.weights.shape[1]
        own, theirs = (self.weights @ some[:, :units].astype(np.float32) for some in (genes, members))
        return np.column_stack([np.abs(own - member).sum(axis=(1, 2)) < self.radius for member in theirs])

    def crowded(self, members: Genes, cost: Floats) -> Bools:
        """The members that stand too near a better one."""
        rank = np.argsort(np.argsort(cost, kind="stable"))
        return np.any(self.near(members, members) & (rank < rank[:, None]), axis=1)

    def rival_cost(self, children: Genes, parent: Ints, members: Genes, cost: Floats) -> Floats:
        """For each child, the cost of the best member in whose niche it falls, its parent apart."""
        near = self.near(children, members)
        near[np.arange(len(children)), parent] = False
        return np.where(near, cost, np.inf).min(axis=1)
