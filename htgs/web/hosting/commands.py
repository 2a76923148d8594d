"""What `htgs serve`, `worker`, `migrate`, `backup` and `restore` do."""

import ipaddress
import logging
import os
import signal
import socket
import sys
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import waitress
from dash import Dash

from htgs.errors import InputError
from htgs.store import StoreUnavailable
from htgs.store.backup import Restored, restore_backup, write_backup
from htgs.web.hosting import logs
from htgs.web.hosting.host import MAX_REQUEST_BYTES, Host, open_database
from htgs.web.hosting.settings import HostSettings
from htgs.web.jobs import background

log = logging.getLogger(__name__)

WEB_THREADS = 8


def serve(address: str, port: int | None) -> None:
    from htgs.web.app import create_app

    settings = HostSettings.from_environment()
    with _listen(address, settings.port if port is None else port) as listener:
        host = Host(settings)
        server = waitress.create_server(
            create_app(host).server,
            sockets=[listener],
            threads=WEB_THREADS,
            connection_limit=400,
            asyncore_use_poll=True,  # select() fails past 1,024 open files
            max_request_body_size=MAX_REQUEST_BYTES,
            clear_untrusted_proxy_headers=False,  # the app decides which to believe
        )
        bound, port = listener.getsockname()[:2]
        announce(settings, [bound])
        shown = "localhost" if ipaddress.ip_address(bound).is_unspecified else f"[{bound}]" if ":" in bound else bound
        print(f"htgs is at http://{shown}:{port}{settings.path_prefix}/ (Ctrl-C stops it)", file=sys.stderr, flush=True)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        host.begin()
        server.run()


def announce(settings: HostSettings, addresses: Iterable[str]) -> None:
    """Sets up the log, and warns of what is unsafe about serving on these addresses."""
    logs.keep_private(settings)
    exposed = not all(ipaddress.ip_address(address).is_loopback for address in addresses)
    for warning in settings.warnings(beyond_loopback=exposed):
        log.warning(warning)


def work() -> None:
    """Celery's own pool of processes, forked from this one."""
    settings = HostSettings.from_environment()
    if not settings.redis_url:
        raise InputError("htgs worker needs REDIS_URL. Without it the web server does the solving itself.")
    host = Host(settings)
    background.register(Dash(__name__), host.manager, host.solver.solve)  # which makes it a Celery task
    host.database.disconnect()
    logs.keep_private(settings)
    try:
        host.manager.check()
    except StoreUnavailable as error:
        log.error("%s %s", error, error.__cause__)
    import_module("htgs.web.hosting.preload")
    from celery import signals

    signals.setup_logging.connect(lambda **_: logs.keep_private(settings), weak=False)
    signals.worker_shutting_down.connect(_stop_solves, weak=False)
    signals.worker_ready.connect(lambda **_: log.info("Ready. Solves at once: %d.", settings.solves), weak=False)
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    host.manager.handle.worker_main(["--quiet", "worker", f"--concurrency={settings.solves}", *alone])


def _stop_solves(**_: object) -> None:
    """Celery would wait for them, and the host would then kill them. Asked to stop, each gives its job back."""
    from celery.worker.state import active_requests

    for request in list(active_requests):
        with suppress(ProcessLookupError):
            os.kill(request.worker_pid, signal.SIGTERM)


def migrate() -> None:
    open_database(HostSettings.from_environment())


def backup(path: Path) -> int:
    settings = HostSettings.from_environment()
    if not settings.database_url and not settings.sqlite_file.is_file():
        raise InputError(f"There are no saved runs in {settings.data_dir}. Set HTGS_DATA_DIR or DATABASE_URL.")
    return write_backup(open_database(settings), path)


def restore(path: Path) -> Restored:
    return restore_backup(open_database(HostSettings.from_environment()), path)


def _listen(address: str, port: int) -> socket.socket:
    try:
        return socket.create_server((address, port), family=socket.AF_INET6 if ":" in address else socket.AF_INET)
    except (OSError, TypeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise InputError(f"Cannot listen on {address}, port {port}: {cause}. Try another --port or --host.") from None
