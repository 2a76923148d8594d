"""Saved runs, their studies and the state of the solves that they wait for, in SQLite or PostgreSQL."""

from htgs.store.database import Database
from htgs.store.errors import NotOwner, QueueFull, Refusal, StoreUnavailable, UnknownRun
from htgs.store.records import Question, Run, RunEntry, SavedStudy
from htgs.store.runs import Store
