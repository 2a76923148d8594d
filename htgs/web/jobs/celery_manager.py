"""Solves on other servers. Each Celery message holds a job's ticket, and waits in Redis until a worker is free."""

import ssl
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from celery import Celery
from dash import CeleryManager
from kombu.exceptions import KombuError
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

from htgs.errors import InputError
from htgs.store import StoreUnavailable
from htgs.store.queue import LAST_PRIORITY, TICKET, Queue, priority_of
from htgs.web.jobs.manager import RESULT_KEPT_S, JobManager

_CELERY_QUEUE = "htgs"
_PRIORITIES = list(range(LAST_PRIORITY + 1))
_LISTS = [f"{_CELERY_QUEUE}:{priority}" if priority else _CELERY_QUEUE for priority in _PRIORITIES]  # kombu's names
_TIMEOUTS = {"socket_timeout": 2, "socket_connect_timeout": 2}
_CERTIFICATE_CHECKS = {"none": ssl.CERT_NONE, "optional": ssl.CERT_OPTIONAL, "required": ssl.CERT_REQUIRED}
_SELF_SIGNED = " If its certificate is self-signed, as Heroku's is, set HTGS_REDIS_VERIFY=0."


class RedisManager(JobManager, CeleryManager):
    faults = (StoreUnavailable, RedisError, KombuError, OSError)

    def __init__(self, url: str, verify: bool, queue: Queue) -> None:
        url, tls = split_tls(url, verify)
        super().__init__(_celery_app(url, tls))
        self.queue = queue
        self._redis = Redis.from_url(url, decode_responses=True, retry=Retry(NoBackoff(), 1), **_TIMEOUTS, **tls)

    def start(self, key: str, job_fn: Any, ticket: str) -> str:
        self.check()  # fails at once where Celery would try for seconds
        job_fn.apply_async((key, self._make_progress_key(key), [ticket], {}), priority=priority_of(ticket), retry=False)
        return ticket

    def job_running(self, job: Any) -> bool:
        """Celery calls a message that it has lost pending, and the page would ask after it for ever."""
        with suppress(StoreUnavailable):
            return self.queue.is_under_way(job)
        return False

    def delivered(self) -> set[str]:
        """A message's headers name its arguments in plain text."""

        def read() -> list[list[str]]:
            with self._redis.pipeline() as pipeline:
                for name in _LISTS:
                    pipeline.lrange(name, 0, -1)
                return pipeline.execute()

        return {ticket for messages in self._asking(read) for ticket in TICKET.findall(" ".join(messages))}

    def check(self) -> None:
        self._asking(self._redis.ping)

    def _asking(self, ask: Callable[[], Any]) -> Any:
        try:
            return ask()
        except self.faults as error:
            advice = _SELF_SIGNED if "CERTIFICATE_VERIFY_FAILED" in str(error) else ""
            raise StoreUnavailable(f"Redis is not answering.{advice}") from error


def split_tls(url: str, verify: bool) -> tuple[str, dict[str, Any]]:
    """The address without its TLS options, and those in the one form that Celery, kombu and redis-py all read alike.

    In an address they differ: kombu knows only `CERT_NONE`, redis-py only `none`, and kombu's default checks nothing.
    """
    address = urlsplit(url)
    query = dict(parse_qsl(address.query))
    tls: dict[str, Any] = {name: query.pop(name) for name in list(query) if name.startswith("ssl_")}
    plain = address._replace(query=urlencode(query)).geturl()
    if address.scheme != "rediss":
        if tls:
            raise InputError("REDIS_URL has TLS options, so it must begin with rediss://.")
        return plain, {}
    wanted = tls.get("ssl_cert_reqs", "required" if verify else "none").lower().removeprefix("cert_")
    if wanted not in _CERTIFICATE_CHECKS:
        raise InputError("In REDIS_URL, ssl_cert_reqs must be required, optional or none.")
    check_name = wanted != "none" and tls.get("ssl_check_hostname", "true").lower() not in ("false", "0", "no")
    return plain, tls | {"ssl_cert_reqs": _CERTIFICATE_CHECKS[wanted], "ssl_check_hostname": check_name}


def _celery_app(url: str, tls: dict[str, Any]) -> Celery:
    app = Celery("htgs", set_as_current=False)
    app.conf.update(
        broker_url=url,
        broker_use_ssl=tls,
        broker_pool_limit=1,  # small plans allow 20 connections
        broker_transport_options={**_TIMEOUTS, "max_retries": 0, "priority_steps": _PRIORITIES, "sep": ":"},
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        result_backend=url,
        redis_backend_use_ssl=tls,
        redis_socket_timeout=_TIMEOUTS["socket_timeout"],
        redis_socket_connect_timeout=_TIMEOUTS["socket_connect_timeout"],
        result_backend_transport_options={"retry_policy": {"max_retries": 0}},
        result_backend_thread_safe=True,  # one pool of connections, and not one for each thread
        result_expires=RESULT_KEPT_S,
        task_default_queue=_CELERY_QUEUE,
        task_ignore_result=True,  # Dash stores the callback's output itself
        # Together these two keep a worker from taking a message before it has a free core.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        # In kB. A new process for every solve would be simpler, but Celery takes up to 5 s to replace one.
        worker_max_memory_per_child=400_000,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_redirect_stdouts=False,
    )
    return app
