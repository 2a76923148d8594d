"""Throw-away PostgreSQL and Redis servers on loopback, from the system's own packages."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Self, TypeVar

import psutil
import psycopg
import redis

T = TypeVar("T")

PATIENCE_S = 300


def wait_for(condition: Callable[[], T | None], what: str, every_s: float = 0.05) -> T:
    deadline = time.monotonic() + PATIENCE_S
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {PATIENCE_S} s for {what}.")
        time.sleep(every_s)
    return found


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def postgres_folder() -> Path | None:
    """Debian keeps the server's programs off the PATH."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return Path(found).resolve().parent if found else None


def missing_services() -> list[str]:
    present = {"PostgreSQL": postgres_folder(), "Redis": shutil.which("redis-server")}
    return [name for name, found in present.items() if not found]


class _Service(ABC):
    stop_signal = signal.SIGTERM

    def __init__(self) -> None:
        self.port = free_port()
        self.password = secrets.token_hex(8)
        self.folder = Path(tempfile.mkdtemp(prefix="htgs-service-"))
        self._process: subprocess.Popen | None = None
        self._as_user: dict[str, Any] = {"cwd": self.folder, "stdout": subprocess.DEVNULL}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(self.folder, "nobody")
            self._as_user["user"] = "nobody"

    @abstractmethod
    def command(self) -> list[Any]: ...

    @abstractmethod
    def answers(self) -> bool: ...

    def start(self) -> None:
        if self._process is None:
            self._process = subprocess.Popen(self.command(), stderr=subprocess.DEVNULL, **self._as_user)
            wait_for(self.answers, f"{type(self).__name__} to start")

    def stop(self) -> None:
        if self._process:
            self._process.send_signal(self.stop_signal)
            self._process.wait(PATIENCE_S)
            self._process = None

    @contextmanager
    def away(self) -> Iterator[None]:
        self.stop()
        try:
            yield
        finally:
            self.start()

    @contextmanager
    def frozen(self) -> Iterator[None]:
        """Connections stay open, and new ones are accepted, but nothing is answered."""
        assert self._process
        main = psutil.Process(self._process.pid)
        main.suspend()
        children = main.children()
        try:
            for child in children:
                with suppress(psutil.NoSuchProcess):
                    child.suspend()
            yield
        finally:
            for process in (*children, main):
                with suppress(psutil.NoSuchProcess):
                    process.resume()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        shutil.rmtree(self.folder)


class Postgres(_Service):
    stop_signal = signal.SIGINT  # drops its clients, where SIGTERM would wait for them

    def __init__(self, connections: int = 100) -> None:
        super().__init__()
        self._connections = connections
        self._programs = postgres_folder() or Path()
        (self.folder / "password").write_text(self.password)
        (self.folder / "password").chmod(0o644)
        options = ["--username=htgs", "--pwfile=password", "--auth=scram-sha-256", "--encoding=UTF8", "--no-locale"]
        subprocess.run([self._programs / "initdb", *options, "--no-sync", "data"], check=True, **self._as_user)

    def command(self) -> list[Any]:
        address = ["-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        return [self._programs / "postgres", "-D", "data", *address, "--fsync=off", "-N", str(self._connections)]

    def answers(self) -> bool:
        with suppress(psycopg.OperationalError), psycopg.connect(self._url("postgres")):
            return True
        return False

    def new_database(self) -> str:
        """Its address, spelt as Procfile hosts spell it."""
        name = f"runs_{secrets.token_hex(4)}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def _url(self, database: str) -> str:
        return f"postgres://htgs:{self.password}@127.0.0.1:{self.port}/{database}"


class Redis(_Service):
    """It saves nothing, so each stop loses every message."""

    def __init__(self, tls: bool = False) -> None:
        """With `tls` its certificate is self-signed, as Heroku's is."""
        super().__init__()
        self._tls = tls
        if tls:
            key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", "key"]
            command = ["openssl", "req", "-x509", *key, "-out", "certificate", "-subj", "/CN=redis"]
            subprocess.run(command, check=True, stderr=subprocess.DEVNULL, **self._as_user)

    @property
    def url(self) -> str:
        return f"redis{'s' * self._tls}://:{self.password}@127.0.0.1:{self.port}/0"

    def command(self) -> list[Any]:
        address = ["--bind", "127.0.0.1", "--port", "0" if self._tls else str(self.port)]
        if self._tls:
            address += ["--tls-port", str(self.port), "--tls-auth-clients", "no"]
            address += ["--tls-cert-file", "certificate", "--tls-key-file", "key"]
        return ["redis-server", *address, "--requirepass", self.password, "--save", ""]

    def answers(self) -> bool:
        with suppress(redis.RedisError), redis.Redis.from_url(self.url + "?ssl_cert_reqs=none" * self._tls) as client:
            return bool(client.ping())
        return False
