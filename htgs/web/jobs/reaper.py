"""Sends every waiting job that the manager lacks, whatever became of the page, process or server that had it."""

import atexit
import logging
import os
import threading
from contextlib import suppress

from htgs.store.queue import LeaseLost, Queue
from htgs.web.jobs.manager import JobManager
from htgs.web.jobs.processes import this_machine

log = logging.getLogger(__name__)

_EVERY_S = 0.5


class Reaper:
    """Each web process has one. They need not know of each other: a ticket that is sent twice is solved once."""

    def __init__(self, queue: Queue, manager: JobManager) -> None:
        self._queue = queue
        self._manager = manager
        self._lock = threading.Lock()
        self._stopping = threading.Event()
        self._started_in: int | None = None
        self._spent: set[str] = set()

    def start(self) -> None:
        """Once in each process, and after any fork, which a thread does not survive."""
        with self._lock:
            if self._started_in != os.getpid():
                self._started_in = os.getpid()
                threading.Thread(target=self._run, name="htgs reaper", daemon=True).start()
                atexit.register(self.stop)  # runs before multiprocess's own, which waits for the solves

    def stop(self) -> None:
        """Ends this process's solves too. Their jobs wait again."""
        self._stopping.set()
        self._manager.stop()

    def reap(self) -> None:
        for job in self._queue.abandoned(this_machine()):
            with suppress(LeaseLost):
                self._queue.give_back(job, crashed=True)
                log.warning("A solve was abandoned by its process.")
        self._queue.hasten_overdue()
        delivered = self._manager.delivered()
        spent = delivered and delivered - {job.ticket for job in self._queue.under_way()}
        self._manager.discard(spent & self._spent)  # at the second sight: one that has just ended leaves by itself
        self._spent = spent
        for ticket in self._queue.take_undelivered(delivered):
            if not self._stopping.is_set():
                self._manager.send(ticket)

    def _run(self) -> None:
        trouble = None
        while not self._stopping.wait(_EVERY_S):
            before, trouble = trouble, None
            try:
                self.reap()
            except Exception as error:
                trouble = str(error)
                if trouble != before:
                    expected = isinstance(error, self._manager.faults)
                    log.error("The queue is held up: %s %s", trouble, error.__cause__ or "", exc_info=not expected)
