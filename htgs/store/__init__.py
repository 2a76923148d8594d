"""Saved runs, their sweeps and the queue of solves that they wait for, in SQLite or PostgreSQL."""

from htgs.store.database import Database
from htgs.store.errors import NotOwner, QueueFull, Refusal, StoreUnavailable, UnknownRun
from htgs.store.records import Question, Run, RunEntry
from htgs.store.runs import Store

__all__ = [
    "Database",
    "NotOwner",
    "Question",
    "QueueFull",
    "Refusal",
    "Run",
    "RunEntry",
    "Store",
    "StoreUnavailable",
    "UnknownRun",
]
