"""Every plan that has been dispatched, and the best schedule among them that the audit passes."""

from htgs.audit import audit
from htgs.schedule import Schedule
from htgs.solver.dispatch.base import Dispatch
from htgs.solver.dispatch.final import final_dispatch
from htgs.solver.dispatch.quick import QuickDispatch
from htgs.solver.dispatch.trickles import without_needless_trickles
from htgs.solver.problem import Outputs, Plan, Problem
from htgs.solver.programs.system import NEGLIGIBLE
from htgs.solver.report import schedule_of

_SPILL_MUST_SAVE = 3e-4  # of the cost, before a plan that spills is put above one that does not


class Finalists:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.best: Schedule | None = None  # it has passed the audit
        self.nearest: Dispatch | None = None  # the best final dispatch, whether it serves the day or not
        self.spill_is_avoidable = False
        self._finished: dict[bytes, Dispatch | None] = {}

    @property
    def best_cost(self) -> float | None:
        return self.best.total_cost if self.best else None

    def rank(self, dispatch: Dispatch) -> tuple[bool, float]:
        """Lower is better."""
        spills = self.spill_is_avoidable and bool((dispatch.spill_m3s > NEGLIGIBLE).any())
        return dispatch.lacks.any, dispatch.cost + spills * _SPILL_MUST_SAVE * abs(dispatch.cost)

    def offer(self, schedule: Schedule) -> None:
        if audit(self.problem.scenario, schedule).passed and (
            self.best_cost is None or (schedule.total_cost or 0) < self.best_cost
        ):
            self.best = schedule

    def finish(self, quick: Dispatch) -> Dispatch | None:
        """Dispatches the plan on the true curves, once."""
        if quick.plan.key not in self._finished:
            final = self._finished[quick.plan.key] = self._final(quick)
            if final:
                self.offer(schedule_of(self.problem, final))
                if self.nearest is None or self.rank(final) < self.rank(self.nearest):
                    self.nearest = final
        return self._finished[quick.plan.key]

    def _final(self, quick: Dispatch) -> Dispatch | None:
        final = final_dispatch(self.problem, quick.plan, quick.outputs)
        while final and (tidy := without_needless_trickles(self.problem, final)).key != final.plan.key:
            again = final_dispatch(self.problem, tidy, final.outputs)
            if not again or again.lacks.any > final.lacks.any:
                break
            final = again
        return final

    def finish_plan(self, plan: Plan, guess: Outputs) -> None:
        if quick := QuickDispatch(self.problem, guess)(plan):
            self.finish(quick)
