"""The genetic algorithm: one population's life, from its first members until it no longer gains."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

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
from htgs.solver.ga.offspring import Offspring
from htgs.solver.ga.operators import cross, select
from htgs.solver.ga.parameters import Parameters
from htgs.solver.ga.population import Evaluation, Population
from htgs.solver.ga.repair import Repair
from htgs.solver.programs.relaxation import Relaxed


@dataclass(frozen=True)
class Outlook:
    """How one population's fitness sees the day."""

    centre: Relaxed | Dispatch  # water, charge and limits are priced as they are here
    optimistic: bool  # it errs low, so that it hides no good commitment; otherwise it aims to be right on average
    explores: bool = True  # otherwise the population keeps close to its first members


class Evolution:
    def __init__(self, rng: Generator, archive: Archive, relaxed: Relaxed, outlook: Outlook) -> None:
        self.rng, self.archive, self.relaxed, self.outlook = rng, archive, relaxed, outlook
        self.parameters: Parameters = archive.parameters
        parameters, problem, self.born = self.parameters, archive.quick.problem, archive.generation
        self.quick = archive.quick_at(outlook.centre.solution)
        self.layout, self.niches = Layout(problem, archive.quick.turbines.possible), Niches(problem)
        free_genes = int((self.layout.lowest < self.layout.highest).sum())
        self.exploring = min(parameters.exploring, free_genes // 2) * outlook.explores
        self.patience = min(parameters.patience, free_genes)
        self.dispatches = parameters.small_dispatches if problem.is_small else parameters.dispatches
        self.waiting: list[tuple[Genes, Ints]] = []  # repaired and rescued children, with their parents

    def live(self, seeds: Genes, kept: int, is_over: Callable[[], bool], must_hurry: Callable[[], bool]) -> None:
        """The first `kept` seeds are known to be good. The two questions are asked before each generation.

        At its true price, a shortage drives every member to the one switch that cures the most, such as a large unit's
        start, where several small ones would cost less. So at first it costs little more than the dearest unit.
        """
        if (lenient := self.parameters.lenient_share * self.exploring) and not must_hurry():
            self.populate(seeds, lenient=True)
            while self.age < lenient and not (is_over() or must_hurry()):
                self.breed()
                if self.age % self.parameters.lenient_dispatch_every == 0:
                    self._dispatch_for_an_early_answer()
            seeds = np.concatenate([seeds[:kept], self.population.members.genes[kept:]])
            del self.population, self.repair  # or two sets of tables would be in memory at once
        self.populate(seeds)
        for dispatch in self.archive.ranked()[: self.parameters.inherited_cuts]:
            self._learn(dispatch)
        self._dispatch_best(1)
        while not (is_over() or self._has_settled()):
            self._dispatch(*self.breed())
        self._dispatch_best(self.dispatches + 1)

    def populate(self, seeds: Genes, *, lenient: bool = False) -> None:
        layout, parameters = self.layout, self.parameters
        costs = HourlyCosts(self.quick, self.outlook.centre.solution, parameters, lenient=lenient)
        self.population = Population(layout, costs, seeds, parameters, optimistic=self.outlook.optimistic)
        profit = costs.running_profit(costs.system.balance.prices(self.relaxed.solution))
        self.mutate = Mutation(costs.problem, layout, profit, self.relaxed, parameters)
        self.repair, self.waiting = Repair(layout, costs, profit, parameters), []

    def breed(self) -> tuple[Offspring, Evaluation]:
        """One generation."""
        rng, population, niches, parameters = self.rng, self.population, self.niches, self.parameters
        self.archive.generation += 1
        members, cost = population.members.genes, population.cost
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
        genes, parent = (np.concatenate(part) for part in zip((genes, parent), *self.waiting, strict=True))
        children = population.offspring(genes, parent)
        rival = niches.rival_cost(children.genes, parent, members, cost)
        # Repair, for the next generation.
        allowance = np.minimum(cost[parent], rival) - population.stock_cost[parent] - population.level
        self.waiting = [self.repair(children, allowance)]
        # Evaluate.
        evaluation = population.evaluate(children, to_beat=np.minimum(standing[parent], rival))
        # Replace.
        population.replace(children, evaluation)
        return children, evaluation

    @property
    def age(self) -> int:
        return self.archive.generation - self.born

    def _has_settled(self) -> bool:
        idle = self.archive.generation - max(self.archive.last_gain, self.born)
        return (self.age >= self.exploring and idle >= self.patience) or self.age >= self.parameters.oldest

    def _dispatch(self, children: Offspring, evaluation: Evaluation) -> None:
        """By turns the best members and the near misses. That gives true costs, and cuts that sharpen the fitness."""
        if self.age % self.parameters.dispatch_every == 0:
            self._dispatch_best(self.dispatches)
        elif self.archive.served:
            self._dispatch_near_misses(children, evaluation)

    def _dispatch_for_an_early_answer(self) -> None:
        """Its cut is not learnt, since that would charge a shortage in full."""
        best = self.layout.commitment(self.population.members.genes[self.population.cost.argmin()])
        if best.key not in self.archive.dispatches:
            self.archive.dispatch(best)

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
            population.calibrate(population.modelled[member], dispatch)
            self._learn(dispatch)

    def _dispatch_near_misses(self, children: Offspring, found: Evaluation) -> None:
        """The fitness can misjudge water by more than a late gain is worth."""
        archive, parameters = self.archive, self.parameters
        mark, size = archive.mark, abs(archive.mark)
        close = found.modelled + self.population.level < mark + parameters.doubt * size
        misses = np.flatnonzero(close & (found.floor < mark - parameters.promise * size) & np.isinf(found.cost))
        pairs = (
            (child, self.layout.commitment(children.genes[child])) for child in misses[found.modelled[misses].argsort()]
        )
        unknown = (pair for pair in pairs if pair[1].key not in archive.dispatches)
        for child, commitment in islice(unknown, parameters.near_misses):
            if dispatch := archive.dispatch(commitment):
                self._learn(dispatch)
                if dispatch is archive.best:
                    self.population.calibrate(found.modelled[child], dispatch)
                    self.waiting.append((children.genes[[child]], children.parent[[child]]))

    def _learn(self, dispatch: Dispatch) -> None:
        if self.parameters.cuts:
            self.population.add_cut(
                *benders_cut(self.archive.quick, dispatch, self.archive.incumbents.rank(dispatch)[1])
            )
