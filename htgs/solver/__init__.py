"""Finds a scenario's cheapest schedule, by the method that the settings name."""

from htgs.solver.run import solve

__all__ = ["solve"]
