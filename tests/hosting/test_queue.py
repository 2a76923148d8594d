"""The order, bounds and leases of the queue, on real SQLite and PostgreSQL."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.load.services import PATIENCE_S, wait_for
from htgs.store import QueueFull
from htgs.store.queue import LEASE_S, MOST_ATTEMPTS, LeaseLost, Queue
from htgs.web.jobs import lease
from tests.hosting.support import ANN, BOB, answer, question

HERE = "here"


@pytest.fixture
def queue(database):
    return Queue(database, capacity=8, capacity_each=5)


@pytest.fixture
def ask(store, queue):
    def add(owner, follows=None):
        with store.database.writing():
            run_id = store.add(owner, question(), follows)
            queue.add(owner, run_id)
        return run_id

    return add


def claim(queue, most_at_once=1):
    return queue.claim(HERE, os.getpid(), most_at_once)


def serve(queue):
    job = claim(queue)
    queue.remove(job.run_id)
    return job.run_id


def test_people_take_turns(queue, ask):
    anns, bobs = [ask(ANN) for _ in range(4)], [ask(BOB) for _ in range(2)]
    assert [serve(queue) for _ in range(6)] == [anns[0], bobs[0], anns[1], bobs[1], anns[2], anns[3]]


def test_a_stream_of_newcomers_starves_nobody(queue, ask):
    anns = {ask(ANN) for _ in range(3)}
    ask("first newcomer")
    served = set()
    for newcomer in range(16):
        job = claim(queue)
        ask(f"newcomer {newcomer}")
        queue.remove(job.run_id)
        served.add(job.run_id)
    assert anns <= served


def test_the_queue_is_bounded_for_each_and_for_all(store, ask):
    for _ in range(5):
        ask(ANN)
    with pytest.raises(QueueFull, match="One person can have 5"):
        ask(ANN)
    for _ in range(3):
        ask(BOB)
    with pytest.raises(QueueFull, match="queue is full"):
        ask(BOB)
    assert (len(store.entries(ANN)), len(store.entries(BOB))) == (5, 3)


def test_racing_claims_never_share_a_job_or_overfill_a_machine(queue, ask):
    for owner in range(6):
        ask(str(owner))
    with ThreadPoolExecutor(6) as threads:
        claimed = [job.id for job in threads.map(lambda _: claim(queue, 3), range(12)) if job]
    assert len(claimed) == len(set(claimed)) == 3
    assert queue.claim("another machine", 1, 3)


def test_a_lease_that_is_not_renewed_runs_out(queue, ask, database, monkeypatch):
    ask(ANN), ask(BOB)
    silent, alive = claim(queue, 2), claim(queue, 2)
    later = database.now() + LEASE_S + 1
    monkeypatch.setattr(database, "now", lambda: later)
    queue.renew(alive)
    assert queue.abandoned("elsewhere") == [silent]
    queue.give_back(silent)
    assert claim(queue, 2).id == silent.id
    with pytest.raises(LeaseLost):
        queue.renew(silent)


def test_a_lease_is_kept_while_its_job_is_busy_but_not_once_it_is_stuck(queue, ask, monkeypatch):
    monkeypatch.setattr(lease, "_RENEW_EVERY_S", 0)
    run_id, job = ask(ANN), claim(queue)
    claimed_at = queue.rows(run_id)[0].alive_at
    with lease.lease_kept(queue, job, longest_s=PATIENCE_S) as lost:
        wait_for(lambda: queue.rows(run_id)[0].alive_at > claimed_at, "the lease to be renewed")
        assert not lost.is_set()
    with lease.lease_kept(queue, job, longest_s=0) as lost:
        assert lost.wait(PATIENCE_S)


def test_the_job_of_a_dead_process_is_noticed_at_once_on_its_machine(queue, ask, database, monkeypatch):
    ask(ANN)
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as gone:
        pass
    monkeypatch.setattr(database, "now", lambda: 0)
    job = queue.claim(HERE, gone.pid, 1)
    assert (queue.abandoned(HERE), queue.abandoned("elsewhere")) == ([job], [])


def test_a_job_that_keeps_losing_its_solver_fails(queue, ask):
    run_id = ask(ANN)
    for _ in range(MOST_ATTEMPTS):
        queue.give_back(claim(queue))
    assert claim(queue) is None
    assert [row.state for row in queue.rows(run_id)] == ["failed"]


def test_cancelling_or_deleting_takes_the_lease_away(store, queue, ask):
    cancelled, deleted = ask(ANN), ask(ANN)
    jobs = claim(queue, 2), claim(queue, 2)
    queue.stop(cancelled, None, "cancelled", "Cancelled.")
    store.delete(deleted, ANN)
    for job in jobs:
        with pytest.raises(LeaseLost), queue.holding(job):
            pass
    assert [entry.state for entry in store.entries(ANN)] == ["stopped"]


def test_a_day_waits_for_the_schedule_of_the_day_before(store, queue, ask):
    monday = ask(ANN)
    tuesday = ask(ANN, follows=monday)
    assert (claim(queue, 2).run_id, claim(queue, 2)) == (monday, None)
    answer(store, monday)
    assert claim(queue, 2).run_id == tuesday
