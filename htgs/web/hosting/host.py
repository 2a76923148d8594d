"""Puts the store, the queue and the guards together, in the size that the settings call for."""

import hmac
import logging
from collections.abc import Mapping
from typing import Any, Self

from dash import Dash
from flask import Flask, Response, current_app, jsonify

from htgs.errors import InputError
from htgs.files.limits import MAX_FILE_BYTES
from htgs.store import Database, QueueFull, Store, StoreUnavailable
from htgs.store.queue import Queue
from htgs.web.hosting import headers, owner, refusals, sign_on
from htgs.web.hosting.proxy import behind_proxy
from htgs.web.hosting.settings import HostSettings
from htgs.web.hosting.sign_in import SignIn
from htgs.web.hosting.solving import BackgroundSolver
from htgs.web.jobs import background, processes
from htgs.web.jobs.estimator import Estimator
from htgs.web.jobs.line import Line
from htgs.web.jobs.manager import JobManager, LocalManager
from htgs.web.jobs.reaper import Reaper
from htgs.web.jobs.service import Jobs

log = logging.getLogger(__name__)

MAX_REQUEST_BYTES = 3 * MAX_FILE_BYTES  # an upload in base64, beside the scenario that it replaces


class Host:
    def __init__(self, settings: HostSettings) -> None:
        self.settings = settings
        self.database = open_database(settings)
        self.store = Store(self.database)
        self.queue = Queue(self.database, settings.queue, settings.queue_each)
        line = None if settings.redis_url else Line(settings.data_dir / "jobs", settings.solves)
        self.solver = BackgroundSolver(settings, line)
        self.manager = LocalManager(line, self.queue) if line else _redis_manager(settings, self.queue)
        self.jobs = Jobs(self.store, self.queue)
        self.estimator = Estimator(settings.limits)
        self.reaper = Reaper(self.queue, self.manager)

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] | None = None) -> Self:
        return cls(HostSettings.from_environment(environment))

    @staticmethod
    def of(server: Flask) -> "Host":
        return server.extensions["htgs"]

    def dash_options(self) -> dict[str, Any]:
        server = Flask("htgs.web", static_folder=None)
        server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
        server.extensions["htgs"] = self
        server.secret_key = self._secret_for("dash")
        return {
            "server": server,
            "routes_pathname_prefix": "/",
            "requests_pathname_prefix": f"{self.settings.path_prefix}/",
            "background_callback_manager": self.manager,
        }

    def attach(self, app: Dash) -> None:
        """Call it last: the content security policy lists the scripts that the app has by then."""
        server: Any = app.server
        background.register(app, self.manager, self.solver.solve)
        if password := self.settings.password:
            SignIn(password.get_secret_value(), self._secret_for("sign-in"), self.database).install(server)
        refusals.install(app)
        if self.settings.user_header:
            sign_on.install(server, self.settings.user_header, self.store)
        else:
            owner.install(server)
        headers.install(server, app.csp_hashes())
        server.add_url_rule("/healthz", "health", self._health)
        server.before_request(self.reaper.start)
        server.wsgi_app = behind_proxy(server.wsgi_app, self.settings.path_prefix, self.settings.proxies)
        if self.settings.example:
            try:
                self.jobs.queue_example()
            except (QueueFull, StoreUnavailable) as error:
                log.warning("The example is left out until the next start: %s", error)
        self.database.disconnect()  # gunicorn forks after this

    def begin(self) -> None:
        """In each web process. Runs that a restart interrupted go on without waiting for a visitor."""
        processes.warm_up()
        self.reaper.start()

    def _health(self) -> tuple[Response, int]:
        try:
            self.database.check()
            self.manager.check()
        except StoreUnavailable as error:
            return jsonify(status="unavailable", reason=str(error)), 503
        return jsonify(status="ok"), 200

    def _secret_for(self, purpose: str) -> bytes:
        given = self.settings.secret_key
        key = given.get_secret_value() if given else self.database.secret_key()
        return hmac.digest(key.encode(errors="replace"), purpose.encode(), "sha256")


def open_database(settings: HostSettings) -> Database:
    if not (settings.database_url and settings.redis_url):
        try:
            settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not (settings.database_url or settings.sqlite_file.exists()):
                settings.sqlite_file.touch(mode=0o600)  # it holds every link, and the folder may be an open one
        except OSError as error:
            raise InputError(f"HTGS_DATA_DIR: {settings.data_dir} cannot be used: {error.strerror}.") from None
    database = Database(settings.database_address(), settings.connections // settings.web_processes)
    database.migrate()
    return database


def current_store() -> Store:
    return Host.of(current_app).store


def current_jobs() -> Jobs:
    return Host.of(current_app).jobs


def current_estimator() -> Estimator:
    return Host.of(current_app).estimator


def _redis_manager(settings: HostSettings, queue: Queue) -> JobManager:
    try:
        from htgs.web.jobs.celery_manager import RedisManager
    except ImportError:
        raise InputError("REDIS_URL needs Celery: install htgs with its celery extra.") from None
    assert settings.redis_url
    return RedisManager(settings.redis_url.get_secret_value(), settings.redis_verify, queue)
