"""One fault's trial: a solve is caught half-way, the fault is done to the site, and nothing may be lost."""

import itertools
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass

import psutil

from benchmarks.load.days import SMALL_DAY
from benchmarks.load.person import Person
from benchmarks.load.services import wait_for
from benchmarks.load.site import PASSWORD, Site, is_alive
from htgs.audit import audit
from htgs.store.queue import Queue
from htgs.store.runs import RUN_ID

_SLOW = {"method": "paper", "generations": 3000}
_seeds = itertools.count(1)


class Trial:
    """A person with a saved run and a run under way, whose solver is paused so that the fault cannot come too late."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.queue = Queue(site.store.database, site.settings.queue, site.settings.queue_each)
        self.message = ""
        self.person = Person(site.url)
        self.person.open("/")
        self._saved_id = self.person.run(SMALL_DAY)
        self.person.wait("finished")
        self._saved_figures = self.person.figures
        wait_for(lambda: not site.solvers(), "the solvers to end")
        with ThreadPoolExecutor(1) as meanwhile:  # the solve may be over before the page has had its answers
            caught = meanwhile.submit(self.catch_solver)
            self.run_id = self.run_anew()
        caught.result()

    def run_anew(self) -> str | None:
        return self.person.run(SMALL_DAY, seed=next(_seeds), **_SLOW)

    def catch_solver(self) -> None:
        self.solver = wait_for(self.site.solvers, "a solver to start", 0.02)[0]
        with self.site.store.database.writing():  # or it might be paused while it keeps other writers out
            self.solver.suspend()

    def kill_solver(self) -> None:
        self.solver.kill()
        self.wait_for_solver_to_end()

    def release_solver(self) -> None:
        with suppress(psutil.NoSuchProcess):
            self.solver.resume()

    def wait_for_solver_to_end(self) -> None:
        wait_for(lambda: not is_alive(self.solver), "the solver to end")

    def wait_for_solver_to_idle(self) -> None:
        def idle() -> bool:
            with suppress(psutil.NoSuchProcess):
                return self.solver.cpu_percent(1) < 3
            return True

        wait_for(idle, "the solver to finish its search")

    def wait_for_message(self) -> None:
        """One that comes with Retry."""
        self.person.wait("retry")
        self.message = self.person.status

    def check_nothing_lost(self) -> None:
        run = self.site.store.get(self.run_id)
        assert run.schedule and run.saving and audit(run.scenario, run.schedule).passed, "the run is not whole"
        stranger = Person(self.site.url)
        stranger.open(f"/s/{self._saved_id}")
        assert stranger.figures == self._saved_figures, "a saved run changed"
        wait_for(lambda: not self.site.solvers(), "the solvers to end")
        self.wait_for_solver_to_idle() if self.site.redis else self.wait_for_solver_to_end()  # Celery keeps its pool
        log = "".join(self.site.log)
        secrets = [PASSWORD, *(service.password for service in (self.site.postgres, self.site.redis) if service)]
        assert not RUN_ID.search(log) and not any(secret in log for secret in secrets), "the log tells too much"


Fault = Callable[[Trial], None]


@dataclass(frozen=True)
class Survival:
    seconds: float  # from the fault to the finished run on the page
    message: str  # that the page showed meanwhile, with Retry


def survive(site: Site, fault: Fault) -> Survival:
    """Raises if anything hung or was lost."""
    site.start()
    try:
        trial = Trial(site)
        began = time.monotonic()
        fault(trial)
        trial.person.wait("finished")
        survival = Survival(time.monotonic() - began, trial.message)
        trial.check_nothing_lost()
    except Exception as error:
        error.add_note(f"The site's log ends:\n{''.join(site.log[-40:])}")
        site.cut_power()  # or the next fault would start from this one's remains
        raise
    return survival
