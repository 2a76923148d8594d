"""The benchmark's faults and a small crowd, against the Procfile's own commands."""

import pytest

from benchmarks.load import crowd, faults
from benchmarks.load.site import hosted


@pytest.fixture(scope="module")
def one_server():
    with hosted() as site:
        yield site


@pytest.fixture(scope="module")
def many_servers(postgres, redis):
    with hosted((postgres, redis)) as site:
        yield site


@pytest.mark.parametrize("fault", faults.ON_ONE_SERVER)
def test_one_server_survives(one_server, fault):
    outcome, _ = faults.survive(one_server, fault)
    assert "finished" in outcome


@pytest.mark.parametrize("fault", faults.ON_MANY_SERVERS)
def test_many_servers_survive(many_servers, fault):
    outcome, _ = faults.survive(many_servers, fault)
    assert "finished" in outcome


def test_people_who_press_run_together_each_get_their_own_answers(one_server):
    one_server.start()
    days = [crowd.small_day(number) for number in range(8)]
    visits = crowd.crowd(one_server.url, people=4, days=days, reading_s=(0, 0))
    assert [len(seen.shown) for seen in visits] == [2] * 4
    assert [crowd.errors(one_server, seen) for seen in visits] == [(0, 0)] * 4
    visits[0].asked, visits[0].shown = (
        visits[1].asked,
        dict(zip(visits[1].shown, visits[0].shown.values(), strict=True)),
    )
    assert crowd.errors(one_server, visits[0]) == (2, 4)
