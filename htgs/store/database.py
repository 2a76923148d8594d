"""Connections and transactions that behave alike on SQLite and PostgreSQL."""

import os
import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, func, insert, make_url, select

from htgs.errors import InputError
from htgs.store.errors import Refusal, StoreUnavailable
from htgs.store.tables import keys

_WAIT_S = 10
_WRITER_LOCK = int.from_bytes(b"htgs")
_MIGRATING = threading.Lock()  # Alembic keeps its context in a module global
_OUTAGES = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError)


class Database:
    """One writer at a time, among all processes and servers, so that a check and the write after it are one step."""

    def __init__(self, url: str, connections: int = 2) -> None:
        """This process never has more than `connections` to PostgreSQL. Its threads take turns at them."""
        self._engine = _engine(_parse_url(url), connections)
        self._pid = os.getpid()
        self._open = threading.local()

    @property
    def is_sqlite(self) -> bool:
        return self._engine.dialect.name == "sqlite"

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent view, which never waits for a writer."""
        with self._transaction(write=False) as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """All or nothing. What is read or written within it, on this thread, is part of it."""
        with self._transaction(write=True) as connection:
            yield connection

    def migrate(self, version: str = "head") -> None:
        """Creates the tables, or brings older ones up to date."""
        from alembic import command  # here, since no solver's process needs it
        from alembic.config import Config as AlembicConfig
        from alembic.util import CommandError

        config = AlembicConfig()
        config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
        with _MIGRATING, self.writing() as connection:
            config.attributes["connection"] = connection
            try:
                command.upgrade(config, version)
            except CommandError:
                raise Refusal("This database was written by a newer htgs, or by another program.") from None

    def secret_key(self) -> str:
        """A random key, made once, that every server on this database shares."""
        with self.writing() as connection:
            key = connection.scalar(select(keys.c.value).where(keys.c.name == "secret"))
            if key is None:
                key = secrets.token_urlsafe(32)
                connection.execute(insert(keys).values(name="secret", value=key))
        return key

    def check(self) -> None:
        """Raises StoreUnavailable unless the database answers."""
        with self.reading() as connection:
            connection.execute(select(func.count()).select_from(keys))

    def now(self) -> float:
        """Seconds since 1970 by the database's clock, so that servers need not agree on the time."""
        if self.is_sqlite:
            return time.time()
        with self.reading() as connection:
            return float(connection.exec_driver_sql("SELECT extract(epoch FROM clock_timestamp())").scalar_one())

    def disconnect(self) -> None:
        """Closes the idle connections. The next transaction opens a new one."""
        self._engine.dispose()

    @contextmanager
    def _transaction(self, write: bool) -> Iterator[Connection]:
        if (outer := getattr(self._open, "connection", None)) is not None:
            yield outer
            return
        if self._pid != os.getpid():  # forked: the connections are the parent's
            self._pid = os.getpid()
            self._engine.dispose(close=False)
        try:
            with self._engine.begin() as connection:
                self._begin(connection, write)
                self._open.connection = connection
                yield connection
        except _OUTAGES as error:
            raise StoreUnavailable(_outage_message(error)) from error
        except exc.DatabaseError as error:
            if getattr(error.orig, "sqlite_errorname", "") not in ("SQLITE_NOTADB", "SQLITE_CORRUPT"):
                raise
            raise StoreUnavailable("The database file is damaged. Move it away and restore a backup.") from error
        finally:
            self._open.connection = None

    def _begin(self, connection: Connection, write: bool) -> None:
        if self.is_sqlite:
            connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
        elif write:
            # The second timeout frees the lock from a server that vanished while it held it.
            connection.exec_driver_sql(
                f"SET LOCAL lock_timeout = '{_WAIT_S}s'; SET LOCAL idle_in_transaction_session_timeout = '30s';"
                f"SELECT pg_advisory_xact_lock({_WRITER_LOCK})"
            )
        else:
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")


def _parse_url(text: str) -> URL:
    try:
        url = make_url(text)
    except (exc.ArgumentError, ValueError):
        url = None
    in_memory = url is not None and url.get_backend_name() == "sqlite" and url.database in (None, "", ":memory:")
    if url is None or in_memory or url.get_backend_name() not in ("sqlite", "postgres", "postgresql"):
        raise InputError("DATABASE_URL must look like postgresql://user:password@host/database, or sqlite:///file.")
    return url


def _engine(url: URL, connections: int) -> Engine:
    # Parameters hold run ids and people's data, and an error's text ends in the log.
    options: dict[str, Any] = {"hide_parameters": True, "pool_timeout": _WAIT_S}
    if url.get_backend_name() == "sqlite":
        engine = create_engine(url, connect_args={"timeout": _WAIT_S, "isolation_level": None}, **options)
        event.listen(engine, "connect", _prepare_sqlite)
        return engine
    try:
        from htgs.store.postgres import postgres_engine
    except ImportError:
        raise InputError("DATABASE_URL needs the PostgreSQL driver: install htgs[postgres].") from None
    return postgres_engine(url, pool_size=connections, max_overflow=0, **options)


def _prepare_sqlite(connection: Any, _record: Any) -> None:
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")


def _outage_message(error: Exception) -> str:
    cause = getattr(error, "orig", None)
    sqlite_name = getattr(cause, "sqlite_errorname", "")
    if sqlite_name.startswith(("SQLITE_FULL", "SQLITE_IOERR")) or getattr(cause, "sqlstate", None) == "53100":
        return "The server cannot write to its disk, which may be full. Saved runs are safe. Retry once there is room."
    return "The database is not answering. Saved runs are safe. Retry in a moment."
