"""The benchmark's faults and a small crowd, against the Procfile's own commands."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from select import select

import pytest

from benchmarks.load import crowd, faults, sizing
from benchmarks.load.days import small_day
from benchmarks.load.services import PATIENCE_S
from benchmarks.load.site import hosted
from benchmarks.load.trial import survive
from htgs.web.hosting import gunicorn_settings

# Most of a trial's time goes into starting processes.
SMALL = {"WEB_CONCURRENCY": "2", "HTGS_CONNECTIONS": "4", "HTGS_SOLVES": "2"}


@pytest.fixture(scope="module")
def one_server():
    with hosted(**SMALL) as site:
        yield site


@pytest.fixture(scope="module")
def many_servers(postgres, redis):
    with hosted(postgres, redis, **SMALL) as site:
        yield site


@pytest.mark.parametrize(
    ("size", "fault", "told"),
    [
        ("one_server", faults.solve_killed_at_every_try, "stopped 3 times"),
        ("one_server", faults.dropped_polls, None),
        ("one_server", faults.killed_web_workers, None),
        ("one_server", faults.full_disk, "disk"),
        ("one_server", faults.restart, None),
        ("many_servers", faults.three_deploys, None),
        ("many_servers", faults.every_celery_worker_killed, "No solver is working"),
        ("many_servers", faults.database_away, "database is not answering"),
        ("many_servers", faults.redis_away, None),
    ],
)
def test_a_fault_ends_in_a_finished_run(request, size, fault, told):
    message = survive(request.getfixturevalue(size), fault).message
    assert told is None or told in message


def test_people_who_press_run_together_each_get_their_own_answers(one_server):
    one_server.start()
    visits = crowd.crowd(one_server.url, people=4, days=[small_day(number) for number in range(8)], seconds=0)
    assert [len(seen.shown) for seen in visits] == [2] * 4, "".join(one_server.log)
    assert [crowd.errors(one_server, seen) for seen in visits] == [(0, 0)] * 4
    first, second = visits[:2]
    mixed_up = crowd.Visit(second.asked, dict(zip(second.shown, first.shown.values(), strict=True)), first.listed)
    assert crowd.errors(one_server, mixed_up) == (2, 4)


def test_many_clients_take_no_more_connections_than_the_setting_allows(many_servers):
    many_servers.start()
    with ThreadPoolExecutor(32) as threads:
        assert set(threads.map(lambda _: many_servers.health(), range(160))) == {200}
    others = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
    with many_servers.store.database.reading() as connection:
        assert 0 < connection.exec_driver_sql(others).scalar() <= 4 + many_servers.most_solves


def test_an_idle_connection_outlasts_those_of_the_routers_in_front(one_server):
    one_server.start()
    with closing(HTTPConnection(one_server.url.removeprefix("http://"), timeout=PATIENCE_S)) as connection:
        connection.request("GET", "/healthz")
        connection.getresponse().read()
        closed, _, _ = select([connection.sock], [], [], 3.5)  # by itself gunicorn closes it after 2 to 3 s
    assert not closed and gunicorn_settings.keepalive > 600


def test_the_sizing_follows_from_the_cost_of_a_run():
    cost = sizing.Cost(
        run_cpu_s=7, answer_wait_s=2, run_wait_s=7, opening_cpu_s=0.1, solve_mb=200, server_mb=500, stored_mb=0.1
    )
    assert sizing.needs(1000, cost) == sizing.Needs(10, cores=15, servers=2, memory_gb=4, stored_gb_a_year=100)
    assert sizing.needs(10, cost).cores == 2
