"""Each thing that can go wrong, done to a site in the middle of a solve. Each function says how it ended."""

import itertools
import time
from collections.abc import Callable
from contextlib import suppress

import psutil

from benchmarks.load.person import Person
from benchmarks.load.services import Postgres, Redis, wait_for
from benchmarks.load.site import PASSWORD, ROOT, Site, is_alive
from htgs.audit import audit
from htgs.files.scenarios import read_scenario_file
from htgs.store.queue import MOST_ATTEMPTS
from htgs.store.runs import RUN_ID

SMALL_DAY = read_scenario_file(ROOT / "tests" / "data" / "small" / "storage_pays.json").scenario
_SLOW = {"method": "paper", "generations": 20_000, "seconds": 1.5}
_seeds = itertools.count(1)


class Trial:
    """A person with a saved run and a run under way, whose solver is paused so that the fault cannot come too late."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.person = Person(site.url)
        self.person.open("/")
        self.saved_id = self.person.run(SMALL_DAY)
        self.person.wait("finished")
        self.saved_figures = self.person.figures
        wait_for(lambda: not site.solvers(), "the solvers to end")
        self.run_id = self.person.run(SMALL_DAY, seed=next(_seeds), **_SLOW)
        self.solver = self.catch_solver()

    def catch_solver(self) -> psutil.Process:
        solver = wait_for(self.site.solvers, "a solver to start", 0.01)[0]
        solver.suspend()
        return solver

    def kill_solver(self) -> None:
        self.solver.kill()
        wait_for(lambda: not is_alive(self.solver), "the solver to end")

    def release_solver(self) -> None:
        with suppress(psutil.NoSuchProcess):
            self.solver.resume()

    def services(self) -> tuple[Postgres, Redis]:
        assert self.site.services
        return self.site.services

    def check_nothing_lost(self) -> None:
        self.person.wait("finished")
        run = self.site.store.get(self.run_id)
        assert run.schedule and run.saving and audit(run.scenario, run.schedule).passed, "the run is not whole"
        stranger = Person(self.site.url)
        stranger.open(f"/s/{self.saved_id}")
        assert all(self.saved_figures) and stranger.figures == self.saved_figures, "a saved run changed"
        wait_for(lambda: not (self.site.solvers() or is_alive(self.solver)), "the solvers to end")
        log = "".join(self.site.log)
        secrets = [PASSWORD, *(service.password for service in self.site.services or ())]
        assert not RUN_ID.search(log) and not any(secret in log for secret in secrets), "the log tells too much"


def killed_solve(trial: Trial) -> str:
    trial.kill_solver()
    return "finished"


def solve_killed_at_every_try(trial: Trial) -> str:
    for _ in range(MOST_ATTEMPTS - 1):
        trial.kill_solver()
        trial.solver = trial.catch_solver()
    trial.kill_solver()
    trial.person.wait("retry")
    trial.person.click("retry")
    return "message with Retry; finished after Retry"


def killed_web_worker(trial: Trial) -> str:
    fork_server, web_worker = trial.solver.parents()[:2]
    web_worker.kill()
    trial.release_solver()
    wait_for(lambda: not is_alive(fork_server), "the dead worker's processes to end")
    return "finished"


def restart(trial: Trial) -> str:
    trial.site.end("web", gently=True)
    trial.site.start()
    return "finished"


def power_cut(trial: Trial) -> str:
    trial.site.cut_power()
    trial.site.start()
    return "finished"


def dropped_polls(trial: Trial) -> str:
    """The background callback is never asked after again, and the page is silent until the run is over."""
    assert trial.person.background, "Run started no background callback"
    trial.person.background.clear()
    trial.release_solver()
    wait_for(lambda: trial.site.store.state(trial.run_id).complete, "the run to finish unwatched")
    return "finished"


def full_disk(trial: Trial) -> str:
    with trial.site.full_disk():
        trial.release_solver()
        trial.person.wait("retry")
        assert "disk" in trial.person.status, trial.person.status
        assert trial.person.run(SMALL_DAY, seed=next(_seeds)) is None
        assert "disk" in trial.person.refusal, trial.person.refusal
    return "message with Retry; finished once there was room"


def killed_celery_worker(trial: Trial) -> str:
    trial.release_solver()
    trial.site.end("worker", gently=False)
    trial.person.wait("retry")
    trial.site.start()
    return "message with Retry; finished once a worker was up"


def database_away(trial: Trial) -> str:
    postgres = trial.services()[0]
    postgres.stop()
    try:
        trial.release_solver()
        trial.person.wait("retry")
        assert "database" in trial.person.status, trial.person.status
        assert trial.site.health() == 503
        wait_for(lambda: not is_alive(trial.solver), "the solve to end with nowhere to go")
    finally:
        postgres.start()
    return "message with Retry; finished once it was back"


def redis_away(trial: Trial) -> str:
    """The run under way needs no Redis. One that is asked for meanwhile has its message lost."""
    redis = trial.services()[1]
    redis.stop()
    try:
        trial.release_solver()
        trial.person.wait("finished")
        assert trial.site.health() == 503
        trial.run_id = trial.person.run(SMALL_DAY, seed=next(_seeds), method="ga", generations=None)
        trial.person.poll()
        assert "queue" in trial.person.status, trial.person.status
    finally:
        redis.start()
    return "waited in the queue; finished once it was back"


Fault = Callable[[Trial], str]

ON_ONE_SERVER: list[Fault] = [
    killed_solve,
    solve_killed_at_every_try,
    killed_web_worker,
    dropped_polls,
    full_disk,
    restart,
    power_cut,
]
ON_MANY_SERVERS: list[Fault] = [killed_solve, killed_celery_worker, database_away, redis_away]


def survive(site: Site, fault: Fault) -> tuple[str, float]:
    """How it ended, and the seconds from the fault to the finished run. Raises if anything hung or was lost."""
    site.start()
    try:
        trial = Trial(site)
        began = time.monotonic()
        outcome = fault(trial)
        trial.check_nothing_lost()
    except Exception as error:
        error.add_note(f"The site's log ends:\n{''.join(site.log[-40:])}")
        site.cut_power()  # or the next fault would start from this one's remains
        raise
    return outcome, time.monotonic() - began
