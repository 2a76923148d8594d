"""Solves in the background: admitting them, running them within limits, and saying how each is doing.

Every solver's process imports this file, so it leaves the store and Dash alone.
"""

from htgs.web.jobs.status import Status

__all__ = ["Status"]
