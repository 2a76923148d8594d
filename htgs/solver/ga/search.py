"""Runs the evolution, dispatches its best members as it goes, and decides when to stop."""

from math import exp

import numpy as np

from htgs.solver.clock import Clock
from htgs.solver.dispatch.base import Dispatch
from htgs.solver.dispatch.quick import QuickDispatch
from htgs.solver.finalists import Finalists
from htgs.solver.ga.evolution import Evolution, T
from htgs.solver.ga.genes import genes_of
from htgs.solver.ga.ingredients import Ingredients
from htgs.solver.ga.seeds import first_members
from htgs.solver.problem import Plan
from htgs.solver.programs.relaxation import Relaxed
from htgs.solver.settings import Settings

STAGE = "Searching"
POPULATION = T["pop"]
_NICHE_RADIUS = T["rad"]  # at the start; it shrinks to nothing over the exploring generations
_EXPLORING = T["H"]
_PATIENCE = T["pat"]  # generations without a gain
_GAIN = 3e-5  # of the cost: less is no gain
_UNSERVED_PATIENCE = 40
_MOST_GENERATIONS = 400
_FINAL_TRIES = 6


class Search:
    def __init__(
        self,
        finalists: Finalists,
        relaxed: Relaxed,
        settings: Settings,
        clock: Clock,
        starts: list[Plan],
        using: Ingredients,
        *,
        mending: bool = False,
    ) -> None:
        """While `mending`, it keeps to the starts, and stops at the first plan that serves the day."""
        self.finalists, self.relaxed, self.clock, self.using, self.mending = finalists, relaxed, clock, using, mending
        problem, rng = finalists.problem, np.random.default_rng([settings.seed, len(starts)])
        self.quick = QuickDispatch(problem, relaxed.outputs)
        size = settings.population or POPULATION
        seeds = first_members(rng, relaxed, starts * size if mending else starts, size, from_prices=using.seeds)
        self.evolution = Evolution(rng, problem, self.quick.turbines, relaxed, seeds, settings, using)
        self.most_generations = _MOST_GENERATIONS if settings.generations is None else settings.generations
        free_genes = int(self.evolution.mutate.free.sum())
        self.exploring = 0 if mending or relaxed.lacks.any else min(_EXPLORING, free_genes // 2)
        self.patience = min(_PATIENCE, free_genes)
        self.dispatched: dict[bytes, Dispatch] = {}
        self.generation = self.last_gain = 0

    @property
    def best(self) -> Dispatch | None:
        return min(self.dispatched.values(), key=self.finalists.rank, default=None)

    @property
    def served(self) -> Dispatch | None:
        return best if (best := self.best) and not best.lacks.any else None

    def run(self) -> None:
        self._dispatch_members(1)
        for _ in range(_FINAL_TRIES):
            while not self._is_done():
                self._advance()
            self._dispatch_members(T["nv"] + 1)
            self.clock.report("Final dispatch", 0.9, self.finalists.best_cost or (self.served and self.served.cost))
            if self._best_holds():
                return
            self.last_gain = self.generation - self.patience // 2

    def _advance(self) -> None:
        self.generation += 1
        self.evolution.step(_NICHE_RADIUS * max(0, 1 - self.generation / max(self.exploring, 1)))
        if self.mending or (self.generation >= min(T["g0"], self.exploring) and self.generation % T["every"] == 0):
            self._dispatch_members(T["nv"])
        best_cost = self.served.cost if self.served else None
        self.clock.report(STAGE, 0.9 - 0.7 * exp(-self.generation / _EXPLORING), best_cost)

    def _is_done(self) -> bool:
        if self.generation >= self.most_generations:
            return True
        idle = self.generation - self.last_gain
        if served := self.served:
            optimal = served.cost - self.relaxed.cost <= 1e-7 * abs(served.cost)
            settled = self.generation >= self.exploring and idle >= self.patience
            return optimal or settled or self.mending or self.clock.is_up()
        if self.relaxed.lacks.any:
            return idle >= self.patience or self.clock.is_up()
        return idle >= _UNSERVED_PATIENCE * self.patience // _PATIENCE

    def _dispatch_members(self, most: int) -> None:
        """The members that promise to beat the best plan so far, most promising first."""
        population = self.evolution.population
        for _ in range(most):
            best, cost = self.served, population.cost
            mark = self.finalists.rank(best)[1] - _GAIN / 2 * abs(best.cost) if best else np.inf
            hopeful = [member for member in np.argsort(cost, kind="stable") if cost[member] < mark]
            plans = ((member, self.evolution.layout.plan(population.members.genes[member])) for member in hopeful)
            member, plan = next((pair for pair in plans if pair[1].key not in self.dispatched), (0, None))
            if not plan or not (dispatch := self.quick(plan)):
                return
            if T.get("v"):
                print(
                    self.generation,
                    cost[member],
                    dispatch.cost,
                    [k for k, v in vars(dispatch.lacks).items() if v.max(initial=0) > 1e-4],
                )
            population.calibrate(member, dispatch)
            self._take(dispatch)

    def _take(self, dispatch: Dispatch) -> None:
        before = self.best
        self.dispatched[dispatch.plan.key] = dispatch
        if self.using.lessons:
            self.evolution.population.learn(genes_of(dispatch.plan), dispatch, self.finalists.rank(dispatch)[1])
        if self.best is dispatch:
            if before is None or dispatch.cost < before.cost - _GAIN * abs(before.cost):
                self.last_gain = self.generation
            if not dispatch.lacks.any:
                self.clock.record(STAGE, self.generation, dispatch.cost)

    def _best_holds(self) -> bool:
        """Dispatches the best plan on the true curves. If that finds a flaw, the search learns of it."""
        if not (best := self.best):
            return True
        final = self.finalists.finish(best)
        if final is None:
            del self.dispatched[best.plan.key]
            return False
        (lacks, cost), (lacked, promised) = self.finalists.rank(final), self.finalists.rank(best)
        if lacked or (
            not lacks and (self.mending or cost <= promised + 3 * _GAIN * abs(promised) or self.clock.is_up())
        ):
            return True
        self._take(final)
        return False
