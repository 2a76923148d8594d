"""One generation after another: breed, cost, and let the better children replace their parents."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from htgs.solver.arrays import Ints
from htgs.solver.dispatch.base import Dispatch
from htgs.solver.dispatch.quick import QuickDispatch
from htgs.solver.ga.genes import Genes, Layout
from htgs.solver.ga.hourly import HourlyCosts, shortage_cost
from htgs.solver.ga.ingredients import Ingredients
from htgs.solver.ga.mutation import Mutation, appeal
from htgs.solver.ga.niches import Niches
from htgs.solver.ga.operators import cross, merge, parents
from htgs.solver.ga.population import Population
from htgs.solver.ga.repair import Repair
from htgs.solver.ga.water import WaterTrials
from htgs.solver.programs.relaxation import Relaxed
from htgs.solver.settings import Settings

CROSSOVER_RATE, MUTATION_RATE = 0.1, 0.9
_CHILDREN = 288
_LOSS_SCALE = 0.05  # of what an average unit costs in an hour


@dataclass(frozen=True)
class Outlook:
    """How a round's fitness sees the day."""

    centre: Relaxed | Dispatch  # water is charged at its value here
    hopeful: bool  # the fitness errs low, so that it hides no good plan; otherwise it aims to be right on average


class Evolution:
    def __init__(
        self,
        rng: Generator,
        quick: QuickDispatch,
        relaxed: Relaxed,
        outlook: Outlook,
        seeds: Genes,
        settings: Settings,
        using: Ingredients,
    ) -> None:
        self.rng, self.settings, self.using = rng, settings, using
        problem, prices, stored = quick.problem, outlook.centre.prices, outlook.centre.outputs.stored
        self.layout = layout = Layout(problem, quick.turbines.possible)
        self.costs = costs = HourlyCosts(problem, quick.turbines, prices, stored)
        water = problem.plants.count and using.water_trials
        trials = WaterTrials(costs, prices, stored, hopeful=outlook.hopeful) if water else None
        self.population = Population(layout, costs, trials, seeds, hopeful=outlook.hopeful)
        self.niches = Niches(problem)

        profit = costs.running_profit(relaxed.prices)
        fractions = np.concatenate([relaxed.on, relaxed.generating + relaxed.pumps])
        undecided = (np.abs(fractions - fractions.round()) > 1e-4) | (not using.guidance)
        unit_hour_cost = problem.typical_price * max(problem.units.max_mw.sum() / max(problem.units.count, 1), 1)
        self.mutate = Mutation(layout, appeal(profit, undecided, _LOSS_SCALE * unit_hour_cost))
        self.repair = Repair(layout, costs, profit)
        self.waiting: list[tuple[Genes, Ints]] = []  # merged and mended children with their parents

    def step(self, niche_radius: float) -> None:
        population, niches = self.population, self.niches
        before, cost = population.members.genes.copy(), population.cost
        niches.radius = niche_radius * self.using.niches
        # A member in another's niche takes its best child from outside, however dear.
        crowded = niches.crowded(before, cost)
        children, parent = self._breed(parents(np.where(crowded, np.inf, cost), self.settings.k, _CHILDREN))
        brood = population.brood(children, parent)
        rival_cost = niches.rival_cost(children, parent, before, cost)
        self.waiting = []
        if self.using.repair:
            allowed_cost = np.minimum(cost[parent], rival_cost) - population.water_cost[parent] - population.level
            self.waiting.append(self.repair(brood, allowed_cost))
        gain = cost[parent] - population.select(brood, np.minimum(np.where(crowded, np.inf, cost)[parent], rival_cost))
        if self.using.merging:
            self.waiting.append((merge(before, children, parent, gain), np.arange(population.size)))

    def _breed(self, parent: Ints) -> tuple[Genes, Ints]:
        rng, members, settings = self.rng, self.population.members, self.settings
        children, lot = members.genes[parent], rng.random(len(parent))
        crossover_rate = CROSSOVER_RATE if settings.crossover_rate is None else settings.crossover_rate
        mutation_rate = MUTATION_RATE if settings.mutation_rate is None else settings.mutation_rate
        # One lot decides both, so a child gets both only as far as the two rates add up to more than 1.
        crossed, mutated = lot < crossover_rate * self.using.crossover, lot >= 1 - mutation_rate
        fathers = members.genes[rng.integers(len(members.genes), size=crossed.sum())]
        children[crossed] = cross(rng, children[crossed], fathers, self.layout.is_plant)
        mutants = children[mutated]
        short = shortage_cost(members.sums, members.hourly) > self.costs.least_shortage
        self.mutate(rng, mutants, parent[mutated], members.genes, short)
        children[mutated] = mutants
        all_children, all_parents = zip((children, parent), *self.waiting, strict=True)
        return np.concatenate(all_children), np.concatenate(all_parents)
