"""The settings, which all come from the environment."""

import math
import os
import re
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Self
from urllib.parse import quote

from pydantic import BaseModel, ConfigDict, Field, SecretStr, ValidationError, field_validator

from htgs.errors import Fault, InputError
from htgs.web.jobs.limits import Limits

# Each is set by a host that gives its apps a fresh disk at every start, and says how many entries it adds to
# X-Forwarded-For. Fly.io adds the app's own address after the visitor's.
_PLATFORMS = {"DYNO": 1, "RENDER": 1, "RAILWAY_ENVIRONMENT": 1, "FLY_APP_NAME": 2, "K_SERVICE": 1, "DOKKU_APP_TYPE": 1}
_SHORTEST_KEY = 16


def usable_cores() -> int:
    """The cores that this process may run on, or fewer if its container has a quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        cores = min(cores, math.ceil(int(quota) / int(period)))
    return cores


def _default_data_dir() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home()) / "htgs"
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support" / "htgs"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "htgs"


class HostSettings(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, hide_input_in_errors=True)

    data_dir: Path = Field(alias="HTGS_DATA_DIR", default_factory=_default_data_dir)
    database_url: SecretStr | None = Field(None, alias="DATABASE_URL")
    redis_url: SecretStr | None = Field(None, alias="REDIS_URL")
    redis_verify: bool = Field(True, alias="HTGS_REDIS_VERIFY")
    connections: Annotated[int, Field(ge=1, le=1000)] = Field(8, alias="HTGS_CONNECTIONS")
    web_concurrency: Annotated[int, Field(ge=1)] = Field(4, alias="WEB_CONCURRENCY")
    user_header: str | None = Field(None, alias="HTGS_USER_HEADER")
    password: SecretStr | None = Field(None, alias="HTGS_PASSWORD")
    secret_key: SecretStr | None = Field(None, alias="HTGS_SECRET_KEY")
    port: Annotated[int, Field(ge=0, le=65535)] = Field(8050, alias="PORT")
    path_prefix: str = Field("", alias="HTGS_PATH_PREFIX")
    proxies: Annotated[int, Field(ge=0, le=10)] = Field(0, alias="HTGS_PROXIES")
    solves: Annotated[int, Field(ge=1)] = Field(alias="HTGS_SOLVES", default_factory=usable_cores)
    queue: Annotated[int, Field(ge=1)] = Field(200, alias="HTGS_QUEUE")
    queue_each: Annotated[int, Field(ge=1)] = Field(40, alias="HTGS_QUEUE_EACH")
    solve_seconds: Annotated[float, Field(gt=0, le=86_400)] = Field(600, alias="HTGS_SOLVE_SECONDS")
    solve_mb: Annotated[int, Field(ge=1)] = Field(4000, alias="HTGS_SOLVE_MB")
    example: bool = Field(True, alias="HTGS_EXAMPLE")
    on_platform: bool = False

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] | None = None) -> Self:
        """An empty variable counts as unset. Raises InputError with every fault."""
        environment = os.environ if environment is None else environment
        proxies = max((count for sign, count in _PLATFORMS.items() if sign in environment), default=0)
        given = {name: value for name, value in environment.items() if value}
        try:
            return cls.model_validate({"HTGS_PROXIES": proxies, **given, "on_platform": proxies > 0})
        except ValidationError as error:
            causes = {
                str(fault["loc"][0]): re.sub("^(Input|Value error,) ", "", fault["msg"]) for fault in error.errors()
            }
            raise InputError(Fault(cause, field=name) for name, cause in causes.items()) from None

    @field_validator("data_dir")
    @classmethod
    def _absolute(cls, folder: Path) -> Path:
        return folder.expanduser().absolute()

    @field_validator("path_prefix")
    @classmethod
    def _plain_path(cls, prefix: str) -> str:
        prefix = f"/{prefix.strip('/')}".rstrip("/")
        if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", prefix, re.ASCII):
            raise ValueError("should be a path such as /planning")
        return prefix

    @field_validator("user_header")
    @classmethod
    def _header_name(cls, name: str) -> str:
        if not re.fullmatch(r"[A-Za-z0-9-]+", name):  # servers drop a header whose name has an underscore
            raise ValueError("should be a header's name, such as X-Forwarded-Email")
        return name

    @field_validator("redis_url")
    @classmethod
    def _redis_address(cls, url: SecretStr) -> SecretStr:
        if not re.fullmatch(
            r"rediss?://([^/@]*@)?(\[[\w:]+\]|[^/:@]+)(:\d{1,5})?(/\d*)?(\?.*)?", url.get_secret_value()
        ):
            raise ValueError("should look like redis://host:6379/0")
        return url

    @property
    def limits(self) -> Limits:
        return Limits(self.solve_seconds, self.solve_mb)

    @property
    def web_processes(self) -> int:
        """Each needs a connection. Heroku sets WEB_CONCURRENCY by itself, to as much as 17."""
        return min(self.web_concurrency, self.connections)

    @property
    def sqlite_file(self) -> Path:
        return self.data_dir / "runs.db"

    def database_address(self) -> str:
        if self.database_url:
            return self.database_url.get_secret_value()
        return f"sqlite:///{quote(str(self.sqlite_file))}"

    def warnings(self, beyond_loopback: bool) -> list[str]:
        """What whoever starts the server should know."""
        on_sqlite = self.database_address().startswith("sqlite")
        found = []
        if beyond_loopback and self.user_header:
            found.append(
                f"Whoever reaches this server can claim any name in {self.user_header}. Let only the proxy reach it."
            )
        if (beyond_loopback or self.proxies) and not (self.password or self.user_header):
            found.append("Other machines can reach this server, and it has no password. Set HTGS_PASSWORD.")
        if on_sqlite and self.on_platform:
            found.append(
                "Saved runs are in SQLite, and this host wipes its disk at each restart: they and their links will "
                "be lost. Set DATABASE_URL to a PostgreSQL database, or HTGS_DATA_DIR to a disk that lasts."
            )
        if self.web_processes < self.web_concurrency:
            found.append(f"Only {self.web_processes} web processes start. For more, raise HTGS_CONNECTIONS.")
        if on_sqlite and self.redis_url:
            found.append("REDIS_URL is set with SQLite, so only workers on this machine can help. Set DATABASE_URL.")
        if self.secret_key and len(self.secret_key) < _SHORTEST_KEY:
            found.append(f"HTGS_SECRET_KEY is short enough to guess. Use {_SHORTEST_KEY} or more random characters.")
        return found
