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
            self._finished[quick.plan.key] = self._finish(quick.plan, quick.outputs)
        return self._finished[quick.plan.key]

    def _finish(self, plan: Plan, around: Outputs) -> Dispatch | None:
        final = final_dispatch(self.problem, plan, around)
        while final and (tidy := without_needless_trickles(self.problem, final)).key != final.plan.key:
            again = final_dispatch(self.problem, tidy, final.outputs)
            if not again or again.lacks.any > final.lacks.any:
                break
            final = again
        if final:
            self.offer(schedule_of(self.problem, final))
            if self.nearest is None or self.rank(final) < self.rank(self.nearest):
                self.nearest = final
        return final

    def finish_plan(self, plan: Plan, guess: Outputs) -> None:
        """The quick dispatch gives the better start, but knows only one stretch of a curve that rises and falls."""
        quick = QuickDispatch(self.problem, guess)(plan)
        final = self.finish(quick) if quick else None
        if not final or final.lacks.at_a_plant:
            self._finish(plan, guess)
