import pytest

from benchmarks.load.services import Postgres, Redis
from htgs.store import Database, Store
from htgs.web.hosting import Host
from tests.hosting.support import require_services


@pytest.fixture(scope="session")
def postgres():
    require_services()
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def redis():
    require_services()
    with Redis() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'runs.db'}"
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def database(database_url):
    opened = Database(database_url)
    opened.migrate()
    yield opened
    opened.disconnect()


@pytest.fixture
def store(database):
    return Store(database)


@pytest.fixture
def make_host(tmp_path):
    made = []

    def make(**settings):
        made.append(Host.from_environment({"HTGS_DATA_DIR": str(tmp_path), "HTGS_EXAMPLE": "0", **settings}))
        return made[-1]

    yield make
    for host in made:
        host.reaper.stop()
        host.database.disconnect()


@pytest.fixture
def host(make_host):
    return make_host()
