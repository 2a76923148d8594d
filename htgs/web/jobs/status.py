"""How a run or a study is doing, in words for the person who waits for it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from sqlalchemy import Row

from htgs.store.queue import SILENCE_LIMIT_S

State = Literal["waiting", "running", "done", "failed", "cancelled", "interrupted", "absent"]

SOONEST_LOOK_MS, LATEST_LOOK_MS = 300, 3000

_SILENT = (
    "No solver is working on the queue: the workers may be down, or the server's disk may be full. "
    "This keeps its place, and goes on by itself when they are back."
)


@dataclass(frozen=True)
class Status:
    state: State  # interrupted: the server is in trouble, and the job goes on when that passes
    message: str
    fraction: float | None = None
    best_cost: float | None = None
    has_schedule: bool = False  # what runs or has failed is then the storage saving, the proof, or a study
    proving: bool = False  # the run's whole answer is in, and only its margin is closing
    revision: int = 0  # rises with each answer that is stored for the run
    look_again_ms: int = field(default=SOONEST_LOOK_MS, repr=False, compare=False)

    @property
    def active(self) -> bool:
        """It may change with nobody doing anything."""
        return self.state in ("waiting", "running", "interrupted")

    @property
    def can_retry(self) -> bool:
        return self.state in ("failed", "cancelled", "interrupted")


def status_of(jobs: Sequence[Row], now: float, follows: bool) -> Status:
    """Of a run or study that is not complete, from its jobs."""
    if not jobs:
        return Status("failed", "This was not finished when its backup was made.")
    if stopped := next((job for job in jobs if job.state in ("failed", "cancelled")), None):
        return Status(stopped.state, stopped.message)
    if all(now - job.alive_at > SILENCE_LIMIT_S for job in jobs):
        return Status("interrupted", _SILENT)
    running = [job for job in jobs if job.state == "running"]
    done = sum(job.state == "done" for job in jobs)
    fraction = (done + sum(job.fraction for job in running)) / len(jobs)
    if len(jobs) > 1 and (running or done):
        return Status("running", f"{done} of {len(jobs)} schedules done", fraction)
    if running:
        return Status("running", running[0].message, fraction, running[0].best_cost)
    # A crowd that kept asking would take the cores from the very solves that it waits for.
    pause_ms = min(max(500 * round(now - jobs[0].queued_at), SOONEST_LOOK_MS), LATEST_LOOK_MS)
    return Status(
        "waiting", "Waiting for the day before" if follows else "Waiting in the queue", look_again_ms=pause_ms
    )
