"""What the pages ask for: start this, how is it doing, stop it, try it again. Nothing here waits for a solve."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from htgs.files.examples import read_example
from htgs.scenario import Scenario
from htgs.scenario.adjust import Adjustments
from htgs.solver.settings import Progress, Settings
from htgs.store import NotOwner, Question, Refusal, Store, StoreUnavailable
from htgs.store.queue import Queue
from htgs.web.jobs.attempt import sweep_plan
from htgs.web.jobs.status import Status, status_of


class Jobs:
    def __init__(self, store: Store, queue: Queue, progress: Callable[[str], Progress | None]) -> None:
        self._store = store
        self._queue = queue
        self._progress = progress
        self._example_id: str | None = None

    def submit(
        self,
        owner: str,
        base: Scenario,
        adjustments: Adjustments | None = None,
        settings: Settings | None = None,
        start_from: Any = None,
    ) -> str:
        """The run's id. It is complete already if anyone has had the same question answered."""
        start = None if start_from is None else self._store.get(start_from).schedule
        starts = {"with": start} if start and start.feasible else {}
        return self._ask(owner, Question(base, adjustments or Adjustments(), settings or Settings(), starts))

    def check_exactly(self, owner: str, run_id: Any) -> str:
        """A new run, in which the exact solver starts from this one's answer."""
        run = self._store.get(run_id)
        if run.schedule is None:
            raise Refusal("This run has no answer to check yet.")
        starts = {"with": run.schedule} | ({"without": run.saving.without_storage} if run.saving else {})
        settings = Settings(method="exact", seed=run.settings.seed)
        return self._ask(owner, Question(run.base, run.adjustments, settings, starts, checks=run.id))

    def submit_week(
        self,
        owner: str,
        days: Sequence[Scenario],
        adjustments: Sequence[Adjustments] | None = None,
        settings: Settings | None = None,
        chained: bool = False,
    ) -> list[str]:
        """A run for each day, or none at all. A chained day starts from the end of the one before."""
        pairs = zip(days, adjustments or [Adjustments()] * len(days), strict=True)
        questions = [Question(day, adjusted, settings or Settings()) for day, adjusted in pairs]
        run_ids: list[str] = []
        with self._store.database.writing():
            for question in questions:
                run_ids.append(self._add(owner, question, follows=run_ids[-1] if chained and run_ids else None))
        return run_ids

    def start_sweep(self, owner: str, run_id: Any, slider_key: Any) -> None:
        """Open to anyone who has the link, because it changes none of the run's figures."""
        run = self._store.get(run_id)
        if not run.complete:
            raise Refusal("Wait until this run is finished.")
        plan = sweep_plan(run, slider_key)
        count = len(plan.scenarios)
        with self._store.database.writing():
            if self._store.sweep(run.id, slider_key):
                return
            if not count:
                self._store.save_sweep(run.id, plan.combine([]))
            self._queue.add(owner, run.id, slider_key, count)
            self._queue.wait_again(run.id, slider_key)

    def queue_example(self) -> None:
        self._example_id = self._ask(None, Question(read_example(), Adjustments(), Settings()))

    def example_id(self) -> str | None:
        """The Taipower day, which belongs to nobody. It may still be running."""
        return self._example_id

    def status(self, run_id: Any, sweep: Any = None) -> Status:
        try:
            with self._store.database.reading():
                run = self._store.state(run_id)
                has_schedule = run.status is not None
                if run.complete if sweep is None else self._store.sweep(run_id, sweep):
                    return Status("done", "Finished", 1, has_schedule=True)
                standing = self._queue.standing(run_id, _sweep_key(sweep))
        except StoreUnavailable as error:
            return Status("interrupted", str(error))
        if sweep is not None and not standing.rows:
            return Status("absent", "Not asked for yet", has_schedule=has_schedule)
        return replace(status_of(standing, self._progress), has_schedule=has_schedule)

    def cancel(self, owner: str, run_id: Any, sweep: Any = None) -> None:
        """A sweep can also be cancelled by whoever asked for it."""
        sweep = _sweep_key(sweep)
        with self._store.database.writing():
            run = self._store.state(run_id)
            if sweep is None or all(row.owner != owner for row in self._queue.rows(run_id, sweep)):
                self._store.check_owner(run_id, owner)
            if sweep is not None or not run.complete:
                self._queue.stop(run_id, sweep, "cancelled", "Cancelled before it finished.")

    def retry(self, owner: str, run_id: Any) -> None:
        """Does what is missing, under the same id. The unfinished days of its chain are tried again too."""
        with self._store.database.writing():
            run = self._store.state(run_id)
            if run.owner not in (None, owner):
                raise NotOwner
            if not run.complete:
                for day in self._chain(run_id):
                    self._queue.add(run.owner, day)
                    self._queue.wait_again(day, None)

    def _chain(self, run_id: str) -> list[str]:
        days = [run_id]
        while before := self._store.unsolved_day_before(days[0]):
            days.insert(0, before)
        while after := self._queue.followers(days[-1]):
            days += after
        return days

    def _ask(self, owner: str | None, question: Question) -> str:
        with self._store.database.writing():
            if (run_id := self._store.find(owner, question)) is None:
                return self._add(owner, question)
            if not self._store.state(run_id).complete:
                self._queue.add(owner, run_id)
        return run_id

    def _add(self, owner: str | None, question: Question, follows: str | None = None) -> str:
        run_id = self._store.add(owner, question, follows)
        if not self._store.reuse_answer(run_id):
            self._queue.add(owner, run_id)
        return run_id


def _sweep_key(key: Any) -> str | None:
    return None if key is None else str(key).encode(errors="replace").decode().replace("\0", "")
