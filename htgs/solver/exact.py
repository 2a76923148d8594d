"""The whole model as a mixed-integer program on HiGHS."""

from dataclasses import dataclass
from math import inf

import numpy as np

from htgs.solver.arrays import Floats
from htgs.solver.clock import Clock
from htgs.solver.incumbents import Incumbents
from htgs.solver.problem import Commitment
from htgs.solver.programs.highs import IntegerSolver, Status, Tick
from htgs.solver.programs.linear import ABSENT, Solution
from htgs.solver.programs.relaxation import Relaxation, Relaxed

DEFAULT_SECONDS = 60.0
STAGE = "Exact solver"
_GAP, _NEARBY_GAP = 1e-5, 3e-4
_NEARBY_SHARE = 0.6  # of the time
_FINALISTS = 3  # the program is a little optimistic, so its last answer is not always the best on the true curves


@dataclass(frozen=True)
class Answer:
    found: Relaxed  # in whole numbers
    seconds: float  # since the solve began


class Exact:
    def __init__(self, incumbents: Incumbents, clock: Clock) -> None:
        self.incumbents, self.clock = incumbents, clock
        self.bound = -inf  # inf where no schedule exists
        self.answers: list[Answer] = []  # each cheaper than the one before
        self._cheapest: Floats | None = None

    def search(self, relaxed: Relaxed, start: Commitment | None) -> list[Commitment]:
        self.relaxation = Relaxation(self.incumbents.system)
        solver, columns = self._load(start), self.relaxation.decisions
        fractions, whole = _decisions(relaxed), _decisions(start or relaxed.commitment)
        settled = (columns != ABSENT) & (np.abs(fractions - whole) < 1e-6)
        solver.set_bounds(columns[settled], whole[settled], whole[settled])
        self._run(solver, _NEARBY_GAP, _NEARBY_SHARE * self.clock.seconds_left)
        solver = self._load(start)
        self._run(solver, _GAP, self.clock.seconds_left)
        self.clock.ran_out, self.bound = solver.status == Status.kTimeLimit, solver.bound
        best = [answer.found for answer in self.answers[::-1][:_FINALISTS]]
        for found in best:
            self.incumbents.dispatch(found.commitment, found.outputs)
        return [found.commitment for found in best]

    def _load(self, start: Commitment | None) -> IntegerSolver:
        solver, columns = IntegerSolver(self.relaxation.program), self.relaxation.decisions
        solver.forbid(self.relaxation.system.slack_columns)
        if self._cheapest is not None:
            solver.start_from(np.arange(len(self._cheapest)), self._cheapest)
        elif start:
            solver.start_from(columns[columns != ABSENT], _decisions(start)[columns != ABSENT])
        return solver

    def _run(self, solver: IntegerSolver, gap: float, seconds: float) -> None:
        solver.set(mip_rel_gap=gap)
        solver.solve(self._keep, self._report, seconds)

    def _keep(self, solution: Solution) -> None:
        if self.answers and solution.cost >= self.answers[-1].found.cost - 1e-9 * abs(solution.cost):
            return
        self._cheapest = solution.values[:-1]
        self.answers.append(Answer(self.relaxation.read(solution), self.clock.seconds_used))
        self.clock.record(STAGE, len(self.answers), solution.cost)

    def _report(self, tick: Tick) -> bool:
        estimate = self.answers[-1].found.cost if self.answers else None
        fraction = 0.95 * self.clock.seconds_used / self.clock.seconds
        self.clock.report(STAGE, fraction, self.incumbents.best_cost or estimate)
        return False


def _decisions(source: Commitment | Relaxed) -> Floats:
    return np.concatenate([source.on, source.generating, source.pumps]).astype(float)
