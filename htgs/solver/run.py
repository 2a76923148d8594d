"""One solve from start to end: the bound, the method's search, and the verdict."""

from math import inf

import numpy as np

from htgs.scenario import Scenario
from htgs.schedule import Schedule
from htgs.solver import exact, paper
from htgs.solver.clock import Clock
from htgs.solver.finalists import Finalists
from htgs.solver.ga.ingredients import Ingredients
from htgs.solver.ga.search import Search
from htgs.solver.problem import Problem
from htgs.solver.programs.relaxation import Relaxation
from htgs.solver.report import plan_of
from htgs.solver.settings import OnProgress, Settings
from htgs.solver.shortfalls import shortfalls_of, stuck_units


def solve(
    scenario: Scenario,
    settings: Settings | None = None,
    progress: OnProgress | None = None,
    start: Schedule | None = None,
) -> Schedule:
    """The cheapest schedule found that passes the audit, or else an infeasible one that says what is lacking.

    `start` is any earlier schedule, matched by name. If it keeps this scenario's rules, the answer costs no more.
    """
    settings = settings or Settings()
    clock = Clock(settings.seconds or (exact.DEFAULT_SECONDS if settings.method == "exact" else None), progress)
    problem = Problem(scenario)
    about = {"method": settings.method, "seed": settings.seed}
    if stuck := stuck_units(problem):
        return Schedule(status="infeasible", shortfalls=stuck, proven_infeasible=True).model_copy(update=about)
    finalists, starts = Finalists(problem), []
    if start and (earlier := plan_of(problem, start)):
        finalists.offer(start.model_copy(update={"lower_bound": None}))
        finalists.finish_plan(*earlier)
        starts.append(earlier[0])
    clock.report("Working out prices", 0.02, finalists.best_cost)
    relaxation = Relaxation(problem)
    solver = relaxation.program.load()
    solver.set(presolve="off")
    solution = solver.solve()
    assert solution
    relaxed = relaxation.read(solution)
    bound = inf if relaxed.lacks.any else relaxed.cost
    if settings.method == "exact" and bound < inf:
        outcome = exact.search(finalists, clock, starts[0] if starts else None)
        bound, starts = max(bound, outcome.bound), starts + outcome.plans
    elif settings.method == "paper" and bound < inf:
        plan, outputs = paper.search(problem, settings, clock)
        finalists.finish_plan(plan, outputs)
        starts.append(plan)
    if settings.method == "ga" or not finalists.best:
        finalists.spill_is_avoidable = not relaxed.spills
        if problem.units.count + problem.plants.count:
            Search(finalists, relaxed, settings, clock, starts, Ingredients()).run()
    clock.report("Done", 1, finalists.best_cost)
    about |= {"stopped_early": clock.ran_out}
    if finalists.best:
        bound = min(bound, finalists.best_cost or 0)
        return finalists.best.model_copy(update=about | {"lower_bound": bound, "convergence": clock.points})
    lacks = finalists.nearest.lacks if finalists.nearest else relaxed.lacks
    unserved = Schedule(
        status="infeasible", shortfalls=shortfalls_of(problem, lacks), proven_infeasible=bound == np.inf
    )
    return unserved.model_copy(update=about)
