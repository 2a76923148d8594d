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
_SMALL_OPTIONS: Options = _OPTIONS | {"presolve": "off", "mip_pscost_minreliable": 8}  # there, nodes are cheap
_NEARBY_SHARE, _WINDOW_SHARE, _UNITS_SHARE, _SMALL_SHARE = 0.18, 0.03, 0.37, 0.7  # of the budget
_CURVED_SHARE = 0.06  # in place of the first, where the hull's answers are seldom better on the true curves
_WIDE = 3e-3  # of the cost: such a margin is worth a third draw of the GA
_COPIES = 4  # of HiGHS's last answer among the GA's members, so that it has the time to be fitted
_WINDOW_H = 8


class Proof:
    def __init__(self, prover: Prover, evolve: Callable[[list[Commitment]], Commitment | None]) -> None:
        """`evolve` runs the GA afresh, with these among its members, and returns its best."""
        self.prover, self.evolve, self.integer = prover, evolve, prover.integer
        self.incumbents, self.relaxed, self.clock = prover.incumbents, prover.integer.relaxed, prover.clock
        self.problem = self.incumbents.system.problem
        self.found: list[Commitment] = []  # by HiGHS, the last first
        self._recorded = self.incumbents.best_cost

    def run(self) -> None:
        problem = self.problem
        if not self.prover.is_worth_starting:
            self._evolve_again([])
            return
        self._recombine()
        if problem.units.count and problem.plants.count:
            self._prove_with_units_alone()
        if problem.is_small and problem.plants.pumps.any():
            self._prove(_SMALL_SHARE)
            self._evolve_again(self.found)
            self._improve_by_windows()
            self._evolve_again(self.found)
        elif self.prover.margin() > _WIDE and not problem.plants.count:  # where the search is quick
            self._recombine()
        self._prove(inf if self.prover.aim.unlimited else 1)

    def _recombine(self) -> None:
        """The GA draws again. HiGHS then searches wherever the two draws' units, or the relaxation, disagree."""
        first, units, plants = self._best, self.problem.units.count, self.problem.plants
        second = self._evolve_again([])
        disputed = np.abs(self.relaxed.decisions - self._best) > 1e-6
        if second:
            disputed[:units] |= first[:units] != second.on
        misjudges = not self.problem.is_small and (plants.bends | plants.head_matters).any()
        self._improve(disputed, _CURVED_SHARE if misjudges else _NEARBY_SHARE)

    @property
    def _best(self) -> Floats:
        return (self.incumbents.nearest or self.relaxed).commitment.decisions

    def _improve(self, free: Bools, share: float) -> None:
        """Searches these decisions, with the others as in the best schedule."""
        if outcome := self.prover.search(share, _IMPROVING_OPTIONS, (~free, self._best)):
            self._take(outcome)

    def _improve_by_windows(self) -> None:
        """Whole pumps make a small day too lumpy for one search, but a few hours at a time are quick."""
        hour = np.indices(self._best.shape)[1]
        for first in range(0, self.problem.hours - _WINDOW_H // 2, _WINDOW_H // 2):
            self._improve((first <= hour) & (hour < first + _WINDOW_H), _WINDOW_SHARE)

    def _evolve_again(self, members: list[Commitment]) -> Commitment | None:
        """From HiGHS's answers, the GA fits them to the true curves."""
        if not (self.problem.size and self.incumbents.best and self.prover.goes_on()):
            return None
        best = self.evolve(members[:1] * _COPIES + members[1:])
        self._record()
        return best

    def _prove(self, share: float) -> None:
        if outcome := self.prover.search(share, _SMALL_OPTIONS if self.problem.is_small else _OPTIONS):
            self._take(outcome)
            self.prover.raise_bound(outcome.bound)

    def _prove_with_units_alone(self) -> None:
        """With only the slow units whole the bound still holds, and comes far sooner: they tie the hours together."""
        slow = np.flatnonzero(self.problem.units.min_up_h > 1)
        whole = slow if len(slow) and not self.problem.is_small else self.problem.units.every
        if outcome := self.prover.search(_UNITS_SHARE, _BRANCHING_OPTIONS, whole_units=whole):
            self.prover.raise_bound(outcome.bound)
            if outcome.answers and self.prover.margin() > _WIDE and not self.problem.is_small:
                self._evolve_again([outcome.answers[-1].commitment])

    def _take(self, outcome: Outcome) -> None:
        self.found[:0] = self.integer.dispatch(outcome)
        self._record()

    def _record(self) -> None:
        if (cost := self.incumbents.best_cost) is not None and cost != self._recorded:
            self._recorded = cost
            self.clock.record(STAGE, self.clock.points[-1].step + 1 if self.clock.points else 0, cost)
            self.prover.publish(self.prover.bound)
