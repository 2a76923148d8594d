"""The whole model as a time-limited mixed-integer program on HiGHS."""

from dataclasses import dataclass
from math import inf, isfinite

import highspy
import numpy as np

from htgs.solver.arrays import Floats
from htgs.solver.clock import Clock
from htgs.solver.finalists import Finalists
from htgs.solver.problem import Plan
from htgs.solver.programs.linear import ABSENT, Solution
from htgs.solver.programs.relaxation import Relaxation

DEFAULT_SECONDS = 60.0
STAGE = "Exact solver"
_GAP = 1e-5
_FINALISTS = 3  # the program is a little optimistic, so its last answer is not always the best on the true curves


@dataclass(frozen=True)
class Outcome:
    bound: float  # inf where no schedule exists
    plans: list[Plan]  # best first


def search(finalists: Finalists, clock: Clock, start: Plan | None) -> Outcome:
    problem = finalists.problem
    relaxation = Relaxation(problem)
    solver = relaxation.load_whole()
    highs, answers = solver.highs, list[Floats]()
    if start:
        given = relaxation.decisions != ABSENT
        values = np.concatenate([start.on, start.generating, start.pumps]).astype(float)
        highs.setSolution(int(given.sum()), relaxation.decisions[given], values[given])

    def improved(event: highspy.HighsCallbackEvent) -> None:
        answers.append(np.append(event.data_out.mip_solution, 0))
        clock.record(STAGE, len(answers), event.data_out.objective_function_value * problem.typical_price)

    def tick(_: highspy.HighsCallbackEvent) -> None:
        estimate = clock.points[-1].cost if answers else None
        clock.report(STAGE, 0.95 * (1 - clock.seconds_left / clock.seconds), finalists.best_cost or estimate)

    highs.cbMipImprovingSolution.subscribe(improved)
    highs.cbMipInterrupt.subscribe(tick)
    solver.set(mip_rel_gap=_GAP, time_limit=max(clock.seconds_left, 0))
    highs.run()
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible:
        return Outcome(inf, [])
    clock.ran_out = status == highspy.HighsModelStatus.kTimeLimit
    if status == highspy.HighsModelStatus.kOptimal:  # presolve alone may have found it, with no word of it
        answers.append(np.append(highs.getSolution().col_value, 0))

    clock.report("Final dispatch", 0.95, finalists.best_cost)
    plans = []
    for values in answers[::-1][:_FINALISTS]:
        answer = relaxation.read(Solution(0, values, np.zeros(relaxation.program.row_count + 1)))
        plans.append(answer.plan)
        finalists.finish_plan(plans[-1], answer.outputs)
    bound = highs.getInfo().mip_dual_bound * problem.typical_price
    return Outcome(bound if isfinite(bound) and len(relaxation.decisions) else -inf, plans)
