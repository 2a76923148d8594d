"""The solves that wait or run, for all processes and servers. People take turns, and a running job holds a lease."""

import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

import psutil
from sqlalchemy import Row, Select, and_, delete, exists, func, insert, select, update

from htgs.schedule import Schedule
from htgs.store.database import Database
from htgs.store.errors import QueueFull
from htgs.store.records import as_text
from htgs.store.tables import jobs, runs

LEASE_S = 12
SILENCE_LIMIT_S = LEASE_S + 3  # by then a job whose solver died has been given to another, if anything works
MOST_ATTEMPTS = 3
WAITING, RUNNING = jobs.c.state == "waiting", jobs.c.state == "running"
UNDER_WAY = jobs.c.state.in_(("waiting", "running"))

_day_before = runs.alias("day_before")
_READY = and_(
    WAITING,
    ~exists().where(runs.c.id == jobs.c.run_id, runs.c.follows == _day_before.c.id, _day_before.c.status.is_(None)),
)
_IN_ORDER = (jobs.c.turn, jobs.c.queued_at, jobs.c.id)
_BRIEF = [column for column in jobs.c if column.name != "result"]


class LeaseLost(Exception):
    """The job was cancelled, deleted or given to another solver."""


@dataclass(frozen=True)
class Job:
    """A claim on one run, or on one solve of a sweep."""

    id: str
    run_id: str
    sweep: str | None
    position: int
    lease: str


@dataclass(frozen=True)
class Standing:
    """Where the jobs of one run or sweep are."""

    rows: Sequence[Row]
    place: int | None  # of the first in line, from 1
    unattended: bool  # no solver has shown a sign of life for too long


class Queue:
    def __init__(self, database: Database, capacity: int, capacity_each: int) -> None:
        self._database = database
        self._capacity = capacity
        self._capacity_each = capacity_each

    def add(self, owner: str | None, run_id: str, sweep: str | None = None, count: int = 1) -> None:
        """Queues a run, or a sweep's `count` solves. What is done or under way stays as it is."""
        with self._database.writing() as connection:
            connection.execute(delete(jobs).where(_of(run_id, sweep), jobs.c.state.in_(("failed", "cancelled"))))
            positions = sorted(set(range(count)) - {row.position for row in self.rows(run_id, sweep)})
            if not positions:
                return
            self._check_room(owner, len(positions))
            now = self._database.now()
            common = {"run_id": run_id, "sweep": sweep, "owner": owner, "state": "waiting", "attempts": 0}
            common_times = {"queued_at": now, "alive_at": now}
            for turn, position in enumerate(positions, self._next_turn(owner)):
                own = {"id": secrets.token_hex(16), "position": position, "turn": turn}
                connection.execute(insert(jobs), {**common, **common_times, **own})

    def rows(self, run_id: str, sweep: str | None = None) -> Sequence[Row]:
        return self._read(select(*_BRIEF).where(_of(run_id, sweep)))

    def line(self) -> list[str]:
        """The ids of the jobs that could start now, first to last."""
        return [row.id for row in self._read(select(jobs.c.id).where(_READY).order_by(*_IN_ORDER))]

    def standing(self, run_id: str, sweep: str | None = None) -> Standing:
        with self._database.reading():
            rows, now = self.rows(run_id, sweep), self._database.now()
            waiting = {row.id for row in rows if row.state == "waiting"}
            line = self.line() if waiting else []
        place = next((place for place, job_id in enumerate(line, 1) if job_id in waiting), None)
        return Standing(rows, place, unattended=all(now - row.alive_at > SILENCE_LIMIT_S for row in rows))

    def running_on(self, machine: str) -> int:
        return self._value(func.count(), RUNNING, jobs.c.machine == machine)

    def claim(self, machine: str, pid: int, most_at_once: int) -> Job | None:
        """The first job in line, unless this machine is full."""
        with self._database.writing():
            first = self._read(select(*_BRIEF).where(_READY).order_by(*_IN_ORDER).limit(1))
            if not first or self.running_on(machine) >= most_at_once:
                return None
            row = first[0]
            job = Job(row.id, row.run_id, row.sweep, row.position, secrets.token_hex(16))
            holder = {"machine": machine, "pid": pid, "lease": job.lease}
            self._update(jobs.c.id == job.id, state="running", attempts=row.attempts + 1, **holder)
            self.renew(job)
        return job

    def check(self, job: Job) -> None:
        if not self._value(func.count(), RUNNING, jobs.c.id == job.id, jobs.c.lease == job.lease):
            raise LeaseLost

    @contextmanager
    def holding(self, job: Job) -> Iterator[None]:
        """A transaction that happens only if the lease is still held."""
        with self._database.writing():
            self.check(job)
            yield

    def renew(self, job: Job) -> None:
        """Also tells those who wait that the queue is being worked on."""
        with self.holding(job):
            self._update((jobs.c.id == job.id) | WAITING, alive_at=self._database.now())

    def remove(self, run_id: str, sweep: str | None = None) -> None:
        with self._database.writing() as connection:
            connection.execute(delete(jobs).where(_of(run_id, sweep)))

    def save_part(self, job: Job, schedule: Schedule) -> list[Schedule] | None:
        """Keeps one solve of a sweep. Returns them all, in order, if it was the last."""
        self._update(jobs.c.id == job.id, state="done", result=as_text(schedule.to_dict()))
        if any(row.state != "done" for row in self.rows(job.run_id, job.sweep)):
            return None
        parts = self._read(select(jobs.c.result).where(_of(job.run_id, job.sweep)).order_by(jobs.c.position))
        return [Schedule.model_validate_json(part.result) for part in parts]

    def stop(self, run_id: str, sweep: str | None, state: Literal["failed", "cancelled"], message: str) -> None:
        """A sweep stops as a whole, and a day stops the days that wait for its end."""
        with self._database.writing():
            self._update(_of(run_id, sweep), UNDER_WAY, state=state, message=message)
            if sweep is None and self._value(runs.c.status, runs.c.id == run_id) is None:
                for follower in self.followers(run_id):
                    self.stop(follower, None, state, "The day before was not finished, so this one could not start.")

    def followers(self, run_id: str) -> list[str]:
        return [row.id for row in self._read(select(runs.c.id).where(runs.c.follows == run_id))]

    def give_back(self, job: Job) -> None:
        """Its solver died. It keeps its turn, unless it seems to be what kills them."""
        with self.holding(job):
            if self._value(jobs.c.attempts, jobs.c.id == job.id) < MOST_ATTEMPTS:
                self._update(jobs.c.id == job.id, state="waiting", alive_at=self._database.now())
            else:
                message = f"The solver was stopped {MOST_ATTEMPTS} times before it could finish."
                self.stop(job.run_id, job.sweep, "failed", message)

    def abandoned(self, machine: str) -> list[Job]:
        """Running jobs whose lease has run out, or whose process is known to be gone."""
        with self._database.reading():
            running = self._read(select(*_BRIEF).where(RUNNING))
            oldest = self._database.now() - LEASE_S
        return [
            Job(row.id, row.run_id, row.sweep, row.position, row.lease)
            for row in running
            if row.alive_at < oldest or (row.machine == machine and _has_ended(row.pid))
        ]

    def wait_again(self, run_id: str, sweep: str | None) -> None:
        self._update(_of(run_id, sweep), WAITING, alive_at=self._database.now())

    def _check_room(self, owner: str | None, wanted: int) -> None:
        if self._value(func.count(), WAITING, jobs.c.owner == owner) + wanted > self._capacity_each:
            raise QueueFull(
                f"One person can have {self._capacity_each} solves waiting, and this would be more. "
                "Let some of yours finish, or cancel them, and try again."
            )
        if self._value(func.count(), WAITING) + wanted > self._capacity:
            raise QueueFull("The server is busy and its queue is full. Nothing was lost: try again in a minute.")

    def _next_turn(self, owner: str | None) -> int:
        """The round after the one being served, or after this owner's last. So each round has one job of each."""
        served = self._value(func.max(jobs.c.turn), RUNNING)
        before_first = self._value(func.min(jobs.c.turn) - 1, _READY)
        own_last = self._value(func.max(jobs.c.turn), UNDER_WAY, jobs.c.owner == owner)
        return 1 + max(served or 0, before_first or 0, own_last or 0)

    def _read(self, query: Select) -> Sequence[Row]:
        with self._database.reading() as connection:
            return connection.execute(query).all()

    def _value(self, column: Any, *conditions: Any) -> Any:
        with self._database.reading() as connection:
            return connection.scalar(select(column).where(*conditions))

    def _update(self, *conditions: Any, **values: Any) -> None:
        with self._database.writing() as connection:
            connection.execute(update(jobs).where(*conditions).values(**values))


def _has_ended(pid: int) -> bool:
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.Error as error:
        return isinstance(error, psutil.NoSuchProcess)


def _of(run_id: str, sweep: str | None) -> Any:
    return and_(jobs.c.run_id == run_id, jobs.c.sweep == sweep)
