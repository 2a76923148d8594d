"""The genetic algorithm: one population's life, from its first members until it no longer gains."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from htgs.solver.arrays import Ints
from htgs.solver.dispatch.base import Dispatch
from htgs.solver.ga.archive import Archive
from htgs.solver.ga.cuts import benders_cut
from htgs.solver.ga.genes import Genes, Layout
from htgs.solver.ga.hourly import HourlyCosts
from htgs.solver.ga.mutation import Mutation
from htgs.solver.ga.niches import Niches
from htgs.solver.ga.operators import cross, merge, select
from htgs.solver.ga.parameters import Parameters
from htgs.solver.ga.population import Population
from htgs.solver.ga.repair import Repair
from htgs.solver.programs.relaxation import Relaxed


@dataclass(frozen=True)
class Outlook:
    """How one population's fitness sees the day."""

    centre: Relaxed | Dispatch  # water, charge and limits are priced as they are here
    optimistic: bool  # it errs low, so that it hides no good commitment; otherwise it aims to be right on average
    explores: bool = True  # otherwise the population keeps close to its first members


class Evolution:
    def __init__(self, rng: Generator, archive: Archive, relaxed: Relaxed, outlook: Outlook, seeds: Genes) -> None:
        self.rng, self.archive, self.born = rng, archive, archive.generation
        self.parameters: Parameters = archive.parameters
        parameters, problem, centre = self.parameters, archive.quick.problem, outlook.centre.solution
        self.layout = layout = Layout(problem, archive.quick.turbines.possible)
        costs = HourlyCosts(archive.quick_at(centre), centre, parameters)
        self.population = Population(layout, costs, seeds, parameters, optimistic=outlook.optimistic)
        profit = costs.running_profit(costs.system.balance.prices(relaxed.solution))
        self.mutate, self.repair = (
            Mutation(problem, layout, profit, relaxed, parameters),
            Repair(layout, costs, profit, parameters),
        )
        self.niches = Niches(problem)
        free_genes = int(self.mutate.free.sum())
        self.exploring = min(parameters.exploring, free_genes // 2) * outlook.explores
        self.patience = min(parameters.patience, free_genes)
        self.dispatches = parameters.small_dispatches if problem.is_small else parameters.dispatches
        for dispatch in archive.ranked()[: parameters.inherited_cuts]:
            self._learn(dispatch)

    def run(self, is_over: Callable[[], bool]) -> None:
        """`is_over` is asked before each generation, and says when the whole search must end."""
        rng, population, niches, parameters = self.rng, self.population, self.niches, self.parameters
        waiting: list[tuple[Genes, Ints]] = []  # last generation's repaired and merged children, with their parents
        self._dispatch_best(1)
        while not (is_over() or self._has_settled()):
            self.archive.generation += 1
            members, cost = population.members.genes.copy(), population.cost
            niches.radius = parameters.niche_radius * max(0, 1 - self.age / max(self.exploring, 1))
            # A member in another's niche takes its best child from outside, however dear.
            standing = np.where(niches.crowded(members, cost), np.inf, cost)

            # Select.
            parent = select(standing, parameters.k, parameters.offspring)
            genes, lot = members[parent], rng.random(len(parent))
            # Cross and mutate. One lot decides both, so a child gets both only where the rates add up to more than 1.
            crossed, mutated = lot < parameters.crossover_rate, lot >= 1 - parameters.mutation_rate
            genes[crossed] = cross(rng, genes[crossed], members, self.layout.is_plant)
            genes[mutated] = self.mutate(rng, genes[mutated], parent[mutated], members, population.short)
            genes, parent = (np.concatenate(part) for part in zip((genes, parent), *waiting, strict=True))
            children = population.offspring(genes, parent)
            rival = niches.rival_cost(children.genes, parent, members, cost)
            # Repair.
            allowance = np.minimum(cost[parent], rival) - population.stock_cost[parent] - population.level
            waiting = [self.repair(children, allowance)]
            # Evaluate.
            evaluation = population.evaluate(children, to_beat=np.minimum(standing[parent], rival))
            # Replace.
            population.replace(children, evaluation)
            if parameters.merging:
                waiting.append(merge(members, children.genes, parent, cost[parent] - evaluation.cost))
            del children, evaluation  # or two generations would be in memory at once
            # Dispatch the best members, which gives their true costs, and cuts that sharpen the fitness.
            if self._dispatch_is_due():
                self._dispatch_best(self.dispatches)
        self._dispatch_best(self.dispatches + 1)

    @property
    def age(self) -> int:
        return self.archive.generation - self.born

    def _has_settled(self) -> bool:
        idle = self.archive.generation - max(self.archive.last_gain, self.born)
        return (self.age >= self.exploring and idle >= self.patience) or self.age >= self.parameters.oldest

    def _dispatch_is_due(self) -> bool:
        too_soon = self.age < min(self.parameters.first_dispatch, self.exploring) and self.archive.served
        return self.age % self.parameters.dispatch_every == 0 and not too_soon

    def _dispatch_best(self, most: int) -> None:
        """The members that promise to beat the best commitment so far, most promising first."""
        archive, population = self.archive, self.population
        for _ in range(most):
            cost = population.cost
            promising = (member for member in np.argsort(cost, kind="stable") if cost[member] < archive.mark)
            pairs = ((member, self.layout.commitment(population.members.genes[member])) for member in promising)
            member, commitment = next((pair for pair in pairs if pair[1].key not in archive.dispatches), (0, None))
            if not commitment or not (dispatch := archive.dispatch(commitment)):
                return
            population.calibrate(member, dispatch)
            self._learn(dispatch)

    def _learn(self, dispatch: Dispatch) -> None:
        if self.parameters.cuts:
            self.population.add_cut(
                *benders_cut(self.archive.quick, dispatch, self.archive.incumbents.rank(dispatch)[1])
            )
