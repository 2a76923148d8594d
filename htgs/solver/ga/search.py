"""Restarts the genetic algorithm with fresh members while that gains, and decides when to stop."""

from math import exp

import numpy as np

from htgs.solver.clock import Clock
from htgs.solver.ga.archive import STAGE, Archive
from htgs.solver.ga.evolution import Evolution, Outlook
from htgs.solver.ga.parameters import Parameters
from htgs.solver.ga.polish import polish
from htgs.solver.ga.seeds import first_members
from htgs.solver.incumbents import Incumbents
from htgs.solver.problem import Commitment
from htgs.solver.programs.relaxation import Relaxed
from htgs.solver.settings import Settings


class Search:
    def __init__(
        self, incumbents: Incumbents, relaxed: Relaxed, settings: Settings, clock: Clock, parameters: Parameters
    ) -> None:
        self.incumbents, self.relaxed, self.settings, self.clock = incumbents, relaxed, settings, clock
        self.rng, self.parameters = np.random.default_rng(settings.seed), parameters.under(settings)
        self.archive = Archive(incumbents, relaxed.outputs, clock, self.parameters)
        self.any_will_do = False

    def run(self, starts: list[Commitment]) -> None:
        outlook = Outlook(self.relaxed, optimistic=False, explores=not self.relaxed.lacks)
        mutate = self._evolve(starts, outlook).mutate
        if not self.relaxed.lacks:
            self._restart()
            if self.incumbents.system.problem.is_small and self.parameters.cuts:
                polish(self.rng, self.archive, mutate, self._is_over)
        self._finish()

    def mend(self, near: list[Commitment]) -> None:
        """Keeps close to these while that is of any use, and stops at the first commitment that serves the day."""
        self.any_will_do = True
        self._evolve(near * self.parameters.population, Outlook(self.relaxed, optimistic=False, explores=False))
        self._restart()
        self._finish()

    def _restart(self) -> None:
        """Each time with fresh members and the best commitment so far, and every other time with its prices."""
        archive, parameters, problem, idle = self.archive, self.parameters, self.incumbents.system.problem, 0
        large = problem.size > parameters.large_genes
        for done in range(parameters.restarts):
            if (cost := archive.best_cost) is not None:
                worthwhile = sum(cost - self.relaxed.cost > gap * abs(cost) for gap in parameters.gaps)
                if idle >= worthwhile or (large and done >= parameters.large_restarts):
                    return
            if self._is_over() or self.clock.is_up():
                return
            centre = archive.served if archive.served and done % 2 == 0 else self.relaxed
            # On a larger day an optimistic fitness promises too much, and its few dispatches cannot correct it.
            outlook = Outlook(centre, optimistic=problem.is_small or not archive.served)
            self._evolve([archive.best.commitment] if archive.best else [], outlook)
            gained = cost is None or cost - (archive.best_cost or 0) > parameters.restart_gain * abs(cost)
            idle = 0 if gained else idle + 1

    def _finish(self) -> None:
        """While the true curves show a flaw in the best commitment, a short life learns of it and looks close by."""
        archive, incumbents, parameters = self.archive, self.incumbents, self.parameters
        for done in range(parameters.corrections):
            self.clock.report("Final dispatch", 0.9, incumbents.best_cost or archive.best_cost)
            flawed = archive.check_best()
            if not flawed or (incumbents.best and self.any_will_do):
                return
            if (incumbents.best or done >= parameters.late_corrections) and self.clock.is_up():
                return
            self._evolve([flawed.commitment] * parameters.population, Outlook(self.relaxed, True, explores=False))
        archive.check_best()

    def _evolve(self, starts: list[Commitment], outlook: Outlook) -> Evolution:
        def is_over() -> bool:
            self.clock.report(STAGE, 0.9 - 0.75 * exp(-self.archive.generation / 60), self.archive.best_cost)
            return self._is_over()

        seeds = first_members(self.rng, self.relaxed, starts, self.parameters)
        evolution = Evolution(self.rng, self.archive, self.relaxed, outlook)
        evolution.live(seeds, len(starts), is_over, self._is_capped)
        return evolution

    def _is_over(self) -> bool:
        """A cap on the time or the generations lets a population live until it serves the day, if it may."""
        cost = self.archive.best_cost
        if cost is None and not self.relaxed.lacks:
            return False
        if cost is not None and (self.any_will_do or cost - self.relaxed.cost <= 1e-7 * abs(cost)):
            return True
        return self._is_capped()

    def _is_capped(self) -> bool:
        cap = self.settings.generations
        return (cap is not None and self.archive.generation >= cap) or self.clock.is_up()
