"""One try at a job: which solves it takes, and what is stored after each. What is stored already is not done again."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from htgs import solver
from htgs.schedule import Schedule
from htgs.solver.settings import OnProgress, Progress, Settings
from htgs.store import Question, Run, Store, UnknownRun
from htgs.store.queue import Job, Queue
from htgs.studies.handover import carry_over
from htgs.studies.next_day import quickly
from htgs.studies.on_request import STUDIES
from htgs.studies.proof import Difference, Side, difference, tighten_difference
from htgs.studies.removal import without_storage
from htgs.studies.saving import StorageSaving, saving_between, storage_saving, tighten_saving
from htgs.studies.sensitivity import SensitivityPlan, plan_sensitivity
from htgs.studies.week import plan_week
from htgs.web.jobs.limits import Limits, SolveFailed

WEEK = "week"  # the key of the study that a week which looks ahead keeps with its first day
SOLVES_IN_A_STUDY = 4  # for its time limit
_NARROW = 0.1  # of a difference: the width of its proven interval
_GIVEN = "given"  # the start of a day whose schedule was made with its week's, and must stay as it is


@dataclass(frozen=True)
class Attempt:
    job: Job
    store: Store
    queue: Queue
    limits: Limits
    progress: OnProgress
    allow: Callable[[int], None]  # starts the clock for so many solves
    keep: Callable[[Callable[[], None]], None]  # does a write, if the job is still this solver's

    def make(self) -> None:
        key = self.job.study
        if key is None:
            self._solve_run()
        elif (study := self.store.study(self.job.run_id, key)) and study.asked is not None:
            self._solve_study(key, study.asked)
        else:
            self._solve_part_of_sensitivity(key)

    def _solve_run(self) -> None:
        """The schedule is stored, and can be shown, before the saving is begun; and both before the proof."""
        self.keep(self._take_over)
        run = self.store.get(self.job.run_id)
        if run.schedule is None:
            if study := self.store.study(run.id, WEEK):
                self._plan_week(run, study.asked["days"])
            else:
                self.keep(partial(self.store.save_schedule, run, self._search(run)))
            run = self.store.get(run.id)
        if run.schedule and not run.answered:
            self.keep(partial(self.store.save_saving, run.id, self._saving(run, run.schedule)))
            run = self.store.get(run.id)
        if run.schedule and run.schedule.feasible and not run.complete and _is_to_be_proven(run):
            self.keep(partial(self.queue.mark_lengthy, self.job))
            self._prove(run, run.schedule)
            if run.baseline:
                self.keep(partial(self.store.renew_baseline, run.id))
                self._prove_difference(self.store.get(run.id))
        self.keep(partial(self._finish, run))

    def _finish(self, run: Run) -> None:
        if run.baseline:
            self.store.renew_baseline(run.id)
        self.store.finish(run.id)
        self.queue.remove(run.id)

    def _take_over(self) -> None:
        """The end of the day before, and an answer that came in while this run waited."""
        run_id = self.job.run_id
        if follows := self.store.state(run_id).follows:
            run = self.store.get(run_id)
            try:
                before = self.store.get(follows)
            except UnknownRun:
                raise SolveFailed("The day before was deleted, so this one has no start. Run the week again.") from None
            if before.schedule is None:
                raise SolveFailed("The day before was not finished, so this one could not start.")
            base = carry_over(before.scenario, before.schedule, run.base)
            self.store.ask_anew(run_id, Question(base, run.adjustments, run.settings))
        self.store.reuse_answer(run_id)

    def _search(self, run: Run) -> Schedule:
        start = run.starts.get("with")
        found = solver.solve(run.scenario, self._settings(quickly(run.settings)), self.progress, start)
        if run.settings.method == "hybrid" and not (found.feasible or found.proven_infeasible):
            found = solver.solve(run.scenario, self._settings(run.settings), self.progress, start)
        return _with_best_bound(found.model_copy(update={"method": run.settings.method}), run, "with")

    def _saving(self, run: Run, schedule: Schedule) -> StorageSaving:
        settings = self._settings(quickly(run.settings))
        if "without" not in run.starts:
            without = storage_saving(run.scenario, settings, self.progress, solved=schedule).without_storage
        else:
            without = solver.solve(without_storage(run.scenario), settings, self.progress, run.starts["without"])
        without = without.model_copy(update={"method": run.settings.method})
        return saving_between(run.scenario, schedule, _with_best_bound(without, run, "without"))

    def _prove(self, run: Run, schedule: Schedule) -> None:
        """Each better answer is stored as it is found, so the time limit may end this at any moment."""

        def save(better: Schedule, saving: StorageSaving | None = None) -> None:
            self.keep(partial(self.store.save_better, run.id, better, saving))

        def save_saving(saving: StorageSaving) -> None:
            save(saving.with_storage, saving)

        def hear(step: Progress) -> None:
            self.progress(step)
            if step.schedule:
                save(step.schedule)

        self.allow(2 if run.saving else 1)
        if run.saving:
            saving = tighten_saving(run.scenario, run.saving, run.settings, self.progress, save_saving)
            if saving != run.saving:
                save_saving(saving)
        elif (proven := solver.tighten(run.scenario, schedule, run.settings, hear)) != schedule:
            save(proven)

    def _prove_difference(self, run: Run) -> None:
        """Only where the margins that both days have by now leave the difference in doubt."""
        assert run.baseline and run.schedule
        before = Side(run.baseline.scenario, run.baseline.schedule, "Proving the baseline", fixed=True)
        found = (
            difference(before.schedule, run.schedule) if run.baseline.cost_beside(run.scenario) is not None else None
        )
        if found is None or run.scenario == before.scenario or _is_narrow(found):
            return

        def save(baseline: Schedule, better: Schedule) -> None:
            saving = run.saving and saving_between(run.scenario, better, run.saving.without_storage)
            self.keep(partial(self.store.save_better, run.id, better, saving))
            self.keep(partial(self.store.renew_baseline, run.id, baseline.lower_bound))

        self.allow(2)
        after = Side(run.scenario, run.schedule, "Proving the difference")
        tighten_difference(before, after, run.settings, self.progress, save)

    def _plan_week(self, first: Run, run_ids: list[str]) -> None:
        try:
            runs = [self.store.get(run_id) for run_id in run_ids]
        except UnknownRun:
            raise SolveFailed("A day of this week was deleted. Run the week again.") from None
        settings = self._settings(first.settings, solves=SOLVES_IN_A_STUDY * len(runs))
        planned = plan_week([run.scenario for run in runs], settings, self.progress)

        def save() -> None:
            for run, day in zip(runs, planned.days, strict=True):
                self.store.ask_anew(
                    run.id, Question(day.scenario, settings=run.settings, starts={_GIVEN: day.schedule})
                )
                self.store.save_schedule(self.store.get(run.id), day.schedule)
            self.store.save_study(first.id, WEEK, planned.summary())

        self.keep(save)

    def _solve_study(self, key: str, asked: dict[str, Any]) -> None:
        run = self.store.get(self.job.run_id)
        assert run.schedule, "a study is admitted only once there is one"
        settings = self._settings(_for_studies(run), solves=SOLVES_IN_A_STUDY)
        result = STUDIES[key.partition(":")[0]](run.scenario, run.schedule, asked, settings, self.progress)

        def save() -> None:
            self.store.save_study(run.id, key, result)
            self.queue.remove(run.id, key)

        self.keep(save)

    def _solve_part_of_sensitivity(self, key: str) -> None:
        run = self.store.get(self.job.run_id)
        plan = sensitivity_plan(run, key)
        schedule = solver.solve(plan.scenarios[self.job.position], self._settings(_for_studies(run)), self.progress)

        def save() -> None:
            if schedules := self.queue.save_part(self.job, schedule):
                self.store.save_study(run.id, key, plan.combine(schedules).to_dict())
                self.queue.remove(run.id, key)

        self.keep(save)

    def _settings(self, asked: Settings, solves: int = 1) -> Settings:
        """Also starts the clock."""
        self.allow(solves)
        return self.limits.applied_to(asked)


def sensitivity_plan(run: Run, slider_key: Any) -> SensitivityPlan:
    return plan_sensitivity(run.base, run.adjustments, slider_key, run.saving or run.schedule)


def _is_to_be_proven(run: Run) -> bool:
    return run.settings.method == "hybrid" and _GIVEN not in run.starts


def _is_narrow(found: Difference) -> bool:
    return found.low is not None and found.high is not None and found.high - found.low <= _NARROW * abs(found.amount)


def _for_studies(run: Run) -> Settings:
    """A tighter proof is asked for once, and not of every solve that follows from the run."""
    return Settings(seed=run.settings.seed) if run.checks else run.settings


def _with_best_bound(schedule: Schedule, run: Run, side: str) -> Schedule:
    """A check starts from an answer to the very same day, so that answer's proofs still hold."""
    earlier = run.starts.get(side) if run.checks else None
    if earlier is None:
        return schedule
    if schedule.total_cost is None:
        return earlier if earlier.feasible or earlier.proven_infeasible else schedule
    bounds = [bound for bound in (schedule.lower_bound, earlier.lower_bound) if bound is not None]
    sound = [bound for bound in bounds if bound <= schedule.total_cost]
    return schedule.model_copy(update={"lower_bound": max(sound, default=schedule.lower_bound)})
