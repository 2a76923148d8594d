"""Finds a scenario's cheapest schedule, by the method that the settings name."""

from htgs.solver.estimate import relaxed_cost, relaxed_cost_and_shedding
from htgs.solver.run import solve, tighten

__all__ = ["relaxed_cost", "relaxed_cost_and_shedding", "solve", "tighten"]
