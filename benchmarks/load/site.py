"""The dashboard as the Procfile runs it, with the means to break each of its parts."""

import os
import resource
import shlex
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil
import requests

from benchmarks.load.services import Postgres, Redis, free_port, wait_for
from htgs.store import Database, Store
from htgs.web.hosting.settings import HostSettings

ROOT = Path(__file__).parents[2]
PASSWORD = "correct horse battery"
_OWN_SETTINGS = ("HTGS_", "DATABASE_URL", "REDIS_URL", "WEB_CONCURRENCY", "GUNICORN_")


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def _is_fork_server(process: psutil.Process | None) -> bool:
    """Or one of its forks, which keep its command line."""
    return process is not None and "multiprocessing.forkserver" in " ".join(process.cmdline())


class Site:
    """One server on SQLite and diskcache; or, given PostgreSQL and Redis, a web server and a Celery worker."""

    def __init__(self, folder: Path, settings: dict[str, str], services: tuple[Postgres, Redis] | None) -> None:
        port = free_port()
        self.services = services
        self.log: list[str] = []
        self._running: dict[str, subprocess.Popen] = {}
        self._seen: set[psutil.Process] = set()
        self._environment = {name: value for name, value in os.environ.items() if not name.startswith(_OWN_SETTINGS)}
        self._environment |= {"HTGS_DATA_DIR": str(folder), "HTGS_EXAMPLE": "0", "HTGS_PASSWORD": PASSWORD}
        self._environment |= {"GUNICORN_CMD_ARGS": f"--bind 127.0.0.1:{port}", **settings}
        if services:
            self._environment |= {"DATABASE_URL": services[0].new_database(), "REDIS_URL": services[1].url}
        self.settings = HostSettings.from_environment(self._environment)
        self.url = f"http://127.0.0.1:{port}{self.settings.path_prefix}"
        self.store = Store(Database(self.settings.database_address()))

    def start(self, *roles: str) -> None:
        """Starts those of the Procfile's roles that are not running, and waits until the site is well."""
        lines = dict(line.split(": ", 1) for line in (ROOT / "Procfile").read_text().splitlines())
        for role in roles or ("web", "worker")[: 1 + bool(self.services)]:
            if role not in self._running:
                program, *arguments = shlex.split(lines[role])
                process = self._running[role] = subprocess.Popen(
                    [str(Path(sys.executable).with_name(program)), *arguments],
                    cwd=ROOT,
                    env=self._environment,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.STDOUT,
                    text=True,
                )
                threading.Thread(target=self.log.extend, args=(process.stdout,), daemon=True).start()
            if role == "release" and self._running.pop(role).wait():
                raise RuntimeError("".join(self.log))
        if "web" in self._running:
            wait_for(lambda: self.health() == 200, "the site to start")

    def health(self) -> int | None:
        if any(process.poll() is not None for process in self._running.values()):
            raise RuntimeError("A server ended by itself:\n" + "".join(self.log))
        with suppress(requests.RequestException), requests.Session() as session:
            session.trust_env = False
            return session.get(f"{self.url}/healthz", timeout=15).status_code
        return None

    def processes(self) -> list[psutil.Process]:
        """All that it has started and that still live, orphans included."""
        for process in self._running.values():
            with suppress(psutil.NoSuchProcess):
                main = psutil.Process(process.pid)
                self._seen |= {main, *main.children(recursive=True)}
        self._seen = set(filter(is_alive, self._seen))
        return list(self._seen)

    def solvers(self) -> list[psutil.Process]:
        found = []
        for process in self.processes():
            with suppress(psutil.NoSuchProcess):
                if _is_fork_server(process) and _is_fork_server(process.parent()):
                    found.append(process)
        return found

    def end(self, role: str, *, gently: bool) -> None:
        """Signals the role's first process only. Those that it started must go by themselves."""
        self.processes()
        process = self._running.pop(role)
        family = psutil.Process(process.pid).children(recursive=True)
        process.terminate() if gently else process.kill()
        process.wait()
        wait_for(lambda: not any(map(is_alive, family)), f"all processes of {role} to end")

    def cut_power(self) -> None:
        for process in self.processes():
            with suppress(psutil.NoSuchProcess):
                process.kill()
        for main in self._running.values():
            main.wait()
        self._running.clear()

    @contextmanager
    def full_disk(self) -> Iterator[None]:
        """The kernel refuses these processes every write to a file. Filling a real disk would harm other programs."""
        hard = resource.getrlimit(resource.RLIMIT_FSIZE)[1]

        def allow(size: int) -> None:
            for process in self.processes():
                with suppress(psutil.NoSuchProcess):
                    process.rlimit(resource.RLIMIT_FSIZE, (size, hard))

        allow(0)
        try:
            yield
        finally:
            allow(hard)


@contextmanager
def hosted(services: tuple[Postgres, Redis] | None = None, **settings: str) -> Iterator[Site]:
    with ExitStack() as stack:
        site = Site(Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="htgs-site-"))), settings, services)
        stack.callback(site.cut_power)
        stack.callback(site.store.database.disconnect)
        site.start("release")
        site.start()
        yield site
