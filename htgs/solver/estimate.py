"""What the linear relaxation alone says of a day, in a fraction of a solve's time."""

from htgs.scenario import Scenario
from htgs.solver.blame import stuck_units
from htgs.solver.blocks.base import NEGLIGIBLE
from htgs.solver.problem import Problem
from htgs.solver.programs.highs import own_thread_pool
from htgs.solver.programs.relaxation import relax
from htgs.solver.programs.system import System


def relaxed_cost(scenario: Scenario) -> float | None:
    """None where it proves that the day cannot be served."""
    return _relaxed(scenario)[0]


def relaxed_cost_and_shedding(scenario: Scenario) -> tuple[float | None, bool]:
    """Also whether load must go unserved at its price, and not merely because that is cheaper."""
    cost, sheds = _relaxed(scenario)
    return cost, sheds and relaxed_cost(scenario.model_copy(update={"unserved_price": None})) is None


@own_thread_pool()
def _relaxed(scenario: Scenario) -> tuple[float | None, bool]:
    problem = Problem(scenario)
    if stuck_units(problem) or (relaxed := relax(system := System(problem))).lacks:
        return None, False
    return relaxed.cost, bool(relaxed.solution.values[system.balance.unserved].max() > NEGLIGIBLE)
