"""Sees one job to its end. The solve has a thread of its own, while this one keeps its heartbeat and its limits."""

import logging
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial

import psutil

from htgs.errors import InputError
from htgs.solver.settings import Progress
from htgs.store import Store, StoreUnavailable, UnknownRun
from htgs.store.queue import Job, LeaseLost, Queue
from htgs.web.jobs.attempt import Attempt
from htgs.web.jobs.limits import Limits, SolveFailed
from htgs.web.jobs.processes import lower_priority, this_machine

log = logging.getLogger(__name__)

_LOOK_EVERY_S = 0.25  # how soon Cancel takes effect
_BEAT_EVERY_S = 2
_REPORT_EVERY_S = 0.5
_UNDISTURBED_S = 5  # a shorter solve is not worth starting again
_KEEP_TRYING_S = 20  # to store an answer while the database is away


class Worker:
    """For one job."""

    def __init__(self, store: Store, queue: Queue, limits: Limits) -> None:
        self.stopping = False  # set by a signal handler, which must take no lock
        self._store = store
        self._queue = queue
        self._limits = limits
        self._progress = self._reported = Progress("Starting", 0)
        self._ended = threading.Event()
        self._solving: Future[None] | None = None
        self.allow(1)

    def work(self, ticket: str) -> bool:
        """Whether the job was done. Where even a failure cannot be stored, the reaper finds the job silent."""
        try:
            job = self._queue.claim(ticket, this_machine(), os.getpid())
            return job is not None and self._attend(job)
        except (LeaseLost, UnknownRun, StoreUnavailable):
            return False
        finally:
            self._ended.set()

    def is_idle_within(self, seconds: float) -> bool:
        """A solve that is given up on ends at its next report. Until then only its process's end can stop it."""
        return self._solving is None or not wait([self._solving], seconds).not_done

    def allow(self, solves: int) -> None:
        """Starts the clock for the next step."""
        self._deadline = time.monotonic() + solves * self._limits.seconds

    def _attend(self, job: Job) -> bool:
        attempt = Attempt(job, self._store, self._queue, self._limits, self._hear, self.allow, partial(self._keep, job))
        self._solving = _in_thread(attempt.make)
        try:
            return self._watch(job, self._solving)
        except (LeaseLost, UnknownRun):
            raise
        except MemoryError:
            message = self._limits.out_of_memory
        except StoreUnavailable:
            self._keep(job, partial(self._queue.give_back, job, crashed=True))  # it goes on once the database is back
            return False
        except (SolveFailed, InputError) as error:
            message = str(error)
            log.warning("A solve failed: %s", type(error).__name__ if isinstance(error, InputError) else message)
        except Exception:
            message = "The solver failed on this scenario. The server's log has the details."
            log.exception("A solve failed.")
        self._keep(job, partial(self._queue.stop, job.run_id, job.study, "failed", message))
        return False

    def _watch(self, job: Job, solving: Future[None]) -> bool:
        began = beat_at = time.monotonic()
        while wait([solving], _LOOK_EVERY_S).not_done:
            if self.stopping:
                self._queue.give_back(job, crashed=False)
                return False
            now = time.monotonic()
            if now > self._deadline:
                raise SolveFailed(self._limits.out_of_time)
            if psutil.Process().memory_info().rss > self._limits.megabytes * 1e6:
                raise SolveFailed(self._limits.out_of_memory)
            try:
                if now - beat_at < (_BEAT_EVERY_S if self._progress is self._reported else _REPORT_EVERY_S):
                    self._queue.check(job)
                    continue
                beat_at, self._reported = now, self._progress
                self._queue.beat(job, self._reported)
                if now - began > _UNDISTURBED_S and self._queue.give_way(job):
                    return False
            except StoreUnavailable:
                continue  # the solve goes on: the database may be back by its end
            except LeaseLost:
                if wait([solving], _LOOK_EVERY_S).not_done:  # or else it was the solve that closed the job
                    raise
        solving.result()
        return True

    def _hear(self, progress: Progress) -> None:
        if self._ended.is_set():
            raise LeaseLost
        self._progress = progress

    def _keep(self, job: Job, write: Callable[[], None]) -> None:
        deadline = time.monotonic() + _KEEP_TRYING_S
        while True:
            try:
                with self._queue.holding(job):
                    return write()
            except StoreUnavailable:
                if time.monotonic() > deadline or self.stopping or self._ended.wait(1):
                    raise


def _in_thread(work: Callable[[], None]) -> Future[None]:
    """An executor's thread would hold the process back at its exit."""
    outcome: Future[None] = Future()

    def run() -> None:
        lower_priority()
        try:
            work()
            outcome.set_result(None)
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name="htgs solve", daemon=True).start()
    return outcome
