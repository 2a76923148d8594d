"""One solve from start to end: the bound, the method's search, and the verdict."""

from math import inf

from htgs.scenario import Scenario
from htgs.schedule import Schedule, Shortfall
from htgs.solver import paper
from htgs.solver.blame import outages_to_blame, stuck_units
from htgs.solver.clock import Clock
from htgs.solver.exact import DEFAULT_SECONDS, Exact
from htgs.solver.ga.parameters import Parameters
from htgs.solver.ga.search import Search
from htgs.solver.incumbents import Incumbents
from htgs.solver.paper.later_rules import refuse_later_rules
from htgs.solver.problem import Commitment, Problem
from htgs.solver.programs.highs import own_thread_pool
from htgs.solver.programs.relaxation import Relaxed, relax
from htgs.solver.programs.system import System
from htgs.solver.report import commitment_of
from htgs.solver.settings import OnProgress, Settings

_MISJUDGED = 5e-3  # where the exact program is this far too optimistic, its answer need not be the best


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
    """HiGHS improves and bounds a feasible schedule, until its cost is within `margin` of the bound."""
    settings = settings or Settings()
    cost, bound = schedule.total_cost or 0, schedule.lower_bound
    margin = (settings.gap or 0.1) / 100 * abs(cost) if margin is None else margin
    if not schedule.feasible or (bound is not None and cost - bound <= margin):
        return schedule
    exact = Run(scenario, Settings(method="exact", seconds=settings.seconds or 1), progress).solve(schedule)
    best_bound = max(exact.lower_bound or -inf, bound or -inf)
    kept = {key: getattr(schedule, key) for key in ("seed", "stopped_early", "convergence")}
    return exact.model_copy(update=kept | {"lower_bound": best_bound, "method": settings.method})


@own_thread_pool()
def relaxed_cost(scenario: Scenario) -> float | None:
    """The cost of the linear relaxation, or None where it proves that the day cannot be served."""
    problem = Problem(scenario)
    return None if stuck_units(problem) or (relaxed := relax(System(problem))).lacks else relaxed.cost


class Run:
    def __init__(
        self,
        scenario: Scenario,
        settings: Settings,
        progress: OnProgress | None = None,
        parameters: Parameters | None = None,
    ) -> None:
        self.settings, self.parameters = settings, parameters or Parameters()
        if settings.method == "paper":
            refuse_later_rules(scenario)
        self.clock = Clock(settings.seconds or (DEFAULT_SECONDS if settings.method == "exact" else None), progress)
        self.problem = Problem(scenario)
        self.system = System(self.problem)
        self.incumbents = Incumbents(self.system)
        self.exact = Exact(self.incumbents, self.clock)
        self.starts: list[Commitment] = []
        self.bound = -inf  # inf once it is proven that no schedule exists

    @own_thread_pool()
    def solve(self, start: Schedule | None = None) -> Schedule:
        if stuck := stuck_units(self.problem):
            self.bound = inf
            return self._unserved(stuck)
        if start:
            self._start_from(start)
        self.clock.report("Working out prices", 0.02, self.incumbents.best_cost)
        relaxed = relax(self.system)
        self.bound = inf if relaxed.lacks else relaxed.cost
        self.incumbents.spill_is_avoidable = not self.system.reservoirs.spills(relaxed.solution)
        if not self.system.reservoirs.shortfalls(relaxed.solution):  # no choice of units would say more about that
            self._search(relaxed)
        self.clock.report("Done", 1, self.incumbents.best_cost)
        if best := self.incumbents.best:
            bound = min(self.bound, best.total_cost or 0)
            return self._signed(best.model_copy(update={"lower_bound": bound, "convergence": self.clock.points}))
        shortfalls = self.system.shortfalls((self.incumbents.nearest or relaxed).solution)
        outages = outages_to_blame(self.problem.scenario, shortfalls, self.system.slack_cost(relaxed.solution))
        return self._unserved(shortfalls + outages)

    def _start_from(self, start: Schedule) -> None:
        if earlier := commitment_of(self.problem, start):
            self.incumbents.offer(start.model_copy(update={"lower_bound": None}))
            self.incumbents.dispatch(*earlier)
            self.starts.append(earlier[0])

    def _search(self, relaxed: Relaxed) -> None:
        problem, incumbents, settings = self.problem, self.incumbents, self.settings
        if not problem.size:
            incumbents.dispatch(relaxed.commitment, relaxed.outputs)
        elif settings.method in ("ga", "hybrid"):
            Search(incumbents, relaxed, settings, self.clock, self.parameters).run(self.starts)
        elif self.bound == inf:
            self._default_search(relaxed).run(self.starts)
        else:
            plans = self._paper() if settings.method == "paper" else self._exact(relaxed)
            if not incumbents.best:
                self._default_search(relaxed).mend(plans)

    def _default_search(self, relaxed: Relaxed) -> Search:
        """For the other methods: it mends a plan that was misjudged, or finds what the day lacks."""
        return Search(self.incumbents, relaxed, Settings(seed=self.settings.seed), self.clock, self.parameters)

    def _paper(self) -> list[Commitment]:
        plan, outputs = paper.search(self.problem, self.settings, self.clock)
        self.incumbents.dispatch(plan, outputs)
        return [plan]

    def _exact(self, relaxed: Relaxed) -> list[Commitment]:
        plans = self.exact.search(relaxed, self.starts[0] if self.starts else None)
        self.bound = max(self.bound, self.exact.bound)
        cost = self.incumbents.best_cost
        if cost and plans and cost - self.exact.answers[-1].found.cost > _MISJUDGED * abs(cost):
            self._default_search(relaxed).run(plans)
        return plans

    def _unserved(self, shortfalls: list[Shortfall]) -> Schedule:
        return self._signed(Schedule(status="infeasible", shortfalls=shortfalls, proven_infeasible=self.bound == inf))

    def _signed(self, schedule: Schedule) -> Schedule:
        about = {"method": self.settings.method, "seed": self.settings.seed, "stopped_early": self.clock.ran_out}
        return schedule.model_copy(update=about)
