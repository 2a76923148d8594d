"""Every plan that the search has dispatched, so that its cost is known and no longer an estimate."""

from dataclasses import replace

from htgs.solver.clock import Clock
from htgs.solver.dispatch.base import Dispatch
from htgs.solver.dispatch.quick import QuickDispatch
from htgs.solver.finalists import Finalists
from htgs.solver.problem import Outputs, Plan

STAGE = "Searching"
LEAST_GAIN = 3e-5  # of the cost: less is no gain


class Archive:
    def __init__(self, finalists: Finalists, around: Outputs, clock: Clock) -> None:
        self.finalists, self.clock = finalists, clock
        self.quick = QuickDispatch(finalists.problem, around)
        self.dispatches: dict[bytes, Dispatch] = {}
        self.best: Dispatch | None = None
        self.generation = self.last_gain = 0  # counted over all rounds

    @property
    def served(self) -> Dispatch | None:
        return self.best if self.best and not self.best.lacks.any else None

    @property
    def best_cost(self) -> float | None:
        return self.served.cost if self.served else None

    @property
    def mark(self) -> float:
        """The fitness that a plan must beat to be worth a dispatch."""
        if not self.served:
            return float("inf")
        return self.finalists.rank(self.served)[1] - LEAST_GAIN / 2 * abs(self.served.cost)

    def try_plan(self, plan: Plan) -> Dispatch | None:
        if dispatch := self.quick(plan):
            self._keep(plan.key, dispatch)
        return dispatch

    def check_best(self) -> Dispatch | None:
        """Dispatches the best plan on the true curves. Returns that dispatch if it shows the quick one to be wrong."""
        if not (best := self.best) or not (final := self.finalists.finish(best)):
            return None
        (lacks, cost), (lacked, promised) = self.finalists.rank(final), self.finalists.rank(best)
        if lacked or not (lacks or cost > promised + 3 * LEAST_GAIN * abs(promised)):
            return None
        self._keep(best.plan.key, corrected := replace(final, plan=best.plan))
        return corrected

    def _keep(self, key: bytes, dispatch: Dispatch) -> None:
        self.dispatches[key] = dispatch
        before, self.best = self.best, min(self.dispatches.values(), key=self.finalists.rank)
        if self.best is not dispatch:
            return
        if before is None or dispatch.cost < before.cost - LEAST_GAIN * abs(before.cost):
            self.last_gain = self.generation
        if not dispatch.lacks.any:
            self.clock.record(STAGE, self.generation, dispatch.cost)
