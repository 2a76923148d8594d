"""The second half of `hybrid`: HiGHS improves the GA's schedule and raises the bound, until the margin is proven."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

import numpy as np

from htgs.solver.arrays import Bools, Floats, Ints
from htgs.solver.clock import Clock
from htgs.solver.incumbents import Incumbents
from htgs.solver.integer.budget import Meter, starting_work, usual_work, work_worth_spending
from htgs.solver.integer.program import IntegerProgram, Outcome
from htgs.solver.problem import Commitment
from htgs.solver.programs.highs import Options, Tick
from htgs.solver.programs.relaxation import Relaxed

STAGE = "Proving the margin"
# HiGHS's own heuristics take most of its time and cannot be stopped by a count, and the GA has done their job.
_OPTIONS: Options = {
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")},
    "mip_heuristic_effort": 0.0,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 1,
    "mip_rel_gap": 1e-6,
}
# Once it has fixed a tenth of the decisions, HiGHS stops cutting in order to restart. If it may not, it branches.
_BRANCHING_OPTIONS: Options = _OPTIONS | {"mip_allow_restart": False}
# To find an answer, nodes do more than cuts, and these cut the rounds short.
_IMPROVING_OPTIONS: Options = _BRANCHING_OPTIONS | {"mip_pool_soft_limit": 1, "mip_lp_age_limit": 1}
_SMALL_OPTIONS: Options = _OPTIONS | {"presolve": "off", "mip_pscost_minreliable": 8}  # there, nodes are cheap
_NEARBY_SHARE, _WINDOW_SHARE, _UNITS_SHARE, _SMALL_SHARE = 0.12, 0.03, 0.37, 0.7  # of the budget
_ASKED_EFFORT = 4  # times the usual work, for the steps before the last, where a gap was asked for
_WINDOW_H = 8
_NEWS = 0.1  # a bound that closes this share of the margin is reported at once


@dataclass(frozen=True)
class Aim:
    margin: Callable[[float], float]  # the money to be proven, at a cost
    unlimited: bool  # the user asked for this margin, which lifts the budget


class Proof:
    def __init__(
        self,
        incumbents: Incumbents,
        relaxed: Relaxed,
        clock: Clock,
        aim: Aim,
        publish: Callable[[float], None],
        evolve: Callable[[list[Commitment]], None],
    ) -> None:
        """`publish` hears each bound, and when the cost has fallen. `evolve` runs the GA afresh, with these members."""
        self.incumbents, self.relaxed, self.clock = incumbents, relaxed, clock
        self.aim, self.publish, self.evolve = aim, publish, evolve
        self.problem = incumbents.system.problem
        self.integer = IntegerProgram(incumbents, relaxed, clock, fineness=2)
        self.size = self.integer.program.column_count + self.integer.program.row_count
        self.budget = usual_work(self.size) * (_ASKED_EFFORT if aim.unlimited else 1)
        self.spent, self.bound = 0.0, -inf
        self.found: list[Commitment] = []  # by HiGHS, the last first
        self._recorded = incumbents.best_cost

    def run(self, bound: float) -> None:
        self.bound, problem = bound, self.problem
        if self.incumbents.best and not self.aim.unlimited and 2 * starting_work(self.size) > self.budget:
            self._evolve_again()  # HiGHS would spend the budget on getting started
            return
        self._improve(np.abs(self.relaxed.decisions - self._best) > 1e-6, _NEARBY_SHARE)
        self._evolve_again()
        if problem.units.count and problem.plants.count:
            self._prove_with_units_alone()
        if problem.is_small and problem.plants.pumps.any():
            self._prove(_SMALL_SHARE)
            self._evolve_again()
            self._improve_by_windows()
            self._evolve_again()
        self._prove(inf if self.aim.unlimited else 1)

    @property
    def _best(self) -> Floats:
        return (self.incumbents.nearest or self.relaxed).commitment.decisions

    def _improve(self, free: Bools, share: float) -> None:
        """Searches these decisions, with the others as in the best schedule."""
        if outcome := self._search(share, _IMPROVING_OPTIONS, (~free, self._best)):
            self._take(outcome)

    def _improve_by_windows(self) -> None:
        """Whole pumps make a small day too lumpy for one search, but a few hours at a time are quick."""
        hour = np.indices(self._best.shape)[1]
        for first in range(0, self.problem.hours - _WINDOW_H // 2, _WINDOW_H // 2):
            self._improve((first <= hour) & (hour < first + _WINDOW_H), _WINDOW_SHARE)

    def _evolve_again(self) -> None:
        """The GA fits HiGHS's answers to the true curves. It is also a second draw, should the first have been poor."""
        if self.problem.size and self.incumbents.best and self._goes_on():
            self.evolve(self.found)
            self._record()

    def _prove(self, share: float) -> None:
        if outcome := self._search(share, _SMALL_OPTIONS if self.problem.is_small else _OPTIONS):
            self._take(outcome)
            self._raise_bound(outcome.bound)

    def _prove_with_units_alone(self) -> None:
        """With only the slow units whole the bound still holds, and comes far sooner: they tie the hours together."""
        slow = np.flatnonzero(self.problem.units.min_up_h > 1)
        whole = slow if len(slow) and not self.problem.is_small else self.problem.units.every
        if outcome := self._search(_UNITS_SHARE, _BRANCHING_OPTIONS, whole_units=whole):
            self._raise_bound(outcome.bound)

    def _take(self, outcome: Outcome) -> None:
        self.found[:0] = self.integer.dispatch(outcome)
        self._record()

    def _record(self) -> None:
        if (cost := self.incumbents.best_cost) is not None and cost != self._recorded:
            self._recorded = cost
            self.clock.record(STAGE, self.clock.points[-1].step + 1 if self.clock.points else 0, cost)
            self.publish(self.bound)

    def _raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self.publish(self.bound)

    def _margin(self, bound: float) -> float:
        """As a share of the cost."""
        cost = self.incumbents.best_cost
        return (cost - max(bound, self.bound)) / abs(cost) if cost else inf

    def _is_proven(self, bound: float) -> bool:
        cost = self.incumbents.best_cost
        return bound == inf if cost is None else cost - bound <= self.aim.margin(cost)

    def _goes_on(self) -> bool:
        return not (self._is_proven(self.bound) or self.clock.is_up())

    def _allowance(self, bound: float) -> float:
        return work_worth_spending(self.budget, self._margin(bound))

    def _work_left(self, bound: float) -> float:
        return inf if self.aim.unlimited else self._allowance(bound) - self.spent

    def _search(
        self, share: float, options: Options, fixed: tuple[Bools, Floats] | None = None, whole_units: Ints | None = None
    ) -> Outcome | None:
        """With this share of the budget. None where nothing is left to prove, or the work would not even start it."""
        size = self.size * (1 - 0.8 * fixed[0].mean() if fixed and fixed[0].size else 1)  # as presolve leaves it
        if not self._goes_on() or starting_work(size) > self._work_left(self.bound):
            return None
        clock, meter = self.clock, Meter(size)
        work = max(share * self._allowance(self.bound), 2 * starting_work(size))
        may_stall = work < inf and not self.problem.is_small  # a small day's bound stands still, and then leaps

        def should_stop(tick: Tick) -> bool:
            meter.charge(tick)
            done = clock.seconds_used / clock.seconds if self.aim.unlimited else (self.spent + meter.work) / self.budget
            clock.report(STAGE, done, cost := self.incumbents.best_cost)
            bound = -inf if fixed or cost is None or tick.bound == inf else tick.bound
            if cost is not None and bound - self.bound > _NEWS * (cost - self.bound):
                self._raise_bound(bound)
            out_of_work = meter.work > min(work, self._work_left(bound)) or (may_stall and meter.has_stalled)
            return out_of_work or self._is_proven(bound)

        outcome = self.integer.search(should_stop, options, fixed=fixed, whole_units=whole_units)
        self.spent += meter.work
        if not outcome.finished:
            clock.is_up()  # which marks the schedule as cut short, if it was the time that ran out
        return outcome
