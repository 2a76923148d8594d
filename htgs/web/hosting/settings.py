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

# Each is set by a host that gives its apps a fresh disk at every start, and puts one proxy in front of them.
_PLATFORM_SIGNS = ("DYNO", "RENDER", "RAILWAY_ENVIRONMENT", "FLY_APP_NAME", "K_SERVICE", "DOKKU_APP_TYPE")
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
    connections: Annotated[int, Field(ge=1, le=100)] = Field(2, alias="HTGS_CONNECTIONS")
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
        on_platform = any(sign in environment for sign in _PLATFORM_SIGNS)
        given = {name: value for name, value in environment.items() if value}
        try:
            return cls.model_validate({"HTGS_PROXIES": int(on_platform), **given, "on_platform": on_platform})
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

    @field_validator("redis_url")
    @classmethod
    def _redis_address(cls, url: SecretStr) -> SecretStr:
        if not re.fullmatch(
            r"rediss?://([^/@]*@)?(\[[\w:]+\]|[^/:@]+)(:\d{1,5})?(/\d*)?(\?.*)?", url.get_secret_value()
        ):
            raise ValueError("should look like redis://host:6379/0")
        return url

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
        if beyond_loopback and not self.password:
            found.append("Other machines can reach this server, and it has no password. Set HTGS_PASSWORD.")
        if on_sqlite and self.on_platform:
            found.append(
                "Saved runs are in SQLite, and this host wipes its disk at each restart: they and their links will "
                "be lost. Set DATABASE_URL to a PostgreSQL database, or HTGS_DATA_DIR to a disk that lasts."
            )
        if on_sqlite and self.redis_url:
            found.append("REDIS_URL is set with SQLite, so only workers on this machine can help. Set DATABASE_URL.")
        if self.secret_key and len(self.secret_key) < _SHORTEST_KEY:
            found.append(f"HTGS_SECRET_KEY is short enough to guess. Use {_SHORTEST_KEY} or more random characters.")
        return found
