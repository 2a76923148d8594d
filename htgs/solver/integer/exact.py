"""`exact`: the whole model on HiGHS, with all of its own heuristics, for a given time."""

import numpy as np

from htgs.solver.clock import Clock
from htgs.solver.incumbents import Incumbents
from htgs.solver.integer.program import Answer, IntegerProgram, Outcome
from htgs.solver.programs.highs import Tick
from htgs.solver.programs.relaxation import Relaxed

STAGE = "Exact solver"
_GAP, _NEARBY_GAP = 1e-5, 3e-4
_NEARBY_SHARE = 0.6  # of the time


class Exact:
    def __init__(self, incumbents: Incumbents, relaxed: Relaxed, clock: Clock, gap: float | None) -> None:
        self.incumbents, self.clock, self.gap = incumbents, clock, _GAP if gap is None else gap
        self.program = IntegerProgram(incumbents, relaxed, clock, fineness=1)
        self.answers: list[Answer] = []

    def search(self) -> float:
        """Returns the bound, which is inf where no schedule exists.

        It first fixes every decision that the relaxation and any start agree on. HiGHS would take long to try that.
        """
        start, relaxed = self.incumbents.nearest, self.program.relaxed
        whole = (start or relaxed).commitment.decisions
        fixed, seconds = (np.abs(relaxed.decisions - whole) < 1e-6, whole), _NEARBY_SHARE * self.clock.seconds_left
        nearby_gap = {"mip_rel_gap": max(_NEARBY_GAP, self.gap / 2)}
        self._keep(self.program.search(self._report, nearby_gap, fixed=fixed, seconds=seconds))
        self._keep(everywhere := self.program.search(self._report, {"mip_rel_gap": self.gap}))
        self.clock.ran_out = not everywhere.finished
        return everywhere.bound

    def _keep(self, outcome: Outcome) -> None:
        for answer in outcome.answers:
            if not self.answers or answer.found.cost < self.answers[-1].found.cost:
                self.answers.append(answer)
                self.clock.record(STAGE, len(self.answers), answer.found.cost)
        self.program.dispatch(outcome)

    def _report(self, tick: Tick) -> bool:
        estimate = tick.cost if np.isfinite(tick.cost) else None
        self.clock.report(
            STAGE, 0.95 * self.clock.seconds_used / self.clock.seconds, self.incumbents.best_cost or estimate
        )
        return False
