"""For `gunicorn --config python:htgs.web.hosting.gunicorn_settings app:server`. Gunicorn reads PORT by itself."""

import gc
import os
from typing import Any

from htgs.errors import InputError
from htgs.web.hosting import Host
from htgs.web.hosting.commands import WEB_THREADS, announce
from htgs.web.hosting.settings import HostSettings

preload_app = True
worker_class = "gthread"
# Several, because a page that is being drawn holds up the others in its process.
try:
    workers = HostSettings.from_environment().web_processes
except InputError as error:
    raise SystemExit(f"htgs cannot start. {error}") from None
threads = WEB_THREADS
timeout = 60
# Longer than the routers in front keep an idle connection (Heroku's 90 s, Google's 600 s). If gunicorn closes first,
# a request that is sent at that moment fails.
keepalive = 620
graceful_timeout = 10
# Its processes show that they live by touching a file, which can stall on a container's own disk.
worker_tmp_dir = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
control_socket_disable = True  # it needs a home folder, which a service may lack


def when_ready(arbiter: Any) -> None:
    names = (listener.getsockname() for listener in arbiter.LISTENERS)
    announce(Host.of(arbiter.app.wsgi()).settings, [name[0] for name in names if isinstance(name, tuple)])
    gc.freeze()  # so the workers share what is loaded by now, and no page waits for it to be scanned


def post_worker_init(worker: Any) -> None:
    Host.of(worker.wsgi).begin()
