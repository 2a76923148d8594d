"""One solve in a process of its own, which can be watched and killed, and which never outlives its parent."""

import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any, TypeVar

import psutil

from htgs.errors import InputError
from htgs.solver import exact
from htgs.solver.settings import Progress, Settings

T = TypeVar("T")
Watch = Callable[[Progress | None], None]  # hears the latest progress often, and may raise to end the solve

_LOOK_EVERY_S = 0.2
_END_S = 5
_SEARCH_SHARE = 0.8  # of the time limit; the rest is for the final dispatch and the audit
_NICENESS = 10  # pages come first
_PRELOADED = [__name__, "htgs.solver.run", "htgs.studies.saving"]


class SolveFailed(Exception):
    """Trying again would end the same way. The message is for the user."""


class SolverDied(Exception):
    """Something outside ended the process."""


class SolverCrashed(Exception):
    """A fault in the program. The message is the traceback, for the log."""


@dataclass(frozen=True)
class Limits:
    seconds: float
    megabytes: int

    def applied_to(self, settings: Settings) -> Settings:
        """A search that would pass the limit is asked to stop before it, with the best that it has."""
        most = self.seconds * _SEARCH_SHARE
        asked = settings.seconds or (exact.DEFAULT_SECONDS if settings.method == "exact" else most)
        return settings.model_copy(update={"seconds": min(asked, most)})

    @property
    def out_of_memory(self) -> str:
        return f"The solve needed more than this server's limit of {self.megabytes:,} MB. Try fewer hours or units."

    @property
    def out_of_time(self) -> str:
        return f"The solve took longer than this server's limit of {self.seconds:g} seconds. Try fewer hours or units."


def run_apart(solve: Callable[..., T], limits: Limits, watch: Watch) -> T:
    """`solve(progress=...)` in a new process."""
    context = _context()
    answers, their_end = context.Pipe(duplex=False)
    child = context.Process(target=_solve_and_send, args=(solve, their_end), name="htgs solve", daemon=True)
    with answers:
        try:
            with their_end:
                child.start()
            process = psutil.Process(child.pid)
        except (OSError, EOFError, psutil.NoSuchProcess) as error:
            raise SolverDied from error
        try:
            return _follow(process, answers, limits, watch)
        finally:
            with suppress(psutil.NoSuchProcess):
                process.kill()
            child.join(_END_S)  # so that its core and memory are free before the next solve starts


def _context() -> Any:
    """Forks come from a small server process that has no threads.

    A fork of the web process would copy the locks that its other threads hold, and hang on one sooner or later.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform != "linux":
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_PRELOADED)
    return context


def _follow(process: psutil.Process, answers: Connection, limits: Limits, watch: Watch) -> Any:
    deadline = time.monotonic() + limits.seconds
    progress = None
    while True:
        look_at = time.monotonic() + _LOOK_EVERY_S
        while (left := look_at - time.monotonic()) > 0 and answers.poll(left):
            message = _receive(answers, limits)
            if not isinstance(message, Progress):
                return message
            progress = message
        if time.monotonic() > deadline:
            raise SolveFailed(limits.out_of_time)
        with suppress(psutil.NoSuchProcess):
            if process.memory_info().rss > limits.megabytes * 1e6:
                raise SolveFailed(limits.out_of_memory)
        watch(progress)


def _receive(answers: Connection, limits: Limits) -> Any:
    try:
        message = answers.recv()
    except (EOFError, OSError):
        raise SolverDied from None
    if isinstance(message, MemoryError):
        raise SolveFailed(limits.out_of_memory)
    if isinstance(message, Exception):
        raise message
    return message


def _solve_and_send(solve: Callable[..., Any], answers: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(psutil.AccessDenied):
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS if sys.platform == "win32" else _NICENESS)
    try:
        answer = solve(progress=answers.send)
    except InputError as error:
        answer = SolveFailed(str(error))
    except MemoryError:
        answer = MemoryError()
    except Exception:
        answer = SolverCrashed(traceback.format_exc())
    with suppress(BrokenPipeError):
        answers.send(answer)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
