"""Runs HiGHS's searches within the budget, and keeps the best bound that they have proven."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from htgs.solver.arrays import Bools, Floats, Ints
from htgs.solver.integer.budget import Meter, starting_work, usual_work, work_worth_spending
from htgs.solver.integer.program import IntegerProgram, Outcome
from htgs.solver.programs.highs import Options, Tick

STAGE = "Proving the margin"
_ASKED_EFFORT = 4  # times the usual work, for the steps before the last, where a gap was asked for
_NEWS = 0.1  # a bound that closes this share of the margin is reported at once


@dataclass(frozen=True)
class Aim:
    margin: Callable[[float], float]  # the money to be proven, at a cost
    unlimited: bool  # the user asked for this margin, which lifts the budget


class Prover:
    def __init__(self, integer: IntegerProgram, aim: Aim, bound: float, publish: Callable[[float], None]) -> None:
        """`publish` hears each bound."""
        self.integer, self.incumbents, self.clock = integer, integer.incumbents, integer.clock
        self.aim, self.bound, self.publish = aim, bound, publish
        self.size = integer.program.column_count + integer.program.row_count
        self.budget, self.spent = usual_work(self.size) * (_ASKED_EFFORT if aim.unlimited else 1), 0.0

    @property
    def is_worth_starting(self) -> bool:
        """On a large day HiGHS would spend the budget on getting started."""
        return not self.incumbents.best or self.aim.unlimited or 2 * starting_work(self.size) <= self.budget

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self.publish(self.bound)

    def margin(self, bound: float = -inf) -> float:
        """As a share of the cost."""
        cost = self.incumbents.best_cost
        return (cost - max(bound, self.bound)) / abs(cost) if cost else inf

    def _is_proven(self, bound: float) -> bool:
        cost = self.incumbents.best_cost
        return bound == inf if cost is None else cost - bound <= self.aim.margin(cost)

    def goes_on(self) -> bool:
        return not (self._is_proven(self.bound) or self.clock.is_up())

    def _allowance(self, bound: float) -> float:
        return work_worth_spending(self.budget, self.margin(bound))

    def _work_left(self, bound: float) -> float:
        return inf if self.aim.unlimited else self._allowance(bound) - self.spent

    def search(
        self, share: float, options: Options, fixed: tuple[Bools, Floats] | None = None, whole_units: Ints | None = None
    ) -> Outcome | None:
        """With this share of the budget. None where nothing is left to prove, or the work would not even start it."""
        size = self.size * (1 - 0.8 * fixed[0].mean() if fixed and fixed[0].size else 1)  # as presolve leaves it
        if not self.goes_on() or starting_work(size) > self._work_left(self.bound):
            return None
        clock, meter = self.clock, Meter(size)
        work = max(share * self._allowance(self.bound), 2 * starting_work(size))
        # A small day's bound stands still, and then leaps.
        may_stall = work < inf and not self.incumbents.system.problem.is_small

        def should_stop(tick: Tick) -> bool:
            meter.charge(tick)
            done = clock.seconds_used / clock.seconds if self.aim.unlimited else (self.spent + meter.work) / self.budget
            clock.report(STAGE, done, cost := self.incumbents.best_cost)
            bound = -inf if fixed or cost is None or tick.bound == inf else tick.bound
            if cost is not None and bound - self.bound > _NEWS * (cost - self.bound):
                self.raise_bound(bound)
            out_of_work = meter.work > min(work, self._work_left(bound)) or (may_stall and meter.has_stalled)
            return out_of_work or self._is_proven(bound)

        outcome = self.integer.search(should_stop, options, fixed=fixed, whole_units=whole_units)
        self.spent += meter.work
        if not outcome.finished:
            clock.is_up()  # which marks the schedule as cut short, if it was the time that ran out
        return outcome
