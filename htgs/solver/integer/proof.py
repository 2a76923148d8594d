"""The second half of `hybrid`: HiGHS improves the GA's schedule and raises the bound, until the margin is proven."""

from collections.abc import Callable
from math import inf

import numpy as np

from htgs.solver.arrays import Bools, Floats
from htgs.solver.integer.program import Outcome
from htgs.solver.integer.prover import STAGE, Prover
from htgs.solver.problem import Commitment
from htgs.solver.programs.highs import Options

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

# Shares of the budget.
_DISPUTED_SHARE, _SMALL_SHARE, _HOURS_SHARE = 0.2, 0.6, 0.03
_WINDOWS = (4, 0.3), (6, 0.5)  # by their width in hours
_LONG_WINDOWS = 4, 0.6  # the only search of a program that is too large: a week's windows are no larger than a day's
_ASKED_WINDOWS = (4, 0.1), (6, 0.2), (8, 0.3), (12, 0.5)

_WINDOWS_PAY = 0.12  # if they close this share of the margin
_COPIES = 4  # of HiGHS's last answer among the GA's members, so that it has the time to be fitted
_FREE_H = 8


class Proof:
    def __init__(self, prover: Prover, evolve: Callable[[list[Commitment]], Commitment | None]) -> None:
        """`evolve` runs the GA afresh, with these among its members, and returns its best."""
        self.prover, self.evolve, self.integer = prover, evolve, prover.integer
        self.incumbents, self.relaxed, self.clock = prover.incumbents, prover.integer.relaxed, prover.clock
        self.problem = self.incumbents.system.problem
        self.found: list[Commitment] = []  # by HiGHS, the last first
        self.draws = [self._best]  # the GA's answers
        self._recorded = self.incumbents.best_cost

    def run(self) -> None:
        prover = self.prover
        self._evolve_again([])
        if not prover.is_worth_starting:
            prover.search_windows(*_LONG_WINDOWS, _BRANCHING_OPTIONS)
            return
        if self.problem.is_small:
            self._improve_small_day()
            to_beat = prover.spent if self.problem.plants.pumps.any() else 0
        else:
            self._recombine()
            to_beat = self._prove_by_windows()
            self._evolve_again([])
            self._recombine()
        # The whole program's search begins again from the relaxation, and needs more work than the best bound took.
        if prover.work_left() > to_beat:
            self._prove(inf if prover.aim.was_asked else 1, _OPTIONS)

    @property
    def _best(self) -> Floats:
        return (self.incumbents.nearest or self.relaxed).commitment.decisions

    def _evolve_again(self, members: list[Commitment]) -> None:
        """On other random numbers. From HiGHS's answers, the GA fits them to the true curves."""
        if self.problem.size and self.incumbents.best and self.prover.goes_on():
            if best := self.evolve(members[:1] * _COPIES + members[1:]):
                self.draws.append(best.decisions)
            self._record()

    def _recombine(self) -> None:
        """HiGHS searches wherever the relaxation, or any draw's units, disagree with the best schedule."""
        plants, units = self.problem.plants, self.problem.units.count
        # On curved turbines the hull's answers are seldom better than the GA's, which are fitted to the true curves.
        if not (plants.bends | plants.head_matters).any() or not self.incumbents.best or self.prover.aim.was_asked:
            disputed = np.abs(self.relaxed.decisions - self._best) > 1e-6
            disputed[:units] |= (np.array(self.draws) != self._best).any(axis=0)[:units]
            self._improve(disputed, _DISPUTED_SHARE)

    def _improve_small_day(self) -> None:
        """Its whole program is quick to search, unless whole pumps make it lumpy. Then a few hours at a time are."""
        self._prove(_SMALL_SHARE, _IMPROVING_OPTIONS)
        if self.problem.plants.pumps.any():
            self._evolve_again(self.found)
            hour = np.indices(self._best.shape)[1]
            for first in range(0, self.problem.hours - _FREE_H // 2, _FREE_H // 2):
                self._improve((first <= hour) & (hour < first + _FREE_H), _HOURS_SHARE)
            self._evolve_again(self.found)

    def _improve(self, free: Bools, share: float) -> None:
        """Searches these decisions, with the others as in the best schedule."""
        if outcome := self.prover.search(share, _IMPROVING_OPTIONS, (~free, self._best)):
            self._take(outcome)

    def _prove(self, share: float, options: Options) -> None:
        if outcome := self.prover.search(share, options):
            self._take(outcome)
            self.prover.raise_bound(outcome.bound)

    def _prove_by_windows(self) -> float:
        """Wider ones follow for as long as they pay. Returns the work that they took."""
        prover, spent = self.prover, self.prover.spent
        for width_h, share in _ASKED_WINDOWS if prover.aim.was_asked else _WINDOWS:
            margin = prover.margin()
            prover.search_windows(width_h, share, _BRANCHING_OPTIONS)
            if prover.margin() > (1 - _WINDOWS_PAY) * margin and not prover.aim.was_asked:
                break
        return prover.spent - spent

    def _take(self, outcome: Outcome) -> None:
        self.found[:0] = self.integer.dispatch(outcome)
        self._record()

    def _record(self) -> None:
        if (cost := self.incumbents.best_cost) is not None and cost != self._recorded:
            self._recorded = cost
            self.clock.record(STAGE, self.clock.points[-1].step + 1 if self.clock.points else 0, cost)
            self.prover.publish(self.prover.bound)
