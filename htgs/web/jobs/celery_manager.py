"""Solves on other servers. A Celery message only says "there is work": the database says which, so none is lost."""

import ssl
from contextlib import suppress
from urllib.parse import urlsplit

from celery import Celery
from dash import CeleryManager
from kombu.exceptions import KombuError
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

from htgs.store import StoreUnavailable
from htgs.store.queue import LEASE_S, Queue
from htgs.web.jobs.manager import QueueManager
from htgs.web.jobs.worker import Worker

_CELERY_QUEUE = "htgs"
_TIMEOUTS = {"socket_timeout": 2, "socket_connect_timeout": 2}
_REDIS_FAULTS = (RedisError, KombuError, OSError)


class RedisManager(QueueManager, CeleryManager):
    def __init__(self, url: str, worker: Worker) -> None:
        super().__init__(_celery_app(url))
        self.worker = worker
        self._redis = Redis.from_url(url, decode_responses=True, retry=Retry(NoBackoff(), 1), **_TIMEOUTS)

        @self.handle.task(name="htgs.work", shared=False, lazy=False)
        def work(key: str | None) -> None:
            self.work(key)

        self._task = work

    def put(self, key: str, text: str) -> None:
        with suppress(*_REDIS_FAULTS):
            self._redis.set(f"htgs:{key}", text, ex=LEASE_S)

    def fetch(self, key: str) -> str | None:
        with suppress(*_REDIS_FAULTS):
            text = self._redis.get(f"htgs:{key}")
            return None if text is None else str(text)
        return None

    def start(self, key: str | None) -> None:
        with suppress(*_REDIS_FAULTS):
            self._redis.ping()  # fails at once where Celery would try for seconds
            self._task.apply_async((key,), retry=False)

    def start_waiting(self, queue: Queue) -> None:
        """Keeps a message in Redis for each job in line, whatever Redis or a worker has lost."""
        with suppress(*_REDIS_FAULTS):
            if waiting := len(queue.line()):
                for _ in range(waiting - self._redis.llen(_CELERY_QUEUE)):
                    self._task.apply_async((None,), retry=False)

    def check(self) -> None:
        try:
            self._redis.ping()
        except _REDIS_FAULTS:
            raise StoreUnavailable("Redis is not answering.") from None


def _celery_app(url: str) -> Celery:
    app = Celery("htgs", set_as_current=False)
    app.conf.update(
        broker_url=url,
        result_backend=url,
        broker_transport_options={**_TIMEOUTS, "max_retries": 0},
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        task_default_queue=_CELERY_QUEUE,
        task_ignore_result=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_redirect_stdouts=False,
    )
    address = urlsplit(url)
    if address.scheme == "rediss" and "ssl_cert_reqs" not in address.query:
        verified = {"ssl_cert_reqs": ssl.CERT_REQUIRED}
        app.conf.update(broker_use_ssl=verified, redis_backend_use_ssl=verified)
    return app
