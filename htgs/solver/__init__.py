"""Finds a scenario's cheapest schedule, by the method that the settings name."""

from htgs.solver.run import relaxed_cost, solve, tighten

__all__ = ["relaxed_cost", "solve", "tighten"]
