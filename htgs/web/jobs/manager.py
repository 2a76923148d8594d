"""Dash's background-callback managers, made to work through the queue.

The stock ones start a process for every click, and kill it when its page loses interest. Here a callback's job waits
for a free core, stores its own answer, and ends early only if it is cancelled. The cache holds nothing that matters
for long, so its faults are passed over.
"""

import json
import sqlite3
import threading
from abc import abstractmethod
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import diskcache
from dash import DiskcacheManager
from dash.background_callback.managers import BaseBackgroundCallbackManager

from htgs.solver.settings import Progress
from htgs.store.queue import LEASE_S, Job, Queue
from htgs.web.jobs.worker import Worker

_PENDING, _ENDED = "pending", "ended"
_CACHE_FAULTS = (OSError, sqlite3.Error, diskcache.Timeout)


class QueueManager(BaseBackgroundCallbackManager):
    """What diskcache and Celery have in common."""

    worker: Worker
    handle: Any  # Dash's name for the cache, or the Celery app

    @abstractmethod
    def put(self, key: str, text: str) -> None:
        """Keeps `text` for the length of a lease."""

    @abstractmethod
    def fetch(self, key: str) -> str | None:
        """None once it has run out."""

    @abstractmethod
    def start(self, key: str | None) -> None:
        """Has `work(key)` called in the background."""

    @abstractmethod
    def start_waiting(self, queue: Queue) -> None:
        """Sees to the jobs that no callback has started."""

    def check(self) -> None:
        """Raises StoreUnavailable if jobs cannot be handed on."""

    def work(self, key: str | None = None) -> bool:
        """Solves the next job in the queue, for the background callback that `key` names."""

        def report(job: Job, progress: Progress) -> None:
            self.put(job.lease, json.dumps(asdict(progress), default=float))
            if key:
                self.put(key, _PENDING)

        try:
            return self.worker.work(report)
        finally:
            if key:
                self.put(key, _ENDED)

    def progress_of(self, lease: str) -> Progress | None:
        text = self.fetch(lease)
        return Progress(**json.loads(text)) if text else None

    def make_job_fn(self, fn: Any, progress: Any, key: Any = None) -> Any:
        return fn

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        self.put(key, _PENDING)
        self.start(key)
        return key

    def job_running(self, job: str) -> bool:
        """False once the mark runs out, so that no page polls for ever after a job or its server died."""
        return self.fetch(job) is not None

    def get_result(self, key: str, job: Any) -> Any:
        return key if self.fetch(key) == _ENDED else self.UNDEFINED

    def terminate_job(self, job: Any) -> None:
        """A run outlives the page that started it. Cancel takes away its lease, which kills its process."""

    def get_updated_props(self, key: Any) -> dict:
        return {}


class LocalManager(QueueManager, DiskcacheManager):
    """Solves on this machine."""

    def __init__(self, folder: Path, worker: Worker) -> None:
        folder.mkdir(mode=0o700, exist_ok=True)
        folder.chmod(0o700)  # diskcache would unpickle what someone else put there
        super().__init__(diskcache.Cache(str(folder), timeout=1))
        self.handle.close()  # gunicorn forks after this
        self.worker = worker

    def put(self, key: str, text: str) -> None:
        with suppress(*_CACHE_FAULTS):
            self.handle.set(key, text, expire=LEASE_S)

    def fetch(self, key: str) -> str | None:
        with suppress(*_CACHE_FAULTS):
            return self.handle.get(key)
        return None

    def start(self, key: str | None) -> None:
        threading.Thread(target=self._work_off_queue, args=(key,), name="htgs job", daemon=True).start()

    def start_waiting(self, queue: Queue) -> None:
        free = self.worker.most_at_once - queue.running_on(self.worker.machine)
        for _ in queue.line()[: max(free, 0)]:
            self.start(None)

    def _work_off_queue(self, key: str | None) -> None:
        while self.work(key):
            key = None
        self.handle.close()  # this thread's connection
