"""Chang and Chen's algorithm (1998). docs/paper.md lists what the paper leaves open, and what is decided here."""

from htgs.solver.paper.sequence import search

__all__ = ["search"]
