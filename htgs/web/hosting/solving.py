"""The body of the background callback, which runs in a process of its own: Dash's on one machine, or Celery's."""

import logging
import os
import signal
import sqlite3
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cache

import diskcache

from htgs.store import Database, Store
from htgs.store.queue import Queue
from htgs.web.hosting import logs
from htgs.web.hosting.settings import HostSettings
from htgs.web.jobs import processes
from htgs.web.jobs.line import Line
from htgs.web.jobs.worker import Worker

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class BackgroundSolver:
    settings: HostSettings
    line: Line | None  # Celery has a cap of its own

    def solve(self, ticket: str) -> str | None:
        """Returns the ticket if its job was done here."""
        processes.ignore_interrupts()
        logs.keep_private(self.settings)
        try:
            with self.line.turn(ticket) if self.line else nullcontext(True) as admitted:
                return ticket if admitted and self._work(ticket) else None
        except (OSError, sqlite3.Error, diskcache.Timeout) as error:
            log.warning("A solve could not take its turn, and will be sent again: %s", error)
            raise SystemExit from None  # Dash would try to write the error to the same cache

    def _work(self, ticket: str) -> bool:
        settings = self.settings
        database = _database_at(settings.database_address())
        queue = Queue(database, settings.queue, settings.queue_each)
        worker = Worker(Store(database), queue, settings.limits)
        before = signal.signal(signal.SIGTERM, lambda *_: setattr(worker, "stopping", True))
        try:
            return worker.work(ticket)
        finally:
            if not self.line and not worker.is_idle_within(1):
                log.info("A solve that was stopped is ended with its process. Celery will report that as lost.")
                os._exit(1)  # Celery would give this process another job
            signal.signal(signal.SIGTERM, before)
            if self.line:
                database.disconnect()


@cache
def _database_at(address: str) -> Database:
    """A process of Celery's keeps its connection and its compiled statements from one job to the next."""
    return Database(address, connections=1)
