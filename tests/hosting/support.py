"""Runs and answers for tests of the store and the queue."""

import os

import pytest

from benchmarks.load.services import missing_services
from htgs.scenario.adjust import Adjustments
from htgs.schedule import Schedule
from htgs.solver.settings import Settings
from htgs.store import Question
from htgs.studies.saving import StorageSaving
from htgs.web.jobs.worker import Worker
from tests.support import small

ANN, BOB = "ann", "bob"
QUICK = Settings(method="exact")
SLOW = Settings(method="paper", generations=20_000, population=1000)


def require_services():
    if missing := missing_services():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"not installed: {', '.join(missing)}")


def question(seed=0, **changes):
    return Question(small("storage_pays").model_copy(update=changes), Adjustments(), Settings(seed=seed))


def answer(store, run_id, cost=9300.1, saving=700.2):
    """Stores made-up figures, which is all that the store needs."""
    schedule = Schedule(total_cost=cost, lower_bound=cost / 3)
    store.save_schedule(store.get(run_id), schedule)
    without = Schedule(total_cost=cost + saving)
    store.save_saving(run_id, StorageSaving(saving=saving, with_storage=schedule, without_storage=without))
    store.finish(run_id)


def worker_for(host):
    return Worker(host.store, host.queue, host.settings.limits)


def work_one(host):
    """As the background callback would, but in this process."""
    return worker_for(host).work(host.queue.ready()[0])


def work_off(host):
    """The number of jobs that it took to empty the queue."""
    for count in range(100):
        if not host.queue.ready():
            return count
        work_one(host)
    raise AssertionError("the queue does not empty")
