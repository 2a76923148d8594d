"""The road from a page to a solver: Dash's background callback, over diskcache and over Redis."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from benchmarks.load.services import PATIENCE_S, Redis, wait_for
from htgs.errors import InputError
from htgs.store import StoreUnavailable
from htgs.web.app import create_app
from htgs.web.jobs import processes
from htgs.web.jobs.background import SOLVE, SOLVED
from htgs.web.jobs.line import Line
from tests.hosting.support import ANN, QUICK, SLOW, require_services
from tests.support import small

DAY = small("storage_pays")


def browser_of(host, monkeypatch):
    """With no reaper, so that nothing but the callback can start a solve."""
    monkeypatch.setattr(host.reaper, "start", lambda: None)
    client = create_app(host).server.test_client()

    def fire(ticket, **handles):
        body = {"output": f"{SOLVED}.data", "outputs": {"id": SOLVED, "property": "data"}, "changedPropIds": []}
        body["inputs"] = [{"id": SOLVE, "property": "data", "value": ticket}]
        return client.post("/_dash-update-component", json=body, query_string=handles).json or {}

    return fire


@pytest.mark.parametrize("forks", [True, False], ids=["as on Linux", "as on macOS and Windows"])
def test_the_background_callback_solves_the_run_that_it_is_given(host, monkeypatch, forks):
    monkeypatch.setattr(processes, "_FORKS", forks and processes._FORKS)
    fire = browser_of(host, monkeypatch)
    passed_over, run_id = (host.jobs.submit(owner, DAY, settings=QUICK) for owner in ("bob", ANN))
    ticket = host.queue.rows(run_id)[0].ticket
    for junk in (None, [ticket], "0-" + ticket[2:-1] + "x", run_id):
        fire(junk)
    assert host.manager.delivered() == set()
    handles = fire(ticket)
    wait_for(lambda: host.store.get(run_id).complete, "the run")
    wait_for(lambda: not host.manager.job_running(handles["job"].split("~")[0]), "its process to end")
    assert fire(ticket, **handles)["response"] == {SOLVED: {"data": ticket}}
    assert host.store.get(run_id).saving.saving == pytest.approx(1700)
    assert host.jobs.status(passed_over).state == "waiting"


def test_the_line_lets_so_many_solve_at_once_and_single_runs_first(tmp_path):
    line, order, go = Line(tmp_path / "jobs", most_at_once=1), [], threading.Event()

    def solve(ticket):
        with line.turn(ticket) as admitted:
            if admitted:
                order.append(ticket)
                go.wait(PATIENCE_S)
        return admitted

    with ThreadPoolExecutor(4) as threads:
        for ticket in ("5-first", "4-sensitivity", "0-run", "0-later"):
            threads.submit(solve, ticket)
            wait_for(lambda ticket=ticket: ticket in line.tickets() and order, "its place")
        assert not solve("0-run") and order == ["5-first"]
        go.set()
    assert order == ["5-first", "0-run", "0-later", "4-sensitivity"] and line.tickets() == set()


def test_a_message_names_its_run_waits_in_redis_and_is_sent_again_if_lost(make_host, redis, monkeypatch):
    monkeypatch.setattr("htgs.store.queue.DELIVERY_S", 0)
    host = make_host(REDIS_URL=redis.url)
    fire = browser_of(host, monkeypatch)
    run_id = host.jobs.submit(ANN, DAY)
    [ticket] = host.queue.ready()
    handles = fire(ticket)
    assert run_id in ticket and host.manager.delivered() == {ticket}
    with redis.away():
        assert "error" not in fire(ticket) | fire(ticket, **handles)
    assert host.manager.delivered() == set()
    for _ in range(2):
        host.reaper.reap()
    assert host.manager._redis.llen("htgs") == 1 and host.manager.delivered() == {ticket}
    host.manager._redis.flushdb()


def test_an_overdue_study_is_sent_again_behind_the_single_runs_that_wait(make_host, redis, monkeypatch):
    host = make_host(REDIS_URL=redis.url)
    browser_of(host, monkeypatch)
    passing, waiting = (host.jobs.submit(owner, DAY) for owner in ("bob", "cy"))
    [day] = host.jobs.submit_week(ANN, [DAY])
    host.queue.claim(host.queue.rows(passing)[0].ticket, "elsewhere", 1)
    host.reaper.reap()
    monkeypatch.setattr("htgs.store.queue.OVERDUE_S", 0)
    host.reaper.reap()
    later, sooner = host.manager._redis.lrange("htgs", 0, -1)  # workers read this list first, from its end
    host.manager._redis.flushdb()
    assert waiting in sooner and host.queue.rows(day)[0].ticket in later


def test_a_worker_that_starts_later_solves_the_message_and_studies_spread_over_workers(make_host, redis, monkeypatch):
    host = make_host(REDIS_URL=redis.url)
    fire = browser_of(host, monkeypatch)
    run_id = host.jobs.submit(ANN, DAY, settings=QUICK)
    [ticket] = host.queue.ready()
    handles = fire(ticket)
    settings = {"REDIS_URL": redis.url, "HTGS_DATA_DIR": str(host.settings.data_dir), "HTGS_SOLVES": "1"}
    command = [sys.executable, "-m", "htgs", "worker"]
    workers = [subprocess.Popen(command, env=os.environ | settings | {"DATABASE_URL": ""}) for _ in range(2)]
    try:
        assert wait_for(lambda: fire(ticket, **handles).get("response"), "the answer") == {SOLVED: {"data": ticket}}
        assert host.store.get(run_id).saving.saving == pytest.approx(1700)
        days = host.jobs.submit_week(ANN, [DAY] * 2, settings=SLOW)
        host.reaper.reap()
        wait_for(lambda: all(host.jobs.status(day).state == "running" for day in days), "both days to start")
        assert {psutil.Process(job.pid).ppid() for job in host.queue.under_way()} == {one.pid for one in workers}
    finally:
        for worker in workers:
            worker.terminate()
        for worker in workers:
            worker.wait(PATIENCE_S)
        host.manager._redis.flushdb()
    assert [(job.state, job.crashes) for job in host.queue.under_way()] == [("waiting", 0)] * 2


def test_a_self_signed_redis_is_refused_in_words_unless_a_setting_accepts_it(make_host, monkeypatch, caplog):
    require_services()
    with Redis(tls=True) as redis:
        host = make_host(REDIS_URL=redis.url)
        with pytest.raises(StoreUnavailable, match="HTGS_REDIS_VERIFY=0"):
            host.manager.check()
        host.jobs.submit(ANN, DAY)
        browser_of(host, monkeypatch)(host.queue.ready()[0])
        assert "CERTIFICATE_VERIFY_FAILED" in caplog.text
        for query, verify in (("", "0"), ("?ssl_cert_reqs=CERT_NONE", ""), ("?ssl_cert_reqs=none", "")):
            host = make_host(REDIS_URL=redis.url + query, HTGS_REDIS_VERIFY=verify)
            browser_of(host, monkeypatch)
            ticket = f"0-{'a' * 32}-{len(query):08}"
            host.manager.send(ticket)
            assert ticket in host.manager.delivered() and not host.manager.result_ready("any")
        with pytest.raises(InputError, match="ssl_cert_reqs must be"):
            make_host(REDIS_URL=f"{redis.url}?ssl_cert_reqs=never")
