"""How a run or a sweep is doing, in words for the person who waits for it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from htgs.solver.settings import Progress

if TYPE_CHECKING:
    from htgs.store.queue import Standing

State = Literal["waiting", "running", "done", "failed", "cancelled", "interrupted", "absent"]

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
    place: int | None = None  # in the queue, from 1
    has_schedule: bool = False  # what runs or has failed is then the storage saving, or a sweep

    @property
    def active(self) -> bool:
        """It may change with nobody doing anything."""
        return self.state in ("waiting", "running", "interrupted")

    @property
    def can_retry(self) -> bool:
        return self.state in ("failed", "cancelled", "interrupted")


def status_of(standing: "Standing", progress: Callable[[str], Progress | None]) -> Status:
    """Of a run or sweep that is not complete."""
    rows, place = standing.rows, standing.place
    if not rows:
        return Status("failed", "This run was not finished when its backup was made.")
    if stopped := next((row for row in rows if row.state in ("failed", "cancelled")), None):
        return Status(stopped.state, stopped.message)
    if standing.unattended:
        return Status("interrupted", _SILENT)
    steps = [progress(row.lease) or Progress("Starting", 0) for row in rows if row.state == "running"]
    done = sum(row.state == "done" for row in rows)
    fraction = (done + sum(step.fraction for step in steps)) / len(rows)
    if rows[0].sweep is not None and (steps or done):
        return Status("running", f"{done} of {len(rows)} schedules done", fraction)
    if steps:
        return Status("running", steps[0].stage, fraction, steps[0].best_cost)
    if place is None:
        return Status("waiting", "Waiting for the day before")
    return Status("waiting", f"Waiting: {_ordinal(place)} in the queue", place=place)


def _ordinal(number: int) -> str:
    ending = "th" if 11 <= number % 100 <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"
