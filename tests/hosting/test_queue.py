"""The bounds, tickets and heartbeats of the queue, on real SQLite and PostgreSQL."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from htgs.schedule import Schedule
from htgs.solver.settings import Progress
from htgs.store import QueueFull
from htgs.store.queue import DELIVERY_S, LEASE_S, MOST_ATTEMPTS, OVERDUE_S, PATIENCE_S, LeaseLost, Queue, priority_of
from tests.hosting.support import ANN, BOB, answer, question

HERE = "here"


@pytest.fixture
def queue(database):
    return Queue(database, capacity=8, capacity_each=5)


@pytest.fixture
def ask(store, queue):
    def add(owner, follows=None, lengthy=False):
        with store.database.writing():
            run_id = store.add(owner, question(pumped_storage=[]), follows)
            queue.add(owner, run_id, lengthy=lengthy)
        return run_id

    return add


@pytest.fixture
def pass_time(database, monkeypatch):
    now = [database.now()]
    monkeypatch.setattr(database, "now", lambda: now[0])
    return lambda seconds: now.insert(0, now[0] + seconds)


def claim(queue, run_id):
    return queue.claim(queue.rows(run_id)[0].ticket, HERE, os.getpid())


def test_a_single_run_goes_before_lengthy_work_and_a_first_job_before_a_later_one(queue, ask):
    asked = [ask(ANN, lengthy=True) for _ in range(3)] + [ask(BOB), ask(BOB), ask("cy", lengthy=True), ask("di")]
    in_turn = sorted(asked, key=lambda run_id: priority_of(queue.rows(run_id)[0].ticket))
    assert [asked.index(run_id) for run_id in in_turn] == [3, 6, 4, 0, 5, 1, 2]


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


def test_racing_claims_never_share_a_job(queue, ask):
    run_ids = [ask(str(owner)) for owner in range(3)]
    with ThreadPoolExecutor(6) as threads:
        claimed = [job.run_id for job in threads.map(lambda run_id: claim(queue, run_id), run_ids * 4) if job]
    assert sorted(claimed) == sorted(run_ids)


def test_a_ticket_is_sent_once_and_again_only_if_it_is_lost(queue, ask, pass_time):
    fired, _ = ask(ANN), ask(BOB)
    first = queue.take_first(fired, None)
    [second] = queue.take_undelivered(set())
    assert first != second and queue.take_first(fired, None) is None and queue.take_undelivered(set()) == []
    pass_time(DELIVERY_S + 1)
    assert queue.take_undelivered({second}) == [first]


def test_a_job_whose_heartbeat_stops_gets_a_new_ticket(queue, ask, pass_time):
    silent, alive = claim(queue, ask(ANN)), claim(queue, ask(BOB))
    pass_time(LEASE_S + 1)
    queue.beat(alive, Progress("Searching", 0.5))
    assert queue.abandoned("elsewhere") == [silent]
    queue.give_back(silent, crashed=True)
    assert queue.claim(silent.ticket, HERE, 1) is None and claim(queue, silent.run_id)
    with pytest.raises(LeaseLost):
        queue.beat(silent, Progress("Searching", 0.5))


def test_the_job_of_a_dead_process_is_noticed_at_once_on_its_machine(queue, ask, pass_time):
    ask(ANN)
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as gone:
        pass
    job = queue.claim(queue.ready()[0], HERE, gone.pid)
    assert (queue.abandoned(HERE), queue.abandoned("elsewhere")) == ([job], [])


@pytest.mark.parametrize(("crashed", "state"), [(True, "failed"), (False, "waiting")])
def test_a_job_fails_after_three_crashes_but_not_after_orderly_stops(queue, ask, crashed, state):
    run_id = ask(ANN)
    for _ in range(MOST_ATTEMPTS):
        queue.give_back(claim(queue, run_id), crashed)
    assert [row.state for row in queue.rows(run_id)] == [state]


def test_one_lengthy_job_gives_way_to_a_run_that_is_kept_waiting(queue, ask, pass_time):
    single, first, second = (claim(queue, ask(ANN, lengthy=lengthy)) for lengthy in (False, True, True))
    ask("cy", lengthy=True)
    pass_time(PATIENCE_S + 1)
    ask(BOB)
    assert not queue.give_way(first)
    pass_time(PATIENCE_S + 1)
    assert [queue.give_way(job) for job in (single, first, second)] == [False, True, False]
    assert queue.rows(first.run_id)[0].state == "waiting"


def test_the_last_lengthy_job_keeps_its_core_while_single_runs_start_on_another(queue, ask, pass_time):
    proof = claim(queue, ask(ANN, lengthy=True))
    first, _ = ask(BOB), ask("cy")
    pass_time(PATIENCE_S + 1)
    claim(queue, first)
    assert not queue.give_way(proof)
    pass_time(PATIENCE_S + 1)
    assert queue.give_way(proof)


def test_a_single_run_that_starts_leaves_the_others_times_in_the_queue_alone(queue, ask, pass_time):
    proof = claim(queue, ask(ANN, lengthy=True))
    (before,) = queue.rows(proof.run_id)
    pass_time(10)
    claim(queue, ask(BOB))
    (after,) = queue.rows(proof.run_id)
    assert after.queued_at == before.queued_at <= after.single_started_at - 10


def test_jobs_that_are_passed_over_join_the_first_rank_one_at_a_time(queue, ask, pass_time):
    def ranks():
        queue.hasten_overdue()
        return [priority_of(job.ticket) for day in (monday, tuesday) for job in queue.rows(day)]

    monday = ask(ANN, lengthy=True)
    pass_time(1)
    tuesday, single = ask(ANN, lengthy=True), claim(queue, ask(BOB))
    sent = queue.take_undelivered(set())
    assert ranks() == [3, 4]
    pass_time(OVERDUE_S + 1)
    assert ranks() == ranks() == [0, 4]
    [resent] = queue.take_undelivered(sent)
    assert queue.is_under_way(resent) and queue.claim(resent, HERE, os.getpid()).run_id == monday
    assert ranks() == [0, 4]
    queue.remove(monday)
    queue.remove(single.run_id)
    assert ranks() == [4]  # nothing passes it now
    claim(queue, ask(BOB))
    assert ranks() == [0]


def test_after_giving_way_three_times_a_week_goes_on_and_a_proof_ends(store, queue, ask, pass_time):
    week, proof = ask(ANN, lengthy=True), ask(ANN, lengthy=True)
    store.save_schedule(store.get(proof), Schedule(total_cost=7))
    ask(BOB)

    def gives_way(run_id):
        job = claim(queue, run_id)
        pass_time(PATIENCE_S + 1)
        return queue.give_way(job)

    assert [gives_way(week) for _ in range(4)] == [True, True, True, False]
    assert [gives_way(proof) for _ in range(4)] == [True] * 4
    assert store.get(proof).complete and store.get(proof).schedule.total_cost == 7


def test_cancelling_or_deleting_takes_the_job_away(store, queue, ask):
    cancelled, deleted = ask(ANN), ask(ANN)
    jobs = claim(queue, cancelled), claim(queue, deleted)
    queue.stop(cancelled, None, "cancelled", "Cancelled.")
    store.delete(deleted, ANN)
    for job in jobs:
        assert not queue.is_under_way(job.ticket)
        with pytest.raises(LeaseLost), queue.holding(job):
            pass
    assert [entry.state for entry in store.entries(ANN)] == ["stopped"]


def test_a_day_waits_until_the_day_before_is_final(store, queue, ask):
    monday = ask(ANN)
    tuesday = ask(ANN, follows=monday)
    assert claim(queue, monday)
    answer(store, monday)
    assert claim(queue, tuesday) is None
    queue.remove(monday)
    assert claim(queue, tuesday)
