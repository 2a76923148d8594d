"""Which steps of a file's time series are read, and how they become hours."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from statistics import fmean

from htgs.errors import Fault, InputError
from htgs.files.fleet.report import Report
from htgs.files.fleet.table import Table
from htgs.scenario.fields import MAX_HOURS


@dataclass
class Clock:
    report: Report
    day: int | None = None  # from 1: the one day that was asked for
    first_hour: int = 0
    hours: int = 24
    step_h: float = 1
    days: int = 1

    def set(self, steps: int, step_h: float = 1) -> None:
        """Series of up to a week are read whole. Of longer ones, one day is."""
        if not 0.01 < step_h <= 24 or round(max(step_h, 1 / step_h), 6) % 1:
            raise InputError(f"Steps of {step_h * 60:g} minutes cannot be made into hours.")
        self.step_h, self.hours = step_h, int(round(steps * step_h, 6))
        if not 0 < self.hours < 10**7:
            raise InputError("The time series must cover at least an hour, and no more than a few years.")
        self.days = ceil(self.hours / 24)
        if step_h != 1:
            self.report.add("Converted", f"Steps of {step_h * 60:g} minutes became hours")
        if self.day or self.hours > MAX_HOURS:
            day, total = self.day or 1, self.hours
            self.first_hour, self.hours = 24 * (day - 1), min(24, total - 24 * (day - 1))
            if self.hours < 1:
                raise InputError(f"The time series have {total:,} hours, so there is no day {day}.")
            self.report.add("Ignored", f"Of the {total:,} hours in the time series, all but day {day}")

    def _steps(self, hour: int) -> range:
        first = int(round((self.first_hour + hour) / self.step_h, 6))
        return range(first, first + max(round(1 / self.step_h), 1))

    def hourly(self, values: Sequence[float], place: str) -> list[float]:
        self._check_length(len(values), place)
        return [fmean(values[step] for step in self._steps(hour)) for hour in range(self.hours)]

    def column(self, table: Table, header: str) -> list[float]:
        """Reads no more of the column than the horizon needs."""
        self._check_length(len(table.rows), table.name)
        rows = table.rows
        return [fmean(rows[step].required(header) for step in self._steps(hour)) for hour in range(self.hours)]

    def total(self, table: Table, headers: Sequence[str]) -> list[float]:
        return [sum(hour) for hour in zip(*(self.column(table, header) for header in headers), strict=True)]

    def _check_length(self, steps: int, place: str) -> None:
        if steps < (needed := self._steps(self.hours - 1).stop):
            raise InputError(Fault(f"has {steps:,} time steps, but {needed:,} are needed", place=place))


def level(values: list[float]) -> float | list[float]:
    """One number, where it is the same in every hour."""
    return values[0] if len(set(values)) == 1 else values
