"""Solves in the background: admitting them, running them within limits, and saying how each is doing."""

from htgs.web.jobs.status import Status

__all__ = ["Status"]
