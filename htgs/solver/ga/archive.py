"""Every commitment that the search has dispatched, so that its cost is known and no longer an estimate."""

from dataclasses import replace

from htgs.solver.clock import Clock
from htgs.solver.dispatch.base import Dispatch
from htgs.solver.dispatch.quick import QuickDispatch
from htgs.solver.ga.parameters import Parameters
from htgs.solver.incumbents import Incumbents
from htgs.solver.problem import Commitment, Outputs
from htgs.solver.programs.linear import Solution, present
from htgs.solver.programs.system import System

STAGE = "Searching"


class Archive:
    def __init__(self, incumbents: Incumbents, around: Outputs, clock: Clock, parameters: Parameters) -> None:
        self.incumbents, self.clock, self.parameters = incumbents, clock, parameters
        self.quick = QuickDispatch(incumbents.system, around)
        self.dispatches: dict[bytes, Dispatch] = {}
        self.best: Dispatch | None = None
        self.generation = self.last_gain = 0  # counted over all restarts

    @property
    def served(self) -> Dispatch | None:
        return self.best if self.best and not self.best.lacks else None

    @property
    def best_cost(self) -> float | None:
        return self.served.cost if self.served else None

    @property
    def mark(self) -> float:
        """The fitness that a commitment must beat to be worth a dispatch."""
        if not self.served:
            return float("inf")
        return self.incumbents.rank(self.served)[1] - self.parameters.least_gain / 2 * abs(self.served.cost)

    def ranked(self) -> list[Dispatch]:
        return sorted(self.dispatches.values(), key=self.incumbents.rank)

    def quick_at(self, levels: Solution) -> QuickDispatch:
        """The quick dispatch's program, with reserve capped at what these levels can keep up."""
        if not len(present(*self.quick.system.lasting_rows)):
            return self.quick
        return QuickDispatch(System(self.quick.problem, levels), self.quick.around)

    def dispatch(self, commitment: Commitment) -> Dispatch | None:
        if dispatch := self.quick(commitment):
            self._keep(dispatch)
        return dispatch

    def check_best(self) -> Dispatch | None:
        """Dispatches the best on the true curves. Returns that dispatch if it shows the quick one to be wrong."""
        if not (best := self.best) or not (final := self.incumbents.finish(best)):
            return None
        (lacks, cost), (lacked, promised) = self.incumbents.rank(final), self.incumbents.rank(best)
        if lacked or not (lacks or cost > promised + 3 * self.parameters.least_gain * abs(promised)):
            return None
        self._keep(corrected := replace(final, commitment=best.commitment))
        return corrected

    def _keep(self, dispatch: Dispatch) -> None:
        self.dispatches[dispatch.commitment.key] = dispatch
        before, self.best = self.best, min(self.dispatches.values(), key=self.incumbents.rank)
        if self.best is not dispatch:
            return
        if before is None or dispatch.cost < before.cost - self.parameters.least_gain * abs(before.cost):
            self.last_gain = self.generation
        if not dispatch.lacks:
            self.clock.record(STAGE, self.generation, dispatch.cost)
