"""The state and heartbeat of each solve that waits or runs. Which runs next is for the background manager to say.

A job is known by its ticket, which is good for one try: a message that comes late or twice finds nothing to claim.
"""

import re
import secrets
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

import psutil
from sqlalchemy import Row, Select, and_, delete, exists, func, insert, select, update

from htgs.schedule import Schedule
from htgs.solver.settings import Progress
from htgs.store.database import Database
from htgs.store.errors import QueueFull
from htgs.store.records import as_text
from htgs.store.tables import jobs, runs

LEASE_S = 12  # a running job that is silent for longer is taken to be dead
SILENCE_LIMIT_S = LEASE_S + 3  # by then a job whose solver died has been given to another, if anything works
MOST_ATTEMPTS = 3
LAST_PRIORITY = 9
DELIVERY_S = 2  # a ticket that has not reached the manager by then is sent again
PATIENCE_S = 3  # how long a single run waits before lengthy work gives way to it
OVERDUE_S = 20  # how long any job waits before it may rank with the first
TICKET = re.compile(r"[0-9h]-[0-9a-f]{32}-[0-9a-f]{8}")
WAITING, RUNNING = jobs.c.state == "waiting", jobs.c.state == "running"
UNDER_WAY = jobs.c.state.in_(("waiting", "running"))

_HASTENED = "h"  # in a ticket, in place of its priority
_before = jobs.alias("day_before")
_READY = and_(
    WAITING,
    ~exists().where(
        runs.c.id == jobs.c.run_id,
        runs.c.follows == _before.c.run_id,
        _before.c.study.is_(None),
        _before.c.state.in_(("waiting", "running")),
    ),
)
_BRIEF = [column for column in jobs.c if column.name != "result"]


class LeaseLost(Exception):
    """The job was cancelled, deleted or given to another solver."""


@dataclass(frozen=True)
class Job:
    """A claim on one run, on one study, or on one solve of a sensitivity."""

    ticket: str
    run_id: str
    study: str | None
    position: int


def priority_of(ticket: str) -> int:
    """0 goes first. The ticket holds it, so that a solver can wait in line without a database connection."""
    return 0 if ticket[0] == _HASTENED else int(ticket[0])


class Queue:
    def __init__(self, database: Database, capacity: int, capacity_each: int) -> None:
        self._database = database
        self._capacity = capacity
        self._capacity_each = capacity_each

    def add(
        self, owner: str | None, run_id: str, study: str | None = None, count: int = 1, lengthy: bool = False
    ) -> None:
        """Queues a run, or a study's `count` solves. What is done or under way stays as it is."""
        with self._database.writing() as connection:
            connection.execute(delete(jobs).where(_of(run_id, study), jobs.c.state.in_(("failed", "cancelled"))))
            now = self._database.now()
            self._update(_of(run_id, study), WAITING, alive_at=now)
            positions = sorted(set(range(count)) - {row.position for row in self.rows(run_id, study)})
            if not positions:
                return
            waiting = self._waiting_for(owner)
            self._check_room(waiting, len(positions))
            common: dict[str, Any] = {"run_id": run_id, "study": study, "owner": owner, "lengthy": lengthy}
            common |= {"state": "waiting", "crashes": 0, "gave_way": 0, "queued_at": now, "alive_at": now}
            for ahead, position in enumerate(positions, waiting):
                own = {"ticket": _new_ticket(run_id, _priority(lengthy, ahead)), "position": position}
                connection.execute(insert(jobs), common | own)

    def rows(self, run_id: str, study: str | None = None) -> Sequence[Row]:
        return self._read(select(*_BRIEF).where(_of(run_id, study)))

    def under_way(self) -> Sequence[Row]:
        return self._read(select(*_BRIEF).where(UNDER_WAY))

    def is_under_way(self, ticket: Any) -> bool:
        well_formed = isinstance(ticket, str) and TICKET.fullmatch(ticket)
        return bool(well_formed and self._value(func.count(), UNDER_WAY, jobs.c.ticket == ticket))

    def ready(self) -> list[str]:
        """The tickets of the jobs that could start now."""
        return [row.ticket for row in self._ready_rows()]

    def take_first(self, run_id: str, study: str | None) -> str | None:
        """A ticket of this run or study that has not been sent. The caller is to send it."""
        with self._database.writing():
            unsent = self._ready_rows(_of(run_id, study), jobs.c.sent_at.is_(None))
            return next(iter(self._mark_sent(unsent[:1])), None)

    def take_undelivered(self, delivered: Collection[str]) -> list[str]:
        """The tickets that were never sent, or were lost on their way. The caller is to send them."""

        def undelivered() -> list[Row]:
            overdue = func.coalesce(jobs.c.sent_at, 0) < self._database.now() - DELIVERY_S
            return [row for row in self._ready_rows(overdue) if row.ticket not in delivered]

        if not undelivered():
            return []
        with self._database.writing():
            return self._mark_sent(undelivered())

    def claim(self, ticket: str, machine: str, pid: int) -> Job | None:
        """None unless the ticket's job is waiting and can start."""
        with self._database.writing():
            if not (found := self._ready_rows(jobs.c.ticket == ticket)):
                return None
            self._update(jobs.c.ticket == ticket, state="running", machine=machine, pid=pid)
            if not found[0].lengthy:
                self._update(RUNNING, single_started_at=self._database.now())  # see `give_way`
            job = _job(found[0])
            self.beat(job, Progress("Starting", 0))
        return job

    def check(self, job: Job) -> None:
        self._held(job)

    @contextmanager
    def holding(self, job: Job) -> Iterator[Row]:
        """A transaction that happens only if the job is still this solver's."""
        with self._database.writing():
            yield self._held(job)

    def beat(self, job: Job, progress: Progress) -> None:
        """Also tells those who wait that the queue is being worked on."""
        with self.holding(job):
            now = self._database.now()
            step = {"message": progress.stage, "fraction": float(progress.fraction), "best_cost": progress.best_cost}
            self._update(jobs.c.ticket == job.ticket, alive_at=now, **step)
            self._update(WAITING, jobs.c.alive_at < now - 1, alive_at=now)

    def mark_lengthy(self, job: Job) -> None:
        self._update(jobs.c.ticket == job.ticket, lengthy=True)

    def remove(self, run_id: str, study: str | None = None) -> None:
        with self._database.writing() as connection:
            connection.execute(delete(jobs).where(_of(run_id, study)))

    def save_part(self, job: Job, schedule: Schedule) -> list[Schedule] | None:
        """Keeps one solve of a sensitivity. Returns them all, in order, if it was the last."""
        self._update(jobs.c.ticket == job.ticket, state="done", result=as_text(schedule.to_dict()))
        if any(row.state != "done" for row in self.rows(job.run_id, job.study)):
            return None
        parts = self._read(select(jobs.c.result).where(_of(job.run_id, job.study)).order_by(jobs.c.position))
        return [Schedule.model_validate_json(part.result) for part in parts]

    def stop(self, run_id: str, study: str | None, state: Literal["failed", "cancelled"], message: str) -> None:
        """A sensitivity stops as a whole, and a day stops the days that wait for its end.

        A run that is only being proven ends with the answer that it has, which nobody else is then given as theirs.
        """
        with self._database.writing() as connection:
            if study is None and self._is_answered(run_id):
                ended = {"complete": True, "fingerprint": None, "starts": None}
                connection.execute(update(runs).where(runs.c.id == run_id, ~runs.c.complete).values(**ended))
                self.remove(run_id)
                return
            self._update(_of(run_id, study), UNDER_WAY, state=state, message=message)
            if study is None and self._value(runs.c.status, runs.c.id == run_id) is None:
                for follower in self.followers(run_id):
                    self.stop(follower, None, state, "The day before was not finished, so this one could not start.")

    def followers(self, run_id: str) -> list[str]:
        return [row.id for row in self._read(select(runs.c.id).where(runs.c.follows == run_id))]

    def give_back(self, job: Job, crashed: bool) -> None:
        """It waits again, unless it seems to be what kills its solvers."""
        with self.holding(job) as row:
            if row.crashes + crashed < MOST_ATTEMPTS:
                self._wait_again(row, crashes=row.crashes + crashed)
            else:
                message = f"The solver was stopped {MOST_ATTEMPTS} times before it could finish."
                self.stop(job.run_id, job.study, "failed", message)

    def give_way(self, job: Job) -> bool:
        """Lengthy work steps aside for a single run that is kept waiting. Returns whether this job did.

        The last lengthy job keeps its core while single runs are starting on the others.
        So that a job ends some day, it gives way only a few times. After that a study goes on, and a proof ends.
        """
        with self.holding(job) as row:
            now = self._database.now()
            kept_waiting = row.lengthy and self._ready_rows(~jobs.c.lengthy, jobs.c.queued_at < now - PATIENCE_S)
            if not kept_waiting:
                return False
            singles_start = (row.single_started_at or 0) > now - PATIENCE_S
            if singles_start and self._value(func.count(), RUNNING, jobs.c.lengthy) == 1:
                return False
            if row.gave_way < MOST_ATTEMPTS:
                self._wait_again(row, gave_way=row.gave_way + 1)
            elif job.study is None and self._is_answered(job.run_id):
                self.stop(job.run_id, None, "cancelled", "")
            else:
                return False
            self._update(jobs.c.ticket == kept_waiting[0].ticket, queued_at=now)  # so that no other job does too
        return True

    def hasten_overdue(self) -> None:
        """Of the jobs that others are passing, the oldest gets a ticket of the first rank, so that none starves.

        One at a time, and behind those of that rank that wait already, so that a sensitivity holds up no single run.
        """

        def overdue() -> list[Row]:
            rows = self._ready_rows(jobs.c.queued_at < self._database.now() - OVERDUE_S)
            others = self.under_way() if rows else []
            if any(job.ticket.startswith(_HASTENED) for job in others):
                return []
            best = min((priority_of(job.ticket) for job in others if job.state == "running"), default=LAST_PRIORITY)
            return [row for row in rows if priority_of(row.ticket) > best]

        if overdue():
            with self._database.writing():
                for row in overdue()[:1]:
                    self._update(jobs.c.ticket == row.ticket, ticket=_new_ticket(row.run_id, _HASTENED), sent_at=None)

    def abandoned(self, machine: str) -> list[Job]:
        """Running jobs whose heartbeat has stopped, or whose process is known to be gone."""
        with self._database.reading():
            running = self._read(select(*_BRIEF).where(RUNNING))
            oldest = self._database.now() - LEASE_S
        return [
            _job(row) for row in running if row.alive_at < oldest or (row.machine == machine and has_ended(row.pid))
        ]

    def _wait_again(self, row: Row, **counts: int) -> None:
        now = self._database.now()
        ticket = _new_ticket(row.run_id, _priority(row.lengthy, self._waiting_for(row.owner)))
        times = {"queued_at": now, "alive_at": now, "sent_at": None, "single_started_at": None}
        self._update(jobs.c.ticket == row.ticket, ticket=ticket, state="waiting", **times, **counts)

    def _held(self, job: Job) -> Row:
        if not (found := self._read(select(*_BRIEF).where(RUNNING, jobs.c.ticket == job.ticket))):
            raise LeaseLost
        return found[0]

    def _ready_rows(self, *conditions: Any) -> Sequence[Row]:
        return self._read(select(*_BRIEF).where(_READY, *conditions).order_by(jobs.c.queued_at, jobs.c.position))

    def _mark_sent(self, rows: Sequence[Row]) -> list[str]:
        if tickets := [row.ticket for row in rows]:
            self._update(jobs.c.ticket.in_(tickets), sent_at=self._database.now())
        return tickets

    def _is_answered(self, run_id: str) -> bool:
        return bool(self._value(runs.c.answered, runs.c.id == run_id))

    def _waiting_for(self, owner: str | None) -> int:
        return self._value(func.count(), WAITING, jobs.c.owner == owner)

    def _check_room(self, own: int, wanted: int) -> None:
        if own + wanted > self._capacity_each:
            raise QueueFull(
                f"One person can have {self._capacity_each} solves waiting, and this would be more. "
                "Let some of yours finish, or cancel them, and try again."
            )
        if self._value(func.count(), WAITING) + wanted > self._capacity:
            raise QueueFull("The server is busy and its queue is full. Nothing was lost: try again in a minute.")

    def _read(self, query: Select) -> Sequence[Row]:
        with self._database.reading() as connection:
            return connection.execute(query).all()

    def _value(self, column: Any, *conditions: Any) -> Any:
        with self._database.reading() as connection:
            return connection.scalar(select(column).where(*conditions))

    def _update(self, *conditions: Any, **values: Any) -> None:
        with self._database.writing() as connection:
            connection.execute(update(jobs).where(*conditions).values(**values))


def has_ended(pid: int) -> bool:
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.Error as error:
        return isinstance(error, psutil.NoSuchProcess)


def _priority(lengthy: bool, ahead: int) -> int:
    """Single runs go before lengthy work, and a person's first few jobs before anyone's tenth."""
    return min(LAST_PRIORITY, 3 + ahead) if lengthy else min(2, ahead)


def _new_ticket(run_id: str, priority: int | str) -> str:
    return f"{priority}-{run_id}-{secrets.token_hex(4)}"


def _job(row: Row) -> Job:
    return Job(row.ticket, row.run_id, row.study, row.position)


def _of(run_id: str, study: str | None) -> Any:
    return and_(jobs.c.run_id == run_id, jobs.c.study == study)
