"""Each way for a solve to end early, and what is kept."""

import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.load.services import PATIENCE_S, wait_for
from htgs.errors import InputError
from htgs.scenario.adjust import Adjustments
from htgs.solver.settings import Settings
from htgs.store import StoreUnavailable
from htgs.studies.baseline import Baseline
from htgs.web.jobs import attempt, worker
from htgs.web.jobs.limits import Limits
from tests.hosting.support import ANN, BOB, work_off, work_one, worker_for
from tests.support import small

DAY = small("storage_pays")


def test_a_search_is_told_to_stop_before_the_time_limit():
    assert Limits(10, 1).applied_to(Settings()).seconds == 8
    assert Limits(10, 1).applied_to(Settings(seconds=3)).seconds == 3
    assert Limits(10, 1).applied_to(Settings(method="exact", seconds=9000)).seconds == 8
    assert Limits(600, 1).applied_to(Settings(method="exact")).seconds == 60


@pytest.fixture
def hang():
    over = threading.Event()
    yield lambda *_: over.wait(PATIENCE_S)
    over.set()


def test_a_solve_that_will_not_stop_is_given_up_on(make_host, monkeypatch, hang):
    host = make_host(HTGS_SOLVE_SECONDS="0.3")
    monkeypatch.setattr(attempt.solver, "solve", hang)
    run_id = host.jobs.submit(ANN, DAY)
    work_off(host)
    assert "limit of 0.3 seconds" in host.jobs.status(run_id).message


@pytest.mark.parametrize(
    ("error", "words"),
    [(InputError("Too few hours."), "Too few hours"), (MemoryError(), "4,000 MB"), (KeyError(), "server's log")],
)
def test_each_way_for_a_solve_to_fail_is_told_apart(host, monkeypatch, error, words):
    def throw(*_):
        raise error

    monkeypatch.setattr(attempt.solver, "solve", throw)
    run_id = host.jobs.submit(ANN, DAY)
    work_off(host)
    status = host.jobs.status(run_id)
    assert status.state == "failed" and words in status.message


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a thread has no priority of its own")
def test_a_solve_has_a_lower_priority_than_its_heartbeat_and_the_pages(host, monkeypatch):
    own, solves = os.getpriority(os.PRIO_PROCESS, 0), []
    monkeypatch.setattr(attempt.Attempt, "make", lambda _: solves.append(os.getpriority(os.PRIO_PROCESS, 0)))
    host.jobs.submit(ANN, DAY)
    work_one(host)
    assert solves == [min(own + 5, 19)] and os.getpriority(os.PRIO_PROCESS, 0) == own


def test_a_job_that_could_not_reach_the_database_waits_again(host, monkeypatch):
    def throw(*_):
        raise StoreUnavailable("The database is not answering.")

    run_id = host.jobs.submit(ANN, DAY)
    with monkeypatch.context() as patch:
        patch.setattr(host.store, "get", throw)
        work_one(host)
    assert host.jobs.status(run_id).state == "waiting"
    work_off(host)
    assert host.store.get(run_id).complete


@pytest.fixture
def proving(host, monkeypatch, hang):
    """A run whose proof has stored one better bound, and then goes on for ever."""

    def endless(_scenario, saving, _settings, _progress, report):
        report(saving.model_copy(update={"saving_low": 1699.5}))
        hang()

    monkeypatch.setattr(attempt, "tighten_saving", endless)
    run_id, own = host.jobs.submit(ANN, DAY), worker_for(host)
    with ThreadPoolExecutor(1) as thread:
        working = thread.submit(own.work, host.queue.ready()[0])
        wait_for(lambda: host.jobs.status(run_id).revision == 3, "the better bound")
        yield run_id, own, working
        own.stopping = True


@pytest.mark.parametrize("ending", ["stop", "time", "crashes"])
def test_a_proof_that_is_cut_short_keeps_its_answer(host, proving, ending):
    run_id, own, working = proving
    status, interim = host.jobs.status(run_id), host.store.get(run_id)
    assert (status.state, status.proving, interim.complete) == ("running", True, False)
    if ending == "stop":
        host.jobs.cancel(ANN, run_id)
    elif ending == "time":
        own.allow(0)
    else:
        own.stopping = True
        working.result()
        for _ in range(3):
            host.queue.give_back(host.queue.claim(host.queue.ready()[0], "here", 1), crashed=True)
    working.result()
    run = host.store.get(run_id)
    assert host.jobs.status(run_id).state == "done"
    assert (run.schedule, run.saving.saving_low, run.schedule.method) == (interim.schedule, 1699.5, "hybrid")
    assert not host.store.get(host.jobs.submit(BOB, DAY)).complete


def test_a_small_what_if_is_proven_by_its_difference(host):
    run = host.store.get(host.jobs.submit(ANN, DAY))
    work_off(host)
    loose = host.store.get(run.id).schedule.model_copy(update={"lower_bound": 9000})
    host.store.delete(run.id, ANN)
    parts = {name: getattr(run, name) for name in ("name", "base", "adjustments", "scenario", "settings")}
    baseline = Baseline(run_id=run.id, schedule=loose, **parts)
    what_if = host.jobs.submit(ANN, DAY, Adjustments(sliders={"load": 1}), baseline=baseline)
    work_off(host)
    proven = host.store.get(what_if).baseline.schedule
    assert proven.total_cost == loose.total_cost and proven.lower_bound == pytest.approx(9300, rel=1e-3)


def test_a_proof_gives_way_to_another_persons_run_and_goes_on_later(host, proving, monkeypatch):
    run_id, _, working = proving
    monkeypatch.setattr(worker, "_UNDISTURBED_S", 0)
    monkeypatch.setattr("htgs.store.queue.PATIENCE_S", 0)
    bobs = host.jobs.submit(BOB, DAY, settings=Settings(method="ga"))
    working.result()
    assert [ticket.split("-")[1] for ticket in sorted(host.queue.ready())] == [bobs, run_id]
    assert host.jobs.status(run_id).proving
    monkeypatch.undo()
    work_off(host)
    assert host.store.get(run_id).complete
