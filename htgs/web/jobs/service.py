"""What the pages ask for: start this, how is it doing, stop it, try it again. Nothing here waits for a solve."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from htgs.files.examples import read_example
from htgs.scenario import Scenario
from htgs.scenario.adjust import Adjustments
from htgs.solver.settings import Settings
from htgs.store import NotOwner, Question, Refusal, Store, StoreUnavailable
from htgs.store.queue import Queue
from htgs.studies.baseline import Baseline
from htgs.studies.on_request import STUDIES
from htgs.studies.week import check_week
from htgs.web.jobs import background
from htgs.web.jobs.attempt import WEEK, sensitivity_plan
from htgs.web.jobs.status import Status, status_of

TIGHTER_GAP = 0.01  # percent
TIGHTER_SECONDS = 120


class Jobs:
    def __init__(self, store: Store, queue: Queue) -> None:
        self._store = store
        self._queue = queue
        self._example_id: str | None = None

    def submit(
        self,
        owner: str,
        base: Scenario,
        adjustments: Adjustments | None = None,
        settings: Settings | None = None,
        start_from: Any = None,
        baseline: Baseline | None = None,
    ) -> str:
        """The run's id. It is complete already if anyone has had the same question answered."""
        start = None if start_from is None else self._store.get(start_from).schedule
        starts = {"with": start} if start and start.feasible else {}
        question = Question(base, adjustments or Adjustments(), settings or Settings(), starts, baseline=baseline)
        return self._ask(owner, question)

    def prove_tighter(self, owner: str, run_id: Any) -> str:
        """A new run, which has this one's answer from its first moment and goes on to close the margin."""
        run = self._store.get(run_id)
        if run.schedule is None:
            raise Refusal("This run has no answer to prove yet.")
        starts = {"with": run.schedule} | ({"without": run.saving.without_storage} if run.saving else {})
        if run.schedule.feasible:
            gap = min(TIGHTER_GAP, 100 * (run.schedule.gap or 1) / 2)
            settings = Settings(method="hybrid", seed=run.settings.seed, gap=gap, seconds=TIGHTER_SECONDS)
        else:
            settings = Settings(method="exact", seed=run.settings.seed)
        question = Question(run.base, run.adjustments, settings, starts, checks=run.id, baseline=run.baseline)
        with self._store.database.writing():
            tighter_id = self._ask(owner, question)
            if run.schedule.feasible:
                self._store.save_schedule(self._store.get(tighter_id), run.schedule)
            if run.saving:
                self._store.save_saving(tighter_id, run.saving)
        return tighter_id

    def submit_week(
        self,
        owner: str,
        days: Sequence[Scenario],
        adjustments: Sequence[Adjustments] | None = None,
        settings: Settings | None = None,
        chained: bool = False,
        looks_ahead: bool = False,
    ) -> list[str]:
        """A run for each day, or none at all.

        A chained day starts from the end of the one before. In a week that looks ahead, the first day's job
        schedules them all.
        """
        pairs = zip(days, adjustments or [Adjustments()] * len(days), strict=True)
        questions = [Question(day, adjusted, settings or Settings()) for day, adjusted in pairs]
        if looks_ahead:
            check_week([question.scenario for question in questions])
        run_ids: list[str] = []
        with self._store.database.writing():
            for question in questions:
                follows = run_ids[-1] if run_ids and (chained or looks_ahead) else None
                run_ids.append(self._store.add(owner, question, follows, provisional=looks_ahead))
                if not self._store.reuse_answer(run_ids[-1]):
                    self._queue.add(owner, run_ids[-1], lengthy=True)
            if looks_ahead:
                self._store.ask_study(run_ids[0], WEEK, {"days": run_ids})
            self._fire(run_ids[0])
        return run_ids

    def start_sensitivity(self, owner: str, run_id: Any, slider_key: Any) -> None:
        """Open to anyone who has the link, because it changes none of the run's figures."""
        run = self._store.get(run_id)
        if not run.answered:
            raise Refusal("Wait until this run is finished.")
        plan = sensitivity_plan(run, slider_key)
        count = len(plan.scenarios)
        with self._store.database.writing():
            if self._store.has_result(run.id, slider_key):
                return
            if not count:
                self._store.save_study(run.id, slider_key, plan.combine([]).to_dict())
            self._queue.add(owner, run.id, slider_key, count, lengthy=True)
            self._fire(run.id, slider_key)

    def start_study(self, owner: str, run_id: Any, key: Any, asked: dict[str, Any] | None = None) -> None:
        """One of `STUDIES`, open to anyone who has the link. A repeat does nothing, or tries a stopped one again."""
        key = _study_key(key)
        if key is None or key.partition(":")[0] not in STUDIES:
            raise Refusal("There is no such study.")
        with self._store.database.writing():
            if self._store.state(run_id).status is None:
                raise Refusal("Wait until this run has its schedule.")
            if not self._store.has_result(run_id, key):
                self._store.ask_study(run_id, key, asked or {})
                self._queue.add(owner, run_id, key, lengthy=True)
                self._fire(run_id, key)

    def queue_example(self) -> None:
        self._example_id = self._ask(None, Question(read_example(), Adjustments(), Settings()))

    def example_id(self) -> str | None:
        """The Taipower day, which belongs to nobody. It may still be running."""
        return self._example_id

    def status(self, run_id: Any, study: Any = None) -> Status:
        """Of the run, or of its sensitivity or study with that key."""
        key = _study_key(study)
        try:
            with self._store.database.reading():
                run = self._store.state(run_id)
                if run.complete if key is None else self._store.has_result(run_id, key):
                    return Status("done", "Finished", 1, has_schedule=True, revision=run.revision)
                jobs, now = self._queue.rows(run_id, key), self._store.database.now()
        except StoreUnavailable as error:
            return Status("interrupted", str(error))
        asked = key is None or jobs
        status = status_of(jobs, now, follows=bool(run.follows)) if asked else Status("absent", "Not asked for yet")
        proving = key is None and run.answered
        return replace(status, has_schedule=run.status is not None, proving=proving, revision=run.revision)

    def cancel(self, owner: str, run_id: Any, study: Any = None) -> None:
        """A run that is being proven keeps its answer. A study can also be cancelled by whoever asked for it."""
        key = _study_key(study)
        with self._store.database.writing():
            run = self._store.state(run_id)
            if key is None or all(row.owner != owner for row in self._queue.rows(run_id, key)):
                self._store.check_owner(run_id, owner)
            if key is not None or not run.complete:
                self._queue.stop(run_id, key, "cancelled", "Cancelled before it finished.")

    def retry(self, owner: str, run_id: Any) -> None:
        """Does what is missing, under the same id. The unfinished days of its chain are tried again too."""
        with self._store.database.writing():
            run = self._store.state(run_id)
            if run.owner not in (None, owner):
                raise NotOwner
            if not run.complete:
                days = self._chain(run_id)
                for day in days:
                    self._queue.add(run.owner, day, lengthy=len(days) > 1)
                self._fire(days[0])

    def _chain(self, run_id: str) -> list[str]:
        days = [run_id]
        while before := self._store.unsolved_day_before(days[0]):
            days.insert(0, before)
        while after := self._queue.followers(days[-1]):
            days += after
        return days

    def _ask(self, owner: str | None, question: Question) -> str:
        question.columns  # noqa: B018  worked out before other writers are kept waiting
        with self._store.database.writing():
            run_id = self._store.find(owner, question) or self._store.add(owner, question)
            if not (self._store.reuse_answer(run_id) or self._store.state(run_id).complete):
                self._queue.add(owner, run_id, lengthy=bool(question.checks) or question.settings.method == "exact")
                self._fire(run_id)
        return run_id

    def _fire(self, run_id: str, study: str | None = None) -> None:
        """The page that asked fires the background callback for the first job, and the reaper for any others."""
        if background.in_callback() and (ticket := self._queue.take_first(run_id, study)):
            background.fire(ticket)


def _study_key(key: Any) -> str | None:
    return None if key is None else str(key).encode(errors="replace").decode().replace("\0", "")
