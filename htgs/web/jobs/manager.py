"""Dash's background-callback managers, changed only so that a run outlives its page and a fault in their cache."""

import logging
import secrets
import sqlite3
import threading
from abc import abstractmethod
from collections.abc import Collection
from contextlib import suppress
from typing import Any

import diskcache
import multiprocess
import psutil
from dash import DiskcacheManager
from dash.background_callback.managers import BaseBackgroundCallbackManager

from htgs.store import StoreUnavailable
from htgs.store.queue import Queue
from htgs.web.jobs import processes
from htgs.web.jobs.line import Line

log = logging.getLogger(__name__)

NO_JOB = "0"
RESULT_KEPT_S = 3600


class JobManager(BaseBackgroundCallbackManager):
    """What diskcache and Celery have in common. Neither holds anything that the database cannot replace."""

    faults: tuple[type[Exception], ...]
    queue: Queue
    job_fn: Any  # Dash's wrapping of the callback
    handle: Any  # Dash's name for the cache, or the Celery app

    @abstractmethod
    def start(self, key: str, job_fn: Any, ticket: str) -> Any:
        """Returns what `job_running` takes."""

    @abstractmethod
    def delivered(self) -> set[str]:
        """The tickets that wait here."""

    def discard(self, tickets: Collection[str]) -> None:
        """Their jobs are no longer under way."""

    def stop(self) -> None:
        """As a web process ends."""

    def check(self) -> None:
        """Raises StoreUnavailable if jobs cannot be handed on."""

    def send(self, ticket: str) -> None:
        """Fires the callback with no page."""
        self.start(secrets.token_hex(16), self.job_fn, ticket)

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> Any:
        """Leaves out the request's context, which holds the person's cookies. The reaper makes up for a fault."""
        try:
            return self.start(key, job_fn, args[0]) if self.queue.is_under_way(args[0]) else NO_JOB
        except self.faults as error:
            log.warning("A solve could not be handed on, and will be later: %s %s", error, error.__cause__ or "")
            return NO_JOB

    def terminate_job(self, job: Any) -> None:
        """Dash ends a page's job when the page fires another. Here only Cancel does, through the job's row."""

    def get_result(self, key: str, job: Any) -> Any:
        with suppress(*self.faults):
            return super().get_result(key, job)
        return self.UNDEFINED

    def get_updated_props(self, key: Any) -> dict:
        """The callback sets none."""
        return {}


class LocalManager(JobManager, DiskcacheManager):
    """Solves on this machine, each in a process that waits its turn in the `line`."""

    faults = (StoreUnavailable, OSError, EOFError, sqlite3.Error, diskcache.Timeout)

    def __init__(self, line: Line, queue: Queue) -> None:
        super().__init__(line.cache, expire=RESULT_KEPT_S)
        self.queue = queue
        self._line = line
        self._starting = threading.Lock()
        line.cache.close()  # gunicorn forks after this

    def start(self, key: str, job_fn: Any, ticket: str) -> int:
        with self._starting:
            processes.prepare()
            return DiskcacheManager.call_job_fn(self, key, job_fn, [ticket], {})

    def job_running(self, job: Any) -> bool:
        with suppress(psutil.NoSuchProcess):
            return super().job_running(job)
        return False

    def delivered(self) -> set[str]:
        return self._line.tickets()

    def discard(self, tickets: Collection[str]) -> None:
        self._line.evict(tickets)

    def stop(self) -> None:
        """Each solve gives its job back, so that a restart counts as no crash."""
        with self._starting:
            for process in multiprocess.active_children():
                process.terminate()
