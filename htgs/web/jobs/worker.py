"""Takes the next job from the queue and sees it to its end. The same code runs in a web process and under Celery."""

import logging
import os
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from htgs import solver
from htgs.errors import InputError
from htgs.schedule import Schedule
from htgs.solver.settings import Progress
from htgs.store import Question, Run, Store, StoreUnavailable, UnknownRun
from htgs.store.queue import Job, LeaseLost, Queue
from htgs.studies.saving import saving_between, storage_saving, without_storage
from htgs.studies.sweep import SweepPlan, plan_sweep
from htgs.studies.week import carry_over
from htgs.web.jobs.process import Limits, SolveFailed, SolverDied, run_apart

T = TypeVar("T")
log = logging.getLogger(__name__)

_RENEW_EVERY_S = 2
_KEEP_TRYING_S = 20  # to store an answer while the database is away


class Worker:
    def __init__(self, store: Store, queue: Queue, most_at_once: int, limits: Limits) -> None:
        self.most_at_once = most_at_once
        self.machine = socket.gethostname()
        self.stopping = threading.Event()
        self._store = store
        self._queue = queue
        self._limits = limits

    def work(self, report: Callable[[str, Progress], None] | None = None) -> bool:
        """Returns False if no job could start. `report` hears the job's lease and its progress."""
        try:
            job = None if self.stopping.is_set() else self._queue.claim(self.machine, os.getpid(), self.most_at_once)
        except StoreUnavailable:
            return False
        if job is None:
            return False
        # Where even the failure cannot be stored, the lease runs out and the job goes back in the queue.
        with suppress(LeaseLost, UnknownRun, StoreUnavailable):
            self._attend(job, _Watch(self._queue, job, report, self.stopping))
        return True

    def _attend(self, job: Job, watch: "_Watch") -> None:
        try:
            (self._solve_run if job.sweep is None else self._solve_part)(job, watch)
            return
        except (LeaseLost, UnknownRun):
            raise
        except SolverDied:
            self._queue.give_back(job)
            return
        except (SolveFailed, InputError, StoreUnavailable) as error:
            message = str(error)
            log.warning("A solve failed: %s", type(error).__name__ if isinstance(error, InputError) else message)
        except Exception:
            message = "The solver failed on this scenario. The server's log has the details."
            log.exception("A solve failed.")
        self._keep(job, lambda: self._queue.stop(job.run_id, job.sweep, "failed", message))

    def _solve_run(self, job: Job, watch: "_Watch") -> None:
        """The schedule is stored, and can be shown, before the saving is begun."""
        self._keep(job, lambda: self._prepare(job.run_id))
        run = self._store.get(job.run_id)
        settings = self._limits.applied_to(run.settings)
        if run.schedule is None:
            solve = partial(solver.solve, run.scenario, settings, start=run.starts.get("with"))
            schedule = _with_best_bound(run_apart(solve, self._limits, watch), run, "with")
            self._keep(job, lambda: self._store.save_schedule(run, schedule))
            run = self._store.get(job.run_id)
        if run.schedule and not run.complete:
            if "without" in run.starts:
                solve = partial(solver.solve, without_storage(run.scenario), settings, start=run.starts["without"])
                without = _with_best_bound(run_apart(solve, self._limits, watch), run, "without")
                saving = saving_between(run.scenario, run.schedule, without)
            else:
                measure = partial(storage_saving, run.scenario, settings, solved=run.schedule)
                saving = run_apart(measure, self._limits, watch)
            self._keep(job, lambda: self._store.save_saving(run.id, saving))
        self._keep(job, lambda: self._queue.remove(run.id))

    def _prepare(self, run_id: str) -> None:
        """Takes over the end of the day before, and an answer that came in while this run waited."""
        if follows := self._store.state(run_id).follows:
            run = self._store.get(run_id)
            try:
                before = self._store.get(follows)
            except UnknownRun:
                raise SolveFailed("The day before was deleted, so this one has no start. Run the week again.") from None
            assert before.schedule, "the queue holds a day back until then"
            base = carry_over(before.scenario, before.schedule, run.base)
            self._store.ask_anew(run_id, Question(base, run.adjustments, run.settings))
        self._store.reuse_answer(run_id)

    def _solve_part(self, job: Job, watch: "_Watch") -> None:
        run = self._store.get(job.run_id)
        plan = sweep_plan(run, job.sweep)
        solve = partial(solver.solve, plan.scenarios[job.position], self._limits.applied_to(run.settings))
        schedule = run_apart(solve, self._limits, watch)

        def save() -> None:
            if schedules := self._queue.save_part(job, schedule):
                self._store.save_sweep(run.id, plan.combine(schedules))
                self._queue.remove(run.id, job.sweep)

        self._keep(job, save)

    def _keep(self, job: Job, write: Callable[[], None]) -> None:
        deadline = time.monotonic() + _KEEP_TRYING_S
        while True:
            try:
                with self._queue.holding(job):
                    return write()
            except StoreUnavailable:
                if time.monotonic() > deadline or self.stopping.wait(1):
                    raise


class _Watch:
    """Passes a solve's progress on, keeps its lease, and ends it once the lease is lost."""

    def __init__(self, queue: Queue, job: Job, report: Any, stopping: threading.Event) -> None:
        self._queue, self._job, self._report, self._stopping = queue, job, report, stopping
        self._renewed_at = time.monotonic()

    def __call__(self, progress: Progress | None) -> None:
        if self._stopping.is_set():
            raise SolverDied
        if progress and self._report:
            self._report(self._job.lease, progress)
        with suppress(StoreUnavailable):  # the solve goes on: the database may be back by its end
            if time.monotonic() - self._renewed_at < _RENEW_EVERY_S:
                self._queue.check(self._job)
            else:
                self._renewed_at = time.monotonic()
                self._queue.renew(self._job)


def sweep_plan(run: Run, slider_key: Any) -> SweepPlan:
    return plan_sweep(run.base, run.adjustments, slider_key, run.saving or run.schedule)


def _with_best_bound(schedule: Schedule, run: Run, side: str) -> Schedule:
    """A check starts from an answer to the very same day, so that answer's proofs still hold."""
    earlier = run.starts.get(side) if run.checks else None
    if earlier is None:
        return schedule
    if schedule.total_cost is None:
        return earlier if earlier.feasible or earlier.proven_infeasible else schedule
    bounds = [bound for bound in (schedule.lower_bound, earlier.lower_bound) if bound is not None]
    return schedule.model_copy(update={"lower_bound": min(max(bounds), schedule.total_cost) if bounds else None})
