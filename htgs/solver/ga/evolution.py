"""One generation after another: breed, cost, and let the better children replace their parents."""

import os

import numpy as np
from numpy.random import Generator

from htgs.solver.arrays import Ints
from htgs.solver.dispatch.quick import TurbinePoints
from htgs.solver.ga.genes import Genes, Layout
from htgs.solver.ga.hourly import HourlyCosts, shortage_cost
from htgs.solver.ga.ingredients import Ingredients
from htgs.solver.ga.mutation import Mutation, appeal
from htgs.solver.ga.niches import Niches
from htgs.solver.ga.operators import cross, merge, parents
from htgs.solver.ga.population import Population
from htgs.solver.ga.repair import Repair
from htgs.solver.ga.water import WaterTrials
from htgs.solver.problem import Problem
from htgs.solver.programs.relaxation import Relaxed
from htgs.solver.settings import Settings

T = dict(kids=288, x=0.1, pop=12, rad=6, H=30, pat=8, every=2, nv=2, g0=6, tau=0.05, wt=0)
T.update(eval("dict(%s)" % os.environ.get("T", "")))
CROSSOVER_RATE, MUTATION_RATE = T["x"], 1 - T["x"]
_CHILDREN = T["kids"]
_LOSS_SCALE = T["tau"]  # of what an average unit costs in an hour


class Evolution:
    def __init__(
        self,
        rng: Generator,
        problem: Problem,
        turbines: TurbinePoints,
        relaxed: Relaxed,
        seeds: Genes,
        settings: Settings,
        using: Ingredients,
    ) -> None:
        self.rng, self.settings, self.using = rng, settings, using
        self.layout = layout = Layout(problem, turbines.possible)
        self.costs = costs = HourlyCosts(problem, turbines, relaxed.prices, relaxed.outputs.stored)
        water = problem.plants.count and using.water_trials
        trials = WaterTrials(costs, relaxed.prices, relaxed.outputs.stored) if water else None
        self.population = Population(layout, costs, trials, seeds)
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
