"""A solve's time limit, its progress reports and its record of the best cost."""

from math import inf
from time import monotonic

from htgs.schedule import Schedule, SearchPoint
from htgs.solver.settings import OnProgress, Progress


class Clock:
    def __init__(self, seconds: float | None, progress: OnProgress | None) -> None:
        self.started, self.seconds, self.progress = monotonic(), seconds or inf, progress
        self.ran_out = False
        self.points: list[SearchPoint] = []
        self.span: tuple[float, float] = 0, 1  # of the whole solve, for the part that is reporting
        self._fraction = 0.0

    @property
    def seconds_used(self) -> float:
        return monotonic() - self.started

    @property
    def seconds_left(self) -> float:
        return self.seconds - self.seconds_used

    def is_up(self) -> bool:
        """Ask only in order to stop: a yes marks the schedule as cut short."""
        self.ran_out = self.ran_out or self.seconds_left <= 0
        return self.seconds_left <= 0

    def report(
        self, stage: str, fraction: float, best_cost: float | None = None, schedule: Schedule | None = None
    ) -> None:
        first, last = self.span
        self._fraction = max(self._fraction, first + (last - first) * fraction if fraction < 1 else last)
        if self.progress:
            self.progress(Progress(stage, self._fraction, best_cost, schedule))

    def record(self, stage: str, step: int, cost: float) -> None:
        self.points.append(SearchPoint(stage=stage, step=step, cost=cost))
