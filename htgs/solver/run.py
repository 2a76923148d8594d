"""One solve from start to end: the bound, the method's search, and the verdict."""

import warnings
from dataclasses import replace
from functools import partial
from itertools import count
from math import inf

from htgs.scenario import Scenario
from htgs.schedule import Schedule, Shortfall
from htgs.solver import paper
from htgs.solver.aim import Aim
from htgs.solver.blame import outages_to_blame, stuck_units
from htgs.solver.clock import Clock
from htgs.solver.ga.parameters import Parameters
from htgs.solver.ga.search import Search
from htgs.solver.incumbents import Incumbents
from htgs.solver.integer.exact import Exact
from htgs.solver.integer.program import IntegerProgram
from htgs.solver.integer.proof import Proof
from htgs.solver.integer.prover import STAGE, Prover
from htgs.solver.paper.later_rules import refuse_later_rules
from htgs.solver.problem import Commitment, Problem
from htgs.solver.programs.highs import own_thread_pool
from htgs.solver.programs.relaxation import Relaxed, relax
from htgs.solver.programs.system import System
from htgs.solver.report import commitment_of
from htgs.solver.settings import OnProgress, Settings

DEFAULT_SECONDS = 60.0  # for `exact`, and for a gap that was asked for
_MISJUDGED = 5e-3  # where the exact program is this far too optimistic, its answer need not be the best
_SEARCH_SHARE = 0.4  # of hybrid's progress
_FALSE_BOUND = "The lower bound came out above this schedule's cost, which is a fault in htgs, so no margin is proven."


class FalseBoundWarning(RuntimeWarning):
    """A bound lay above an audited cost."""


def solve(
    scenario: Scenario,
    settings: Settings | None = None,
    progress: OnProgress | None = None,
    start: Schedule | None = None,
) -> Schedule:
    """The cheapest schedule found that passes the audit, or else an infeasible one that says what is lacking.

    `start` is any earlier schedule, matched by name. If it keeps this scenario's rules, the answer costs no more.
    """
    return Run(scenario, settings or Settings(), progress).solve(start)


def tighten(
    scenario: Scenario,
    schedule: Schedule,
    settings: Settings | None = None,
    progress: OnProgress | None = None,
    margin: float | None = None,
) -> Schedule:
    """Hybrid's second half, for this scenario's own schedule: never dearer, and never less well proven.

    `margin` is the money between cost and bound at which to stop, in place of the settings' gap.
    """
    return Run(scenario, settings or Settings(), progress).tighten(schedule, margin) if schedule.feasible else schedule


class Run:
    def __init__(
        self,
        scenario: Scenario,
        settings: Settings,
        progress: OnProgress | None = None,
        parameters: Parameters | None = None,
    ) -> None:
        self.settings, self.parameters = settings, parameters or Parameters()
        needs_a_cap = settings.method == "exact" or (settings.method == "hybrid" and settings.gap is not None)
        self.clock = Clock(settings.seconds or (DEFAULT_SECONDS if needs_a_cap else None), progress)
        self.problem = Problem(scenario)
        self.system = System(self.problem)
        self.incumbents = Incumbents(self.system)
        self.aim = Aim(settings.gap, None, self.problem.typical_price)
        self.starts: list[Commitment] = []
        self.bound = -inf  # inf once it is proven that no schedule exists
        self._published: tuple[float | None, float] | None = None
        self._later_seeds = count(2**32, 2**32)  # beyond any that a user can choose

    @own_thread_pool()
    def solve(self, start: Schedule | None = None) -> Schedule:
        if self.settings.method == "paper":
            refuse_later_rules(self.problem.scenario)
        if stuck := stuck_units(self.problem):
            self.bound = inf
            return self._unserved(stuck)
        hybrid = self.settings.method == "hybrid"
        self.clock.span = 0, _SEARCH_SHARE if hybrid else 1
        relaxed = self._begin(start)
        # Where water, charge or a limit is at fault, no choice of units would say more.
        if searches := not any(shortfall.plant for shortfall in self.system.shortfalls(relaxed.solution)):
            self._search(relaxed)
        if hybrid:
            self.clock.span = _SEARCH_SHARE, 1
            self._prove(relaxed)
        self.clock.report("Done", 1, self.incumbents.best_cost)
        if self.incumbents.best:
            return self._served(self.incumbents.best)
        shortfalls = self.system.shortfalls(((searches and self.incumbents.nearest) or relaxed).solution)
        outages = outages_to_blame(self.problem.scenario, shortfalls, self.system.slack_cost(relaxed.solution))
        return self._unserved(shortfalls + outages)

    @own_thread_pool()
    def tighten(self, schedule: Schedule, margin: float | None) -> Schedule:
        self.clock.points, self.clock.ran_out = list(schedule.convergence), schedule.stopped_early
        self.bound = -inf if schedule.lower_bound is None else schedule.lower_bound
        self._published = schedule.total_cost, self.bound
        self.incumbents.offer(schedule)
        self.aim = replace(self.aim, money=margin)
        if not self.aim.is_met(self.incumbents.best_cost, self.bound):
            self._prove(self._begin(schedule))
        self.clock.report("Done", 1, self.incumbents.best_cost)
        return self._served(self.incumbents.best) if self.incumbents.best else schedule

    def _begin(self, start: Schedule | None) -> Relaxed:
        if start and (earlier := commitment_of(self.problem, start)):
            self.incumbents.offer(start)
            self.incumbents.dispatch(*earlier)
            self.starts.append(earlier[0])
        self.clock.report("Working out prices", 0.02, self.incumbents.best_cost)
        relaxed = relax(self.system)
        self.bound = max(self.bound, inf if relaxed.lacks else relaxed.cost)
        self.incumbents.spill_is_avoidable = not self.system.reservoirs.spills(relaxed.solution)
        return relaxed

    def _search(self, relaxed: Relaxed) -> None:
        method = self.settings.method
        if method == "exact" and not relaxed.lacks:
            self._exact(relaxed)
        elif not self.problem.size:
            self.incumbents.dispatch(relaxed.commitment, relaxed.outputs)
        elif method in ("ga", "hybrid"):
            Search(self.incumbents, relaxed, self.settings, self.clock, self.parameters).run(self.starts)
        elif relaxed.lacks:
            self._default_search(relaxed).run(self.starts)
        else:
            commitment, outputs = paper.search(self.problem, self.settings, self.clock)
            self.incumbents.dispatch(commitment, outputs)
            if not self.incumbents.best:
                self._default_search(relaxed).mend([commitment])

    def _default_search(self, relaxed: Relaxed) -> Search:
        """For the other methods: it mends a commitment that was misjudged, or finds what the day lacks."""
        return Search(self.incumbents, relaxed, Settings(seed=self.settings.seed), self.clock, self.parameters)

    def _exact(self, relaxed: Relaxed) -> None:
        exact = Exact(
            self.incumbents, relaxed, self.clock, None if self.settings.gap is None else self.settings.gap / 100
        )
        self.bound = max(self.bound, exact.search())
        found, cost = exact.answers[::-1], self.incumbents.best_cost
        commitments = [each.commitment for each in found[:3]]
        if not self.problem.size:
            self.incumbents.dispatch(relaxed.commitment, relaxed.outputs)
        elif cost is None:
            self._default_search(relaxed).mend(commitments)
        elif found and cost - found[0].cost > _MISJUDGED * abs(cost):
            self._default_search(relaxed).run(commitments)

    def _prove(self, relaxed: Relaxed) -> None:
        self._publish(self.bound)
        if not (self.aim.is_met(self.incumbents.best_cost, self.bound) or self.clock.is_up()):
            integer = IntegerProgram.for_proof(self.incumbents, relaxed, self.clock, self.aim)
            Proof(Prover(integer, self.aim, self.bound, self._publish), partial(self._evolve_again, relaxed)).run()

    def _evolve_again(self, relaxed: Relaxed, starts: list[Commitment]) -> Commitment | None:
        """On other random numbers, and off the convergence chart, since it begins far above the best cost."""
        settings = self.settings.model_copy(update={"seed": self.settings.seed + next(self._later_seeds)})
        clock = Clock(
            max(self.clock.seconds_left, 1e-9), lambda _: self.clock.report(STAGE, 0, self.incumbents.best_cost)
        )
        search = Search(self.incumbents, relaxed, settings, clock, replace(self.parameters, restarts=1))
        search.run(starts)
        self.clock.ran_out |= clock.ran_out
        return search.archive.best.commitment if search.archive.best else None

    def _publish(self, bound: float) -> None:
        self.bound, best = bound, self.incumbents.best
        if best and self._published != (best.total_cost, bound):
            self._published = best.total_cost, bound
            self.clock.report(STAGE, 0, best.total_cost, self._served(best))

    def _served(self, best: Schedule) -> Schedule:
        """A bound above the cost is never cut down to it, which would hide the fault, unless rounding explains it."""
        cost, notices = best.total_cost or 0, [notice for notice in best.notices if notice != _FALSE_BOUND]
        if is_false := self.bound > cost + self.aim.rounding(cost):
            warnings.warn(f"{_FALSE_BOUND} The bound was {self.bound}, and the cost {cost}.", FalseBoundWarning, 3)
        proof = {
            "lower_bound": None if is_false else min(self.bound, cost),
            "notices": notices + [_FALSE_BOUND] * is_false,
        }
        return self._signed(best.model_copy(update=proof | {"convergence": list(self.clock.points)}))

    def _unserved(self, shortfalls: list[Shortfall]) -> Schedule:
        return self._signed(Schedule(status="infeasible", shortfalls=shortfalls, proven_infeasible=self.bound == inf))

    def _signed(self, schedule: Schedule) -> Schedule:
        about = {"method": self.settings.method, "seed": self.settings.seed, "stopped_early": self.clock.ran_out}
        return schedule.model_copy(update=about)
