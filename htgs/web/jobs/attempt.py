"""One try at a job: which solves it takes, and what is stored after each. What is stored already is not done again."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from htgs import solver
from htgs.scenario import Scenario
from htgs.schedule import Schedule
from htgs.store import Question, Run, Store, UnknownRun
from htgs.store.queue import Job, Queue
from htgs.studies.saving import StorageSaving, saving_between, storage_saving, without_storage
from htgs.studies.sweep import SweepPlan, plan_sweep
from htgs.studies.week import carry_over
from htgs.web.jobs.process import Limits, SolveFailed, Watch, run_apart

T = TypeVar("T")

MOST_SOLVES = 2  # the schedule, and the day without pumped storage


@dataclass(frozen=True)
class Attempt:
    job: Job
    store: Store
    queue: Queue
    limits: Limits
    watch: Watch
    keep: Callable[[Callable[[], None]], None]  # does a write, if the job's lease is still held

    def make(self) -> None:
        if self.job.sweep is None:
            self._solve_run()
        else:
            self._solve_part_of_sweep()

    def _solve_run(self) -> None:
        """The schedule is stored, and can be shown, before the saving is begun."""
        self.keep(self._take_over)
        run = self.store.get(self.job.run_id)
        if run.schedule is None:
            schedule = self._solve(run, solver.solve, run.scenario, start=run.starts.get("with"))
            self.keep(partial(self.store.save_schedule, run, _with_best_bound(schedule, run, "with")))
            run = self.store.get(run.id)
        if run.schedule and not run.complete:
            self.keep(partial(self.store.save_saving, run.id, self._saving(run, run.schedule)))
        self.keep(partial(self.queue.remove, run.id))

    def _take_over(self) -> None:
        """The end of the day before, and an answer that came in while this run waited."""
        run_id = self.job.run_id
        if follows := self.store.state(run_id).follows:
            run = self.store.get(run_id)
            try:
                before = self.store.get(follows)
            except UnknownRun:
                raise SolveFailed("The day before was deleted, so this one has no start. Run the week again.") from None
            assert before.schedule, "the queue holds a day back until then"
            base = carry_over(before.scenario, before.schedule, run.base)
            self.store.ask_anew(run_id, Question(base, run.adjustments, run.settings))
        self.store.reuse_answer(run_id)

    def _saving(self, run: Run, schedule: Schedule) -> StorageSaving:
        if "without" not in run.starts:
            return self._solve(run, storage_saving, run.scenario, solved=schedule)
        without = self._solve(run, solver.solve, without_storage(run.scenario), start=run.starts["without"])
        return saving_between(run.scenario, schedule, _with_best_bound(without, run, "without"))

    def _solve_part_of_sweep(self) -> None:
        run = self.store.get(self.job.run_id)
        plan = sweep_plan(run, self.job.sweep)
        schedule = self._solve(run, solver.solve, plan.scenarios[self.job.position])

        def save() -> None:
            if schedules := self.queue.save_part(self.job, schedule):
                self.store.save_sweep(run.id, plan.combine(schedules))
                self.queue.remove(run.id, self.job.sweep)

        self.keep(save)

    def _solve(self, run: Run, solve: Callable[..., T], scenario: Scenario, **options: Any) -> T:
        settings = self.limits.applied_to(run.settings)
        return run_apart(partial(solve, scenario, settings, **options), self.limits, self.watch)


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
