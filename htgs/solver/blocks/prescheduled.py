"""Nuclear, run-of-river, solar and wind: output that is free, and planned beforehand."""

from typing import TYPE_CHECKING, Any

from htgs.schedule import SourceHours
from htgs.solver.arrays import ratio
from htgs.solver.blocks.base import Block
from htgs.solver.programs.linear import Solution

if TYPE_CHECKING:
    from htgs.solver.programs.system import System


class Prescheduled(Block):
    """(P1)  minimum[t] ≤ output[t] ≤ planned[t]

    The net load already counts the planned output. One column an hour curtails it, shared by what each may give up.
    """

    def __init__(self, system: "System") -> None:
        self.problem, self.most_mw = system.problem, system.problem.curtailable_mw.sum(axis=0)
        self.curtailed = system.program.columns((1, self.problem.hours), 0, self.most_mw)
        system.offer(self.curtailed, -1)

    def result(self, solution: Solution) -> dict[str, Any]:
        problem = self.problem
        used_mw = problem.planned_mw - problem.curtailable_mw * ratio(solution.values[self.curtailed], self.most_mw)
        rows = zip(problem.scenario.prescheduled, used_mw.tolist(), strict=True)
        return {"prescheduled": {row.name: SourceHours(mw=mw) for row, mw in rows}}
