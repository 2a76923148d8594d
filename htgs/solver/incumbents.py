"""Every commitment that has had its final dispatch, and the best schedule among them that the audit passes."""

from htgs.audit import audit
from htgs.schedule import Schedule
from htgs.solver.dispatch.base import Dispatch
from htgs.solver.dispatch.final import final_dispatch, without_needless_trickles
from htgs.solver.dispatch.quick import QuickDispatch
from htgs.solver.problem import Commitment, Outputs
from htgs.solver.programs.system import System
from htgs.solver.report import schedule_of

_SPILL_MUST_SAVE = 3e-4  # of the cost, before a commitment that spills is put above one that does not


class Incumbents:
    def __init__(self, system: System) -> None:
        self.system = system
        self.best: Schedule | None = None  # it has passed the audit
        self.nearest: Dispatch | None = None  # the best final dispatch, whether it serves the day or not
        self.spill_is_avoidable = False
        self._finished: dict[bytes, Dispatch | None] = {}

    @property
    def best_cost(self) -> float | None:
        return self.best.total_cost if self.best else None

    def rank(self, dispatch: Dispatch) -> tuple[bool, float]:
        """Lower is better."""
        spills = self.spill_is_avoidable and dispatch.spills
        return dispatch.lacks, dispatch.cost + spills * _SPILL_MUST_SAVE * abs(dispatch.cost)

    def offer(self, schedule: Schedule) -> None:
        """The audit says whether it is allowed, and what it costs."""
        report = audit(self.system.problem.scenario, schedule)
        allowed = all(violation.rule in ("cost", "bound") for violation in report.violations)
        if allowed and (self.best_cost is None or report.total_cost < self.best_cost):
            self.best = schedule.model_copy(update={"total_cost": report.total_cost, "lower_bound": None})

    def finish(self, quick: Dispatch) -> Dispatch | None:
        """Dispatches its commitment on the true curves, once."""
        if quick.commitment.key not in self._finished:
            self._finished[quick.commitment.key] = self._finish(quick.commitment, quick.outputs)
        return self._finished[quick.commitment.key]

    def _finish(self, commitment: Commitment, around: Outputs) -> Dispatch | None:
        final = final_dispatch(self.system, commitment, around)
        while final and (tidy := without_needless_trickles(self.system, final)).key != final.commitment.key:
            again = final_dispatch(self.system, tidy, final.outputs)
            if not again or again.lacks > final.lacks:
                break
            final = again
        if final:
            leads = self.nearest is None or self.rank(final) < self.rank(self.nearest)
            if leads or not self.best:
                self.offer(schedule_of(self.system, final))
            self.nearest = final if leads else self.nearest
        return final

    def dispatch(self, commitment: Commitment, guess: Outputs) -> None:
        """The quick dispatch gives the better start, but knows only one stretch of a curve that rises and falls."""
        quick = QuickDispatch(self.system, guess)(commitment)
        final = self.finish(quick) if quick else None
        if not final or final.lacks:
            self._finish(commitment, guess)
