"""`exact`: the whole model on HiGHS, with all of its own heuristics, for a given time."""

import numpy as np

from htgs.solver.clock import Clock
from htgs.solver.incumbents import Incumbents
from htgs.solver.integer.program import IntegerProgram
from htgs.solver.programs.highs import Options, Tick
from htgs.solver.programs.relaxation import Relaxed

STAGE = "Exact solver"
_GAP, _NEARBY_GAP = 1e-5, 3e-4
_NEARBY_SHARE = 0.6  # of the time


class Exact:
    def __init__(self, incumbents: Incumbents, relaxed: Relaxed, clock: Clock, gap: float | None) -> None:
        self.incumbents, self.clock, self.gap = incumbents, clock, _GAP if gap is None else gap
        self.program = IntegerProgram(incumbents, relaxed, clock, fineness=1)
        self.answers: list[Relaxed] = []

    def search(self) -> float:
        """Returns the bound, which is inf where no schedule exists.

        It first fixes every decision that the relaxation and any start agree on. HiGHS would take long to try that.
        """
        start, relaxed = self.incumbents.nearest, self.program.relaxed
        whole = (start or relaxed).commitment.decisions
        fixed, seconds = (np.abs(relaxed.decisions - whole) < 1e-6, whole), _NEARBY_SHARE * self.clock.seconds_left
        nearby_gap: Options = {"mip_rel_gap": max(_NEARBY_GAP, self.gap / 2)}
        nearby = self.program.search(self._report, nearby_gap, fixed=fixed, seconds=seconds, on_answer=self._keep)
        self.program.dispatch(nearby)
        everywhere = self.program.search(self._report, {"mip_rel_gap": self.gap}, on_answer=self._keep)
        self.program.dispatch(everywhere)
        self.clock.ran_out = not everywhere.finished
        return everywhere.bound

    def _keep(self, answer: Relaxed) -> None:
        if not self.answers or answer.cost < self.answers[-1].cost:
            self.answers.append(answer)
            self.clock.record(STAGE, len(self.answers), answer.cost)
            self._report()

    def _report(self, _: Tick | None = None) -> bool:
        """The cost is the program's own, which is a little optimistic."""
        cost = self.answers[-1].cost if self.answers else self.incumbents.best_cost
        self.clock.report(STAGE, 0.95 * self.clock.seconds_used / self.clock.seconds, cost)
        return False
