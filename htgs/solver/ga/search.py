"""Runs one round of evolution after another, and decides when to stop."""

from math import exp

import numpy as np

from htgs.solver.clock import Clock
from htgs.solver.finalists import Finalists
from htgs.solver.ga.archive import STAGE, Archive
from htgs.solver.ga.evolution import Evolution, Outlook
from htgs.solver.ga.ingredients import Ingredients
from htgs.solver.ga.round import Round
from htgs.solver.ga.seeds import first_members
from htgs.solver.problem import Plan
from htgs.solver.programs.relaxation import Relaxed
from htgs.solver.settings import Settings

POPULATION = 12
_MOST_ROUNDS, _MOST_LARGE_ROUNDS, _LARGE_GENES = 8, 2, 5000
_ROUND_GAIN = 1e-4  # of the cost: a round that gains less was idle
_GAPS = 1e-3, 5e-3, 1.2e-2  # to the bound: each one that is exceeded is worth one idle round
_MOST_CORRECTIONS, _LATE_CORRECTIONS = 6, 2  # the latter once time is up, with no schedule yet


class Search:
    def __init__(
        self, finalists: Finalists, relaxed: Relaxed, settings: Settings, clock: Clock, using: Ingredients
    ) -> None:
        self.finalists, self.relaxed, self.settings, self.clock, self.using = finalists, relaxed, settings, clock, using
        self.rng = np.random.default_rng(settings.seed)
        self.archive = Archive(finalists, relaxed.outputs, clock)
        self.size = settings.population or POPULATION
        self.any_will_do = False

    def run(self, starts: list[Plan]) -> None:
        self._round(starts, Outlook(self.relaxed, hopeful=False), explore=not self.relaxed.lacks.any)
        if not self.relaxed.lacks.any:
            self._further_rounds()
        self._finish()

    def mend(self, plans: list[Plan]) -> None:
        """Keeps close to these plans while that is of any use, and stops at the first that serves the day."""
        self.any_will_do = True
        self._round(plans * self.size, Outlook(self.relaxed, hopeful=False), explore=False)
        self._further_rounds()
        self._finish()

    def _further_rounds(self) -> None:
        """Each begins with fresh members and the best plan so far, and every other one with that plan's prices."""
        archive, idle_rounds = self.archive, 0
        most = _MOST_LARGE_ROUNDS if self.finalists.problem.size > _LARGE_GENES else _MOST_ROUNDS
        for number in range(1, _MOST_ROUNDS):
            cost = archive.best_cost
            settled = cost is not None and (number >= most or idle_rounds >= self._idle_rounds(cost))
            if settled or self._is_over() or self.clock.is_up():
                return
            outlook = Outlook(archive.served if archive.served and number % 2 else self.relaxed, hopeful=True)
            self._round([archive.best.plan] if archive.best else [], outlook, explore=True)
            gained = cost is None or cost - (archive.best_cost or 0) > _ROUND_GAIN * abs(cost)
            idle_rounds = 0 if gained else idle_rounds + 1

    def _idle_rounds(self, cost: float) -> int:
        return sum(cost - self.relaxed.cost > gap * abs(cost) for gap in _GAPS) * self.using.rounds

    def _finish(self) -> None:
        """While the true curves show a flaw in the best plan, a short round learns of it and looks close by."""
        archive, finalists = self.archive, self.finalists
        for corrections in range(_MOST_CORRECTIONS):
            self.clock.report("Final dispatch", 0.9, finalists.best_cost or archive.best_cost)
            flawed = archive.check_best()
            if not flawed or (finalists.best and self.any_will_do):
                return
            if (finalists.best or corrections >= _LATE_CORRECTIONS) and self.clock.is_up():
                return
            self._round([flawed.plan] * self.size, Outlook(self.relaxed, hopeful=True), explore=False)
        archive.check_best()

    def _round(self, starts: list[Plan], outlook: Outlook, *, explore: bool) -> None:
        seeds = first_members(self.rng, self.relaxed, starts, self.size, from_prices=self.using.seeds)
        evolution = Evolution(self.rng, self.archive.quick, self.relaxed, outlook, seeds, self.settings, self.using)
        for _ in Round(evolution, self.archive, explore=explore).generations(self._is_over):
            self.clock.report(STAGE, 0.9 - 0.75 * exp(-self.archive.generation / 60), self.archive.best_cost)

    def _is_over(self) -> bool:
        """A cap on the time or the generations lets a round go on until a plan serves the day, if one may."""
        generation, cost = self.archive.generation, self.archive.best_cost
        if cost is None and not self.relaxed.lacks.any:
            return False
        if cost is not None and (self.any_will_do or cost - self.relaxed.cost <= 1e-7 * abs(cost)):
            return True
        cap = self.settings.generations
        return (cap is not None and generation >= cap) or self.clock.is_up()
