"""The relaxation with its whole numbers, searched whole or in part, and the best answers given their final dispatch."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from htgs.solver.aim import Aim
from htgs.solver.arrays import Bools, Floats, Ints
from htgs.solver.clock import Clock
from htgs.solver.incumbents import Incumbents
from htgs.solver.integer.windows import Windows
from htgs.solver.problem import Commitment
from htgs.solver.programs.highs import IntegerSolver, Options, Status, Tick
from htgs.solver.programs.linear import ABSENT, Solution
from htgs.solver.programs.relaxation import Relaxation, Relaxed

_TIGHT = 0.01  # a wider bound on a fraction would only disturb HiGHS
_DISPATCHED = 3  # the program is a little optimistic, so its last answer is not always the best on the true curves


@dataclass(frozen=True)
class Outcome:
    answers: list[Relaxed]  # each cheaper than the one before
    bound: float  # on what was searched; inf if that holds no answer
    finished: bool


class IntegerProgram:
    def __init__(self, incumbents: Incumbents, relaxed: Relaxed, clock: Clock, fineness: int) -> None:
        self.incumbents, self.relaxed, self.clock = incumbents, relaxed, clock
        self.relaxation = Relaxation(incumbents.system, fineness)
        self.relaxation.add_capacity_rows()
        self.program, self.decisions = self.relaxation.program, self.relaxation.decisions  # (row, hour)
        self.program.bound(self.relaxation.system.slack_columns, 0, 0)

    @classmethod
    def for_proof(cls, incumbents: Incumbents, relaxed: Relaxed, clock: Clock, aim: Aim) -> "IntegerProgram":
        """On fine curves, unless they add little and the work is better spent on a small day's pumps."""
        fine, problem = cls(incumbents, relaxed, clock, fineness=2), incumbents.system.problem
        if problem.is_small and problem.plants.pumps.any() and not aim.was_asked and fine.windows:
            adds = fine.windows.optimum.cost - relaxed.cost
            if adds < aim.margin(relaxed.cost) / 2:
                return cls(incumbents, relaxed, clock, fineness=1)
        return fine

    def search(
        self,
        should_stop: Callable[[Tick], bool],
        options: Options,
        *,
        fixed: tuple[Bools, Floats] | None = None,
        seconds: float = inf,
        on_answer: Callable[[Relaxed], None] | None = None,
    ) -> Outcome:
        """The search starts from the best schedule so far. `fixed` says which decisions are, and at what."""
        whole = np.flatnonzero(self.program.column_table[3])
        solver = IntegerSolver(self.program, whole)
        answers: list[Relaxed] = []
        solver.set(**options)
        if fixed:
            chosen = fixed[0] & (self.decisions != ABSENT)
            solver.set_bounds(self.decisions[chosen], fixed[1][chosen], fixed[1][chosen])
        if (best := self.incumbents.nearest) and not best.lacks:
            values = self.relaxation.whole_numbers(best.commitment, best.solution)[whole]
            if ((solver.lower[whole] <= values) & (values <= solver.upper[whole])).all():
                self._rule_out(solver, best.cost, whole)
                solver.start_from(whole, values)

        def keep(solution: Solution) -> None:
            if not answers or solution.cost < answers[-1].cost - 1e-9 * abs(solution.cost):
                answers.append(self.relaxation.read(solution))
                if on_answer:
                    on_answer(answers[-1])

        solver.solve(keep, should_stop, min(seconds, self.clock.seconds_left))
        return Outcome(answers, solver.bound, solver.status in (Status.kOptimal, Status.kInfeasible))

    @cached_property
    def windows(self) -> Windows | None:
        """None where even fractions cannot serve the day."""
        system = self.relaxation.system
        optimum = self.relaxation.load_near(system.balance.prices(self.relaxed.solution)).solve()
        return Windows(self.program, optimum, system.problem.hours) if optimum else None

    def _rule_out(self, solver: IntegerSolver, cost: float, whole: Ints) -> None:
        """(B2): bounds that every answer at this cost or less keeps. They shrink the search, and a backstop's range."""
        if not self.windows:
            return
        bound, reduced = self.windows.optimum.cost, self.windows.reduced_costs
        with np.errstate(divide="ignore"):
            reach = (max(cost - bound, 0) + 1e-6 * abs(cost) + 1e-9) / np.abs(reduced)
        reach[whole] = np.floor(reach[whole])
        lower, upper = self.program.column_table[:2]
        down, up = np.flatnonzero((reach < _TIGHT) & (reduced > 0)), np.flatnonzero((reach < _TIGHT) & (reduced < 0))
        solver.set_bounds(
            down, solver.lower[down], (lower[down] + reach[down]).clip(solver.lower[down], solver.upper[down])
        )
        solver.set_bounds(up, (upper[up] - reach[up]).clip(solver.lower[up], solver.upper[up]), solver.upper[up])

    def dispatch(self, outcome: Outcome) -> list[Commitment]:
        """Returns those that promised to beat the best schedule, the most promising first."""
        tried = []
        for found in outcome.answers[::-1][:_DISPATCHED]:
            best = self.incumbents.nearest
            if not best or best.lacks or (found.cost < best.cost - 1e-6 * abs(best.cost) and self._is_new(found)):
                self.incumbents.dispatch(found.commitment, found.outputs)
                tried.append(found.commitment)
        return tried

    def _is_new(self, found: Relaxed) -> bool:
        best = self.incumbents.nearest
        return not best or bool(len(found.closed)) or not np.array_equal(found.commitment.genes, best.commitment.genes)
