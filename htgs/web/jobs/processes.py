"""Where the processes for solves and estimates come from.

A fork of the web process would copy the locks that its other threads and SQLite hold, and hang on one sooner or
later. So forks come from a server process that has no threads, and has the solver loaded.
"""

import os
import signal
import socket
import sys
from contextlib import suppress
from pathlib import Path

import multiprocess
import psutil

_PRELOADED = "htgs.web.hosting.preload"
_MAINS = ("gunicorn.app.wsgiapp", "htgs.cli")  # each new process imports the main script again, and with it these
_NICENESS = 5  # pages come first, but not by so much that a solve is starved while it holds the database
_FORKS = sys.platform == "linux"


def this_machine() -> str:
    """Equal only for processes that can see each other. Containers may share a host name, and on Cloud Run all do."""
    with suppress(OSError):
        boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        return f"{socket.gethostname()} {boot} {Path('/proc/self/ns/pid').readlink()}"
    return socket.gethostname()


def prepare() -> None:
    """`multiprocess` is the copy of multiprocessing that Dash starts its jobs with."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    multiprocess.set_start_method("forkserver" if _FORKS else "spawn", force=True)
    if _FORKS:
        multiprocess.set_forkserver_preload([*(main for main in _MAINS if main in sys.modules), _PRELOADED])


def warm_up() -> None:
    prepare()
    if _FORKS:
        from multiprocess import forkserver

        forkserver.ensure_running()


def ignore_interrupts() -> None:
    """The first act of each new process: Ctrl-C is for the server."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def lower_priority(niceness: int = _NICENESS) -> None:
    """On Linux only this thread's, so that a job's heartbeat is not slowed with its solve."""
    with suppress(OSError, psutil.AccessDenied):
        if sys.platform == "win32":
            psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
        else:
            os.nice(niceness)
