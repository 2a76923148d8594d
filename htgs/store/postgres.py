"""An engine for PostgreSQL that never waits long, whether the server is gone, unreachable or frozen."""

from typing import Any

import psycopg
from sqlalchemy import URL, Engine, create_engine, event

_CONNECT_S = 5
_ANSWER_S = 15  # longer than a writer waits for its turn


class _ImpatientConnection(psycopg.Connection):
    """libpq's own timeouts miss a server that takes a request and says nothing."""

    def wait(self, *arguments: Any, **options: Any) -> Any:
        try:
            return super().wait(*arguments, **{"timeout": _ANSWER_S, **options})
        except psycopg.OperationalError:
            if self.pgconn.transaction_status == psycopg.pq.TransactionStatus.ACTIVE:
                self.close()  # which also tells the pool to drop its other connections
            raise


def postgres_engine(url: URL, **options: Any) -> Engine:
    engine = create_engine(url.set(drivername="postgresql+psycopg"), pool_pre_ping=True, **options)

    @event.listens_for(engine, "do_connect")
    def connect(_dialect: Any, _record: Any, arguments: Any, parameters: dict[str, Any]) -> psycopg.Connection:
        return _ImpatientConnection.connect(*arguments, **{"connect_timeout": _CONNECT_S, **parameters})

    return engine
