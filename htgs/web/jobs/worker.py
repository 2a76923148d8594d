"""Takes the next job from the queue and sees it to its end. The same code runs in a web process and under Celery."""

import logging
import os
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from htgs.errors import InputError
from htgs.solver.settings import Progress
from htgs.store import Store, StoreUnavailable, UnknownRun
from htgs.store.queue import Job, LeaseLost, Queue
from htgs.web.jobs.attempt import MOST_SOLVES, Attempt
from htgs.web.jobs.lease import lease_kept
from htgs.web.jobs.process import Limits, SolveFailed, SolverDied, Watch

log = logging.getLogger(__name__)

_KEEP_TRYING_S = 20  # to store an answer while the database is away
_BESIDE_SOLVES_S = 120  # the most that a job may spend reading and storing


class Worker:
    def __init__(self, store: Store, queue: Queue, most_at_once: int, limits: Limits) -> None:
        self.most_at_once = most_at_once
        self.machine = socket.gethostname()
        self.stopping = threading.Event()
        self._store = store
        self._queue = queue
        self._limits = limits

    def work(self, report: Callable[[Job, Progress], None]) -> bool:
        """Returns False if no job could start."""
        try:
            job = None if self.stopping.is_set() else self._queue.claim(self.machine, os.getpid(), self.most_at_once)
        except StoreUnavailable:
            return False
        if job is None:
            return False

        def watch(progress: Progress | None) -> None:
            if lost.is_set():
                raise LeaseLost
            if self.stopping.is_set():
                raise SolverDied
            if progress:
                report(job, progress)

        longest_s = MOST_SOLVES * self._limits.seconds + _BESIDE_SOLVES_S
        # Where even the failure cannot be stored, the lease runs out and the job goes back in the queue.
        with lease_kept(self._queue, job, longest_s) as lost, suppress(LeaseLost, UnknownRun, StoreUnavailable):
            self._attend(job, watch)
        return True

    def _attend(self, job: Job, watch: Watch) -> None:
        try:
            return Attempt(job, self._store, self._queue, self._limits, watch, partial(self._keep, job)).make()
        except (LeaseLost, UnknownRun):
            raise
        except SolverDied:
            return self._queue.give_back(job)
        except (SolveFailed, InputError, StoreUnavailable) as error:
            message = str(error)
            log.warning("A solve failed: %s", type(error).__name__ if isinstance(error, InputError) else message)
        except Exception:
            message = "The solver failed on this scenario. The server's log has the details."
            log.exception("A solve failed.")
        return self._keep(job, partial(self._queue.stop, job.run_id, job.sweep, "failed", message))

    def _keep(self, job: Job, write: Callable[[], None]) -> None:
        deadline = time.monotonic() + _KEEP_TRYING_S
        while True:
            try:
                with self._queue.holding(job):
                    return write()
            except StoreUnavailable:
                if time.monotonic() > deadline or self.stopping.wait(1):
                    raise
