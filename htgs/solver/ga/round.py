"""One population's life: it evolves, has its best members dispatched as it goes, and ends when they no longer gain."""

from collections.abc import Callable, Iterator

import numpy as np

from htgs.solver.dispatch.base import Dispatch
from htgs.solver.ga.archive import Archive
from htgs.solver.ga.evolution import Evolution
from htgs.solver.ga.genes import genes_of

_NICHE_RADIUS = 6  # at the start; it shrinks to nothing over the exploring generations
_EXPLORING, _PATIENCE, _OLDEST = 30, 8, 300  # generations: at the least, without a gain, and at the most
_FIRST_DISPATCH, _DISPATCH_EVERY = 6, 2  # generations
_DISPATCHES, _SMALL_DISPATCHES, _SMALL_GENES = 2, 6, 400  # members at a time
_INHERITED_LESSONS = 8


class Round:
    def __init__(self, evolution: Evolution, archive: Archive, *, explore: bool) -> None:
        self.evolution, self.archive, self.first = evolution, archive, archive.generation
        free_genes = int(evolution.mutate.free.sum())
        self.exploring, self.patience = min(_EXPLORING, free_genes // 2) * explore, min(_PATIENCE, free_genes)
        self.dispatches = _SMALL_DISPATCHES if archive.finalists.problem.size <= _SMALL_GENES else _DISPATCHES
        for dispatch in sorted(archive.dispatches.values(), key=archive.finalists.rank)[:_INHERITED_LESSONS]:
            self._learn(dispatch)

    @property
    def age(self) -> int:
        return self.archive.generation - self.first

    def generations(self, is_over: Callable[[], bool]) -> Iterator[None]:
        """Yields after each one. `is_over` says when the whole search must end."""
        archive = self.archive
        self._dispatch_members(1)
        while not (is_over() or self._has_settled()):
            archive.generation += 1
            self.evolution.step(_NICHE_RADIUS * max(0, 1 - self.age / max(self.exploring, 1)))
            too_soon = self.age < min(_FIRST_DISPATCH, self.exploring) and archive.served
            if self.age % _DISPATCH_EVERY == 0 and not too_soon:
                self._dispatch_members(self.dispatches)
            yield
        self._dispatch_members(self.dispatches + 1)

    def _has_settled(self) -> bool:
        idle = self.archive.generation - max(self.archive.last_gain, self.first)
        return (self.age >= self.exploring and idle >= self.patience) or self.age >= _OLDEST

    def _dispatch_members(self, most: int) -> None:
        """The members that promise to beat the best plan so far, most promising first."""
        archive, population = self.archive, self.evolution.population
        for _ in range(most):
            cost = population.cost
            hopeful = (member for member in np.argsort(cost, kind="stable") if cost[member] < archive.mark)
            plans = ((member, self.evolution.layout.plan(population.members.genes[member])) for member in hopeful)
            member, plan = next((pair for pair in plans if pair[1].key not in archive.dispatches), (0, None))
            if not plan or not (dispatch := archive.try_plan(plan)):
                return
            population.calibrate(member, dispatch)
            self._learn(dispatch)

    def _learn(self, dispatch: Dispatch) -> None:
        if self.evolution.using.lessons:
            self.evolution.population.learn(genes_of(dispatch.plan), dispatch, self.archive.finalists.rank(dispatch)[1])
