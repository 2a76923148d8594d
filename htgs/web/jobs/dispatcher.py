"""Keeps the queue moving, whatever became of the page, process or server that filled it."""

import atexit
import logging
import os
import threading
from contextlib import suppress

from htgs.store import StoreUnavailable
from htgs.store.queue import LeaseLost, Queue
from htgs.web.jobs.manager import QueueManager

log = logging.getLogger(__name__)

_EVERY_S = 0.5


class Dispatcher:
    """Each web process has one. They need not know of each other: the database settles who gets a job."""

    def __init__(self, queue: Queue, manager: QueueManager) -> None:
        self._queue = queue
        self._manager = manager
        self._lock = threading.Lock()
        self._started_in: int | None = None

    def start(self) -> None:
        """Once in each process, and after any fork, which a thread does not survive."""
        with self._lock:
            if self._started_in != os.getpid():
                self._started_in = os.getpid()
                threading.Thread(target=self._run, name="htgs dispatcher", daemon=True).start()
                atexit.register(self.stop)  # runs before multiprocessing's own, which waits for the solves

    def stop(self) -> None:
        """Ends this process's solves too. Their jobs go back in the queue."""
        self._manager.worker.stopping.set()

    def dispatch(self) -> None:
        for job in self._queue.abandoned(self._manager.worker.machine):
            with suppress(LeaseLost):
                self._queue.give_back(job)
                log.warning("A solve was abandoned by its process.")
        self._manager.start_waiting(self._queue)

    def _run(self) -> None:
        trouble = None
        while not self._manager.worker.stopping.wait(_EVERY_S):
            before, trouble = trouble, None
            try:
                self.dispatch()
            except Exception as error:
                trouble = str(error)
                if trouble != before:
                    log.error("The queue is held up: %s", trouble, exc_info=not isinstance(error, StoreUnavailable))
