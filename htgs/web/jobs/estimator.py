"""Quick estimates of a day's cost. Each has a short-lived process of its own, outside the queue of runs."""

import pickle
import signal
import threading
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

import multiprocess
import psutil

from htgs import solver
from htgs.scenario import Scenario
from htgs.web.jobs import processes
from htgs.web.jobs.limits import Limits

MOST_AT_ONCE = 2  # in each web process, so that most of its threads stay free for pages
MOST_SECONDS = 15  # a router ends a request after 30
_NICENESS = 3  # after pages, and before runs
_LOOK_EVERY_S = 0.1
_REMEMBERED = 500


@dataclass(frozen=True)
class Reference:
    """A solved day. It shows how far above its relaxation a true schedule of such a day lies."""

    key: str
    scenario: Scenario
    cost: float


@dataclass(frozen=True)
class Estimate:
    """`about` has a reference behind it; `at least` is the relaxation alone; `none` passed a limit or failed."""

    kind: Literal["about", "at least", "unservable", "busy", "none"]
    cost: float | None = None
    sheds_load: bool = False  # the day has a price for unserved load, and cannot do without it


class Estimator:
    def __init__(self, limits: Limits) -> None:
        self._limits = Limits(min(limits.seconds, MOST_SECONDS), limits.megabytes)
        self._room = threading.BoundedSemaphore(MOST_AT_ONCE)
        self._relaxed: dict[str, float | None] = {}  # of references, by key

    def estimate(self, day: Scenario, reference: Reference | None) -> Estimate:
        """The reference's cost, plus the difference between the two days' linear relaxations."""
        if not self._room.acquire(blocking=False):
            return Estimate("busy")
        try:
            return self._estimate(day, reference)
        except (OSError, EOFError, psutil.Error):
            return Estimate("none")
        finally:
            self._room.release()

    def _estimate(self, day: Scenario, reference: Reference | None) -> Estimate:
        known = self._relaxed
        unknown = reference.scenario if reference and reference.key not in known else None
        cost, sheds_load, before = self._relax_apart(day, unknown)
        if reference:
            before = known.get(reference.key, before)
            self._relaxed = dict([*self._relaxed.items(), (reference.key, before)][-_REMEMBERED:])
        if cost is None:
            return Estimate("unservable")
        if reference and before is not None:
            return Estimate("about", reference.cost + cost - before, sheds_load)
        return Estimate("at least", cost, sheds_load)

    def _relax_apart(self, day: Scenario, reference: Scenario | None) -> tuple[float | None, bool, float | None]:
        """Raises TimeoutError past a limit, and EOFError if the process fails."""
        processes.prepare()
        answers, their_end = multiprocess.Pipe(duplex=False)
        packed = pickle.dumps((day, reference))  # many times faster than dill, which multiprocess would use
        child = multiprocess.Process(target=_relax, args=(packed, self._limits.seconds, their_end), daemon=True)
        with answers:
            with their_end:
                child.start()
            try:
                for _ in range(round(self._limits.seconds / _LOOK_EVERY_S)):
                    if answers.poll(_LOOK_EVERY_S):
                        return answers.recv()
                    with suppress(psutil.NoSuchProcess):
                        if psutil.Process(child.pid).memory_info().rss > self._limits.megabytes * 1e6:
                            break
                raise TimeoutError
            finally:
                child.kill()


def _relax(packed: bytes, seconds: float, answers: Any) -> None:
    processes.ignore_interrupts()
    processes.lower_priority(_NICENESS)
    if hasattr(signal, "alarm"):
        signal.alarm(int(seconds) + 1)  # in case the web process is gone by then
    day, reference = pickle.loads(packed)
    answers.send((*solver.relaxed_cost_and_shedding(day), reference and solver.relaxed_cost(reference)))
