"""Keeps a job's lease from a thread of its own, so that no slow step of the job can cost it."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from htgs.store import StoreUnavailable
from htgs.store.queue import Job, LeaseLost, Queue

_CHECK_EVERY_S = 0.25  # how soon Cancel takes effect
_RENEW_EVERY_S = 2


@contextmanager
def lease_kept(queue: Queue, job: Job, longest_s: float) -> Iterator[threading.Event]:
    """Gives an event that is set once the lease is lost. A job that is stuck loses it after `longest_s`."""
    lost, ended = threading.Event(), threading.Event()

    def keep() -> None:
        began = renewed_at = time.monotonic()
        with suppress(LeaseLost):
            while not ended.wait(_CHECK_EVERY_S) and time.monotonic() - began < longest_s:
                with suppress(StoreUnavailable):  # the solve goes on: the database may be back by its end
                    if time.monotonic() - renewed_at < _RENEW_EVERY_S:
                        queue.check(job)
                    else:
                        renewed_at = time.monotonic()
                        queue.renew(job)
        lost.set()

    threading.Thread(target=keep, name="htgs lease", daemon=True).start()
    try:
        yield lost
    finally:
        ended.set()
