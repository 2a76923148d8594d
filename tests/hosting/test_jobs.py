"""Real solves, from Run to the stored answer."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.load.services import wait_for
from htgs.audit import audit
from htgs.errors import InputError
from htgs.scenario.adjust import Adjustments
from htgs.solver.settings import Settings
from htgs.store import NotOwner, QueueFull, Refusal, UnknownRun
from htgs.store.queue import SILENCE_LIMIT_S
from htgs.studies.baseline import Baseline
from htgs.studies.on_request import STUDIES
from htgs.studies.sensitivity import plan_sensitivity
from htgs.studies.week import carry_over
from tests.hosting.support import ANN, BOB, QUICK, SLOW, work_off, work_one
from tests.studies.days import run_sensitivity
from tests.support import SMALL, read_json, small

DAY = small("storage_pays")
EXPECTED = read_json(SMALL / "expected.json")["storage_pays"]
UNITS = "storage_units:Lake"


@pytest.fixture
def solved(host):
    run_id = host.jobs.submit(ANN, DAY, settings=QUICK)
    work_off(host)
    return run_id


def test_a_run_has_its_id_at_once_then_its_schedule_then_its_saving(make_host, database_url, monkeypatch):
    host = make_host(DATABASE_URL=database_url)
    run_id = host.jobs.submit(ANN, DAY, settings=QUICK)
    assert (host.store.get(run_id).schedule, host.jobs.status(run_id).state) == (None, "waiting")
    save_saving, meanwhile = host.store.save_saving, []
    monkeypatch.setattr(
        host.store, "save_saving", lambda *saved: (meanwhile.append(host.jobs.status(run_id)), save_saving(*saved))
    )
    assert work_off(host) == 1
    assert [(status.state, status.has_schedule) for status in meanwhile] == [("running", True)]
    run = host.store.get(run_id)
    assert audit(DAY, run.schedule).passed
    assert (run.schedule.total_cost, run.saving.saving) == pytest.approx((EXPECTED["cost"], EXPECTED["saving"]))
    assert host.jobs.status(run_id).state == "done"


def test_the_same_question_is_answered_from_the_store(host, solved):
    assert host.jobs.submit(ANN, DAY, settings=QUICK) == solved
    bobs = host.store.get(host.jobs.submit(BOB, DAY, settings=QUICK))
    assert bobs.id != solved and bobs.owned_by(BOB) and bobs.saving == host.store.get(solved).saving
    assert work_off(host) == 0


def test_a_queue_that_nobody_works_on_says_so(host, monkeypatch):
    run_id = host.jobs.submit(ANN, DAY, settings=QUICK)
    later = host.database.now() + SILENCE_LIMIT_S + 1
    monkeypatch.setattr(host.database, "now", lambda: later)
    status = host.jobs.status(run_id)
    assert (status.state, status.active, status.can_retry) == ("interrupted", True, True)
    host.jobs.retry(ANN, run_id)
    assert host.jobs.status(run_id).state == "waiting"


def test_an_unserved_day_is_an_answer_and_not_a_failure(host):
    run_id = host.jobs.submit(ANN, small("short_of_reserve"))
    work_off(host)
    assert host.jobs.status(run_id).state == "done"
    assert host.store.get(run_id).schedule.shortfalls


def test_progress_shows_and_cancel_ends_the_solve(host):
    run_id = host.jobs.submit(ANN, DAY, settings=SLOW)
    with ThreadPoolExecutor(1) as thread:
        working = thread.submit(work_one, host)
        try:
            wait_for(lambda: host.jobs.status(run_id).fraction, "progress")
            with pytest.raises(NotOwner):
                host.jobs.cancel(BOB, run_id)
        finally:
            host.jobs.cancel(ANN, run_id)
    assert not working.result()
    assert (host.jobs.status(run_id).state, host.store.get(run_id).schedule) == ("cancelled", None)
    with pytest.raises(NotOwner):
        host.jobs.retry(BOB, run_id)
    host.jobs.retry(ANN, run_id)
    assert host.jobs.status(run_id).state == "waiting"


def test_a_solve_past_the_memory_limit_fails_in_words(make_host):
    host = make_host(HTGS_SOLVE_MB="1")
    run_id = host.jobs.submit(ANN, DAY, settings=SLOW)
    work_off(host)
    status = host.jobs.status(run_id)
    assert status.can_retry and "limit of 1 MB" in status.message


def test_a_tighter_proof_is_a_new_run_with_the_better_schedule_and_bound(host):
    rough = host.jobs.submit(ANN, DAY, settings=Settings(method="paper", generations=0, population=4))
    with pytest.raises(Refusal, match="no answer"):
        host.jobs.prove_tighter(BOB, rough)
    work_off(host)
    before = host.store.get(rough)
    check = host.jobs.prove_tighter(BOB, rough)
    assert host.jobs.status(check).proving and host.store.get(check).saving == before.saving
    host.store.delete(rough, ANN)
    work_off(host)
    after = host.store.get(check)
    assert (after.checks, after.settings.method, after.owned_by(BOB)) == (rough, "hybrid", True)
    assert before.schedule.lower_bound <= after.schedule.lower_bound + 1e-6
    assert after.schedule.lower_bound <= after.schedule.total_cost <= before.schedule.total_cost
    assert after.saving.saving == pytest.approx(EXPECTED["saving"])


def test_a_run_can_start_from_another(host, solved):
    idle = Settings(method="paper", generations=0, population=4)
    run_id = host.jobs.submit(BOB, DAY, settings=idle, start_from=solved)
    assert host.store.get(run_id).starts == {"with": host.store.get(solved).schedule}
    work_off(host)
    assert host.store.get(run_id).schedule.total_cost == pytest.approx(EXPECTED["cost"])


def week(*names):
    return [small("up_time_from_yesterday").model_copy(update={"name": name}) for name in names]


def test_a_chained_day_starts_from_the_end_of_the_day_before(host):
    days = week("Mon", "Tue", "Wed")
    run_ids = host.jobs.submit_week(ANN, days, settings=QUICK, chained=True)
    assert host.jobs.status(run_ids[1]).message == "Waiting for the day before"
    work_off(host)
    runs = [host.store.get(run_id) for run_id in run_ids]
    for before, run, day in zip(runs, runs[1:], days[1:], strict=False):
        assert run.base == run.scenario == carry_over(before.scenario, before.schedule, day) != day
        assert audit(run.scenario, run.schedule).passed


def test_days_that_are_not_chained_can_all_start_at_once(host):
    run_ids = host.jobs.submit_week(ANN, week("Mon", "Tue"))
    assert [ticket.split("-")[1] for ticket in host.queue.ready()] == run_ids


def test_a_chain_stops_and_resumes_as_one(host):
    run_ids = host.jobs.submit_week(ANN, week("Mon", "Tue", "Wed"), settings=QUICK, chained=True)
    host.jobs.cancel(ANN, run_ids[0])
    assert [host.jobs.status(run_id).state for run_id in run_ids] == ["cancelled"] * 3
    host.jobs.retry(ANN, run_ids[1])
    work_off(host)
    assert [host.jobs.status(run_id).state for run_id in run_ids] == ["done"] * 3


def test_a_chain_whose_first_day_is_deleted_does_not_wait_for_ever(host):
    first, *rest = host.jobs.submit_week(ANN, week("Mon", "Tue", "Wed"), settings=QUICK, chained=True)
    host.store.delete(first, ANN)
    work_off(host)
    assert [host.jobs.status(run_id).state for run_id in rest] == ["failed"] * 2
    assert "deleted" in host.jobs.status(rest[0]).message


def test_a_week_that_looks_ahead_is_scheduled_by_its_first_days_job(host):
    days = [DAY.model_copy(update={"load_mw": load}) for load in ([100, 110], [100, 300])]
    run_ids = host.jobs.submit_week(ANN, days, looks_ahead=True)
    assert len(host.queue.ready()) == 1
    work_one(host)
    planned = [host.store.get(run_id).schedule for run_id in run_ids]
    work_off(host)
    runs = [host.store.get(run_id) for run_id in run_ids]
    assert [run.schedule for run in runs] == planned and all(run.complete and run.saving for run in runs)
    assert all(audit(run.scenario, run.schedule).passed for run in runs)
    assert host.store.study(run_ids[0], "week").result


def test_a_study_is_solved_once_for_anyone_with_the_link(host, solved, monkeypatch):
    def double(scenario, schedule, asked, settings, progress):
        if not asked:
            raise InputError("Nothing was asked.")
        return {"cost": asked["times"] * schedule.total_cost}

    monkeypatch.setitem(STUDIES, "double", double)
    for key, asked in (("double:a", {"times": 2}), ("double:a", {"times": 3}), ("double:b", None)):
        host.jobs.start_study(BOB, solved, key, asked)
    assert work_off(host) == 2
    assert host.store.study(solved, "double:a") == ({"times": 2}, {"cost": pytest.approx(2 * EXPECTED["cost"])})
    assert [host.jobs.status(solved, f"double:{end}").state for end in "abc"] == ["done", "failed", "absent"]
    assert host.jobs.status(solved, "double:b").message == "Nothing was asked."
    with pytest.raises(Refusal, match="no such study"):
        host.jobs.start_study(BOB, solved, "treble")


def test_a_what_if_keeps_the_last_figures_of_its_baseline_after_that_is_deleted(host, solved):
    run = host.store.get(solved)
    interim = run.schedule.model_copy(update={"total_cost": 9999})
    parts = {name: getattr(run, name) for name in ("name", "base", "adjustments", "scenario", "settings")}
    baseline, more = Baseline(run_id=solved, schedule=interim, **parts), Adjustments(sliders={"load": 4})
    what_if = host.jobs.submit(ANN, DAY, more, QUICK, baseline=baseline)
    assert (
        what_if == host.jobs.submit(ANN, DAY, more, QUICK, baseline=baseline) != host.jobs.submit(ANN, DAY, more, QUICK)
    )
    work_off(host)
    host.store.delete(solved, ANN)
    assert host.store.get(what_if).baseline.schedule == run.schedule
    assert [entry.baseline_cost for entry in host.store.entries(ANN)] == [None, run.schedule.total_cost]


def test_a_week_is_admitted_whole_or_not_at_all(make_host):
    host = make_host(HTGS_QUEUE="2")
    with pytest.raises(QueueFull):
        host.jobs.submit_week(ANN, week("Mon", "Tue", "Wed"))
    assert host.store.entries(ANN) == []


def test_a_sensitivity_is_many_jobs_and_survives_a_cancel(make_host, database_url):
    host = make_host(DATABASE_URL=database_url)
    run_id = host.jobs.submit(ANN, DAY, settings=QUICK)
    with pytest.raises(Refusal, match="finished"):
        host.jobs.start_sensitivity(BOB, run_id, "load")
    work_off(host)
    plan = plan_sensitivity(DAY, Adjustments(), "load", host.store.get(run_id).saving)
    assert host.jobs.status(run_id, "load").state == "absent"
    for _ in range(2):
        host.jobs.start_sensitivity(BOB, run_id, "load")
    assert len(host.queue.ready()) == len(plan.scenarios) > 2

    work_one(host)
    assert host.jobs.status(run_id, "load").message == f"1 of {len(plan.scenarios)} schedules done"
    with pytest.raises(NotOwner):
        host.jobs.cancel("a third", run_id, "load")
    host.jobs.cancel(BOB, run_id, "load")
    assert (host.jobs.status(run_id, "load").state, host.jobs.status(run_id).state) == ("cancelled", "done")

    host.jobs.start_sensitivity(ANN, run_id, "load")
    assert work_off(host) == len(plan.scenarios) - 1
    assert host.jobs.status(run_id, "load").state == "done"
    assert host.store.sensitivity(run_id, "load") == run_sensitivity(plan, QUICK)


def test_a_sensitivity_that_needs_no_solve_is_done_at_once(host, solved):
    host.jobs.start_sensitivity(ANN, solved, UNITS)
    savings = [point.saving for point in host.store.sensitivity(solved, UNITS).points]
    assert savings == pytest.approx([0, EXPECTED["saving"]])
    with pytest.raises(InputError, match="no such slider"):
        host.jobs.start_sensitivity(ANN, solved, ["load"])
    host.store.delete(solved, ANN)
    with pytest.raises(UnknownRun):
        host.jobs.status(solved, UNITS)


def test_the_example_is_queued_once_and_belongs_to_nobody(make_host):
    first, second = make_host(), make_host()
    first.jobs.queue_example()
    second.jobs.queue_example()
    assert first.jobs.example_id() == second.jobs.example_id()
    assert len(first.queue.ready()) == 1
    assert first.store.get(first.jobs.example_id()).scenario.pumped_storage
    with pytest.raises(NotOwner):
        first.jobs.cancel(ANN, first.jobs.example_id())
