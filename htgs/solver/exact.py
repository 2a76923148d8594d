"""The whole model as a time-limited mixed-integer program on HiGHS."""

from dataclasses import dataclass
from math import inf, isfinite

import highspy
import numpy as np

from htgs.solver.arrays import Floats
from htgs.solver.clock import Clock
from htgs.solver.finalists import Finalists
from htgs.solver.problem import Plan
from htgs.solver.programs.linear import ABSENT, Solution, Solver, Status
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
    def __init__(self, finalists: Finalists, clock: Clock) -> None:
        self.finalists, self.clock = finalists, clock
        self.bound = -inf  # inf where no schedule exists
        self.answers: list[Answer] = []  # each cheaper than the one before
        self._cheapest: Floats | None = None

    def search(self, relaxed: Relaxed, start: Plan | None) -> list[Plan]:
        """The best few plans, best first. They have been offered to the finalists."""
        self.relaxation = Relaxation(self.finalists.problem)
        self.relaxation.add_capacity_rows()
        self._search_nearby(relaxed, start)
        self._search_everywhere(start)
        self.clock.report("Final dispatch", 0.95, self.finalists.best_cost)
        best = [answer.found for answer in self.answers[::-1][:_FINALISTS]]
        for found in best:
            self.finalists.finish_plan(found.plan, found.outputs)
        return [found.plan for found in best]

    def _search_nearby(self, relaxed: Relaxed, start: Plan | None) -> None:
        """With every decision fixed that the relaxation and the start agree on. HiGHS would take long to try this."""
        solver, columns = self._load(start), self.relaxation.decisions
        fractions, whole = _decisions(relaxed), _decisions(start or relaxed.plan)
        settled = (columns != ABSENT) & (np.abs(fractions - whole) < 1e-6)
        solver.set_bounds(columns[settled], whole[settled], whole[settled])
        self._run(solver, _NEARBY_GAP, _NEARBY_SHARE * self.clock.seconds_left)

    def _search_everywhere(self, start: Plan | None) -> None:
        solver = self._load(start)
        self._run(solver, _GAP, self.clock.seconds_left)
        self.clock.ran_out = solver.status == Status.kTimeLimit
        bound = solver.highs.getInfo().mip_dual_bound * solver.money_unit
        if solver.status == Status.kInfeasible:
            self.bound = inf
        elif isfinite(bound):
            self.bound = bound

    def _load(self, start: Plan | None) -> Solver:
        solver, columns = self.relaxation.load_whole(), self.relaxation.decisions
        if self._cheapest is not None:
            solver.highs.setSolution(len(self._cheapest), np.arange(len(self._cheapest)), self._cheapest)
        elif start:
            given = columns != ABSENT
            solver.highs.setSolution(int(given.sum()), columns[given], _decisions(start)[given])
        return solver

    def _run(self, solver: Solver, gap: float, seconds: float) -> None:
        def improved(event: highspy.HighsCallbackEvent) -> None:
            self._keep(event.data_out.objective_function_value * solver.money_unit, event.data_out.mip_solution)

        highs = solver.highs
        highs.cbMipImprovingSolution.subscribe(improved)
        highs.cbMipInterrupt.subscribe(lambda _: self._report())
        solver.set(mip_rel_gap=gap, time_limit=max(seconds, 0))
        highs.run()
        if solver.status == Status.kOptimal:  # presolve alone may have found it, with no word of it
            self._keep(highs.getObjectiveValue() * solver.money_unit, np.array(highs.getSolution().col_value))

    def _keep(self, cost: float, values: Floats) -> None:
        if self.answers and cost >= self.answers[-1].found.cost - 1e-9 * abs(cost):
            return
        self._cheapest = np.array(values)
        solution = Solution(cost, np.append(values, 0), np.zeros(self.relaxation.program.row_count + 1))
        self.answers.append(Answer(self.relaxation.read(solution), self.clock.seconds_used))
        self.clock.record(STAGE, len(self.answers), cost)

    def _report(self) -> None:
        estimate = self.answers[-1].found.cost if self.answers else None
        self.clock.report(
            STAGE, 0.95 * self.clock.seconds_used / self.clock.seconds, self.finalists.best_cost or estimate
        )


def _decisions(source: Plan | Relaxed) -> Floats:
    return np.concatenate([source.on, source.generating, source.pumps]).astype(float)
