"""The second half of `hybrid`: HiGHS improves the GA's schedule and raises the bound, until the margin is proven."""

from collections.abc import Callable
from math import inf

import numpy as np

from htgs.solver.arrays import Bools, Floats, Ints
from htgs.solver.clock import Clock
from htgs.solver.incumbents import Incumbents
from htgs.solver.integer.budget import Meter, starting_work, usual_work
from htgs.solver.integer.program import IntegerProgram, Outcome
from htgs.solver.programs.highs import Tick
from htgs.solver.programs.relaxation import Relaxed

STAGE = "Proving the margin"
# HiGHS's own heuristics take most of its time and cannot be stopped by a count, and the GA has done their job.
_OPTIONS: dict[str, float] = {
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")},
    "mip_heuristic_effort": 0.0,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 1,
    "mip_rel_gap": 1e-6,
}
_NEARBY_OPTIONS = _OPTIONS | {"mip_heuristic_run_rins": True}  # which is quick where most decisions are fixed
_LONG_OPTIONS = {"mip_rel_gap": 1e-6}  # given the time, HiGHS does best in its own way
_NEARBY_SHARE, _WINDOW_SHARE, _UNITS_SHARE = 0.1, 0.06, 0.85  # of the usual work
_WINDOW_H = 8
_SMALL_GENES = 400  # such a day's curves are followed more closely, as are any day's for a gap that was asked for
_NEWS = 0.1  # a bound that closes this share of the margin is reported at once


class Proof:
    def __init__(
        self,
        incumbents: Incumbents,
        relaxed: Relaxed,
        clock: Clock,
        margin: Callable[[float], float],
        publish: Callable[[float], None],
        *,
        unlimited: bool,
    ) -> None:
        """`margin` gives the money to be proven at a cost. `publish` hears each bound, and when the cost has fallen."""
        self.incumbents, self.relaxed, self.clock = incumbents, relaxed, clock
        self.margin, self.publish, self.unlimited = margin, publish, unlimited
        self.problem = incumbents.system.problem
        self.small = self.problem.size <= _SMALL_GENES
        self.integer = IntegerProgram(incumbents, relaxed, clock, fineness=2 if unlimited or self.small else 1)
        self.size = self.integer.program.column_count + self.integer.program.row_count
        self.budget, self.spent, self.bound = usual_work(self.size), 0.0, -inf
        places: Ints = np.indices(self.integer.decisions.shape)
        self.row, self.hour = places

    def run(self, bound: float) -> None:
        self.bound = bound
        self._improve(np.abs(self.relaxed.decisions - self._best) > 1e-6)
        if self.problem.units.count and self.problem.plants.count:
            self._prove_with_units_alone()
        if self.small and self.problem.plants.pumps.any():
            self._improve_by_windows()
        if outcome := self._search(inf if self.unlimited else self.budget - self.spent):
            self.integer.dispatch(outcome)
            self._raise_bound(outcome.bound)

    @property
    def _best(self) -> Floats:
        return (self.incumbents.nearest or self.relaxed).commitment.decisions

    def _improve(self, free: Bools, rest: Floats | None = None, share: float = _NEARBY_SHARE) -> None:
        """Searches these decisions, with the others as in `rest` or the best schedule."""
        before = self.incumbents.best_cost
        if outcome := self._search(share * self.budget, fixed=(~free, self._best if rest is None else rest)):
            self.integer.dispatch(outcome)
        if (cost := self.incumbents.best_cost) is not None and cost != before:
            self.clock.record(STAGE, self.clock.points[-1].step + 1 if self.clock.points else 0, cost)
            self.publish(self.bound)

    def _improve_by_windows(self) -> None:
        """Whole pumps make a small day too lumpy for one search, but a few hours at a time are quick."""
        for first in range(0, self.problem.hours - _WINDOW_H // 2, _WINDOW_H // 2):
            self._improve((first <= self.hour) & (self.hour < first + _WINDOW_H), share=_WINDOW_SHARE)

    def _prove_with_units_alone(self) -> None:
        """With the plants' decisions left as fractions the bound still holds, and comes far sooner."""
        if outcome := self._search(_UNITS_SHARE * self.budget, only_units_whole=True):
            self._raise_bound(outcome.bound)
            for answer in outcome.answers[-1:]:
                self._improve(self.row >= self.problem.units.count, answer.commitment.decisions)

    def _raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self.publish(self.bound)

    def _is_proven(self, bound: float) -> bool:
        cost = self.incumbents.best_cost
        return bound == inf if cost is None else cost - bound <= self.margin(cost)

    def _search(
        self, work: float, fixed: tuple[Bools, Floats] | None = None, *, only_units_whole: bool = False
    ) -> Outcome | None:
        """None where nothing is left to prove, or the work would not even start the search."""
        size = self.size * (1 - 0.8 * fixed[0].mean() if fixed and fixed[0].size else 1)  # as presolve leaves it
        clock, left = self.clock, inf if self.unlimited else self.budget - self.spent
        if self._is_proven(self.bound) or starting_work(size) > left or clock.is_up():
            return None
        meter, work = Meter(size), min(max(work, 2 * starting_work(size)), left)

        def should_stop(tick: Tick) -> bool:
            meter.charge(tick)
            done = clock.seconds_used / clock.seconds if self.unlimited else (self.spent + meter.work) / self.budget
            clock.report(STAGE, done, cost := self.incumbents.best_cost)
            if not fixed and cost is not None and tick.bound < inf:
                if tick.bound - self.bound > _NEWS * (cost - self.bound):
                    self._raise_bound(tick.bound)
                if self._is_proven(tick.bound):
                    return True
            return meter.work > work or (meter.has_stalled and work < inf)

        options = _NEARBY_OPTIONS if fixed else _LONG_OPTIONS if work == inf else _OPTIONS
        outcome = self.integer.search(should_stop, options, fixed=fixed, only_units_whole=only_units_whole)
        self.spent += meter.work
        if not outcome.finished:
            clock.is_up()  # which marks the schedule as cut short, if it was the time that ran out
        return outcome
