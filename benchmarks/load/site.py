"""The dashboard as `htgs serve` or the Procfile runs it, with the means to break each of its parts."""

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
from sqlalchemy import select

from benchmarks.load.services import PATIENCE_S, Postgres, Redis, free_port, wait_for
from htgs.store import Database, Store
from htgs.store.queue import RUNNING
from htgs.store.tables import jobs
from htgs.web.hosting.settings import HostSettings

ROOT = Path(__file__).parents[2]
PASSWORD = "correct horse battery"
USER_HEADER = "X-Forwarded-Email"
_OWN_SETTINGS = ("HTGS_", "DATABASE_URL", "REDIS_URL", "WEB_CONCURRENCY", "GUNICORN_")


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Site:
    """Runs are in SQLite unless it has `postgres`. With `redis`, Celery `workers` do the solving."""

    def __init__(
        self,
        folder: Path,
        commands: dict[str, str],
        postgres: Postgres | None,
        redis: Redis | None,
        workers: int,
        **settings: str,
    ) -> None:
        port = free_port()
        self.postgres, self.redis = postgres, redis
        self.workers = [f"worker {number}" for number in range(workers if redis else 0)]
        self._commands = commands
        self.log: list[str] = []
        self._running: dict[str, subprocess.Popen] = {}
        self._seen: set[psutil.Process] = set()
        self._environment = {name: value for name, value in os.environ.items() if not name.startswith(_OWN_SETTINGS)}
        self._environment |= {"HTGS_DATA_DIR": str(folder), "HTGS_EXAMPLE": "0", "HTGS_PASSWORD": PASSWORD}
        self._environment |= {"GUNICORN_CMD_ARGS": f"--bind 127.0.0.1:{port}", "PORT": str(port), **settings}
        if postgres:
            self._environment["DATABASE_URL"] = postgres.new_database()
        if redis:
            self._environment["REDIS_URL"] = redis.url
        self.settings = HostSettings.from_environment(self._environment)
        self.url = f"http://127.0.0.1:{port}{self.settings.path_prefix}"
        self.store = Store(Database(self.settings.database_address(), connections=1))

    @property
    def roles(self) -> list[str]:
        return ["web", *self.workers]

    @property
    def most_solves(self) -> int:
        return self.settings.solves * (len(self.workers) or 1)

    def release(self) -> None:
        if self._launch("release").wait():
            raise RuntimeError("The release failed:\n" + "".join(self.log))

    def start(self) -> None:
        """Starts the roles that are not running, and waits until the site is well."""
        self.launch()
        wait_for(lambda: self.health() == 200, "the site to start")

    def launch(self) -> None:
        self._running |= {role: self._launch(role) for role in self.roles if role not in self._running}

    def _launch(self, role: str) -> subprocess.Popen:
        program, *arguments = shlex.split(self._commands[role.split()[0]])
        process = subprocess.Popen(
            [str(Path(sys.executable).with_name(program)), *arguments],
            cwd=ROOT,
            env=self._environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        threading.Thread(target=self.log.extend, args=(process.stdout,), daemon=True).start()
        return process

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
        """The site's own processes that have a job claimed."""
        pids = self.solver_ids()
        return [process for process in self.processes() if process.pid in pids] if pids else []

    def solver_ids(self) -> list[int]:
        with self.store.database.reading() as connection:
            return list(connection.scalars(select(jobs.c.pid).where(RUNNING)))

    def role_of(self, process: psutil.Process) -> str:
        parents = {parent.pid for parent in process.parents()}
        return next(role for role, main in self._running.items() if main.pid in parents)

    def web_workers(self) -> list[psutil.Process]:
        return psutil.Process(self._running["web"].pid).children()

    def end(self, role: str, *, gently: bool) -> None:
        """Signals the role's first process only. Those that it started must go by themselves."""
        self.processes()
        process = self._running.pop(role)
        family = psutil.Process(process.pid).children(recursive=True)
        process.terminate() if gently else process.kill()
        with suppress(subprocess.TimeoutExpired):
            process.wait(2)
        for member in family:
            with suppress(psutil.NoSuchProcess):
                member.resume()  # a trial may have paused it
        process.wait(PATIENCE_S)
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
def hosted(
    postgres: Postgres | None = None,
    redis: Redis | None = None,
    *,
    laptop: bool = False,
    workers: int = 1,
    **settings: str,
) -> Iterator[Site]:
    procfile = dict(line.split(": ", 1) for line in (ROOT / "Procfile").read_text().splitlines())
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="htgs-site-")))
        site = Site(folder, {"web": "htgs serve"} if laptop else procfile, postgres, redis, workers, **settings)
        stack.callback(site.cut_power)
        stack.callback(site.store.database.disconnect)
        if postgres:
            site.release()
        site.start()
        yield site
